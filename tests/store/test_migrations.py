import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from mirab import InputError
from mirab.store.migrate import migrate
from mirab.store.tables import Base


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    migrate(database)
    with database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_a_database_from_a_later_version_is_refused(database):
    with database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="later version of Mirab"):
        migrate(database)
