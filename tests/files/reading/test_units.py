import pytest

from mirab import InputError
from tests.support.reading import Reading, question
from tests.support.tables import days, lines

JANUARY = 31 * 86_400


def test_a_cubic_metre_a_second_for_2001():
    for dates in (days("2001-01-01", "2001-12-31"), [f"2001-{month:02d}" for month in range(1, 13)]):
        assert sum(Reading(lines("date,Q (m³/s)", *[(date, 1) for date in dates])).only.values()) == pytest.approx(
            31.536
        )


def test_february_2000_has_29_days():
    assert Reading("month,ML/d\n2000-02,1000\n").only == {"2000-02": pytest.approx(29)}
    assert Reading("month,ML/d\n1900-02,1000\n").only == {"1900-02": pytest.approx(28)}
    short = Reading(lines("date,MCM", *[(day, 1) for day in days("2000-01-01", "2000-02-28")]))
    assert short.only == {"2000-01": 31, "2000-02": None}


@pytest.mark.parametrize(
    ("headings", "value", "unit"),
    [
        (["Inflow (MCM)", "Q_Mm3", "hm³", "10^6 m3", "million cubic metres", "GL", "حجم (میلیون متر مکعب)"], 1, "MCM"),
        (["Q [m3/s]", "flow_cms", "cumecs", "Q (m3 s-1)", "m^3/sec", "دبی (متر مکعب بر ثانیه)"], JANUARY / 1e6, "MCM"),
        (["FLOW_CFS", "ft³/s", "Discharge, cubic feet per second"], 0.028316846592 * JANUARY / 1e6, "MCM"),
        (["AF", "acre-feet", "Volume (ac-ft)"], 0.00123348183754752, "MCM"),
        (["TAF", "1000 acre-feet", "thousand acre feet", "kaf"], 1.23348183754752, "MCM"),
        (["ML/d", "Flow (ML/day)", "megalitres per day"], 0.031, "MCM"),
        (["Q (l/s)"], JANUARY / 1e9, "MCM"),
        (["ML", "1000 m3", "dam³"], 0.001, "MCM"),
        (["Evaporation (mm)", "evap_mm", "mm/month"], 0.001, "m"),
        (["ET (mm/day)"], 0.031, "m"),
        (["Pan (in)", "inches"], 0.0254, "m"),
        (["Evaporation (m)"], 1, "m"),
    ],
)
def test_the_unit_comes_from_the_heading(headings, value, unit):
    for heading in headings:
        reading = Reading(f'month,"{heading}"\n2001-01,1\n')
        assert (reading.only, reading.found[0].unit) == ({"2001-01": pytest.approx(value)}, unit), heading


@pytest.mark.parametrize("heading", ["Flow", "In", "Q (m3/s/km2)", "Flow (100 cfs)", "Volume (cfs-days)", "af x 100"])
def test_a_unit_that_is_open_is_asked(heading):
    option, choices = question(f"month,{heading}\n2001-01,1\n")
    assert option == "unit"
    assert {"MCM", "m3/s", "cfs", "af", "taf", "ML/d", "mm"} <= set(choices)


@pytest.mark.parametrize(
    "content",
    [
        "month,flow\n,GL\n2001-01,2\n",
        "Monthly flow in GL\n\nmonth,flow\n2001-01,2\n",
        "# Units: GL\nmonth,flow\n2001-01,2\n",
        "month,flow,unit\n2001-01,2,GL\n",
    ],
)
def test_the_unit_may_stand_elsewhere(content):
    assert Reading(content).series == {"flow": {"2001-01": 2}}


def test_a_number_in_a_name_is_no_multiple():
    assert Reading("month,Gauge 10 (MCM)\n2001-01,5\n").only == {"2001-01": 5}


def test_a_given_unit_overrules_the_file_and_says_so():
    reading = Reading("month,flow (GL)\n2001-01,2\n", unit="ML")
    assert reading.only == {"2001-01": 0.002}
    assert "though the file says GL" in reading.words
    with pytest.raises(InputError, match="'buckets' is not a unit"):
        Reading("month,flow\n2001-01,2\n", unit="buckets")


def test_hourly_rates_and_volumes():
    hours = [f"{day} {hour:02d}:00" for day in days("2001-02-01", "2001-02-28") for hour in range(24)]
    reading = Reading(lines("time,a (m3/s),b (MCM)", *[(hour, 2, 0.5) for hour in hours]))
    assert [series["2001-02"] for series in reading.series.values()] == pytest.approx([2 * 28 * 0.0864, 14 * 24])
    assert Reading(lines("time,a (m3/s)", *[(hour, 2) for hour in hours[1:]])).only == {"2001-02": None}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "2"], [1234.5, 2]),
        (["1.234,5", "2"], [1234.5, 2]),
        (["1 234,5", "0,5"], [1234.5, 0.5]),
        (["1'234.5", "1e3"], [1234.5, 1000]),
        (["۱۲٫۵", "−۲"], [12.5, -2]),
        (["12.5*", "3 e"], [12.5, 3]),
    ],
)
def test_numbers_as_people_write_them(cells, values):
    assert list(Reading(f"month\tMCM\n2001-01\t{cells[0]}\n2001-02\t{cells[1]}\n").only.values()) == values


def test_an_open_decimal_mark_is_asked():
    content = "month\tMCM\n2001-01\t1,234\n"
    assert question(content) == ("decimal", ["point", "comma"])
    assert Reading(content, decimal="point").only == {"2001-01": 1234}
