import copy

import pytest

import mirab
from mirab.files.shipped import load_shipped
from mirab.optimizers.methods import METHODS
from tests.support.cases import case, lake
from tests.support.networks import random_network
from tests.support.records import record
from tests.support.studies import study, with_plants


def under(rule, document):
    return study("rule", document, rule=rule).plans["rule"]


def rationing(**fields):
    return {"rationing": [{"demands": ["lake"], "reservoirs": ["lake"], "trigger": 50, "cut": 0.5} | fields]}


def fixed_start(document):
    for each in document["reservoirs"]:
        each["initial_storage"] = each["min_storage"]
        each.pop("final_storage", None)
    return document


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_on_folsom_s_later_years_a_fitted_rule_closes_most_of_the_distance(seed):
    later = study("rule", mirab.load_case(record("folsom/supply.json")), train_until="2000-09", seed=seed).validation
    assert (later.sop, later.optimum) == pytest.approx((240_442.74, 86_931.52), abs=0.01)
    assert (later.sop - later.rule) / (later.sop - later.optimum) == later.closed >= 0.65


def test_rationing_by_hand():
    town = case(inflow=[0, 0, 0], demand=[20, 20, 20], lakes=[lake(initial_storage=60, min_storage=10)])
    assert under(rationing(gradual=False), town).supply["lake"] == pytest.approx([20, 10, 10])
    # At 40 the lake is a quarter of the way down from 50 to 10, and at 22.5 it has only 12.5 left to give.
    assert under(rationing(), town).supply["lake"] == pytest.approx([20, 17.5, 12.5])


def test_a_curve_goes_by_the_calendar_month():
    town = case(inflow=[0, 0], demand=[10, 10], lakes=[lake(initial_storage=40)], start="2001-12")
    assert under(rationing(gradual=False, cut=[0.1, *[0] * 10, 0.7]), town).supply["lake"] == pytest.approx([3, 9])


def test_a_reserve_a_top_and_a_least_release_by_hand():
    town = case(inflow=[0, 0], demand=[5, 30], lakes=[lake(initial_storage=80, min_flow=1)])
    assert under({"reservoirs": {"lake": {"reserve": 60}}}, town).supply["lake"] == pytest.approx([5, 13])
    assert under({"reservoirs": {"lake": {"top": 50}}}, town).release["lake"] == pytest.approx([30, 31])
    assert under({"reservoirs": {"lake": {"release": 12}}}, town).release["lake"] == pytest.approx([12, 31])


def test_reservoirs_side_by_side_share_the_load_as_told():
    lakes = [lake(name, initial_storage=100, to="town") for name in "ab"]
    town = case(demand={"town": [40]}, lakes=lakes, junctions=[{"id": "town"}])
    released = under({"reservoirs": {"a": {"share": 3}, "b": {"share": 1}}}, town).release
    assert released == {"a": [pytest.approx(30)], "b": [pytest.approx(10)]}


@pytest.mark.parametrize("seed", range(6))
def test_later_inflows_change_no_earlier_decision(seed):
    document = fixed_start(random_network(seed, months=120))
    changed = copy.deepcopy(document)
    for series in changed["tables"]["inflow"].values():
        series[90:] = [flow * (0.1 if seed % 2 else 3) for flow in series[90:]]
    one, other = (study("rule", each, train_until="2005-12", evaluations=1500) for each in (document, changed))
    assert one.rule == other.rule
    for name in ("rule", "sop"):
        for kind in ("release", "spill", "supply"):
            for element, decided in getattr(one.plans[name], kind).items():
                assert getattr(other.plans[name], kind)[element][:30] == pytest.approx(decided[:30], abs=1e-5)
        assert one.plans[name].flow != other.plans[name].flow
    runs = [mirab.optimize(each, "sop") for each in (document, changed)]
    assert all(runs[1].supply[name][:90] == pytest.approx(each[:90], abs=1e-5) for name, each in runs[0].supply.items())


@pytest.mark.parametrize("objective", ["squared_deficit", "squared_deviation", "benefit", "power_deficit"])
@pytest.mark.parametrize("seed", range(3))
def test_any_network_and_objective_gets_a_rule_that_beats_the_standard_policy_in_training(seed, objective):
    document = with_plants(fixed_start(random_network(seed, months=60, objective=objective)))
    for each in document["reservoirs"]:
        each["max_release"] = each["max_storage"] / 2
    for node in document["reservoirs"] + document["junctions"]:
        node.pop("min_flow", None)
    assert study("rule", document, train_until="2004-12", evaluations=4000).training.closed > 0


@pytest.mark.parametrize("algorithm", METHODS)
def test_any_optimiser_fits_one(algorithm):
    result = study("rule", load_shipped("dez/synthetic"), train_until="2004-03", algorithm=algorithm, evaluations=3000)
    assert result.training.closed > 0.3


def test_an_empty_rule_is_the_standard_policy_and_stands_beside_a_fitted_one():
    result = study("rule", load_shipped("karkheh/synthetic"), train_until="1984-08", rule={}, evaluations=3000)
    later = result.validation
    assert later.optimum < later.rule < later.current == later.sop
    assert mirab.optimize(result.case, "sop").objective == pytest.approx(later.sop)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ({"train_until": "2005-06"}, "no whole year to validate on"),
        ({"train_until": "2030-01"}, "no whole year to validate on"),
        ({"train_until": "2002-01"}, "too short"),
        ({"train_until": "June"}, "'train_until' is 'June'.*YYYY-MM"),
        ({}, "month to train until, or a rule"),
        ({"train_until": "2004-03", "algorithm": "exact"}, "cannot fit a rule"),
        ({"rule": {"reservoirs": {"dez": {"reserve": 4000}}}}, "4000 MCM in January, above the capacity of dez, 3340"),
        ({"rule": {"reservoirs": {"dz": {}}}}, "Did you mean 'dez'"),
        ({"rule": {"reservoirs": {"dez": {"top": [1, 2]}}}}, "rule.reservoirs.dez.top.*12 items"),
        ({"rule": rationing(reservoirs=["dez"])}, "'lake', an unknown demand"),
    ],
)
def test_an_impossible_request_says_why(order, words):
    with pytest.raises(mirab.InputError, match=words):
        study("rule", load_shipped("dez/synthetic"), **order)
