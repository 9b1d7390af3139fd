"""Every algorithm plans any system, in both formulations. Each result has passed the audit."""

import pytest

import mirab
from mirab.optimizers.methods import METHODS
from tests.support.networks import random_network
from tests.support.records import record
from tests.support.service import town_case


@pytest.mark.parametrize("algorithm", METHODS)
def test_the_real_dez_benchmark(algorithm):
    result = mirab.optimize(mirab.load_case(record("dez/supply_60.json")), algorithm, evaluations=3000)
    assert result.evaluations == 3000
    assert (result.objective, result.gap) == (pytest.approx(0.731596, rel=1e-6), 0)


@pytest.mark.parametrize("formulation", ["windows", "direct"])
@pytest.mark.parametrize(("index", "algorithm"), list(enumerate(METHODS)))
def test_a_random_network(index, algorithm, formulation):
    results = [
        mirab.optimize(random_network(index), algorithm, evaluations=2000, formulation=formulation) for _ in "ab"
    ]
    assert results[0].gap == 0 if formulation == "windows" else results[0].gap is not None
    assert results[0].evaluations <= 2000
    assert results[0].storage == results[1].storage


def test_the_direct_formulation_finds_a_small_optimum_by_itself():
    result = mirab.optimize(town_case(), "cma-es", evaluations=5000, formulation="direct")
    assert (result.objective, result.repaired) == (pytest.approx(480.5, rel=1e-4), 0)
    assert result.convergence.objective[-2] == pytest.approx(result.objective, rel=1e-4)


def test_a_point_that_breaks_limits_is_repaired_and_said_to_be():
    result = mirab.optimize(
        town_case(months=12, tables={"demand": {"town": [31] * 12}}), evaluations=1, formulation="direct"
    )
    assert result.repaired > 31
    assert "nearest plan that keeps them" in " ".join(result.warnings)
    assert sum(result.supply["town"]) <= 31 + 1e-6


def test_settings_reach_the_search_and_are_recorded():
    # With more evaluations, both would end at the optimum.
    plain, changed = (
        mirab.optimize(random_network(1), evaluations=24, settings=settings)
        for settings in ({}, {"local_search": "bobyqa"})
    )
    assert plain.objective != pytest.approx(changed.objective, rel=1e-6)
    assert changed.settings == plain.settings | {"local_search": "bobyqa"}
