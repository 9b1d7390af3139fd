"""Errors as responses. `detail` is a message, or for 422 a list of faults, each with the field it is in."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from mirab.errors import ConflictError, Field, InputError, MirabError, NotFoundError

_STATUS: dict[type[Exception], int] = {NotFoundError: 404, ConflictError: 409}


def handle_errors(app: FastAPI) -> None:
    app.add_exception_handler(MirabError, _explained)
    app.add_exception_handler(RequestValidationError, _invalid)
    app.add_exception_handler(Exception, _unexpected)


def refusal(status: int, message: str) -> Response:
    return JSONResponse({"detail": _encodable(message)}, status)


def _explained(_: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return _faults([(("body", *error.field), str(error), "value_error")])
    return refusal(_STATUS.get(type(error), 500), str(error))


def _invalid(_: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = []
    for fault in error.errors():
        place, *field = fault["loc"]
        if place == "path":
            return refusal(404, f"There is nothing with the id {fault['input']!r}.")
        if fault["type"] == "json_invalid":
            message = f"The request is not valid JSON at character {field[0]}: {fault['ctx']['error']}."
        elif fault["type"] == "value_error":
            message = str(fault["ctx"]["error"])
        elif not field:
            message = "The request needs a JSON object as its body, sent with 'Content-Type: application/json'."
        else:
            message = f"'{'.'.join(map(str, field))}': {fault['msg']}."
        faults.append((tuple(fault["loc"]), message, fault["type"]))
    return _faults(faults)


def _unexpected(_: Request, __: Exception) -> Response:
    return refusal(500, "A fault in Mirab stopped this request. The server's log has details.")


def _faults(faults: list[tuple[Field, str, str]]) -> Response:
    # The input is not echoed: it may be huge, secret, or not valid JSON.
    detail = [
        {"loc": [_encodable(p) if isinstance(p, str) else p for p in field], "msg": _encodable(message), "type": kind}
        for field, message, kind in faults
    ]
    return JSONResponse({"detail": detail}, 422)


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
