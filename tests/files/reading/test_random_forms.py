"""A known series, written in random combinations of forms, reads back equal. A damaged file gets a message."""

import calendar
import csv
import datetime
import random

import jdatetime
import pytest

from mirab import MirabError
from tests.support.reading import Reading
from tests.support.tables import WORKBOOKS, as_text

# MCM for one unit: in all, or a day.
VOLUMES = {"MCM": 1, "hm³": 1, "af": 0.00123348183754752, "TAF": 1.23348183754752, "1000 m3": 0.001}
RATES = {"m3/s": 0.0864, "m³/s": 0.0864, "cfs": 0.028316846592 * 0.0864, "ML/d": 0.001}
DAY_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%Y%m%d", "%B %d, %Y", "%Y/%m/%d 00:00"]
MONTH_FORMS = ["%Y-%m", "%m/%Y", "%b-%y", "%B %Y", "%Y%m"]
PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")


class Sample:
    """The rows of a table, and the monthly volumes that they stand for."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.hijri, self.options = self.random.random() < 0.2, {}
        self.unit = self.pick([*VOLUMES, *RATES])
        self.names = self.random.sample(["Upper dam", "Kashkan", "Q_in", "Río Claro"], self.pick([1, 1, 2, 3]))
        layout = self.pick([self.date_column, self.date_column, self.part_columns, self.years_across, self.bare])
        self.opening = self.pick([0, 0, 9, 6])
        first = 12 * (self.random.randint(1335, 1395) if self.hijri else self.random.randint(1955, 2015)) + self.opening
        self.months = [(month // 12, month % 12 + 1) for month in range(first, first + 12 * self.pick([2, 3]))]
        self.expected = [{} for _ in self.names]
        self.rows = self.dressed(*layout())

    def length(self, year, month):
        if self.hijri:
            return jdatetime.j_days_in_month[month - 1] + (month == 12 and jdatetime.date(year, 1, 1).isleap())
        return calendar.monthrange(year, month)[1]

    def values(self, year, month, days):
        values = [round(self.random.uniform(5, 3000), 2) for _ in self.names]
        for expected, value in zip(self.expected, values, strict=True):
            label = f"{year}-{month:02d}"
            expected[label] = expected.get(label, 0) + value * (VOLUMES.get(self.unit) or RATES[self.unit] * days)
        return values

    def steps(self, daily):
        for year, month in self.months:
            length = self.length(year, month)
            for day in range(1, length + 1) if daily else [1]:
                yield year, month, day, self.values(year, month, 1 if daily else length)

    def date_column(self):
        daily = self.random.random() < 0.4
        form = self.pick([None, *DAY_FORMS, *([] if daily else MONTH_FORMS)])
        at_end = not daily and self.pick([False, True])

        def written(year, month, day):
            day = self.length(year, month) if at_end else day
            if self.hijri:
                return f"{year}/{month:02d}/{day:02d}"
            date = datetime.date(year, month, day)
            return date.strftime(form) if form else date

        rows = [[written(*time), *values] for *time, values in self.steps(daily)]
        return [self.pick(["Date", "time", "Fecha", ""])], rows[:: self.pick([1, 1, -1])]

    def month_name(self, month):
        return jdatetime.date.j_months_en[month - 1] if self.hijri else calendar.month_abbr[month]

    def part_columns(self):
        daily, name = self.random.random() < 0.3, self.pick([int, self.month_name])
        rows = [[year, name(month), *[day][:daily], *values] for year, month, day, values in self.steps(daily)]
        return ["Year", "Month", "Day"][: 2 + daily], rows

    def years_across(self):
        del self.names[1:], self.expected[1:]
        values, rows = [value for *_, (value,) in self.steps(daily=False)], []
        for start in range(0, len(values), 12):
            year = self.months[start][0]
            label = f"{year}-{(year + 1) % 100:02d}" if self.opening else year
            rows.append([label, *values[start : start + 12], round(sum(values[start : start + 12]), 2)])
        self.names = []
        return ["Year", *[self.month_name(month) for _, month in self.months[:12]], "Annual"], rows

    def bare(self):
        self.options["start"] = "{}-{:02d}".format(*self.months[0])
        return [], [values for *_, values in self.steps(daily=False)]

    def dressed(self, headings, rows):
        place = self.pick(["heading", "row", "title", "option"] if self.names else ["title", "option"])
        names = [f"{name} ({self.unit})" if place == "heading" else name for name in self.names]
        above = self.pick([[], [["Ministry of Water"], []], [["# Retrieved 2020-05-17"]], [["Station 21-105"], []]])
        above += [[f"Monthly inflow in {self.unit}"], []] if place == "title" else []
        units = [[""] * len(headings) + [self.unit] * len(names)] if place == "row" else []
        self.options |= {"unit": self.unit} if place == "option" else {}
        below = self.pick([[], [[], ["* Provisional data, subject to revision"]], [[], [], []]])
        if headings and self.random.random() < 0.3:
            below = [["Total", *[""] * (len(headings) - 1 if names else 0), *[123456.75] * (len(names) or 13)], *below]
        if headings and self.random.random() < 0.2:
            rows.insert(len(rows) // 2, [])
        return [*above, [*headings, *names], *units, *rows, *below]

    def saved(self, workbook=None):
        if workbook:
            return WORKBOOKS[workbook](data=self.rows)
        separator = self.pick([",", ",", ";", "\t", "|"])
        comma, grouped = separator != "," and self.pick([False, True]), self.pick(["", "", ","])

        def written(cell):
            if not isinstance(cell, float):
                return cell
            text = f"{cell:{grouped}.2f}"
            return text.translate(str.maketrans(".,", ",.")) if comma else text

        rows = [list(map(written, row)) for row in self.rows]
        if self.random.random() < 0.3:
            rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        text = as_text(
            rows, separator, self.pick(["\n", "\r\n", "\r"]), self.pick([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
        )
        if self.hijri and self.pick([False, True]):
            return text.translate(PERSIAN_DIGITS).encode(self.pick(["utf-8", "utf-16"]))
        return text.encode(self.pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))

    def check(self, content):
        reading = Reading(content, **self.options)
        assert list(reading.series.values()) == [pytest.approx(values, rel=1e-12) for values in self.expected]
        assert reading.found[0].calendar == ("solar_hijri" if self.hijri else "gregorian")
        assert all(name in read for name, read in zip(self.names, reading.series, strict=False))


@pytest.mark.parametrize("batch", range(10))
def test_text(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        sample = Sample(seed)
        sample.check(sample.saved())


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_workbooks(workbook):
    for seed in range(12):
        sample = Sample(f"{workbook} {seed}")
        sample.check(sample.saved(workbook))


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 3, 30])):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 1, 1, 5, 200, len(content)])
        junk = [
            b"",
            b'"',
            b"\n",
            b",",
            b";",
            b"-",
            b"0",
            b"99999",
            b"\0",
            chance.randbytes(4),
            content[start // 2 : start],
        ]
        content[start:end] = chance.choice(junk)
    return bytes(content)


@pytest.mark.parametrize(("workbook", "trials"), [(None, 1000), ("xlsx", 8), ("xls", 15), ("ods", 8)])
def test_damage_gives_a_message_or_a_reading(workbook, trials):
    messages = []
    for seed in range(trials):
        sample = Sample(seed)
        try:
            assert Reading(damaged(sample.saved(workbook), sample.random), **sample.options).found
        except MirabError as error:
            messages.append(str(error))
    assert messages
    assert all(message.endswith((".", "?")) and len(message) < 3000 for message in messages)
