import calendar
import io

import numpy as np
import pytest
from scipy.io import savemat

from mirab import InputError
from tests.support.reading import Reading, question
from tests.support.tables import WORKBOOKS, days, lines

NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
FROM_OCTOBER = NAMES[9:] + NAMES[:9]
VALUES = list(range(101, 113))


def ends(values):
    return next(iter(values.items())), next(reversed(values.items()))


def test_a_row_for_each_year_among_titles_and_totals():
    reading = Reading(
        lines(
            "Inflow to the lake (MCM)", "", ["Year", *NAMES, "Total"], [1990, *VALUES, 1278], [1991, *VALUES, 1278],
            ["Mean", *VALUES, 1278], "Source: the water authority, 2003",
        )
    )  # fmt: skip
    assert (len(reading.only), *ends(reading.only)) == (24, ("1990-01", 101), ("1991-12", 112))


@pytest.mark.parametrize(("heading", "label"), [("Water year", "1991"), ("Year", "1990-91"), ("Year", "1990/1991")])
def test_water_years(heading, label):
    reading = Reading(lines([heading, *FROM_OCTOBER], [label, *VALUES]), unit="MCM")
    assert ends(reading.only) == (("1990-10", 101), ("1991-09", 112))


def test_an_open_water_year_is_asked():
    content = lines(["Year", *FROM_OCTOBER], [1991, *VALUES])
    assert question(content, unit="MCM") == ("year_label", ["start", "end"])
    assert next(iter(Reading(content, unit="MCM", year_label="start").only)) == "1991-10"


def test_a_persian_yearbook_s_table():
    months = ["مهر", "آبان", "آذر", "دی", "بهمن", "اسفند", "فروردین", "اردیبهشت", "خرداد", "تیر", "مرداد", "شهریور"]
    content = lines("آورد ماهانه (میلیون متر مکعب)", ["سال آبی", *months, "سالانه"], ["۱۳۳۳-۳۴", *VALUES, 1278])
    assert ends(Reading(content).only) == (("1333-07", 101), ("1334-06", 112))


@pytest.mark.parametrize("separator", [",", "\t", "   ", " "])
def test_a_row_for_each_site_as_papers_print_it(separator):
    rows = [["Site", *FROM_OCTOBER], ["Region 1", *VALUES], ["Lower plain", *VALUES[::-1]]]
    reading = Reading(lines("Table 2. Demands (MCM)", *[separator.join(map(str, row)) for row in rows]))
    assert {name: values["October"] for name, values in reading.series.items()} == {"Region 1": 101, "Lower plain": 112}


def test_years_across_and_months_down():
    reading = Reading(lines("Month,1990,1991", *[(name, n, 20 + n) for n, name in enumerate(NAMES)]), unit="MCM")
    assert (reading.only["1990-03"], reading.only["1991-12"]) == (2, 31)


def test_dates_across():
    reading = Reading("site,2001-01,2001-02,2001-03\nupper,1,2,3\nlower,4,5,6\n", unit="MCM")
    assert reading.series["lower"] == {"2001-01": 4, "2001-02": 5, "2001-03": 6}


def test_days_across():
    rows = [["year", "month", *range(1, 32)], [2001, 1, *[1.5] * 31], [2001, 2, *[2.5] * 28, "", "", ""]]
    assert Reading(lines(*rows), unit="MCM").only == {"2001-01": 46.5, "2001-02": 70}


def test_year_month_and_day_columns():
    rows = [(day.year, day.month, day.day, 1) for day in days("2001-01-01", "2001-02-28")]
    for heading in (["YYYY,MM,DD,flow"], []):
        assert Reading(lines(*heading, *rows), unit="MCM").only == {"2001-01": 31, "2001-02": 28}


def test_a_year_that_is_written_once_holds_for_the_rows_below():
    reading = Reading("Year,Month,MCM\n1990,Nov,1\n,Dec,2\n1991,Jan,3\n")
    assert reading.only == {"1990-11": 1, "1990-12": 2, "1991-01": 3}


def test_sites_one_below_the_other():
    reading = Reading("station,date,MCM\nA,2001-01,1\nA,2001-02,2\nB,2001-01,3\nB,2001-02,4\n")
    assert reading.series == {"A": {"2001-01": 1, "2001-02": 2}, "B": {"2001-01": 3, "2001-02": 4}}


def test_tables_side_by_side_keep_their_own_dates():
    reading = Reading("date,a (MCM),,date,b (MCM)\n2001-01,1,,1990-01,3\n2001-02,2,,1990-02,4\n")
    assert reading.series["b (MCM)"] == {"1990-01": 3, "1990-02": 4}


def test_an_empty_cell_keeps_its_place_in_a_table_set_out_with_spaces():
    reading = Reading(
        "month       a      b\n2001-01   1.5    2.5\n2001-02          3.5\n2001-03   4.5    5.5\n", unit="MCM"
    )
    assert [list(values.values()) for values in reading.series.values()] == [[1.5, None, 4.5], [2.5, 3.5, 5.5]]


def test_a_comma_within_a_number_is_not_taken_for_a_separator():
    with pytest.raises(InputError, match="Row 3 has '234' beyond the last heading"):
        Reading("month,MCM\n2001-01,987\n2001-02,1,234\n")


@pytest.mark.parametrize("content", ["4.5\n5\n6\n", "flow\n4.5\n5\n6\n", "4.5\t5\t6", "4,5\n5\n6\n"])
def test_bare_values_from_a_start_month(content):
    assert Reading(content, unit="MCM", start="2001-12").only == {"2001-12": 4.5, "2002-01": 5, "2002-02": 6}


def test_bare_rates_need_their_start():
    assert question("4\n5\n", unit="m3/s") == ("start", [])


def test_columns_of_different_kinds_are_asked():
    content = "month,flow (cfs),rain (in),storage (af)\n2001-01,1,2,3\n"
    assert question(content) == ("columns", ["flow (cfs)", "rain (in)", "storage (af)"])
    assert Reading(content, columns=["Rain"]).only == {"2001-01": 0.0508}


@pytest.mark.parametrize("save", WORKBOOKS.values())
def test_a_choice_of_sheet(save):
    book = save(
        notes=[["Read me"]], upper=[["month", "MCM"], ["2001-01", 1.234]], lower=[["month", "MCM"], ["2001-01", 2]]
    )
    assert question(book) == ("sheet", ["upper", "lower"])
    assert Reading(book, sheet="upper").only == {"2001-01": 1.234}


def test_matlab_vectors():
    savemat(file := io.BytesIO(), {"row": np.array([[1.5, 2]]), "column": np.array([[3], [np.nan], [4]]), "n": 2})
    assert question(file.getvalue()) == ("columns", ["row", "column"])
    reading = Reading(file.getvalue(), columns=["column"], unit="MCM", start="2001-01")
    assert reading.only == {"2001-01": 3, "2001-02": None, "2001-03": 4}


def test_a_web_page_s_table():
    page = "<html><table><tr><th>Month<th>Flow (GL)<tr><td>2001-01<td>1&nbsp;234.5<tr><td>2001-02<td>2</table>"
    assert Reading(page).only == {"2001-01": 1234.5, "2001-02": 2}


def days_by_months(year, months):
    """1 m3/s on every day that there is."""
    lengths = [calendar.monthrange(year - (month > months[-1]), month)[1] for month in months]
    rows = [[day, *("1.0" if day <= length else "---" for length in lengths)] for day in range(1, 32)]
    return [["Day", *(calendar.month_abbr[month] for month in months)], *rows, ["Mean", *[1] * 12]]


def test_a_yearbook_with_a_table_of_days_for_each_year():
    tables = [row for year in (2000, 2001) for row in [f"Flow (m3/s) in {year}", *days_by_months(year, range(1, 13))]]
    values = Reading(lines(*tables)).only
    assert (len(values), values["2000-02"]) == (24, pytest.approx(29 * 0.0864))
    assert sum(values.values()) == pytest.approx(731 * 0.0864)


def test_a_table_of_days_for_a_water_year_or_for_no_year():
    table = days_by_months(2001, [10, 11, 12, *range(1, 10)])
    values = Reading(lines("Water year 2001 (m3/s)", *table)).only
    assert (next(iter(values)), sum(values.values())) == ("2000-10", pytest.approx(31.536))
    with pytest.raises(InputError, match="of which year"):
        Reading(lines("Flow (m3/s)", *table))


def test_a_slash_among_persian_digits_is_a_decimal_mark_but_not_in_dates():
    reading = Reading("ماه\tMCM\n۱۳۸۰/۰۷\t۱۲/۵\n۱۳۸۰/۰۸\t۳/۱۲۵\n۱۳۸۰/۰۹\t۴\n")
    assert reading.only == {"1380-07": 12.5, "1380-08": 3.125, "1380-09": 4}
    assert "slash in '12/5'" in reading.words
