import pytest
from pydantic import TypeAdapter

import mirab
from mirab.model.changes import Change, changed
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped

WET_THEN_DRY = case(
    inflow=[20, 0], demand=[10, 10], lakes=[lake(area=[[0, 0], [100, 1]])], tables={"evaporation": {"lake": [0, 0]}}
)


def apply(document, *changes):
    return changed(parse_case(document), TypeAdapter(list[Change]).validate_python(changes))


@pytest.mark.parametrize(
    ("changes", "supply"),
    [
        ([], [10, 10]),
        ([{"kind": "inflow", "factor": 0.8}], [8, 8]),
        ([{"kind": "inflow", "factor": 0.5}, {"kind": "inflow", "factor": 0.5, "element": "lake"}], [2.5, 2.5]),
        ([{"kind": "demand", "factor": 0.5}], [5, 5]),
        ([{"kind": "capacity", "element": "lake", "value": 4}], [10, 4]),
        ([{"kind": "min_flow", "element": "lake", "value": 3}], [7, 7]),
        ([{"kind": "remove_dam", "element": "lake"}], [10, 0]),
    ],
)
def test_each_change_by_hand(changes, supply):
    assert mirab.optimize(apply(WET_THEN_DRY, *changes), "exact").supply["lake"] == pytest.approx(supply, abs=1e-3)


def test_a_new_capacity_keeps_the_space_for_floods():
    document = case(inflow=[1], lakes=[lake(max_storage=[70] * 6 + [100] * 6)])
    assert (
        apply(document, {"kind": "capacity", "element": "lake", "value": 150}).reservoirs[0].max_storage
        == [120] * 6 + [150] * 6
    )


def test_changes_take_every_form_of_value_in_the_system_s_units():
    reservoir = lake(max_storage={"01-03": 70, "06-01": 100}, final_storage=70)
    tables = {"inflow": {"lake": 400}, "demand": {"lake": {"10-01": 5}}}
    links = [{"id": name, "from": "lake"} for name in ("canal", "lake")]
    found = apply(
        stepped(units=US_UNITS, demand=[0], lakes=[reservoir], tables=tables, links=links),
        {"kind": "inflow", "factor": 0.5},
        {"kind": "demand", "factor": 2},
        {"kind": "capacity", "element": "lake", "value": 80},
        {"kind": "min_flow", "element": "canal", "value": 15},
        {"kind": "min_flow", "element": "lake", "value": 3, "link": True},
    )
    [reservoir] = found.reservoirs
    assert (found.tables.inflow, found.tables.demand) == ({"lake": 200}, {"lake": {"10-01": 10}})
    assert (reservoir.max_storage, reservoir.final_storage) == ({"01-03": 50, "06-01": 80}, 50)
    assert [each.min_flow for each in (reservoir, *found.links)] == [0, 15, 3]
    assert [entry.note for entry in found.provenance[2:4]] == [
        "What if: lake holds 80 TAF in place of 100. It has to end full.",
        "What if: The minimum flow in canal is 15 cfs.",
    ]


def test_a_dam_that_is_taken_out_leaves_its_reach_as_it_was():
    reach = {"to": "weir", "loss": 0.1, "lag_days": 2, "initial_flow": 3, "max_flow": 50, "min_flow": 1}
    plant = {"level": [[0, 10]], "plant": {"capacity_mw": 1, "efficiency": 1, "tailwater": 0}}
    document = stepped(lakes=[lake(**reach, **plant)], junctions=[{"id": "weir"}], tables={"price": {"lake": 40}})
    found = apply(document, {"kind": "remove_dam", "element": "lake"})
    assert (found.document()["junctions"][1], found.tables.price) == ({"id": "lake"} | reach, {})


def test_a_change_that_breaks_the_system_says_so():
    with pytest.raises(mirab.InputError, match=r"With these changes.*'min_storage' \(20\) is above"):
        apply(case(inflow=[1], lakes=[lake(min_storage=20)]), {"kind": "capacity", "element": "lake", "value": 10})
