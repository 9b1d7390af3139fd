from contextlib import closing

import pytest

from mirab.store.database import Database
from mirab.store.migrate import migrate


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_database(request, tmp_path):
    on_disk = f"sqlite:///{tmp_path / 'mirab.db'}"
    url = on_disk if request.param == "sqlite" else request.getfixturevalue("postgres").new_database()
    with closing(Database(url)) as opened:
        yield opened


@pytest.fixture
def database(empty_database):
    migrate(empty_database)
    return empty_database
