"""Tokens. Only a digest is kept; a plain one will do, as a token is long and random."""

import secrets
from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from mirab.store.database import digest
from mirab.store.lookup import Slice, page
from mirab.store.tables import Token, User, now

SIGN_IN_LASTS = timedelta(days=14)


def issue(session: Session, user_id: int, name: str | None) -> tuple[Token, str]:
    """A script's token, or with no name a browser's; and its secret, which cannot be had again."""
    session.execute(delete(Token).where(Token.user_id == user_id, Token.expires_at < now()))
    secret = f"mirab_{secrets.token_urlsafe(32)}"
    expires_at = now() + SIGN_IN_LASTS if name is None else None
    token = Token(user_id=user_id, name=name, digest=digest(secret), expires_at=expires_at)
    session.add(token)
    session.flush()
    return token, secret


def holder_of(session: Session, secret: str) -> User | None:
    valid = Token.expires_at.is_(None) | (Token.expires_at > now())
    return session.scalar(select(User).join(Token).where(Token.digest == digest(secret), valid))


def list_tokens(session: Session, user_id: int, part: Slice) -> tuple[list[Token], int]:
    return page(
        session, select(Token).where(Token.user_id == user_id, Token.name.is_not(None)).order_by(Token.id), part
    )


def end_sign_in(session: Session, secret: str) -> None:
    session.execute(delete(Token).where(Token.digest == digest(secret), Token.name.is_(None)))
