"""`mirab user`."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mirab.cli.storage import open_database
from mirab.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from mirab.store.tables import User

app = typer.Typer(
    no_args_is_help=True, help="Manage accounts. A password is asked for, or read from the standard input."
)


@app.command()
def add(
    name: str,
    role: Annotated[
        Literal["viewer", "engineer", "admin"] | None,
        typer.Option(help="By default admin for the first account, and engineer after it."),
    ] = None,
) -> None:
    """Add an account. From the first one on, everybody has to sign in."""
    from mirab.store import users

    password_hash = _ask_password()
    with open_database() as database, database.writing() as session:
        role = role or ("engineer" if users.has_accounts(session) else "admin")
        user = users.add_user(session, name, role, password_hash)
    print(f"Added {user.name} as {role}.")


@app.command("list")
def list_accounts() -> None:
    """Show each account and its role."""
    from mirab.store import users
    from mirab.store.lookup import Slice
    from mirab.store.tables import LARGEST_ID

    with open_database() as database, database.reading() as session:
        for user in users.list_users(session, Slice(LARGEST_ID))[0]:
            print(f"{user.role:<9}{user.name}")


@app.command()
def password(name: str) -> None:
    """Set a new password, and sign the user out everywhere."""
    from mirab.store import users

    password_hash = _ask_password()
    with open_database() as database, database.writing() as session:
        users.set_password(session, _named(session, name), password_hash)
    print("The password is changed.")


@app.command()
def token(name: str, label: Annotated[str, typer.Option(help="What it is for.")] = "script") -> None:
    """Print a new token with which a script acts as the user."""
    from mirab.store import tokens

    with open_database() as database, database.writing() as session:
        _, secret = tokens.issue(session, _named(session, name).id, label)
    print(secret)


@app.command()
def remove(name: str) -> None:
    """Remove an account and its tokens. Its runs stay."""
    from mirab.store import users

    with open_database() as database, database.writing() as session:
        users.remove_user(session, _named(session, name))
    print("The account is removed.")


def _named(session: "Session", name: str) -> "User":
    from mirab.store.users import user_named

    if user := user_named(session, name):
        return user
    raise InputError(f"There is no user {name!r}. `mirab user list` shows them.")


def _ask_password() -> str:
    """Never an option, which other users of the machine could read."""
    from mirab.store.passwords import hash_password

    if sys.stdin.isatty():
        return hash_password(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return hash_password(sys.stdin.readline().rstrip("\r\n"))
