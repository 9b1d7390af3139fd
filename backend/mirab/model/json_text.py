"""JSON text to a document, refusing what a plain parser would drop in silence."""

import json
from typing import Any

from mirab.errors import InputError


def parse_json(text: str, origin: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise InputError(f"{origin}: {key!r} is repeated within one object. Keep one of the two.")
            members[key] = value
        return members

    try:
        return json.loads(text, object_pairs_hook=unique)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{origin} is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
            "Check the commas, quotes and brackets there."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{origin} holds nesting or a number far beyond what a case needs.") from None
