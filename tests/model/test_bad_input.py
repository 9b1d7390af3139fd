import pytest

import mirab
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped


def linked(**fields):
    return stepped(links=[{"id": "canal"} | {key.rstrip("_"): value for key, value in fields.items()}])


FAULTS = {
    "gap": (case(inflow=[1, None, 3]), ("tables", "inflow", "lake", 1), "'lake' in 2001-02 has a gap .* Fill"),
    "NaN": (case(demand=[1, 2, float("nan")]), ("tables", "demand", "lake", 2), "'lake' in 2001-03 has a gap"),
    "gap in a repeating year": (
        case(inflow=[1] * 11 + [None], start="2001-07"),
        ("tables", "inflow", "lake", 11),
        "December",
    ),
    "short series": (case(inflow=[1, 2], months=3), ("tables", "inflow", "lake"), "'lake' .* none for 2001-03. Give 3"),
    "short limit": (
        case(inflow=[1] * 3, lakes=[lake(min_flow=[1])]),
        ("reservoirs", 0, "min_flow"),
        "none for 2001-02",
    ),
    "negative demand": (case(demand=[1, -2]), ("tables", "demand", "lake", 1), "2001-02 is -2, but must be at least 0"),
    "first storage": (
        case(inflow=[1], lakes=[lake(initial_storage=101)]),
        ("reservoirs", 0, "initial_storage"),
        "'lake'.*2001-01 is above its capacity of 100 MCM. Lower",
    ),
    "crossed limits": (
        case(inflow=[1, 1], lakes=[lake(min_storage=[0, 200])]),
        ("reservoirs", 0, "min_storage"),
        "above 'max_storage' .* in 2001-02",
    ),
    "curve out of order": (
        case(inflow=[1], lakes=[lake(area=[[50, 2], [10, 1]])]),
        ("reservoirs", 0, "area", 1),
        "'lake'.* out of order.* by rising storage",
    ),
    "evaporation with no area": (
        case(inflow=[1], tables={"evaporation": {"lake": [0.1]}}),
        ("reservoirs", 0, "area"),
        "no 'area' curve. Add",
    ),
    "depth in mm": (
        case(inflow=[1], lakes=[lake(area=[[0, 1]])], tables={"evaporation": {"lake": [180]}}),
        ("tables", "evaporation", "lake"),
        "2001-01 .* metres",
    ),
    "loop": (
        case(inflow=[1], lakes=[lake(to="weir")], junctions=[{"id": "weir", "to": "lake"}]),
        None,
        "loop: (lake -> weir -> lake|weir -> lake -> weir). Change",
    ),
    "loop by a return flow": (
        case(demand=[1], demands=[{"id": "lake", "from": "lake", "return_to": "lake", "return_fraction": 0.1}]),
        ("demands", 0, "return_to"),
        "loop",
    ),
    "unknown node": (
        case(inflow=[1], lakes=[lake(to="wier")], junctions=[{"id": "weir"}]),
        ("reservoirs", 0, "to"),
        "'wier', an unknown node. Did you mean 'weir'",
    ),
    "unknown series": (
        case(inflow=[1], tables={"benefit": {"pond": [1]}}),
        ("tables", "benefit", "pond"),
        "'pond', an unknown id.* lake",
    ),
    "repeated id": (
        case(inflow=[1], junctions=[{"id": "lake"}]),
        ("junctions", 0, "id"),
        "'lake': this id is repeated",
    ),
    "misspelt field": (
        case(inflow=[1], lakes=[lake(max_relase=1)]),
        ("reservoirs", 0, "max_relase"),
        "'lake' .* Did you mean 'max_release'",
    ),
    "number as text": (case(inflow=["1"]), ("tables", "inflow", "lake", 0), "must be a number"),
    "month 13": (case(inflow=[1], start="2001-13"), ("start",), "YYYY-MM"),
    "past 9999": (case(inflow=[1, 1], start="9999-12"), ("months",), "past the year 9999"),
    "later format": (case(inflow=[1], format=3, novelty=1), ("format",), "upgrade Mirab"),
    "benefit with no table": (case(inflow=[1], objective="benefit"), ("objective",), "Add a 'benefit' table"),
    "link to an unknown node": (
        linked(from_="lake", to="lak"),
        ("links", 0, "to"),
        "Link 'canal': 'to' .* mean 'lake'",
    ),
    "link with no ends": (linked(capacity=1), ("links", 0, "to"), "'canal' has neither 'from' nor 'to'.* Give both"),
    "link to itself": (linked(from_="lake", to="lake"), ("links", 0, "to"), "'canal'.* both name 'lake'. Change"),
    "source with no capacity": (linked(to="lake"), ("links", 0, "capacity"), "'canal'.* no 'capacity'. Give .* m³/s"),
    "max_flow on a link": (linked(from_="lake", max_flow=5), ("links", 0, "max_flow"), "'canal'.* Use 'capacity'"),
    "capacity of a reach": (
        stepped(junctions=[{"id": "weir", "capacity": 5}]),
        ("junctions", 0, "capacity"),
        "'weir'.* Use 'max_flow'",
    ),
    "link's minimum above its capacity": (
        linked(from_="lake", min_flow=2, capacity=[3, 1, 3]),
        ("links", 0, "min_flow"),
        "'canal': 'min_flow' .2 m³/s. is above 'capacity' .1 m³/s. on 2001-01-02. Lower",
    ),
    "loss above 1": (linked(from_="lake", loss=5), ("links", 0, "loss"), "'canal': 'loss' is 5.* write 5% as 0.05"),
    "loss above 1 on a day": (
        stepped(lakes=[lake(loss=[0, 1.5, 0])]),
        ("reservoirs", 0, "loss", 1),
        "'lake': 'loss' on 2001-01-02 is 1.5, but must be at most 1",
    ),
    "negative travel time": (
        linked(from_="lake", lag_days=-1),
        ("links", 0, "lag_days"),
        "'lag_days' is -1.* at least 0",
    ),
    "days with no rate": (
        stepped(units={"volume": "taf"}),
        ("units", "flow"),
        "a day.* TAF a month.* Set 'flow'.* cfs",
    ),
    "unknown unit": (
        stepped(units={"flow": "cumecs"}),
        ("units", "flow"),
        "'units.flow' is \"cumecs\".* must be .*'m3/s'",
    ),
    "unknown step": (stepped("hour"), ("step",), "'dekad', 'week', 'day', or a whole number"),
    "months of days": (stepped() | {"months": 3}, ("months",), "Give 'steps' instead"),
    "no such day": (stepped(start="2001-02-29"), ("start",), "2001-02-29.* no such day"),
    "day first": (stepped(start="01/02/2001"), ("start",), "YYYY-MM-DD"),
    "dekad from day 5": (stepped("dekad", start="2001-01-05"), ("start",), "day 1, 11 or 21"),
    "month from day 5": (stepped("month", start="2001-01-05"), ("start",), "Write it as YYYY-MM"),
    "gap on a day": (stepped(inflow=[1, None, 1]), ("tables", "inflow", "lake", 1), "'lake' on 2001-01-02 has a gap"),
    "too few weeks": (stepped("week", inflow=[1, 1]), ("tables", "inflow", "lake"), "none for 2001-01-15. Give 3"),
    "point in words": (
        stepped(lakes=[lake(max_storage={"Oct 1": 5})]),
        ("reservoirs", 0, "max_storage"),
        "'lake': 'max_storage' has a point at 'Oct 1'. Write .* MM-DD",
    ),
    "point on no day": (
        stepped(tables={"inflow": {"lake": {"04-31": 5}}}),
        ("tables", "inflow", "lake", "04-31"),
        "'lake' has a point at 04-31, but April has at most 30 days",
    ),
    "no points": (stepped(lakes=[lake(min_flow={})]), ("reservoirs", 0, "min_flow"), "'min_flow' has no points. Give"),
    "negative point": (
        stepped(lakes=[lake(max_flow={"10-01": -5})]),
        ("reservoirs", 0, "max_flow", "10-01"),
        "'lake': 'max_flow' on 10-01 is -5, but must be at least 0",
    ),
    "points as pairs": (
        stepped(lakes=[lake(max_storage=[["10-01", 5]])]),
        ("reservoirs", 0, "max_storage", 0),
        "'lake': 'max_storage' .* Write points in the year as",
    ),
    "file for a limit": (
        stepped(lakes=[lake(max_storage="rule.csv")]),
        ("reservoirs", 0, "max_storage"),
        "'max_storage' is \"rule.csv\", but must be a number, a list",
    ),
    "diagram below the dead storage": (
        stepped(units=US_UNITS, lakes=[lake(min_storage=20, max_storage={"01-01": 30, "01-03": 10})]),
        ("reservoirs", 0, "min_storage"),
        "'min_storage' .20 TAF. is above 'max_storage' .10 TAF. on 2001-01-03",
    ),
    "unknown spillway": (stepped(lakes=[lake(spill="full")]), ("reservoirs", 0, "spill"), 'true, false or "when_full"'),
    "priority 0": (
        stepped(demand=[1] * 3, demands=[{"id": "lake", "from": "lake", "priority": 0}]),
        ("demands", 0, "priority"),
        "Demand 'lake': 'priority' is 0, but must be at least 1",
    ),
    "price with no plant": (stepped(tables={"price": {"lake": 40}}), ("tables", "price", "lake"), "no 'plant'. Add"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_place_and_mend(fault):
    document, field, words = FAULTS[fault]
    with pytest.raises(mirab.InputError, match=words) as caught:
        parse_case(document)
    assert caught.value.field == field or (field is None and caught.value.field[-1] == "to")


def test_months_are_named_in_the_case_s_calendar():
    with pytest.raises(mirab.InputError, match="Esfand"):
        parse_case(case(inflow=[1] * 11 + [None], start="1390-07", calendar="solar_hijri"))


def test_a_case_that_is_edited_after_loading_is_checked_again():
    edited = parse_case(case(inflow=[1]))
    edited.reservoirs[0].initial_storage = 500.0
    with pytest.raises(mirab.InputError, match="above its capacity"):
        mirab.optimize(edited, "exact")


def test_a_blank_name_gets_one_that_can_be_seen():
    assert parse_case(case(inflow=[1], name=" ")).name == "Unnamed system"
