"""Results in other units and steps, against conversions by hand."""

import numpy as np
import plotly.graph_objects as go
import pytest

import mirab
from mirab.figures.case_facts import element_facts
from mirab.figures.chart import rounded
from mirab.figures.differences import differences
from mirab.figures.explanation import explain
from mirab.figures.input_charts import input_sections
from mirab.figures.plan_schematic import plan_schematic
from mirab.figures.plan_series import NamedPlan
from mirab.figures.plan_views import duration_curve, view_sections
from mirab.figures.side_by_side import side_by_side
from mirab.figures.summary import summarise
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped

DAY = 86_400_000
# A day of 605 cfs is 605 × 86,400 / 43,560 = 1,200 acre-feet. So 3.6 TAF lasts three days of four.
TOWN = stepped(steps=4, units=US_UNITS, lakes=[lake(initial_storage=3.6)], demand=[0])
TOWN["tables"] = {"inflow": {"lake": 0}, "demand": {"lake": 605}}


def planned(document, algorithm="sop"):
    parsed = parse_case(document)
    return parsed, mirab.optimize(parsed, algorithm)


def run_of_river(step, steps, inflow, demand=1, **fields):
    """In MCM a day, with no storage."""
    tables = {"inflow": {"lake": inflow}, "demand": {"lake": demand}}
    lakes, units = [lake(max_storage=0)], {"flow": "MCM/d"}
    return stepped(step, steps, lakes=lakes, units=units, demand=[0], tables=tables, **fields)


def first_figure(sections, name):
    return next(each for each in sections if each.id == name).charts[0].figure


def test_a_summary_in_us_units_and_days():
    summary = summarise(*planned(TOWN))
    assert summary.sentences[:3] == [
        "It supplies 75% of all demand, and falls short on 1 of 4 days.",
        "The largest shortage is 605 cfs on 2001-01-04, 100% of that day's demand.",
        "It was made day by day, while the optimum knows every inflow in advance.",
    ]
    # 1.2² against 4 × 0.3².
    assert [(each.value, each.unit) for each in summary.figures[:2]] == [("1.44", "TAF²"), ("0.36", "TAF²")]
    assert (summary.demands.columns[-1], summary.demands.rows[0][-1]) == ("Shortage (TAF)", "1.2")


def test_charts_and_the_schematic_show_rates_and_the_volume_unit():
    sections = view_sections(*planned(TOWN), "monthly")
    supply, storage = first_figure(sections, "supply"), first_figure(sections, "storage")
    assert [each["layout"]["yaxis"]["title"]["text"] for each in (supply, storage)] == ["cfs", "TAF"]
    assert [trace["y"] for trace in supply["data"]] == [[605, 605, 605, 0], [0, 0, 0, 605], [605] * 4]
    level = storage["data"][0]
    assert (level["x0"], level["dx"], level["y"]) == ("2001-01-01", DAY, pytest.approx([3.6, 2.4, 1.2, 0, 0]))
    drawn = plan_schematic(*planned(TOWN))
    assert (drawn.steps[3], drawn.step) == ("2001-01-04", "day")
    assert drawn.caption == "Flows in cfs, and storages in TAF at the day’s end."
    assert next(line.values for line in drawn.lines if line.kind == "supply") == [605, 605, 605, 0]


def test_a_steady_rate_is_level_in_months_of_any_length():
    document = case(inflow=[10, 10, 10], demand=[4, 4, 4], lakes=[lake(max_storage=0)], units={"flow": "m3/s"})
    system, result = planned(document)
    assert first_figure(view_sections(system, result, "monthly"), "flow")["data"][0]["y"] == [6, 6, 6]
    # 6 m³/s for 90 days.
    assert first_figure(view_sections(system, result, "annual"), "flow")["data"][0]["y"] == [46.656]


def test_a_week_across_the_new_year_is_shared_by_its_days():
    # The 53rd week has one day of 2001 and six of 2002, and is the only one that is short.
    system, result = planned(run_of_river("week", 54, [1] * 52 + [0, 1]))
    released, short = first_figure(view_sections(system, result, "annual"), "supply")["data"]
    assert (released["x"], released["y"], short["y"]) == (["2001", "2002 (part)"], [364, 7], [1, 6])
    found = explain(system, result)
    assert found.droughts.columns[1:3] == ["Weeks", "Shortage (MCM)"]
    assert found.droughts.rows[0][:4] == ["2001-12-31 to 2002-01-06", "1", "7", "100%"]
    [cells] = found.shortages.charts[0].figure["data"]
    assert (cells["z"][11][0], cells["z"][0][1]) == (pytest.approx(100 / 31), pytest.approx(600 / 13))


def test_short_days_two_months_apart_are_one_drought():
    inflow = np.ones(300)
    inflow[[10, 73, 137]] = 0.5
    found = explain(*planned(run_of_river("day", 300, inflow.tolist()))).droughts
    assert found.spans == [(10, 64), (137, 1)]
    assert [row[:3] for row in found.rows] == [["2001-01-11 to 2001-03-15", "64", "1"], ["2001-05-18", "1", "0.5"]]


def test_the_driest_year_of_a_daily_record_has_365_days():
    found = explain(*planned(run_of_river("day", 800, [3] * 400 + [2] * 365 + [3] * 35))).droughts
    assert (found.title, found.spans[0]) == ("Driest years", (400, 365))


def test_solar_hijri_days_are_drawn_in_their_month_and_keep_their_dates():
    document = run_of_river("day", 40, 1, start="1403-02-29", calendar="solar_hijri")
    flow = first_figure(view_sections(*planned(document), "monthly"), "flow")["data"][0]
    assert flow["hovertext"][:4] == ["1403-02-29", "1403-02-30", "1403-02-31", "1403-03-01"]
    assert [x[:7] for x in flow["x"]] == [date[:7] for date in flow["hovertext"]]
    assert np.all(np.diff(np.array(flow["x"], "datetime64[m]")).astype(int) > 0)


@pytest.mark.parametrize("calendar", ["gregorian", "solar_hijri"])
@pytest.mark.parametrize(("step", "steps"), [("day", 1), ("day", 12), ("dekad", 40), ("week", 60), (366, 3)])
def test_every_view_of_any_step_is_valid_and_keeps_the_volume(step, steps, calendar):
    system, result = planned(
        run_of_river(step, steps, 2, {"01-01": 1, "07-01": 3}, start="1400-02-21", calendar=calendar)
    )
    views = {view: view_sections(system, result, view) for view in ("monthly", "annual", "duration")}
    for sections in (*views.values(), input_sections(system)):
        assert go.Figure(sections[0].charts[0].figure).layout.yaxis.title.text
    released = first_figure(views["annual"], "supply")["data"][0]["y"]
    assert sum(released) == pytest.approx(sum(result.supply["lake"]), rel=1e-6)
    assert explain(system, result).balance.note == "What comes in and what goes out differ by 0 MCM."


def test_a_long_duration_curve_keeps_its_extremes():
    curve = duration_curve("Flow", np.arange(19_999.0), "#000000")
    assert len(curve["x"]) < 2100
    assert (curve["y"][:2], curve["y"][-2:]) == ([19_998, 19_997], [1, 0])
    assert np.allclose(curve["y"], 19_999 - 200 * np.array(curve["x"]))


def test_numbers_are_rounded_to_short_decimals():
    assert rounded([1 / 3, -123456789.0, 0.0, np.nan, 2.5e-9]) == [0.3333333, -123456800, 0, None, 2.5e-9]


def test_runs_in_other_units_and_steps_are_set_beside_the_first_in_its_units():
    monthly = case(inflow=[0], demand=[2.4 * 1.23348183754752], lakes=[lake(max_storage=0)])
    found = side_by_side([NamedPlan("US", *planned(TOWN)), NamedPlan("SI", *planned(monthly))])
    figures = {name: cells for name, *cells in found.figures.rows}
    assert figures["Squared deficit (TAF²)"] == ["1.44", "5.76 (+4.32)"]
    # 2.4 TAF is two days of 605 cfs, spread over 31.
    assert first_figure(found.sections, "shortage")["data"][1]["y"] == [pytest.approx(2 * 605 / 31)]
    assert ["Time step", "1 day", "1 month"] in found.inputs.rows
    assert ["lake: maximum storage", "100 TAF", "0 MCM"] in found.inputs.rows


def test_the_same_number_in_another_unit_is_a_difference():
    cases = [parse_case(case(inflow=[1], units=units)) for units in ({}, {"volume": "ML"})]
    assert ["lake: maximum storage", "100 MCM", "100 ML"] in differences(cases)


def test_inputs_are_described_and_drawn_as_they_were_typed():
    reservoir = lake(max_storage={"01-01": 50, "01-11": 100}, outlet=[[0, 0], [100, 900]], spill="when_full")
    system = parse_case(TOWN | {"reservoirs": [reservoir]})
    facts = {key[0]: {n: fact.words for n, fact in each.facts.items()} for key, each in element_facts(system).items()}
    assert facts["nodes"]["Maximum storage"] == "50 to 100 TAF: 50 on 01-01, 100 on 01-11"
    assert facts["nodes"]["Outlet curve"] == "0 to 900 cfs at 0 to 100 TAF, in 2 points"
    assert facts["nodes"]["Can spill"] == "Only when full"
    assert facts["demands"]["Demand"] == "605 cfs on average, 438.3 TAF a year"
    maximum = first_figure(input_sections(system), "storage-limits")["data"][0]
    assert (maximum["x"][5], maximum["y"][5]) == ("01-06", 75)
