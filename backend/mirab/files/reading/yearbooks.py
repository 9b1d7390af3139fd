"""Daily values in a block of days by months, set out again as a row for each day."""

import re

from mirab.errors import InputError
from mirab.files.reading.across import Ruler
from mirab.files.reading.axes import month_column, year_column, year_of_cell
from mirab.files.reading.grid import Grid
from mirab.files.reading.headings import says
from mirab.files.reading.numbers import is_number, whole_number

_TOP = 120
_YEAR = re.compile(
    r"(?<![\d.,/-])(?:1[34]|1[89]|20)\d\d(?: ?[-/] ?(?:\d{4}|\d\d))?(?![\d/-]|[.,]\d)|\b\d\d-1[34]\d\d\b"
)


def days_across(grid: Grid) -> Grid | None:
    """A row for each month with its days across, set out again as a row for each day."""
    for row in range(min(len(grid.rows), _TOP) if 32 < len(grid.columns) < 120 else 0):
        numbers = [re.fullmatch(r"([^\W\d]*[ _]?)0?([0-9]{1,2})", cell) for cell in grid.row(row)]
        prefix = next((match[1] for match in numbers if match and match[2] == "31"), None)
        days = [(column, match[2]) for column, match in enumerate(numbers) if match and match[1] == prefix]
        if [day for _, day in days] != [str(day) for day in range(1, 32)]:
            continue
        kept = range(days[0][0])
        if year_column(grid, kept) is None or month_column(grid, kept) is None:
            return None
        rows, lines = [[*grid.row(row)[: len(kept)], "day", (prefix or "value").strip(" _")]], [grid.lines[row]]
        for below in range(row + 1, len(grid.rows)):
            cells = grid.row(below)
            new = [[*cells[: len(kept)], day, cells[column]] for column, day in days if is_number(cells[column])]
            rows += new
            lines += [grid.lines[below]] * len(new)
        return Grid(rows, lines, grid.name, comments=[*grid.comments, *map(grid.text, range(row))])
    return None


def days_down(grid: Grid, ruler: Ruler) -> Grid | None:
    """A table for each year, with a row for each day of the month. The year is in a column, or above its table."""
    labels = [column for column in range(len(grid.columns)) if column not in ruler.columns]
    day = next((column for column in labels if _counts_days(grid, column)), None)
    if day is None:
        return None
    blocks = _blocks(grid, ruler, day)
    year = year_column(grid, [column for column in labels if column != day], [row for rows in blocks for row in rows])
    above = list(map(grid.text, range(ruler.row + 1)))
    heading = "water year" if re.search("(?i)water.?year", " ".join(above)) else "year"
    rows, lines, last = [[heading, "month", "day", "value"]], [grid.lines[ruler.row]], -1
    for block in blocks:
        titles = [*map(grid.text, range(last + 1, block[0])), *([] if last >= 0 else grid.comments)]
        label = _year_in(titles, grid.lines[block[0]]) if year is None else grid.cell(block[0], year)
        for column, month in zip(ruler.columns, ruler.months, strict=True):
            name = grid.cell(ruler.row, column) if ruler.named_calendar == 2 else str(month)
            given = [row for row in block if is_number(grid.cell(row, column))]
            rows += [[label, name, grid.cell(row, day), grid.cell(row, column)] for row in given]
            lines += [grid.lines[row] for row in given]
        last = block[-1]
    return Grid(rows, lines, grid.name, grid.separator, [*grid.comments, *above[:-1]])


def _counts_days(grid: Grid, column: int) -> bool:
    """From 1 to 31, and no further, as a list of sites might."""
    numbers = [number for row in range(len(grid.rows)) if (number := whole_number(grid.cell(row, column))) is not None]
    start = numbers.index(1) if 1 in numbers else 0
    titled = any(says(grid.cell(row, column), "day") for row in range(min(len(grid.rows), _TOP)))
    return (
        numbers[start : start + 31] == list(range(1, 32))
        and 32 not in numbers
        and (titled or _has_short_months(grid, column))
    )


def _has_short_months(grid: Grid, column: int) -> bool:
    row = next(row for row in range(len(grid.rows)) if whole_number(grid.cell(row, column)) == 31)
    return sum(map(is_number, grid.row(row))) < 12


def _blocks(grid: Grid, ruler: Ruler, day: int) -> list[list[int]]:
    blocks: list[list[int]] = []
    for row in range(ruler.row + 1, len(grid.rows)):
        number = whole_number(grid.cell(row, day))
        if number == 1:
            blocks.append([])
        if blocks and number and number <= 31:
            if row in grid.uneven_rows:
                raise InputError(f"Row {grid.lines[row]} has not as many cells as the others. Mark each gap with NA.")
            blocks[-1].append(row)
    if not blocks:
        raise InputError(f"There are no days under the months in row {grid.lines[ruler.row]}.")
    return blocks


def _year_in(titles: list[str], line: int) -> str:
    """The only year that they name, leaving out rows of totals."""
    words = [title for title in titles if sum(map(is_number, title.split())) < 6]
    years: set[str] = {year for title in words for year in _YEAR.findall(title) if year_of_cell(year)}
    if len(years) != 1:
        raise InputError(f"It cannot be told of which year the days from row {line} are. Add a column of years.")
    return years.pop()
