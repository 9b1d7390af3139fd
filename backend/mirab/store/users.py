"""Accounts. Once there is one, there is always an admin."""

import re
import unicodedata
from typing import get_args

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from mirab.errors import ConflictError, InputError
from mirab.store.database import lock
from mirab.store.lookup import Slice, page
from mirab.store.tables import Role, Token, User

# Each may do all that the ones before it may.
ROLES: tuple[Role, ...] = get_args(Role)

_NAME = re.compile(r"\w[\w.@+\- \u200c]{0,99}")


def canonical_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().lower()


def has_accounts(session: Session) -> bool:
    return session.scalar(select(User.id).limit(1)) is not None


def user_named(session: Session, name: str) -> User | None:
    name = canonical_name(name)
    return session.scalar(select(User).where(User.name == name)) if _NAME.fullmatch(name) else None


def list_users(session: Session, part: Slice) -> tuple[list[User], int]:
    return page(session, select(User).order_by(User.name), part)


def add_user(session: Session, name: str, role: Role, password_hash: str) -> User:
    lock(session, "users")
    if not _NAME.fullmatch(canonical_name(name)):
        raise InputError("A user's name has up to 100 letters, digits, spaces and the signs . @ + - _", ("name",))
    if user_named(session, name):
        raise ConflictError(f"There is a user '{canonical_name(name)}' already. Choose another name.")
    if role != "admin" and not has_accounts(session):
        raise InputError("The first account has to be an admin, or nobody could add the next.", ("role",))
    user = User(name=canonical_name(name), role=role, password_hash=password_hash)
    session.add(user)
    session.flush()
    return user


def set_role(session: Session, user: User, role: Role) -> None:
    if role != "admin":
        _spare_last_admin(session, user)
    user.role = role


def set_password(session: Session, user: User, password_hash: str) -> None:
    """Signs the user out of every browser. Scripts' tokens stay."""
    user.password_hash = password_hash
    session.execute(delete(Token).where(Token.user_id == user.id, Token.name.is_(None)))


def remove_user(session: Session, user: User) -> None:
    """Their tokens go with them, and their runs stay."""
    _spare_last_admin(session, user)
    session.delete(user)


def _spare_last_admin(session: Session, user: User) -> None:
    lock(session, "users")
    if session.scalar(select(User.id).where(User.role == "admin", User.id != user.id).limit(1)) is None:
        raise ConflictError(f"'{user.name}' is the only admin. Make another user an admin first.")
