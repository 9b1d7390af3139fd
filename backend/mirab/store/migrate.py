"""Bringing a database up to this version's schema."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy.orm import Session

from mirab.errors import InputError
from mirab.paths import bundled
from mirab.store.database import Database, lock


def migrate(database: Database, revision: str = "head") -> None:
    """In one transaction, so that a failure leaves the database as it was."""
    config = _config()
    with database.writing() as session:
        lock(session, "migrate")
        revision_of(session)
        config.attributes["connection"] = session.connection()
        command.upgrade(config, revision)


def revision_of(session: Session) -> str | None:
    """None for an empty database. One from a later version is refused."""
    revision = MigrationContext.configure(session.connection()).get_current_revision()
    if revision not in (None, *(script.revision for script in _scripts().walk_revisions())):
        raise InputError("This data was written by a later version of Mirab. Upgrade Mirab to open it.")
    return revision


def is_current(database: Database) -> bool:
    with database.reading() as session:
        return revision_of(session) == _scripts().get_current_head()


def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(_config())


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(bundled("alembic")).replace("%", "%%"))
    return config
