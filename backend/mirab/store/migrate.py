"""Bringing a database up to this version's schema."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy.exc import DBAPIError

from mirab.errors import InputError
from mirab.paths import bundled
from mirab.store.database import Database


def migrate(database: Database, revision: str = "head") -> None:
    """In one transaction, so that a failure leaves the database as it was."""
    config = Config()
    config.set_main_option("script_location", str(bundled("alembic")).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    try:
        with database.writing() as session:
            connection = config.attributes["connection"] = session.connection()
            if MigrationContext.configure(connection).get_current_revision() not in (None, *known):
                raise InputError("The database was written by a later version of Mirab. Upgrade Mirab to open it.")
            command.upgrade(config, revision)
    except DBAPIError as error:
        raise InputError(f"Cannot open the database {database.engine.url}: {error.orig}") from None
