"""Optima from an independent convex solver, or from the literature."""

import pytest

import mirab
from mirab.files.shipped import load_shipped, shipped_names
from tests.support.records import record

OPTIMA = {
    "karkheh/synthetic": 393_422.31,
    "karkheh/mean_year": 0,
    "dez/synthetic": 1.451302,
    "four_reservoir/discrete": 401.3,
    "four_reservoir/continuous": 308.2915,
    "dez/supply_60": 0.731596,
    "dez/supply_480": 10.508111,
    "folsom/supply": 351_284.455,
}


def load(name):
    return load_shipped(name) if name in shipped_names() else mirab.load_case(record(f"{name}.json"))


@pytest.mark.parametrize("name", OPTIMA)
def test_exact_gives_the_known_optimum(name):
    result = mirab.optimize(load(name), "exact")
    assert (result.objective, result.bound) == pytest.approx((OPTIMA[name], OPTIMA[name]), rel=1e-6)
    assert (result.gap, result.bound_is_optimum, result.warnings) == (0, True, [])


@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.parametrize("name", OPTIMA)
def test_uacor_reaches_the_known_optimum_at_its_default_budget(name, seed):
    result = mirab.optimize(load(name), seed=seed)
    assert (result.objective, result.gap) == (pytest.approx(OPTIMA[name], rel=1e-6, abs=0), 0)


def test_the_standard_policy_on_folsom_s_later_years():
    case = load("folsom/supply").document()
    skipped = load("folsom/supply").horizon.labels.index("2000-10")
    case |= {"start": "2000-10", "months": case["months"] - skipped}
    case["reservoirs"][0]["initial_storage"] = 900
    case["tables"]["inflow"] = {name: series[skipped:] for name, series in case["tables"]["inflow"].items()}
    result = mirab.optimize(case, "sop")
    assert (result.objective, result.bound) == pytest.approx((240_442.74, 86_931.52), abs=0.01)
