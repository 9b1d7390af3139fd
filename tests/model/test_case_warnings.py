import pytest

from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.case_warnings import case_warnings
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped

TWELVE = list(range(1, 13))
PLANT = {"capacity_mw": 10, "efficiency": 0.9, "tailwater": 100}


def warnings(document):
    return case_warnings(parse_case(document))


def test_twelve_values_from_october_are_read_from_january_with_a_warning():
    system = parse_case(case(inflow=TWELVE, demand=[20] * 12, start="2001-10"))
    [warning] = case_warnings(system)
    assert "from January, so 2001-10 takes value number 10. This applies to the inflow of 'lake'." in warning
    assert system.timeline.mean(system.tables.inflow["lake"])[:4].tolist() == [10, 11, 12, 1]


def test_twelve_values_for_twelve_days_get_a_warning_in_any_field():
    [warning] = warnings(stepped(steps=12, lakes=[lake(min_flow=TWELVE)]))
    assert "the min_flow of 'lake'. If there is one value for each day, add a 13th" in warning


@pytest.mark.parametrize(
    "fields",
    [{"start": "2001-01"}, {"months": 24}, {"twelve_values": {"inflow": {"lake": "repeating"}}}],
)
def test_twelve_values_that_leave_no_doubt_get_none(fields):
    assert warnings(case(inflow=TWELVE, **{"start": "2001-10"} | fields)) == []


def test_curves_that_end_far_below_the_capacity_get_a_warning_in_the_system_s_units():
    curves = {"area": [[0, 0], [5, 1]], "level": [[0, 110], [5, 112]], "outlet": [[0, 0], [5, 9]], "plant": PLANT}
    tables = {"evaporation": {"lake": 0.2}}
    found = warnings(stepped(units=US_UNITS, lakes=[lake(max_storage=500, **curves)], tables=tables))
    assert [warning.split("'")[3] for warning in found] == ["area", "level", "outlet"]
    assert all("from 0 to 5 TAF, but the reservoir holds 0 to 500 TAF" in warning for warning in found)


@pytest.mark.parametrize(
    ("fields", "amount"),
    [
        ({"area": [[0, 0], [5, 1]], "level": [[0, 110], [5, 112]]}, 0),
        ({"level": [[5, 112]], "plant": PLANT}, 0),
        ({"level": [[5, 110], [95, 112]], "plant": PLANT}, 0),
        ({"level": [[90, 110], [100, 112]], "plant": PLANT}, 1),
        ({"level": [[1000, 110], [100_000, 112]], "plant": PLANT}, 1),
        ({"outlet": [[60, 0], [100, 5]]}, 0),
    ],
)
def test_only_a_curve_that_is_used_and_clearly_short_gets_one(fields, amount):
    assert len(warnings(case(inflow=[1], lakes=[lake(**fields)]))) == amount


def test_a_note_that_asks_for_it_is_repeated_once():
    note = {"status": "assumed", "covers": ["inflow"], "note": "A guess."}
    provenance = [note | {"warn": True}, note | {"warn": True}, note | {"note": "Quiet."}]
    assert warnings(case(inflow=[1], provenance=provenance)) == ["A guess."]


def test_the_shipped_systems_get_none():
    assert [warning for name in shipped_names() for warning in case_warnings(load_shipped(name))] == []
