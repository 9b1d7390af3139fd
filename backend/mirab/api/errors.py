"""Errors as responses. `detail` is a message, or for 422 a list of faults, each with the field it is in."""

import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from mirab import errors
from mirab.errors import Field
from mirab.store.database import OUTAGES, cause_of

log = logging.getLogger(__name__)

_STATUS: dict[type[Exception], int] = {
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.TooLargeError: 413,
}


def handle_errors(app: FastAPI) -> None:
    for kind in (errors.MirabError, *OUTAGES):
        app.add_exception_handler(kind, explain)
    app.add_exception_handler(RequestValidationError, _invalid)
    app.add_exception_handler(Exception, _unexpected)


def explain(_: Request, error: Exception) -> Response:
    if isinstance(error, errors.InputError):
        return _faults([(("body", *error.field), str(error), "value_error")])
    if isinstance(error, errors.SignInError):
        return _refusal(401, str(error), {"WWW-Authenticate": "Bearer"})
    if isinstance(error, errors.TooManyError):
        return _refusal(429, str(error), {"Retry-After": str(error.seconds)})
    if isinstance(error, OUTAGES):
        log.warning("The database does not answer: %s", cause_of(error))
        return _refusal(503, "The database does not answer. Try again shortly.", {"Retry-After": "2"})
    return _refusal(_STATUS.get(type(error), 500), str(error))


def _refusal(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    return JSONResponse({"detail": _encodable(message)}, status, headers)


def _invalid(_: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = []
    for fault in error.errors():
        place, *field = fault["loc"]
        if place == "path":
            return _refusal(404, f"There is nothing with the id {fault['input']!r}.")
        if fault["type"] == "json_invalid":
            message = f"The request is not valid JSON at character {field[0]}: {fault['ctx']['error']}."
        elif fault["type"] == "value_error":
            message = str(fault["ctx"]["error"])
            message = message if message.endswith(".") else f"'{'.'.join(map(str, field))}' {message}."
            fault["loc"] = (*fault["loc"], *getattr(fault["ctx"]["error"], "field", ()))
        elif fault["type"] == "extra_forbidden":
            message = f"The request has an unknown field '{field[-1]}'. Check its spelling against /docs."
        elif not field:
            message = "The request needs a JSON object as its body, sent with 'Content-Type: application/json'."
        else:
            message = f"'{'.'.join(map(str, field))}': {fault['msg']}."
        faults.append((tuple(fault["loc"]), message, fault["type"]))
    return _faults(faults)


def _unexpected(_: Request, __: Exception) -> Response:
    return _refusal(500, "A fault in Mirab stopped this request. The server's log has details.")


def _faults(faults: list[tuple[Field, str, str]]) -> Response:
    # The input is not echoed: it may be huge, secret, or not valid JSON.
    detail = [
        {"loc": [_encodable(p) if isinstance(p, str) else p for p in field], "msg": _encodable(message), "type": kind}
        for field, message, kind in faults
    ]
    return JSONResponse({"detail": detail}, 422)


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
