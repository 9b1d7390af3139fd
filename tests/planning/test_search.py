"""The window search: on every kind of network, blind to the optimum, and the same on any number of cores."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import mirab
from mirab.errors import InfeasibleError
from mirab.files.shipped import load_shipped
from mirab.model.parse import parse_case
from mirab.planning.algorithms import parse_settings
from mirab.planning.convex.ordered import OrderedProgram
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.exact.order import Order
from mirab.planning.run import run_case
from tests.support.basins import first_difference, made_awkward, random_basin
from tests.support.cases import case, daily, lake
from tests.support.hydropower import hydropower_basin


def beside_exact(document):
    try:
        best = mirab.optimize(document, "exact")
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            mirab.optimize(document)
        return []
    return [(mirab.optimize(document), best)]


@pytest.mark.parametrize("seed", range(700, 716))
def test_it_reaches_the_optimum_of_any_convex_network(seed):
    for found, best in beside_exact(random_basin(seed, convex=True)):
        assert found.gap < 1e-4
        assert (found.min_flow_shortfall, found.flood_excess) == pytest.approx(
            (best.min_flow_shortfall, best.flood_excess), abs=1e-5
        )


@pytest.mark.parametrize("seed", [33, 48, 109])
def test_it_is_as_good_as_exact_on_awkward_networks_that_are_not_convex(seed):
    """In 48, the ties have no solution on other pieces of a curve. In 109, the ranges let a minimum flow slip."""
    document = made_awkward(random_basin(seed), seed)
    [(found, best)] = beside_exact(document)
    assert first_difference(document, found, best) is None


@pytest.mark.parametrize("seed", range(700, 705))
def test_on_hydropower_networks_it_is_near_exact_s_plan_and_short_of_the_bound(seed):
    for found, best in beside_exact(hydropower_basin(seed, convex=True)):
        assert 0 <= found.gap <= best.gap + 2e-3


@pytest.mark.parametrize("years", [1, 12])
def test_it_rations_where_a_drought_makes_the_minimum_flow_impossible(years):
    """The 60 MCM miss as much of the minimum flow in any order, so each month gets an equal part."""
    months, dam = 12 * years, lake(initial_storage=60, min_flow=10, to="town")
    document = case(inflow=[0] * months, demand={"town": [10] * months}, lakes=[dam], junctions=[{"id": "town"}])
    result = mirab.optimize(document)
    assert result.objective == pytest.approx(months * (10 - 60 / months) ** 2, rel=1e-6)
    assert (result.min_flow_shortfall, result.gap) == (pytest.approx(10 * months - 60), 0)


def test_a_demand_of_very_little_weight_still_gets_the_water_that_is_free():
    lakes = [lake("dry", initial_storage=6), lake("wet", initial_storage=30)]
    document = case(demand={"dry": [10] * 3, "wet": [20] * 3}, lakes=lakes)
    document["demands"][1]["weight"] = 1e-12
    assert mirab.optimize(document).supply == {"dry": pytest.approx([2] * 3), "wet": pytest.approx([10] * 3, rel=1e-3)}


def test_water_is_sent_ahead_by_a_travel_time_that_is_longer_than_the_shortest_window():
    dam = lake(initial_storage=40, to="town", lag_days=20)
    document = daily(60, demand={"town": [2] * 60}, lakes=[dam], junctions=[{"id": "town"}])
    assert mirab.optimize(document).supply["town"] == pytest.approx([0] * 20 + [1] * 40, abs=1e-3)


def test_of_equally_good_plans_it_takes_the_fullest():
    result = mirab.optimize(case(inflow=[50, 50, 50], demand=[10, 10, 10]))
    assert result.storage["lake"] == pytest.approx([0, 40, 80, 100])


@pytest.mark.parametrize("document", [random_basin(704, convex=True), load_shipped("velmar/cascade").document()])
def test_the_plan_is_the_same_with_the_exact_solver_switched_off(document, monkeypatch):
    expected = mirab.optimize(document, evaluations=400)

    def no_optimum(*_):
        raise NoSolutionError

    def only_for_ties(program, sums, squares=(), settle=OrderedProgram.settle):
        """Any program that is left may not look at a cost."""
        squares, costs = list(squares), [*program.network.priorities.values(), program.network.objective]
        terms = program.terms(sums := list(sums), squares)
        costed = [at for cost in costs for arc in cost.squares for at, _ in program.flow[arc].terms]
        assert not any((terms.weight[at] * program.free[at]).any() for at in costed)
        return settle(program, sums, squares)

    monkeypatch.setattr(Order, "attempt", no_optimum)
    monkeypatch.setattr(OrderedProgram, "settle", only_for_ties)
    blind = mirab.optimize(document, evaluations=400)
    assert (expected.bound is not None, blind.bound) == (True, None)
    assert (blind.storage, blind.flow, blind.supply) == (expected.storage, expected.flow, expected.supply)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="Only Linux lets a process choose its cores.")
def test_a_seed_gives_the_same_plan_on_one_core():
    script = (
        "import json, os, sys; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); import mirab;"
        "from mirab.files.shipped import load_shipped;"
        "json.dump(mirab.optimize(load_shipped('karkheh/synthetic'), seed=3).storage, sys.stdout)"
    )
    alone = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, text=True)
    assert json.loads(alone.stdout) == mirab.optimize(load_shipped("karkheh/synthetic"), seed=3).storage


def test_progress_only_rises_and_the_search_stops_by_itself():
    reports = []
    document = random_basin(704, convex=True, steps=120)
    result = run_case(parse_case(document), parse_settings(), reports.append)
    fractions = [each.fraction for each in reports if each.stage == "solving"]
    objectives = [each.objective for each in reports if each.objective is not None]
    assert result.by_priority
    assert fractions == sorted(fractions)
    assert len({each for each in fractions if 0 < each < 1}) > 3
    assert objectives[-1] == pytest.approx(result.objective, rel=1e-6)
    assert 0 < result.evaluations < 100_000


def test_random_search_gets_the_colony_s_windows_and_evaluations():
    document = case(inflow=[30, 0, 0, 10, 0, 0], demand=[10] * 6)
    counts = {}
    for algorithm in ("uacor", "random"):
        reports = []
        run_case(parse_case(document), parse_settings(algorithm=algorithm, evaluations=36), reports.append)
        counts[algorithm] = np.unique([each.evaluations for each in reports]).tolist()
    assert counts["uacor"] == counts["random"] == [0, 12, 24, 36]
