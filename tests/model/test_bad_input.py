import pytest

import mirab
from mirab.model.parse import parse_case
from tests.support.cases import case, lake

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
