"""Runs migrations on the connection that `mirab.store.migrate` hands over, or else on the configured database."""

from alembic import context
from sqlalchemy import Connection

from mirab.settings import Settings
from mirab.store.database import Database
from mirab.store.tables import Base


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata, render_as_batch=True)
    context.run_migrations()


if handed := context.config.attributes.get("connection"):
    run(handed)
else:
    with Database(Settings.from_environment().database_url).writing() as session:
        run(session.connection())
