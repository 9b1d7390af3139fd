from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from mirab import InputError
from mirab.files.shipped import shipped_names
from mirab.store.migrate import migrate
from mirab.store.tables import Base
from tests.support.service import mirab


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    migrate(database)
    with database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_a_database_from_a_later_version_is_refused(database):
    with database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="later version of Mirab"):
        migrate(database)


def test_processes_that_start_together_migrate_once(empty_database):
    url = empty_database.engine.url.render_as_string(hide_password=False)
    with ThreadPoolExecutor() as together:
        done = list(together.map(lambda _: mirab("migrate", MIRAB_DATABASE_URL=url), range(2)))
    assert [each.stderr for each in done] == ["", ""]
    with empty_database.reading() as session:
        assert session.scalar(text("SELECT count(*) FROM systems")) == len(shipped_names())
