import pytest

import mirab


def _planner(request):
    return lambda case: mirab.optimize(case, request.param, evaluations=1000)


@pytest.fixture(params=["exact", "uacor"])
def optimise(request):
    return _planner(request)


@pytest.fixture(params=["exact", "uacor", "sop"])
def plan(request):
    return _planner(request)
