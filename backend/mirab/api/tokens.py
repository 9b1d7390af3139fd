"""Tokens for scripts. One acts with its user's role until it is revoked."""

from datetime import datetime

from fastapi import APIRouter

from mirab.api.callers import Viewer
from mirab.api.context import ServiceNeeded, SliceNeeded
from mirab.api.schemas import Order, Page, Schema, paged
from mirab.errors import NotFoundError
from mirab.model.fields import Id
from mirab.store import tokens
from mirab.store.lookup import find
from mirab.store.tables import Token

router = APIRouter(prefix="/tokens", tags=["Tokens"])


class TokenIn(Order):
    name: Id
    """What it is for."""


class TokenOut(Schema):
    id: int
    name: str
    created_at: datetime


class NewToken(TokenOut):
    token: str
    """Shown only now. Send it as `Authorization: Bearer ...`."""


@router.get("")
def list_tokens(service: ServiceNeeded, caller: Viewer, part: SliceNeeded) -> Page[TokenOut]:
    """The caller's own."""
    with service.database.reading() as session:
        return paged(tokens.list_tokens(session, caller.account(), part), part, TokenOut.model_validate)


@router.post("", status_code=201)
def add_token(service: ServiceNeeded, caller: Viewer, order: TokenIn) -> NewToken:
    with service.database.writing() as session:
        token, secret = tokens.issue(session, caller.account(), order.name)
    return NewToken(id=token.id, name=order.name, created_at=token.created_at, token=secret)


@router.delete("/{token_id}", status_code=204)
def revoke_token(service: ServiceNeeded, caller: Viewer, token_id: int) -> None:
    """One's own; an admin may revoke anyone's."""
    with service.database.writing() as session:
        token = find(session, Token, token_id)
        if token.user_id != caller.id and caller.role != "admin":
            raise NotFoundError(f"There is no token {token_id}.")
        session.delete(token)
