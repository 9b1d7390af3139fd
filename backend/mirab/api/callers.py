"""Who is calling, and what their role allows."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from mirab.errors import ConflictError, ForbiddenError
from mirab.store.tables import Role
from mirab.store.users import ROLES

COOKIE = "mirab_sign_in"

# Only for the OpenAPI document: the gate has read the token before any route is reached.
_BEARER = Depends(HTTPBearer(auto_error=False, scheme_name="Token"))


@dataclass(frozen=True)
class Caller:
    """With no id or name, the single user of a server that has no accounts."""

    role: Role = "admin"
    id: int | None = None
    name: str | None = None

    def account(self) -> int:
        if self.id is None:
            raise ConflictError("This server has no accounts. Add the first with `mirab user add`.")
        return self.id

    def check_owns(self, owner: str | None, what: str) -> None:
        if self.role != "admin" and owner not in (None, self.name):
            raise ForbiddenError(f"{what} is {owner}'s. Only they or an admin may change it.")


def _at_least(role: Role) -> Any:
    async def check(request: Request, _: Annotated[Any, _BEARER]) -> Caller:
        caller: Caller = request.state.caller
        if ROLES.index(caller.role) < ROLES.index(role):
            raise ForbiddenError(f"This needs the role of {role}, and yours is {caller.role}. Ask an admin.")
        return caller

    return Depends(check)


VIEWERS, ENGINEERS, ADMINS = map(_at_least, ROLES)
Viewer = Annotated[Caller, VIEWERS]
Engineer = Annotated[Caller, ENGINEERS]
Admin = Annotated[Caller, ADMINS]
