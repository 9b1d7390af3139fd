"""Finding the columns that tell the time of each row."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from mirab.arrays import Ints
from mirab.errors import InputError
from mirab.files.reading.dates import KNOWN, NO_TIME, Stamp, clock_second, parse_date, parse_time, stamp_table
from mirab.files.reading.grid import Grid, tidy
from mirab.files.reading.headings import says
from mirab.files.reading.month_names import month_named
from mirab.files.reading.numbers import is_number, whole_number

# How far down a heading is looked for.
_TOP = 120
_MOST_COLUMNS = 400

Value = TypeVar("Value")


@dataclass
class Axis:
    columns: list[int]
    stamps: Ints
    """For each row of the grid."""
    year_heading: str | None = None
    """Where a column of single years may hold water years."""
    from_serials: bool = False


def date_columns(grid: Grid) -> list[int]:
    counts = []
    for column in range(min(len(grid.columns), _MOST_COLUMNS)):
        sample = grid.sample(column, 300 if column < 8 else 60)
        numbers = sum(map(is_number, sample))
        dates = sum(parse_date(cell) is not None for cell in sample) if 2 * numbers < len(sample) else 0
        # Dates in a preamble are few beside the rows of numbers.
        counts.append(dates / min(len(grid.rows), 300 if column < 8 else 60) if dates > numbers else 0)
    longest = max((sum(map(is_number, grid.sample(column))) for column in range(min(len(grid.columns), 8))), default=0)
    if max(counts, default=0) * min(len(grid.rows), 300) < 0.4 * longest:
        return []
    return [column for column, share in enumerate(counts) if share and share >= 0.2 * max(counts)]


def date_axis(grid: Grid, column: int, *, numeric: bool = False) -> Axis:
    axis = Axis([column], stamp_table(parse_date(cell, numeric=numeric) for cell in grid.columns[column]))
    beside = grid.sample(column + 1) if column + 1 < len(grid.columns) else []
    if 2 * sum(parse_time(cell) is not None for cell in beside) > len(beside):
        axis.columns.append(column + 1)
        for row, cell in enumerate(grid.columns[column + 1]):
            if time := parse_time(tidy(cell)):
                axis.stamps[row, -2:] = time
    return axis


def numeric_date_axis(grid: Grid) -> Axis | None:
    """Dates such as 19900131, or a spreadsheet's day numbers under a heading that says they are dates."""
    for column in range(min(len(grid.columns), 8)):
        cells = [cell for cell in grid.sample(column) if re.fullmatch(r"[\d.,eT :Z]+", cell) and cell[0].isdigit()]
        stamps = [stamp for cell in cells if (stamp := parse_date(cell, numeric=True))]
        titled = _heading(grid, column, "date", "month", "day", "hour") is not None
        steps = np.abs(np.diff([12 * stamp.a + stamp.b for stamp in stamps]))
        follow_on = len(set(stamps)) > 1 and (steps <= 1).mean() >= 0.8 and (titled or len(stamps) >= 6)
        if stamps and len(stamps) >= 0.9 * len(cells) and (follow_on or (titled and len(stamps) == 1)):
            return date_axis(grid, column, numeric=True)
        serials = [_serial(cell) for cell in cells]
        if titled and serials and all(serials):
            return Axis([column], stamp_table(_serial(tidy(cell)) for cell in grid.columns[column]), from_serials=True)
    return None


def _serial(cell: str) -> Stamp | None:
    if not re.fullmatch(r"[0-9]{5}([.,][0-9]+(e0)?)?", cell):
        return None
    time = datetime.datetime(1899, 12, 30) + datetime.timedelta(minutes=round(1440 * float(cell.replace(",", "."))))
    return Stamp(KNOWN, time.year, time.month, time.day, second=clock_second(time.hour, time.minute))


def month_of_cell(cell: str) -> tuple[int, int] | None:
    """The month from 1 to 12, and its calendar as a stamp codes it."""
    if (number := whole_number(cell)) is not None:
        return (number, 0) if 1 <= number <= 12 else None
    named = month_named(cell) if len(cell) < 20 else None
    return named and (named[1], 1 if named[0] == "gregorian" else 2)


def year_of_cell(cell: str) -> tuple[int, bool, bool] | None:
    """The year; whether it has two digits; and whether it is the first of a pair such as 1990-91."""
    match = re.fullmatch(r"(?:wy ?)?([0-9]{4}|[0-9]{1,2})(?:\.0+)?(?: ?[-/_] ?([0-9]{1,4}))?\**", cell, re.IGNORECASE)
    if not match:
        return None
    one, other = match[1], match[2]
    if other is None:
        return int(one), len(one) < 4, False
    # Right-to-left text may put the later year first.
    for first, last in ((one, other), (other, one)):
        digits = min(len(first), len(last))
        if (int(first) + 1 - int(last)) % 10**digits == 0:
            year = int(last) - 1 if len(last) == 4 else int(first)
            return year, len(first) < 4 and len(last) < 4, True
    return None


def year_column(grid: Grid, columns: Sequence[int], rows: Sequence[int] | None = None) -> int | None:
    def cells(column: int) -> list[str]:
        return grid.sample(column) if rows is None else [cell for row in rows if (cell := grid.cell(row, column))]

    found = []
    for column in columns:
        given = [cell for cell in cells(column) if any(letter.isdigit() for letter in cell)]
        years = [year for cell in given if (year := year_of_cell(cell))]
        if not years or len(years) < 0.6 * len(given):
            continue
        heading = _heading(grid, column, "year")
        steps = np.abs(np.diff([year for year, *_ in years]))
        plain = all(pair or (not short and 1200 <= year <= 2500) for year, short, pair in years)
        if heading is not None or (plain and (not len(steps) or (steps <= 1).mean() >= 0.6)):
            # Of a calendar year and a water year, the first is the simpler.
            found.append((heading is None, bool(re.search("(?i)w|hydro|آبی", heading or "")), column))
    return min(found)[2] if found else None


def month_column(grid: Grid, columns: Sequence[int]) -> int | None:
    found = []
    for column in columns:
        sample = grid.sample(column)
        months = [month for cell in sample if (month := month_of_cell(cell))]
        if not months or len(months) < 0.8 * sum(map(is_number, sample)):
            continue
        steps = np.diff([month for month, _ in months]) % 12
        titled, named = _heading(grid, column, "month") is not None, sum(bool(calendar) for _, calendar in months) > 1
        if titled or named or (len(set(months)) > 1 and np.isin(steps, (0, 1, 11)).mean() >= 0.8):
            found.append((not titled, not named, column))
    return min(found)[2] if found else None


def parts_axis(grid: Grid) -> Axis | None:
    """A column each for the year and the month, and perhaps the day and the time."""
    columns = range(min(len(grid.columns), 12)) if len(grid.columns) > 40 else range(len(grid.columns))
    if (year := year_column(grid, columns)) is None:
        return None
    others = [column for column in columns if column != year]

    def titled(meaning: str) -> int | None:
        return next((column for column in others if _heading(grid, column, meaning) is not None), None)

    month = month_column(grid, [column for column in others if _heading(grid, column, "day", "day of year") is None])
    if month is None and (count := titled("day of year")) is not None:
        return Axis(
            [year, count],
            stamp_table(_day_of_year(grid.cell(r, year), grid.cell(r, count)) for r in range(len(grid.rows))),
        )
    if month is None:
        return None
    others.remove(month)
    years, months = _carried(grid, year, year_of_cell), [month_of_cell(tidy(cell)) for cell in grid.columns[month]]
    repeats = Counter(pair for pair in zip(years, months, strict=True) if all(pair))
    day = titled("day")
    if day is None and max(repeats.values(), default=0) > 1:
        day = next((column for column in others if _counts_days(grid.sample(column))), None)
    if day is not None and not _counts_days(grid.sample(day)) and max(repeats.values(), default=0) == 1:
        # The length of each month, or a constant first day.
        day = None
    if day is not None:
        months = _carried(grid, month, month_of_cell)
    hour, minute = (titled("hour"), titled("minute")) if day is not None else (None, None)

    stamps: list[Stamp | None] = []
    for row, (its_year, its_month) in enumerate(zip(years, months, strict=True)):
        its_day = 0 if day is None else whole_number(grid.cell(row, day))
        if not (its_year and its_month) or its_day is None or (day is not None and not 1 <= its_day <= 31):
            stamps.append(None)
            continue
        second = (
            NO_TIME if hour is None else _second(grid.cell(row, hour), "" if minute is None else grid.cell(row, minute))
        )
        stamps.append(Stamp(KNOWN, its_year[0], its_month[0], its_day, its_year[1], its_month[1], second))
    paired = any(each and each[2] for each in years)
    used = [column for column in (year, month, day, hour, minute) if column is not None]
    if paired:
        _unpair(stamps)
    heading = None if paired else _heading(grid, year, "year") or ""
    return Axis(used, stamp_table(stamps), heading) if any(stamps) else None


def _unpair(stamps: list[Stamp | None]) -> None:
    """Under a label such as 1990-91, the months before the one that opens the year are in the second."""
    dated = [stamp for stamp in stamps if stamp]
    openings = {b.b for a, b in pairwise(dated) if b.a == a.a + 1 and (b.b - a.b) % 12 == 1}
    if len(openings) > 1 or not (openings or len({stamp.b for stamp in dated}) == 12):
        raise InputError("It cannot be told with which month its water years start. Give each row its calendar year.")
    opening = openings.pop() if openings else dated[0].b
    stamps[:] = [stamp and stamp._replace(a=stamp.a + (stamp.b < opening)) for stamp in stamps]


def _carried(grid: Grid, column: int, parse: Callable[[str], Value | None]) -> list[Value | None]:
    """An empty cell stands for the one above it, as where cells are merged."""
    values: list[Value | None] = []
    for cell in map(tidy, grid.columns[column]):
        values.append(parse(cell) if cell or not values else values[-1])
    return values


def _counts_days(sample: list[str]) -> bool:
    days = [number for cell in sample if (number := whole_number(cell)) is not None]
    steps = np.abs(np.diff(days))
    return len(set(days)) > 1 and max(days) <= 31 and bool((steps <= 1).mean() >= 0.8) and min(days) < 28


def _day_of_year(year: str, count: str) -> Stamp | None:
    its_year, its_day = whole_number(year), whole_number(count)
    if not (its_year and its_day and 1000 <= its_year < 9999 and its_day <= 366):
        return None
    date = datetime.date(its_year, 1, 1) + datetime.timedelta(its_day - 1)
    return Stamp(KNOWN, date.year, date.month, date.day)


def _second(hour: str, minute: str) -> int:
    if time := parse_time(hour):
        return time[0]
    number = whole_number(hour) or 0
    return clock_second(*divmod(number, 100)) if len(hour) > 2 else clock_second(number, whole_number(minute) or 0)


def _heading(grid: Grid, column: int, *meanings: str) -> str | None:
    """Among the words above the column's first number."""
    cells = grid.columns[column]
    for row, cell in enumerate(map(tidy, cells[:_TOP])):
        if not cell or is_number(cell) or not says(cell, *meanings):
            continue
        # One letter may as well be a site or a unit, unless the year is named in the same row.
        if len(cell) > 2 or "year" in meanings or any(says(other, "year") for other in grid.row(row)[:12]):
            return cell
    return None
