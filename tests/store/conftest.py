from contextlib import closing

import pytest

from mirab.store.database import Database
from mirab.store.migrate import migrate


@pytest.fixture
def database(tmp_path):
    with closing(Database(f"sqlite:///{tmp_path / 'mirab.db'}")) as opened:
        migrate(opened)
        yield opened
