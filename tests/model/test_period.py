import pytest

import mirab
from mirab.model.case_warnings import case_warnings
from mirab.model.dataset import Data
from mirab.model.months import Horizon, parse_month
from mirab.model.parse import parse_case
from mirab.model.period import beyond_the_record, document_for, period_of
from mirab.model.series import MonthlySeries
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped

TWELVE = list(range(1, 13))


def over(document, start=None, datasets=(), **length):
    system = parse_case(document)
    return parse_case(document_for(system, period_of(system, start, **length), datasets))


def dataset(table, values, first=None, **fields):
    dating = {"dating": "dated", "first": parse_month(first)} if first else {"dating": "repeating", "first": 0}
    series = MonthlySeries(name="", unit="MCM", calendar="gregorian", values=values, **dating, **fields)
    return Data("Gauge", table, "measured", "", {"lake": series})


@pytest.mark.parametrize(
    ("step", "asked", "period"),
    [
        ("day", {"start": "2001-02-27", "steps": 3}, "2001-02-27 to 2001-03-01"),
        ("day", {"start": "2001-02", "months": 1}, "2001-02-01 to 2001-02-28"),
        ("day", {"start": "2001-02-10", "months": 2}, "2001-02-10 to 2001-03-31"),
        ("day", {"start": "2001-01", "months": 4}, "2001-01-11 to 2001-04-20"),
        ("day", {"start": "2001-04"}, "2001-04-01 to 2001-04-20"),
        ("dekad", {"start": "2001-02", "months": 1}, "2001-02-01 to 2001-02-28"),
        ("week", {"start": "2001-03", "months": 2}, "2001-03-01 to 2001-05-02"),
        ("week", {"start": "2001-04", "steps": 1}, "2001-04-05 to 2001-04-11"),
    ],
)
def test_a_period_is_given_in_days_or_in_calendar_months(step, asked, period):
    assert str(over(stepped(step, 100, "2001-01-11"), **asked).timeline) == period


@pytest.mark.parametrize(
    ("step", "asked", "field", "words"),
    [
        ("week", {"start": "2001-01-10"}, "start", "weeks begins on that day. Start with 2001-01-08 or 2001-01-15"),
        ("day", {"start": "2001-02-30"}, "start", "no such day"),
        ("day", {"start": "2001-01-09"}, "steps", "after the system's own period.*Give 'steps'"),
        ("day", {"steps": 2, "months": 2}, "steps", "both"),
        ("day", {"steps": 4}, "steps", "no inflow for 'lake' on 2001-01-04.*within 2001-01-01 to 2001-01-03"),
        ("day", {"start": "2000-12-31"}, "start", "no inflow for 'lake' on 2000-12-31"),
        ("day", {"months": 2**31 - 1}, "months", "past the year 9999"),
    ],
)
def test_a_period_that_cannot_be_is_refused(step, asked, field, words):
    with pytest.raises(mirab.InputError, match=words) as caught:
        over(stepped(step, inflow=[1, 2, 3]), **asked)
    assert caught.value.field == (field,)


def test_every_time_series_is_cut_and_every_pattern_stays():
    link = {"id": "wells", "to": "lake", "capacity": [4, 5, 6], "cost": TWELVE, "loss": {"01-01": 0.1}}
    part = over(stepped(inflow=[1, 2, 3], links=[link], lakes=[lake(max_flow=[7, 8, 9])]), "2001-01-02")
    [wells] = part.links
    assert (part.tables.inflow["lake"], part.reservoirs[0].max_flow, wells.capacity) == ([2, 3], [8, 9], [5, 6])
    assert (wells.cost, wells.loss) == (TWELVE, {"01-01": 0.1})


@pytest.mark.parametrize(("step", "start"), [("month", "2001-04"), ("day", "2001-01-04")])
def test_twelve_steps_of_a_longer_system_keep_their_order_and_hold_for_those_steps_only(step, start):
    year = over(stepped(step, 30, inflow=list(range(30)), demand=TWELVE), start, steps=12)
    assert year.timeline.mean(year.tables.inflow["lake"]).tolist() == list(range(3, 15))
    assert year.twelve_values == {"inflow": {"lake": "dated"}, "demand": {"lake": "repeating"}}
    assert case_warnings(year) == []
    last_two = over(year.document(), year.timeline.label(10))
    assert (last_two.tables.inflow["lake"], last_two.twelve_values) == ([13, 14], {})
    with pytest.raises(mirab.InputError, match=f"no inflow for 'lake' {year.timeline.when(12)}"):
        over(year.document(), steps=13)
    with pytest.raises(mirab.InputError, match="holds 12 dated values"):
        parse_case(year.document() | {"steps": 13})


def test_a_monthly_dataset_is_spread_over_days_in_the_system_s_units_with_a_warning():
    gauge = dataset("inflow", [31 * 0.0864, 28 * 0.0864 * 2], "2001-01")
    spread = over(stepped("week", 2, "2001-01-22"), datasets=[gauge])
    assert spread.tables.inflow["lake"] == pytest.approx([1, (3 + 4 * 2) / 7])
    assert "inflow is given for each month, and is spread evenly" in case_warnings(spread)[0]
    in_taf = over(
        case(inflow=[0], units={"volume": "taf"}), datasets=[dataset("inflow", [1.23348183754752], "2001-01")]
    )
    assert (in_taf.tables.inflow["lake"], case_warnings(in_taf)) == ([1], [])


def test_a_repeating_dataset_keeps_its_volumes_or_its_rates_in_a_leap_year():
    leap, february = stepped(steps=2, start="2004-02-28", demand=[0, 0]), [0, 28 * 29 * 0.0864] + [0] * 10
    assert over(leap, datasets=[dataset("demand", february)]).tables.demand["lake"] == [28, 28]
    assert over(leap, datasets=[dataset("demand", february, from_rates=True)]).tables.demand["lake"][1] == 29
    in_inches = stepped(units=US_UNITS, lakes=[lake(area=[[0, 1]])])
    assert over(in_inches, datasets=[dataset("evaporation", [0.254] * 12)]).tables.evaporation["lake"] == [10] * 12


def test_beyond_the_record_every_time_series_becomes_its_monthly_means():
    link = {"id": "wells", "to": "lake", "capacity": list(range(24)), "cost": 3}
    system = parse_case(case(inflow=[1] * 24, demand=TWELVE, links=[link], start="2001-10"))
    within, none = beyond_the_record(system, Horizon(parse_month("2001-11"), 2))
    assert (within.links[0].capacity, within.tables.inflow, none) == ([1, 2], {}, [])
    later, averaged = beyond_the_record(system, Horizon(parse_month("2020-10"), 3))
    assert (later.timeline.mean(later.links[0].capacity).tolist(), averaged) == ([6, 7, 8], ["capacity"])
    assert (str(later.timeline), later.tables.demand["lake"], later.links[0].cost) == ("2020-10 to 2020-12", TWELVE, 3)
