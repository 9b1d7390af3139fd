"""Options that several commands share."""

from collections.abc import Iterable
from pathlib import Path

from mirab.errors import InputError


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    settings = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(
                f"'{assignment}' is not a setting. Write it as name=value; `mirab algorithms NAME` lists them."
            )
        settings[name.strip().replace("-", "_")] = value.strip()
    return settings


def check_folder(*outputs: Path | None) -> None:
    """Before the work, which would otherwise be lost."""
    for output in filter(None, outputs):
        if not output.parent.is_dir():
            raise InputError(f"Cannot write {output}: there is no folder {output.parent}.")


def save(output: Path, content: bytes) -> None:
    try:
        output.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}.") from None
