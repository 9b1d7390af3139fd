"""Small invented cases that release 7bd3b01 got wrong."""

import json
from pathlib import Path

import pytest

import mirab
from mirab.planning.convex.solvers import NoSolutionError
from tests.support.cases import case, daily, lake
from tests.support.studies import study


def fault(name):
    return json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text())


@pytest.mark.parametrize(("algorithm", "objective"), [("exact", 64 / 3), ("uacor", 64 / 3), ("sop", 34)])
def test_an_outlet_limit_that_stands_for_none(algorithm, objective):
    assert mirab.optimize(fault("unlimited_outlet"), algorithm).objective == pytest.approx(objective, rel=1e-5)


@pytest.mark.parametrize("power", [4, 5.5, 6, 6.5, 8, 10, 12, 14])
def test_weights_that_are_far_apart(power):
    document = fault("priority_false_optimal")
    weight = document["demands"][0]["weight"] = 10.0**power
    result = mirab.optimize(document, "exact")
    assert (result.objective, result.bound) == pytest.approx([256 * weight / (weight + 1)] * 2, rel=1e-7)
    assert result.supply["farm"] == pytest.approx([2] * 4, rel=1e-3)
    assert result.gap == 0


def test_a_demand_that_is_met_exactly_is_no_failure():
    result = mirab.optimize(fault("exact_false_failures"), "exact")
    assert (result.supply["farm"][2:], result.reliability["farm"].reliability) == ([3, 3], 0.5)


def test_only_the_months_that_miss_a_minimum_flow_are_named():
    result = mirab.optimize(fault("exact_names_met_months"), "exact")
    assert result.warnings == ["The minimum flow below 'a' is missed by 60 MCM in all, in 2001-01 to 2001-06."]
    assert result.objective == 0


def test_a_tiny_demand_is_served(plan):
    result = plan(fault("tiny_demand_dropped"))
    assert (result.supply["e"], result.reliability["e"].reliability) == ([1e-10, 1e-11, 0], 1)


@pytest.mark.parametrize("algorithm", ["exact", "sop"])
def test_a_tiny_demand_goes_short_where_there_is_no_water(algorithm):
    demands = [{"id": name, "from": "lake"} for name in ("large", "tiny")]
    tables = {"demand": {"large": [5, 5], "tiny": [1e-9, 1e-9]}}
    result = mirab.optimize(case(inflow=[0, 50], demands=demands, tables=tables), algorithm)
    assert result.supply["tiny"] == [0, 1e-9]


def test_a_basin_that_is_1e12_times_smaller_than_its_neighbour_is_planned_as_well():
    small = lake("small", max_storage=1e-10)
    result = mirab.optimize(
        case(
            inflow={"lake": [30, 0, 0], "small": [3e-11, 0, 0]},
            demand={"lake": [20] * 3, "small": [2e-11] * 3},
            lakes=[lake(), small],
        ),
        "exact",
    )
    assert result.supply == {"lake": pytest.approx([10] * 3), "small": pytest.approx([1e-11] * 3, rel=1e-5, abs=0)}


def test_a_cyclic_reservoir_with_a_net_loss_stays_empty(plan):
    result = plan(fault("cyclic_net_loss"))
    assert (result.storage["n0"], result.unmet_loss) == ([0, 0, 0], {"n0": pytest.approx([3, 0])})


@pytest.mark.parametrize("name", ["cyclic_net_loss_rain", "cyclic_dry_benefit"])
def test_a_cyclic_reservoir_that_dries_up(plan, name):
    assert plan(fault(name)).objective == pytest.approx(0, abs=1e-9)


def test_a_cyclic_reservoir_that_drains_slowly():
    result = mirab.optimize(fault("cyclic_sop_slow"), "sop")
    assert (result.objective, max(result.storage["a"])) == (pytest.approx(0.0012), 0)


def test_a_total_counts_only_the_months_that_fall_short():
    with pytest.raises(mirab.InfeasibleError, match=r"\(12 MCM over 2 months in all\)"):
        mirab.optimize(fault("sop_negative_shortfall"), "sop")


def test_a_gap_of_the_exact_method_has_its_reason():
    result = mirab.optimize(fault("exact_advises_exact"), "exact")
    assert (result.gap > 0, result.bound_is_optimum) == (True, False)
    assert "because the area curve of 'a' is not straight" in result.warnings[-1]


def test_spill_from_a_half_full_reservoir_is_named(plan):
    assert "'a' spills 24 MCM while it is not full" in " ".join(plan(fault("half_full_spill")).warnings)


@pytest.mark.parametrize("algorithm", ["exact", "sop"])
def test_a_spillway_that_needs_a_full_reservoir_stays_dry(algorithm):
    document = fault("half_full_spill")
    document["reservoirs"][0]["spill"] = "when_full"
    result = mirab.optimize(document, algorithm)
    assert (result.objective, result.gap, result.spill["a"], result.warnings) == (pytest.approx(192), 0, [0] * 3, [])


def test_water_that_only_holds_a_reservoir_at_its_minimum_is_named():
    result = mirab.optimize(fault("dead_pool"), "exact")
    assert result.supply["town"] == pytest.approx([7] * 4)
    assert "'low' takes 12 MCM from upstream only to stay at its minimum storage" in result.warnings[0]


def test_no_share_is_given_where_the_standard_policy_misses_minimum_flows():
    later = study("rule", fault("rule_closes_over_100"), train_until="2003-12", evaluations=2000).validation
    assert later.closed is None
    assert (later.min_flow_shortfall["sop"] > 0, later.min_flow_shortfall["optimum"]) == (True, 0)


def test_the_standard_policy_needs_no_optimum(monkeypatch):
    def fail(*_):
        raise NoSolutionError

    monkeypatch.setattr("mirab.planning.yardstick.ExactSolver", fail)
    result = mirab.optimize(fault("unlimited_outlet"), "sop")
    assert (result.objective, result.bound, result.gap) == (pytest.approx(34), None, None)
    assert "the optimum was not found" in result.warnings[-1]
    with pytest.raises(NoSolutionError, match="try the algorithm 'sop'"):
        mirab.optimize(fault("unlimited_outlet"), "exact")


def test_daily_values_in_a_list_for_weeks_get_a_warning():
    result = mirab.optimize(daily(2, inflow={"lake": [1] * 7 + [2] * 7}, step="week"), "exact")
    assert "has 14 values, as many as the case has days" in result.warnings[0]
