"""Seeded random networks with everything of format 2. Each result has passed the audit."""

import copy
import json
import os
import subprocess
import sys

import numpy as np
import pytest

import mirab
from mirab.model.units import ACRE_FOOT, FOOT
from tests.support.basins import first_difference, made_awkward, random_basin
from tests.support.networks import random_rule
from tests.support.studies import study, with_plants


def check_both(document):
    plans = {}
    for algorithm in ("exact", "sop"):
        try:
            plans[algorithm] = mirab.optimize(document, algorithm)
        except mirab.InputError:
            continue
    assert "exact" in plans or not plans
    if best := plans.get("exact"):
        assert best.bound is None or best.gap is not None
        assert not best.bound_is_optimum or best.gap < 1e-5
    if len(plans) == 2 and (found := first_difference(document, plans["sop"], best)):
        assert found[1] > found[2]
    return plans


@pytest.mark.parametrize("seed", range(5000, 5200))
def test_both_plans_are_valid_and_the_standard_policy_is_never_better(seed):
    assert len(check_both(random_basin(seed, hard_limits=False))) == 2


@pytest.mark.parametrize("seed", range(6000, 6080))
def test_awkward_values(seed):
    check_both(made_awkward(random_basin(seed, convex=seed % 4 > 0), seed))


@pytest.mark.parametrize("seed", [10063, 13116, 13412, 14031, 14061, 18008, 20445, 20586, 20591, 31390])
def test_awkward_values_in_loops_and_in_outside_sources(seed):
    assert len(check_both(made_awkward(random_basin(seed, convex=seed < 14000), seed))) == 2


@pytest.mark.parametrize("seed", range(7000, 7004))
def test_energy_at_a_price(seed):
    document = random_basin(seed, objective="net_benefit", steps=14, hard_limits=False)
    for each in document["reservoirs"]:
        each["max_storage"] = (
            max(each["max_storage"].values()) if isinstance(each["max_storage"], dict) else each["max_storage"]
        )
    document["tables"]["price"] = {
        each["id"]: {"01-01": 0.1, "07-01": -0.01} for each in with_plants(document)["reservoirs"]
    }
    assert len(check_both(document)) == 2


def in_us_units(document):
    case, taf = copy.deepcopy(document), 1e3 / ACRE_FOOT
    cfs, acres = 1e6 / 86_400 / FOOT**3, 1e6 * FOOT / ACRE_FOOT

    def times(values, factor):
        if isinstance(values, dict):
            return {key: times(value, factor) for key, value in values.items()}
        return values if isinstance(values, str) else (np.array(values) * factor).tolist()

    factors = dict.fromkeys(("min_storage", "max_storage", "initial_storage", "final_storage"), taf)
    factors |= dict.fromkeys(("min_flow", "max_flow", "initial_flow", "min_release", "max_release", "capacity"), cfs)
    factors |= {"inflow": cfs, "demand": cfs, "evaporation": 1 / 0.0254, "area": [taf, acres], "outlet": [taf, cfs]}
    factors |= dict.fromkeys(("value", "cost", "benefit"), 1 / taf)
    for part in (case["tables"], *case["reservoirs"], *case["junctions"], *case["links"], *case["demands"]):
        part |= {key: times(part[key], factor) for key, factor in factors.items() if key in part}
    return case | {"units": {"volume": "taf", "flow": "cfs", "area": "acre", "level": "ft", "depth": "in"}}


@pytest.mark.parametrize("algorithm", ["exact", "sop"])
@pytest.mark.parametrize("seed", range(8000, 8008))
def test_the_same_system_in_si_and_in_us_units_has_the_same_plan(seed, algorithm):
    document = random_basin(seed, convex=algorithm == "exact", objective="squared_deficit", hard_limits=False)
    si, us = (mirab.optimize(each, algorithm) for each in (document, in_us_units(document)))
    assert (us.objective, us.by_priority) == (
        pytest.approx(si.objective, 1e-7),
        pytest.approx(si.by_priority, 1e-7, 1e-9),
    )
    largest = max(map(max, si.storage.values()))
    for kind in ("storage", "release", "spill", "supply", "flow", "link_flow"):
        for name, series in getattr(si, kind).items():
            np.testing.assert_allclose(getattr(us, kind)[name], series, 0, 1e-6 * largest, err_msg=f"{kind} {name}")


def with_fixed_starts(seed, **options):
    document = random_basin(seed, hard_limits=False, **options)
    for each in document["reservoirs"]:
        each["initial_storage"] = (
            each["min_storage"] if each["initial_storage"] == "cyclic" else each["initial_storage"]
        )
    return document


@pytest.mark.parametrize("seed", range(8100, 8112))
def test_under_a_rule_later_inflows_change_no_earlier_decision(seed):
    document = with_fixed_starts(seed, steps=25, convex=True)
    changed, rule = copy.deepcopy(document), random_rule(document, seed)
    for series in changed["tables"]["inflow"].values():
        series[15:] = [flow * (0.1 if seed % 2 else 3) for flow in series[15:]]
    one, other = (study("rule", each, rule=rule).plans for each in (document, changed))
    for name in ("rule", "sop"):
        for kind in ("release", "supply", "link_flow"):
            for element, decided in getattr(one[name], kind).items():
                assert getattr(other[name], kind)[element][:15] == pytest.approx(decided[:15], abs=1e-6)


@pytest.mark.parametrize("seed", range(8200, 8230))
def test_no_rule_rations_a_demand_while_water_that_passes_it_leaves_unused(seed):
    document = with_fixed_starts(seed, convex=True, objective="squared_deficit")
    nodes = {node["id"]: node for node in document["reservoirs"] + document["junctions"]}
    for element in (*nodes.values(), *document["links"]):
        for key in ("lag_days", "min_flow", "max_release", "outlet"):
            element.pop(key, None)
    result = study("rule", document, rule=random_rule(document, seed)).plans["rule"]
    case = mirab.Case.model_validate(document)
    for demand in document["demands"]:
        wanted, at = case.timeline.mean(document["tables"]["demand"][demand["id"]]) * case.timeline.days, demand["from"]
        unused = np.array(result.flow[at])
        while at := nodes[at].get("to"):
            unused = np.minimum(unused, result.flow[at])
        assert np.minimum(wanted - result.supply[demand["id"]], unused).max() < 1e-6


def test_a_rule_is_fitted_on_any_network():
    document = with_fixed_starts(8300, step="month", steps=60, convex=True, objective="squared_deficit")
    until = mirab.Case.model_validate(document).timeline.label(47)
    for element in (*document["reservoirs"], *document["junctions"], *document["links"], *document["demands"]):
        for key in ("min_flow", "max_flow", "priority"):
            element.pop(key, None)
    assert study("rule", document, train_until=until, evaluations=1500).training.closed > 0


def test_the_allocator_runs_as_plain_python():
    document = random_basin(5003, steps=14, hard_limits=False)
    script = "import json, sys, mirab; print(mirab.optimize(json.load(sys.stdin), 'sop').model_dump_json())"
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(document),
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    for name, series in mirab.optimize(document, "sop").storage.items():
        assert json.loads(done.stdout)["storage"][name] == pytest.approx(series)
