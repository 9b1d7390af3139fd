"""Every figure here is worked out by hand."""

import pytest

from mirab.model.parse import parse_case
from mirab.model.quantities import Quantities
from mirab.model.timeline import Timeline, parse_day
from mirab.model.units import Units
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped

BY_MONTH = list(range(1, 13))


def timeline(start, length, step="day", calendar="gregorian"):
    return Timeline(parse_day(start, calendar), length, step, calendar)


@pytest.mark.parametrize(
    ("calendar", "step", "labels", "days"),
    [
        ("gregorian", "month", ["2000-01", "2000-02", "2000-03"], [31, 29, 31]),
        ("gregorian", "month", ["1900-02", "1900-03"], [28, 31]),
        ("gregorian", "dekad", ["2004-02-11", "2004-02-21", "2004-03-01"], [10, 9, 10]),
        ("gregorian", "dekad", ["2003-12-21", "2004-01-01"], [11, 10]),
        ("gregorian", "week", ["2004-02-23", "2004-03-01"], [7, 7]),
        ("gregorian", "day", ["2004-02-28", "2004-02-29", "2004-03-01"], [1, 1, 1]),
        ("gregorian", "day", ["0001-01-01", "0001-01-02"], [1, 1]),
        ("gregorian", 5, ["2003-02-25", "2003-03-02"], [5, 5]),
        ("solar_hijri", "month", ["1403-06", "1403-07"], [31, 30]),
        ("solar_hijri", "dekad", ["1402-12-21", "1403-01-01"], [9, 10]),
        ("solar_hijri", "dekad", ["1403-12-21", "1404-01-01"], [10, 10]),
        ("solar_hijri", "week", ["1403-06-28", "1403-07-04"], [7, 7]),
        ("solar_hijri", "day", ["1403-12-29", "1403-12-30", "1404-01-01"], [1, 1, 1]),
    ],
)
def test_steps_have_their_dates_and_lengths(calendar, step, labels, days):
    steps = timeline(labels[0], len(labels), step, calendar)
    assert (steps.labels, steps.days.tolist()) == (labels, days)
    assert [steps.step_of(day) for day in (steps.edges - 1).tolist()] == list(range(-1, len(labels)))
    assert steps.part(1, len(labels) - 1).labels == labels[1:]
    assert steps.part(1, 1).part(-1, len(labels)) == steps


def test_both_calendars_count_the_same_days():
    assert parse_day("1403-01-01", "solar_hijri") == parse_day("2024-03-20", "gregorian") == 19_802
    assert parse_day("1402-12-30", "solar_hijri") is parse_day("2023-02-29", "gregorian") is None


def test_years_are_counted_from_the_first_day():
    assert timeline("2003-10-15", 368).years[-3:].tolist() == [0, 1, 1]


def test_a_week_takes_the_mean_of_its_days_and_a_storage_limit_of_the_last():
    weeks = timeline("2001-01-29", 2, "week")
    assert weeks.mean(BY_MONTH) == pytest.approx([(3 * 1 + 4 * 2) / 7, 2])
    assert weeks.at_end(BY_MONTH).tolist() == [2, 2]
    assert weeks.mean([5, 6, 7]).tolist() == [5, 6]
    assert timeline("1403-12-30", 2, "day", "solar_hijri").mean(BY_MONTH).tolist() == [12, 1]


def test_points_are_joined_round_the_year():
    points = {"01-11": 200, "12-22": 0}
    assert timeline("2001-12-31", 3).mean(points) == pytest.approx([90, 100, 110])
    dekad = timeline("2002-01-01", 1, "dekad")
    assert (dekad.mean(points)[0], dekad.at_end(points)[0]) == pytest.approx((145, 190))
    assert timeline("2002-06", 2, "month").mean({"03-01": 7}).tolist() == [7, 7]


def test_points_count_a_leap_day():
    points = {"02-27": 0, "03-01": 6}
    assert timeline("2003-02-27", 3).mean(points) == pytest.approx([0, 3, 6])
    assert timeline("2004-02-27", 4).mean(points) == pytest.approx([0, 2, 4, 6])
    on_leap_day = {"02-28": 1, "02-29": 9, "03-01": 2}
    assert timeline("2003-02-28", 2).mean(on_leap_day).tolist() == [1, 2]
    assert timeline("2004-02-28", 3).mean(on_leap_day).tolist() == [1, 9, 2]
    assert timeline("1403-12-29", 3, "day", "solar_hijri").mean({"12-29": 0, "01-01": 4}).tolist() == [0, 2, 4]


def test_a_month_s_evaporation_is_spread_over_its_days():
    depths = [31, 58] + [0] * 10
    assert timeline("2004-01-29", 1, "week").total(depths) == pytest.approx([3 * 1 + 4 * 2])
    assert timeline("2004-02-01", 3, "dekad").total(58) == pytest.approx([20, 20, 18])
    assert timeline("2004-02", 1, "month").total(depths).tolist() == [58]
    assert timeline("2004-02-01", 2).total([0.3, 0.4]).tolist() == [0.3, 0.4]


@pytest.mark.parametrize(
    "steps", [timeline("2001-10", 12, "month"), timeline("2001-10-01", 12), timeline("2001-10", 5)]
)
def test_a_time_series_of_any_length_comes_back_in_its_order(steps):
    assert steps.mean(steps.as_series(BY_MONTH[: steps.length])).tolist() == BY_MONTH[: steps.length]


@pytest.mark.parametrize(
    ("units", "cubic_metres"),
    [
        ({"flow": "m3/s"}, 28 * 86_400),
        ({"flow": "cfs"}, 28 * 2446.5755455488),
        ({"flow": "ML/d"}, 28_000),
        ({"flow": "MCM/d"}, 28e6),
        ({"flow": "mgd"}, 28 * 3785.411784),
        ({}, 1e6),
        ({"volume": "m3"}, 1),
        ({"volume": "ML"}, 1000),
        ({"volume": "af"}, 1233.48183754752),
        ({"volume": "taf"}, 1_233_481.83754752),
        ({"volume": "MG"}, 3785.411784),
    ],
)
def test_one_flow_unit_in_february(units, cubic_metres):
    assert Units(**units).mcm_by_step(timeline("2001-02", 1, "month")) * 1e6 == pytest.approx([cubic_metres], rel=1e-13)


def test_us_units_become_mcm_square_kilometres_and_metres():
    curves = {"area": [[1000, 640]], "level": [[1000, 100]], "outlet": [[1000, 50]]}
    system = parse_case(stepped("week", 1, units=US_UNITS, lakes=[lake(**curves)]))
    given, [reservoir] = Quantities(system), system.reservoirs
    assert given.flow(1000) == pytest.approx([17.1260288])
    assert given.storage(1000) == pytest.approx([1233.4818375])
    assert given.depth(31) == pytest.approx([7 * 0.0254])
    assert given.value(1233.48183754752) == pytest.approx([1000])
    assert given.area(reservoir)[0] == pytest.approx((1233.4818375, 2.589988110))
    assert (given.level(reservoir)[0][1], given.outlet(reservoir)[0][1]) == pytest.approx((30.48, 50))
    assert system.units.volume_text(1233.48183754752) == "1,000 TAF"


@pytest.mark.parametrize(
    ("fields", "written"),
    [
        ({"format": 2, "units": {"flow": "MCM"}, "step": "month", "links": []}, 1),
        ({"tables": {"inflow": {"lake": 5}}}, 2),
        ({"lakes": [lake(min_flow={"01-01": 1})]}, 2),
        ({"lakes": [lake(max_flow=0)]}, 2),
        ({"lakes": [lake(spill="when_full")]}, 2),
        ({"units": {"depth": "mm"}}, 2),
    ],
)
def test_a_case_is_written_in_the_lowest_format_that_holds_it(fields, written):
    document = parse_case(case(inflow=[1], **fields)).document()
    assert (document["format"], parse_case(document).document()) == (written, document)
