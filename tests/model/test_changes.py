import pytest
from pydantic import TypeAdapter

import mirab
from mirab.model.changes import Change, changed
from mirab.model.parse import parse_case
from tests.support.cases import case, lake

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


def test_a_change_that_breaks_the_system_says_so():
    with pytest.raises(mirab.InputError, match=r"With these changes.*'min_storage' \(20\) is above"):
        apply(case(inflow=[1], lakes=[lake(min_storage=20)]), {"kind": "capacity", "element": "lake", "value": 10})
