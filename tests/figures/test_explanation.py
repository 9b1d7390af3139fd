import math
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest

import mirab
from mirab.figures.differences import differences
from mirab.figures.explanation import explain
from mirab.figures.plan_schematic import plan_schematic
from mirab.figures.plan_series import NamedPlan, PlanSeries
from mirab.figures.plan_views import view_sections
from mirab.figures.report import report_html
from mirab.figures.river_layout import lay_out
from mirab.figures.side_by_side import side_by_side
from mirab.figures.water_balance import water_balance
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.networks import random_network

# With no storage, 10 a month is short by 4 and 6 around a full month, and later by 3.
RUN_OF_RIVER = case(
    inflow=[10, 6, 10, 4, 10, 10, 10, 7, *[12] * 6], demand=[10] * 12, lakes=[lake(max_storage=0)], start="2001-10"
)


def planned(document, algorithm="exact"):
    parsed = parse_case(document)
    return parsed, mirab.optimize(parsed, algorithm)


def test_droughts_and_the_map_by_hand():
    found = explain(*planned(RUN_OF_RIVER, "sop"))
    assert [row[:4] for row in found.droughts.rows] == [
        ["2001-11 to 2002-01", "3", "10", "60%"],
        ["2002-05", "1", "3", "30%"],
    ]
    assert found.droughts.spans == [(1, 3), (7, 1)]
    [cells] = found.shortages.charts[0].figure["data"]
    assert (cells["x"], cells["y"][1], cells["z"][1], cells["z"][3]) == (
        ["2001/02", "2002/03 (part)"],
        "November",
        [40, 0],
        [60, None],
    )


def test_a_plan_with_no_shortage_lists_its_driest_years():
    found = explain(*planned(case(inflow=[9] * 15 + [5] * 12 + [9] * 3, demand=[1] * 12)))
    assert (found.droughts.title, found.droughts.spans[0], found.shortages) == ("Driest years", (15, 12), None)


def test_years_and_duration_curves_by_hand():
    [annual, duration] = (
        view_sections(*planned(RUN_OF_RIVER, "sop"), view)[0].charts[0].figure["data"]
        for view in ("annual", "duration")
    )
    assert [trace["y"] for trace in annual] == [[107, 20], [13, 0]]
    assert (duration[0]["y"][-3:], duration[0]["x"][0]) == ([7, 6, 4], pytest.approx(100 / 15))


@pytest.mark.parametrize("seed", range(6))
def test_any_network_s_water_balances_and_all_its_figures_are_valid(seed):
    system, result = planned(random_network(seed))
    balance = water_balance(PlanSeries(system, result))
    assert sum(balance.values()) == pytest.approx(0, abs=1e-5 * balance["Inflow"])
    plans = [NamedPlan("One", system, result), NamedPlan("Other", *planned(RUN_OF_RIVER))]
    sections = [
        *view_sections(system, result, "annual"),
        *view_sections(system, result, "duration"),
        *side_by_side(plans).sections,
    ]
    for chart in (explain(system, result).balance_chart, *(section.charts[0] for section in sections)):
        assert go.Figure(chart.figure).layout.yaxis.title.text
    elements = [*system.nodes, *system.inflows, *system.demands]
    assert sorted(each.id for each in plan_schematic(system, result).symbols) == sorted(each.id for each in elements)


@pytest.mark.parametrize("reach", [1, 3, 1000])
def test_no_two_nodes_overlap_and_water_runs_down(reach):
    random = np.random.default_rng(reach)
    below = {str(n): str(random.integers(max(n - reach, 0), n)) if n > 2 else None for n in range(200)}
    heights = {node: random.integers(80, 200) for node in below}
    places = lay_out(below, heights)
    assert max(place.lane for place in places.values()) <= math.log2(200)
    assert all(places[node].top + heights[node] <= places[to].top for node, to in below.items() if to)
    for one, other in combinations(sorted(places, key=lambda node: places[node].top), 2):
        assert places[one].lane != places[other].lane or places[one].top + heights[one] <= places[other].top


def test_an_element_has_one_colour_in_every_view():
    system, result = planned(case(inflow={"a": [5], "b": [5]}, lakes=[lake("b"), lake("a", to="b")]))
    drawn = {each.name: each.colour for each in plan_schematic(system, result).symbols if each.group == "reservoirs"}
    assert len(set(drawn.values())) == 2
    for view in ("monthly", "annual", "duration"):
        [storage] = [each for each in view_sections(system, result, view) if each.id == "storage"]
        assert {chart.title: chart.figure["data"][0]["line"]["color"] for chart in storage.charts} == drawn


def test_a_series_that_differs_is_named_even_if_its_mean_is_the_same():
    cases = [parse_case(case(inflow=flows)) for flows in ([1, 2, 3], [3, 2, 1])]
    assert differences(cases) == [["lake: inflow", "24 MCM a year", "24 MCM a year (2 of 3 values differ)"]]


def test_no_name_becomes_markup_in_a_report():
    name = "</script><i>x"
    document = case(inflow=[5], lakes=[lake(name="lake") | {"name": name}], name=name, description=name)
    html = report_html(NamedPlan(name, *planned(document)), {"Run": name})
    assert "<i>x" not in html
    assert "&lt;/script&gt;&lt;i&gt;x" in html
