import os

import pytest

from tests.support.service import Server


@pytest.fixture(scope="session", autouse=True)
def _own_settings(tmp_path_factory):
    """No test may reach a database or broker that this machine has configured."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("MIRAB_")]:
            patch.delenv(name)
        patch.setenv("MIRAB_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def compiled():
    from mirab.planning.compiling import ensure_compiled

    ensure_compiled()


@pytest.fixture(scope="module")
def server(tmp_path_factory, compiled):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def api(server):
    return server.api
