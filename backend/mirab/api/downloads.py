"""Files as responses."""

import re
from typing import Any
from urllib.parse import quote

from fastapi import Response

CSV, HTML = "text/csv", "text/html"
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# For a user's own file, which a browser must never show as a page.
BYTES = "application/octet-stream"


def attachment(content: bytes, name: str, media_type: str) -> Response:
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def answers_with(media_type: str) -> dict[str, Any]:
    """A route's settings, for the OpenAPI document."""
    return {"response_class": Response, "responses": {200: {"content": {media_type: {}}}}}
