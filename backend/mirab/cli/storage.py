"""Commands on the database as a whole: `mirab migrate`, `mirab backup` and `mirab restore`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mirab.errors import InputError
from mirab.settings import Settings

if TYPE_CHECKING:
    from mirab.store.database import Database


@contextmanager
def open_database(*, migrated: bool = True) -> Iterator["Database"]:
    from sqlalchemy.exc import DBAPIError

    from mirab.store.database import Database, cause_of
    from mirab.store.migrate import migrate
    from mirab.store.systems import add_shipped_systems

    with closing(Database(Settings.from_environment().database_url)) as database:
        try:
            if migrated:
                migrate(database)
                with database.writing() as session:
                    add_shipped_systems(session)
            yield database
        except DBAPIError as error:
            raise InputError(f"Cannot use the database {database}: {cause_of(error)}") from None


def migrate() -> None:
    """Create or upgrade the database, and load the shipped systems."""
    with open_database() as database:
        print(f"{database} is up to date.")


def backup(file: Annotated[Path, typer.Argument(help="The zip file to write.")]) -> None:
    """Write everything that is stored to one file. The server may be running."""
    from mirab.store.backup import back_up

    with open_database(migrated=False) as database:
        back_up(database, file)
        print(f"{database} is backed up in {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file from `mirab backup`, of either kind of database.")],
    replace: Annotated[bool, typer.Option("--replace", help="Erase what the database holds.")] = False,
) -> None:
    """Load a backup into the database. Stop the server and the workers first."""
    from mirab.store import backup

    with open_database(migrated=False) as database:
        backup.restore(database, file, replace=replace)
        print(f"{file} is restored into {database}.")
