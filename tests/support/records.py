"""Other people's data, which is not part of the project."""

import pytest

from tests.support.service import ROOT


def record(name):
    path = ROOT.parent / "shared" / "records" / name
    if not path.exists():
        pytest.skip(f"../shared/records/{name} is absent")
    return path
