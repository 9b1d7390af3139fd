"""Signing in to the page, and one's own account."""

from fastapi import APIRouter, Request, Response

from mirab.api.callers import COOKIE, VIEWERS, Viewer
from mirab.api.context import ServiceNeeded
from mirab.api.schemas import Order, Schema
from mirab.errors import InputError, SignInError
from mirab.store import tokens, users
from mirab.store.lookup import find
from mirab.store.passwords import hash_password
from mirab.store.sign_in import verified_user
from mirab.store.tables import Role, User

router = APIRouter(prefix="/auth", tags=["Sign-in"])


class Credentials(Order):
    name: str
    password: str


class PasswordChange(Order):
    current_password: str
    password: str


class Me(Schema):
    name: str | None
    """Null on a server with no accounts."""
    role: Role


@router.post("/sign-in")
def sign_in(service: ServiceNeeded, credentials: Credentials, request: Request, response: Response) -> Me:
    """Sets the page's cookie. Scripts use a token instead."""
    user = verified_user(service.database, credentials.name, credentials.password, _address(request))
    if user is None:
        raise SignInError("The name or the password is wrong.")
    with service.database.writing() as session:
        _set_cookie(request, response, tokens.issue(session, user.id, None)[1])
    return Me(name=user.name, role=user.role)


@router.post("/sign-out", status_code=204, dependencies=[VIEWERS])
def sign_out(service: ServiceNeeded, request: Request, response: Response) -> None:
    with service.database.writing() as session:
        tokens.end_sign_in(session, request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE)


@router.get("/me")
def get_me(caller: Viewer) -> Me:
    return Me(name=caller.name, role=caller.role)


@router.post("/password", status_code=204)
def change_password(
    service: ServiceNeeded, caller: Viewer, change: PasswordChange, request: Request, response: Response
) -> None:
    """Signs out every other browser."""
    user_id = caller.account()
    if not verified_user(service.database, caller.name or "", change.current_password, _address(request)):
        raise InputError("The current password is wrong.", ("current_password",))
    password_hash = hash_password(change.password)
    with service.database.writing() as session:
        users.set_password(session, find(session, User, user_id), password_hash)
        _set_cookie(request, response, tokens.issue(session, user_id, None)[1])


def _set_cookie(request: Request, response: Response, secret: str) -> None:
    seconds, secure = int(tokens.SIGN_IN_LASTS.total_seconds()), request.scope["scheme"] == "https"
    response.set_cookie(COOKIE, secret, max_age=seconds, httponly=True, samesite="lax", secure=secure)


def _address(request: Request) -> str:
    return request.client.host[:100] if request.client else ""
