"""Refusing requests that another site makes a browser send."""

import ipaddress
import re

from starlette.requests import Request

from mirab.errors import ForbiddenError

_PROXY_HEADERS = ("forwarded", "via", "x-real-ip", "x-forwarded-")
_MEND = "To serve other machines, add an account with `mirab user add`."


def check_local(request: Request) -> None:
    """For a server with no accounts, where whoever gets in is an admin."""
    host = request.headers.get("Host", "").lower()
    if any(name.startswith(_PROXY_HEADERS) for name in request.headers):
        raise ForbiddenError(f"This server has no accounts, so it refuses requests through a proxy. {_MEND}")
    # A foreign name that resolves to this machine is how a web page would get in.
    name = re.sub(r":\d+$", "", host).strip("[]")
    if not (name == "localhost" or is_loopback(name)) or not (request.client and is_loopback(request.client.host)):
        raise ForbiddenError(f"This server has no accounts, so it answers only to localhost. {_MEND}")
    if not _origin_is_own(request):
        raise ForbiddenError("This server refuses requests from the pages of other sites.")
    check_same_origin(request)


def check_same_origin(request: Request) -> None:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    # The browser's own word comes first, as a proxy may have rewritten the Host.
    site = request.headers.get("Sec-Fetch-Site")
    if not (site in ("same-origin", "none") if site else _origin_is_own(request)):
        raise ForbiddenError("This server refuses changes from the pages of other sites.")


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


def _origin_is_own(request: Request) -> bool:
    origin = request.headers.get("Origin")
    return origin is None or origin.lower().partition("://")[2] == request.headers.get("Host", "").lower()
