"""What spares work must change no answer."""

import numpy as np
import pytest

import mirab
from mirab.files.shipped import load_shipped
from mirab.model.parse import parse_case
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.exact import optimum
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch
from mirab.planning.search.scheme import MOST_COORDINATES
from mirab.planning.yardstick import Yardstick
from tests.support.cases import case, lake
from tests.support.networks import random_network

KINDS = [{}, {"curved": True}, {"objective": "squared_deviation"}, {"objective": "benefit"}]


@pytest.mark.parametrize("seed", range(1003, 1015))
def test_a_month_that_is_passed_through_costs_what_it_would_if_simulated(seed):
    document = random_network(seed, months=120, **KINDS[seed % len(KINDS)])
    # So that water is short, and there is something to search for.
    document["tables"]["demand"] = {
        name: [1.5 * each for each in year] for name, year in document["tables"]["demand"].items()
    }
    yardstick = Yardstick(parse_case(document))
    method, random = METHODS["uacor"], np.random.default_rng(seed)
    optimiser = Optimiser(method, method.settings({}, in_windows=True), MOST_COORDINATES, seed)
    gaps = []

    def try_both_ways(_):
        window = optimiser._data
        if not window.frame["moves"]:
            return
        point, margins = random.uniform(*optimiser.search.box), window.record.margins.copy()
        quick = optimiser.value_at(point)
        window.record.margins["less"] = window.record.margins["more"] = 0
        full = optimiser.value_at(point)
        window.record.margins[:], window.system.controls[:] = margins, window.controls
        gaps.append(abs(quick - full) / (1 + abs(full) + abs(window.record.cost.sum())))

    WindowSearch(yardstick.exact.attainable).run(optimiser, Budget(5000), try_both_ways)
    assert len(gaps) > 20
    assert max(gaps) < 1e-7


@pytest.mark.parametrize("seed", range(0, 40, 5))
def test_holding_water_back_keeps_the_lakes_about_as_full_as_a_linear_program_does(seed, monkeypatch):
    document = random_network(seed, months=48)
    quick = mirab.optimize(document, "exact")
    monkeypatch.setattr(optimum, "hold_back", lambda *_: None)
    full = mirab.optimize(document, "exact")
    assert quick.objective == pytest.approx(full.objective, rel=1e-7, abs=1e-6)
    assert np.sum([*quick.storage.values()]) == pytest.approx(np.sum([*full.storage.values()]), rel=0.02)
    assert [each.failed_months for each in quick.reliability.values()] == [
        each.failed_months for each in full.reliability.values()
    ]


def test_exact_lets_no_water_go_while_a_lake_has_room():
    result = mirab.optimize(case(inflow=[50, 50, 50, 0], demand=[10] * 4, lakes=[lake(min_flow=5)]), "exact")
    assert result.storage["lake"] == pytest.approx([0, 35, 70, 100, 85])
    assert (result.supply["lake"], result.spill["lake"]) == ([10] * 4, pytest.approx([0, 0, 5, 0]))


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_default_run_on_karkheh_is_within_a_thousandth(seed):
    assert mirab.optimize(load_shipped("karkheh/synthetic"), seed=seed).gap <= 0.001
