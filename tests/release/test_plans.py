"""`exact`, `sop` and rules give the figures that the release gave."""

import json
from copy import deepcopy

import numpy as np
import pytest
from typer.testing import CliRunner

from mirab import InfeasibleError, optimize
from mirab.cli import app
from tests.release.frozen import FIXTURES, document
from tests.support.studies import study

PLANS = document("plans")
TOLERANCE = 1e-6

# The month from which the release's plan is no standard, as docs/upgrading.md explains. It shared a shortage node by
# node, and so missed what a return flow is worth further down; or it cut a supply that a least release carried anyway.
CORRECTED = {
    "sop": {"squared_deficit-4": 10, "squared_deficit-6": 9, "squared_deficit-curved-14": 6, "benefit-hard-22": 19},
    "rule": {"squared_deficit-4": 11, "squared_deficit-6": 9, "squared_deficit-curved-14": 1, "benefit-hard-22": 19}
    | {"squared_deviation-hard-18": 20, "squared_deficit-hard-57": 18},
}
# The release's rule broke a hard limit here for the sake of a lesser aim.
NOW_VALID = {"squared_deficit-hard-7"}

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(params=PLANS["cases"])
def frozen(request):
    return deepcopy(PLANS["cases"][request.param]) | {"key": request.param}


def near(value, noise=0.0):
    return pytest.approx(value, rel=TOLERANCE, abs=max(TOLERANCE, noise))


def assert_series(found, expected, length=None):
    """Within the tolerance of the largest value among them."""
    assert found.keys() == expected.keys()
    largest = max((max(series) for series in expected.values()), default=0)
    for name, series in expected.items():
        np.testing.assert_allclose(found[name][:length], series[:length], 0, TOLERANCE * largest, err_msg=name)


def assert_simulated(plan, expected, corrected=None):
    # The release would ration a demand while water for it left unused. From that month on, its plan is no standard.
    ends = [month for month in (corrected, (expected.get("first_waste") or {}).get("index")) if month is not None]
    if ends:
        assert_series(plan["storage"], expected["storage"], min(ends) + 1)
        assert_series(plan["supply"], expected["supply"], min(ends))
        return
    assert_series(plan["storage"], expected["storage"])
    assert_series(plan["supply"], expected["supply"])
    assert plan["min_flow_shortfall"] == near(expected["min_flow_shortfall"])
    assert plan["objective"] == near(expected["objective"])


def assert_refused(expected, make):
    with pytest.raises(InfeasibleError) as refusal:
        make()
    assert list(refusal.value.field) == expected["infeasible"]


def test_exact(frozen):
    case, expected = frozen["case"], frozen["exact"]
    if "infeasible" in expected:
        assert_refused(expected, lambda: optimize(case, "exact"))
        return
    result = optimize(case, "exact")
    assert result.min_flow_shortfall == near(expected["min_flow_shortfall"])
    if expected["bound_is_optimum"]:
        # An optimum near zero is known only as well as the solver resolves the system's volumes.
        largest = max(np.max(lake["max_storage"]) for lake in case["reservoirs"])
        noise = 1e-10 * largest**2 if case["objective"] == "squared_deficit" else 0.0
        assert (result.objective, result.bound) == near((expected["objective"], expected["bound"]), noise)
        if "supply" in expected:
            assert_series(result.supply, expected["supply"])
        return
    # With curved lakes or power, neither figure is unique. So the plan may get better, and the bound tighter.
    sign = -1 if case["objective"] == "benefit" else 1
    assert result.objective == near(expected["objective"]) or sign * result.objective < sign * expected["objective"]
    if expected["bound"] is not None:
        assert result.bound == near(expected["bound"]) or sign * result.bound > sign * expected["bound"]


def test_sop(frozen):
    case, expected = frozen["case"], frozen["sop"]
    if "infeasible" in expected:
        assert_refused(expected, lambda: optimize(case, "sop"))
    else:
        assert_simulated(optimize(case, "sop").model_dump(), expected, CORRECTED["sop"].get(frozen["key"]))


@pytest.mark.parametrize(("key", "month"), CORRECTED["sop"].items())
def test_where_sop_is_corrected_that_month_is_better_by_the_release_s_own_measure(key, month):
    case, before = PLANS["cases"][key]["case"], PLANS["cases"][key]["sop"]
    now = optimize(case, "sop")

    def weighted_shares(supply):
        wanted = {name: series[month % 12] for name, series in case["tables"]["demand"].items()}
        return sum(
            d["weight"] * (w - supply[d["id"]][month]) ** 2 / w for d in case["demands"] if (w := wanted[d["id"]])
        )

    assert weighted_shares(now.supply) < weighted_shares(before["supply"]) - 1e-6
    assert now.min_flow_shortfall <= before["min_flow_shortfall"] + 1e-6


def test_rule(frozen):
    case, expected = frozen["case"], frozen["rule"]
    if "infeasible" in expected:
        assert_refused(expected, lambda: study("rule", case, rule=expected["rule"]))
        return
    plans = study("rule", case, rule=expected["rule"]).plans
    if "breaks_a_limit" in expected:
        assert ("rule" in plans) == (frozen["key"] in NOW_VALID)
    else:
        assert_simulated(plans["rule"].model_dump(), expected, CORRECTED["rule"].get(frozen["key"]))


def test_a_rule_file_is_still_read_and_followed(tmp_path):
    case, rule = tmp_path / "karkheh.json", FIXTURES / "karkheh_rule.json"
    case.write_text(json.dumps(PLANS["cases"]["karkheh/synthetic"]["case"]))
    done = CliRunner().invoke(app, ["rule", str(case), "--rule", str(rule), "--json"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert_simulated(json.loads(done.stdout)["plans"]["rule"], PLANS["rule_file"])
