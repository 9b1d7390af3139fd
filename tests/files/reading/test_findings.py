import pytest

from tests.support.reading import Reading
from tests.support.tables import days, lines


def monthly(*values):
    return lines("month,MCM", *[(f"{2001 + n // 12}-{n % 12 + 1:02d}", value) for n, value in enumerate(values)])


@pytest.mark.parametrize("code", ["-999", "-9999.0", "-99.9", "9999", "NA", "#N/A", "", "-", "Lücke", "ice", "1e20"])
def test_a_missing_value_code_is_a_gap(code):
    reading = Reading(monthly(1, code, 3))
    assert list(reading.only.values()) == [1, None, 3]
    assert reading.rows("missing") == reading.rows("gap") == [3]


def test_999_among_its_like_is_a_value():
    assert list(Reading(monthly(870, 999, 1020)).only.values()) == [870, 999, 1020]


def test_a_month_with_no_row_is_a_gap():
    reading = Reading("month,MCM\n2001-01,1\n2001-02,2\n2001-05,5\n")
    assert list(reading.only.values()) == [1, 2, None, None, 5]
    assert "2001-03 to 2001-04 (row 4)" in reading.words


def test_a_part_month_has_no_total():
    reading = Reading(lines("date,MCM", *[(day, 1) for day in days("2001-01-30", "2001-02-28")]))
    assert (reading.only, reading.rows("part_month")) == ({"2001-01": None, "2001-02": 28}, [2, 3])


def test_repeated_dates_count_once_or_not_at_all():
    reading = Reading("month,MCM\n2001-01,1\n2001-01,1\n2001-02,2\n2001-02,3\n2001-03,4\n")
    assert (list(reading.only.values()), reading.rows("repeated")) == ([1, None, 4], [2, 3, 4, 5])


def test_negative_and_wild_values_are_kept_and_reported():
    values = [10, 12, -3, 14, 9, 11, 13, 12, 10, 11, 12_000, 12]
    reading = Reading(monthly(*values))
    assert (list(reading.only.values()), reading.rows("negative"), reading.rows("outlier")) == (values, [4], [12])


@pytest.mark.parametrize(("method", "value"), [("linear", 14), ("monthly_mean", 2.5), ("zero", 0)])
def test_a_gap_is_filled_on_request_and_stays_marked(method, value):
    reading = Reading(monthly(1, 2.5, *range(3, 14), "NA", 15, "NA"), fill=method)
    assert (reading.only["2002-02"], reading.only["2002-04"]) == (value, None)
    assert reading.found[0].filled == {13: method}
    assert "1 month filled" in reading.words


def test_an_empty_column_is_not_dropped_in_silence():
    reading = Reading("month,a (MCM),b (MCM)\n2001-01,1,\n2001-02,2,\n")
    assert (list(reading.series), reading.words) == (["a (MCM)"], "'b (MCM)': the column is empty, and is left out.")
