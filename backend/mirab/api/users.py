"""Accounts, for admins."""

from datetime import datetime

from fastapi import APIRouter

from mirab.api.callers import ADMINS
from mirab.api.context import ServiceNeeded, SliceNeeded
from mirab.api.schemas import Order, Page, Schema, paged
from mirab.store import users
from mirab.store.lookup import find
from mirab.store.passwords import hash_password
from mirab.store.tables import Role, User

router = APIRouter(prefix="/users", tags=["Users"], dependencies=[ADMINS])


class UserIn(Order):
    name: str
    role: Role
    password: str


class UserChange(Order):
    role: Role | None = None
    password: str | None = None


class UserOut(Schema):
    id: int
    name: str
    role: Role
    created_at: datetime


@router.get("")
def list_users(service: ServiceNeeded, part: SliceNeeded) -> Page[UserOut]:
    with service.database.reading() as session:
        return paged(users.list_users(session, part), part, UserOut.model_validate)


@router.post("", status_code=201)
def add_user(service: ServiceNeeded, order: UserIn) -> UserOut:
    """From the first account on, every caller has to sign in."""
    password_hash = hash_password(order.password)
    with service.database.writing() as session:
        return UserOut.model_validate(users.add_user(session, order.name, order.role, password_hash))


@router.patch("/{user_id}")
def change_user(service: ServiceNeeded, user_id: int, change: UserChange) -> UserOut:
    password_hash = None if change.password is None else hash_password(change.password)
    with service.database.writing() as session:
        user = find(session, User, user_id)
        if change.role:
            users.set_role(session, user, change.role)
        if password_hash:
            users.set_password(session, user, password_hash)
        return UserOut.model_validate(user)


@router.delete("/{user_id}", status_code=204)
def remove_user(service: ServiceNeeded, user_id: int) -> None:
    """Their tokens stop working, and their runs stay."""
    with service.database.writing() as session:
        users.remove_user(session, find(session, User, user_id))
