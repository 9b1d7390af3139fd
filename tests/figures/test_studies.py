"""The reports of studies."""

import pytest

from mirab.figures.studies.any_kind import study_report
from mirab.model.parse import parse_case
from mirab.planning.algorithms import validated
from mirab.studies.orders import ORDERS
from mirab.studies.run import run_study
from tests.support.cases import case, lake
from tests.support.daily import canal_case

WET_AND_DRY = [40, 20, *[0] * 10]


def report(kind, document, **settings):
    system, order = parse_case(document), validated(ORDERS[kind], **settings)
    return study_report(system, order, run_study(system, order, lambda _: None))


def test_policies_that_miss_different_minimum_flows_get_no_share():
    document = case(inflow=WET_AND_DRY, demand=[8] * 12, lakes=[lake(max_storage=60, min_flow=3)])
    # With no supply at all, the rule keeps every minimum flow. The standard policy has 5 left for June's 11.
    rule = {"rationing": [{"demands": ["lake"], "reservoirs": ["lake"], "trigger": 60, "cut": 1, "gradual": False}]}
    found = report("rule", document, rule=rule)
    assert "cannot be compared" in found.headline
    assert "%" not in found.headline
    assert found.sentences[-1] == (
        "Minimum flows are missed by 18 MCM under the standard policy, "
        "0 MCM under your rule and 0 MCM under the optimum."
    )
    assert [row[-1] for row in found.tables[0].rows] == ["18", "0", "0"]


def test_a_policy_that_gains_at_the_expense_of_a_priority_gets_no_share():
    # The standard policy gives the farms 5 at once, and has nothing left for the town. The optimum saves it.
    document = canal_case(step="month", start="2001-01", steps=2, units={})
    document["reservoirs"][0]["initial_storage"] = 5
    document["demands"].append({"id": "farms", "from": "lake", "weight": 10})
    document["tables"] = {"demand": {"town": [0, 5], "farms": [5, 0]}}
    found = report("rule", document, rule={})
    assert found.headline == "On the record, the rule does no better than the standard policy."
    assert [float(cell) for row in found.tables[0].rows[::2] for cell in row[1:3]] == pytest.approx(
        [25, 25, 250, 0], abs=1e-3
    )


def test_a_rule_on_a_daily_network_is_reported_in_its_units():
    rule = {"rationing": [{"demands": ["town"], "reservoirs": ["lake"], "trigger": 4, "cut": 0.25, "gradual": False}]}
    found = report("rule", canal_case(), rule=rule)
    standings, hedging = found.tables
    assert standings.title == "From 2001-01-30 to 2001-02-02"
    assert standings.columns[1:3] == ["Squared deficit (TAF²)", "Priority 1 (TAF²)"]
    assert [float(row[1]) for row in standings.rows] == pytest.approx([1.44, 0.36, 0.36], rel=1e-5)
    assert (hedging.columns[1], hedging.rows[0]) == ("Hedging trigger (TAF)", ["January", "4", "25%"])
    shortage = found.sections[1].charts[0].figure
    assert (shortage["layout"]["yaxis"]["title"]["text"], shortage["data"][1]["y"]) == ("cfs", [151.25] * 4)


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("outlook", {"month": "2011-01", "storages": {"lake": 30}}),
        ("stress", {"years": 10, "inflow_factors": [1], "demand_factors": [1]}),
        ("yield", {}),
        ("values", {}),
    ],
)
def test_monthly_studies_draw_seasonal_points_and_plain_numbers(kind, settings):
    reservoir = lake(max_storage={"01-01": 50, "07-01": 60}, min_flow={"01-01": 0.5, "07-01": 1})
    inflow = [flow * (1 + year % 3) + 1 for year in range(10) for flow in WET_AND_DRY]
    document = case(inflow=inflow, demand=[0], lakes=[reservoir])
    document["steps"], document["tables"]["demand"] = document.pop("months"), {"lake": 8}
    found = report(kind, document, **settings)
    assert found.sections
    assert "NaN" not in found.model_dump_json()
