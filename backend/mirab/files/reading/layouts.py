"""Finding the table in a grid, by trying each layout from the least mistakable on."""

from itertools import pairwise

import numpy as np

from mirab.errors import InputError
from mirab.files.reading import axes
from mirab.files.reading.across import Ruler, across_columns, find_ruler
from mirab.files.reading.columns import Column, holds_numbers, name_apart
from mirab.files.reading.dates import parse_date
from mirab.files.reading.down import Table, dated_columns
from mirab.files.reading.findings import quoted, runs_of
from mirab.files.reading.grid import Grid, tidy
from mirab.files.reading.headings import says
from mirab.files.reading.numbers import is_number, means_no_value
from mirab.files.reading.options import OpenQuestionError
from mirab.files.reading.slashes import with_slashes_as_marks
from mirab.files.reading.times import Context, Times
from mirab.files.reading.yearbooks import days_across, days_down

_TOP = 120


def find_columns(grid: Grid, context: Context) -> list[Column]:
    grid = with_slashes_as_marks(grid, context.findings)
    columns = _by_layout(days_across(grid) or grid, context)
    name_apart(columns)
    return columns


def has_numbers(grid: Grid) -> bool:
    cells = (cell for column in range(min(len(grid.columns), 60)) for cell in grid.sample(column))
    return any(is_number(cell) or is_number(cell.replace("/", ".")) for cell in cells)


def _by_layout(grid: Grid, context: Context) -> list[Column]:
    ruler = find_ruler(grid)
    if ruler and (ruler.named_calendar or _is_corner(grid, ruler)):
        daily = days_down(grid, ruler)
        return _by_layout(daily, context) if daily else across_columns(grid, ruler, context)
    if (row := _row_of_times(grid)) is not None:
        turned = grid.turn(row)
        if ruler := find_ruler(turned):
            # Its lines would number the turned rows, so findings name the months instead.
            turned.lines = [grid.lines[row]] * len(turned.rows)
            return _with_own_rows(across_columns(turned, ruler, context), grid, row, ruler)
        if dates := axes.date_columns(turned):
            return dated_columns(turned, axes.date_axis(turned, dates[0]), context)
    if dates := axes.date_columns(grid):
        return _side_by_side(grid, dates, context)
    if axis := axes.numeric_date_axis(grid) or axes.parts_axis(grid):
        return dated_columns(grid, axis, context)
    return _repeating_year(grid, context) or _bare_values(grid, context)


def _with_own_rows(columns: list[Column], grid: Grid, top: int, ruler: Ruler) -> list[Column]:
    for column in columns:
        column.lines = np.resize([grid.lines[top + place] for place in ruler.columns], len(column.cells))
    return columns


def _is_corner(grid: Grid, ruler: Ruler) -> bool:
    """Whether 1 to 12 are months, and not the ids of twelve columns or a row of values."""
    corner = [cell for cell in grid.row(ruler.row)[: min(ruler.columns)] if cell]
    has_rows = any(grid.text(row) for row in range(ruler.row + 1, min(ruler.row + 5, len(grid.rows))))
    dated = any(parse_date(cell) for cell in corner) or (
        axes.date_columns(grid) and axes.year_column(grid, [0]) is None
    )
    titled_month = any(says(cell, "month", "date") for cell in corner)
    return has_rows and not dated and not (titled_month and axes.month_column(grid, [0]) == 0)


def _row_of_times(grid: Grid) -> int | None:
    """A header row of dates, or of years over rows of months."""
    for row in range(min(len(grid.rows), _TOP) if len(grid.rows) < 3000 and len(grid.columns) > 2 else 0):
        cells = [cell for cell in grid.row(row)[1:] if cell and not says(cell, "total", "unit")]
        if len(cells) >= 2 and sum(parse_date(cell) is not None for cell in cells) >= max(0.8 * len(cells), 3):
            return row
        years = [
            year[0] for cell in cells if (year := axes.year_of_cell(cell)) and (year[2] or 1200 <= year[0] <= 2500)
        ]
        if len(years) == len(cells) >= 2 and all(abs(b - a) == 1 for a, b in pairwise(years)):
            return row if axes.month_column(grid, [0]) == 0 and not axes.month_of_cell(grid.cell(row, 0)) else None
    return None


def _side_by_side(grid: Grid, dates: list[int], context: Context) -> list[Column]:
    """Values belong to the nearest dates on their left."""

    def has_values(start: int, end: int) -> bool:
        return any(holds_numbers(grid.columns[column]) for column in range(start + 1, end))

    starts = [dates[0]]
    for column, end in zip(dates[1:], [*dates[2:], len(grid.columns)], strict=False):
        if has_values(starts[-1], column) and has_values(column, end) and not _is_remark(grid, starts[-1], column):
            starts.append(column)
    if len(starts) == 1:
        return dated_columns(grid, axes.date_axis(grid, dates[0]), context)
    parts = [grid.between(start, end) for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return [column for part in parts for column in dated_columns(part, axes.date_axis(part, 0), context)]


def _is_remark(grid: Grid, first: int, other: int) -> bool:
    """Dates that only repeat the first column's, or stand still, such as the day of a revision."""
    sample = grid.sample(other)
    repeats = (
        list(grid.columns[first][-20:]) == list(grid.columns[other][-20:]) and sample[1:] == grid.sample(first)[1:]
    )
    return repeats or len(set(sample)) < len(sample) / 2


def _repeating_year(grid: Grid, context: Context) -> list[Column]:
    column = axes.month_column(grid, range(min(len(grid.columns), 3)))
    if column is None or len(grid.columns) < 2:
        return []
    months = {row: month for row, cell in enumerate(grid.columns[column]) if (month := axes.month_of_cell(tidy(cell)))}
    rows, named = np.array(list(months)), max(calendar for _, calendar in months.values())
    titled = any(says(grid.cell(row, column), "month") for row in range(rows[0]))
    counts_on = any(is_number(grid.cell(row, column)) for row in range(rows[-1] + 1, len(grid.rows)))
    if counts_on or not (named or titled or (len(rows) == 12 and column == 0 and not context.options.start)):
        return []
    calendar = (context.usual_calendar, "gregorian", "solar_hijri")[named]
    numbers = np.array([month - 1 for month, _ in months.values()])
    if len(rows) > 13 or context.options.start:
        # Several years of months, with no years given.
        if (np.diff(numbers) % 12 != 1).any():
            raise InputError("Its months have no years, and do not follow on from each other. Add a column of years.")
        if (start := context.options.start) and int(start[5:]) != numbers[0] + 1:
            raise InputError(f"It cannot start in {start}: its first row is month {numbers[0] + 1}.", ("start",))
        return Table(grid, [column], rows, Times.of_months("undated", calendar, range(len(rows))), context).columns()
    return Table(grid, [column], rows, Times.of_months("repeating", calendar, numbers), context).columns()


def _bare_values(grid: Grid, context: Context) -> list[Column]:
    def is_data(row: int) -> bool:
        return any(map(is_number, grid.row(row))) and not any(says(cell, "total") for cell in grid.row(row)[:2] if cell)

    numeric = [row for row in range(len(grid.rows)) if is_data(row)]
    if not numeric:
        raise InputError("It holds no table of numbers.")
    if len(numeric) == 1 and len(grid.columns) > 2 and not grid.turned:
        return _bare_values(grid.turn(numeric[0]), context)
    first, last = max(runs_of(numeric), key=lambda run: run[1] - run[0])
    # Numbers within a few rows of the table are part of it, with gaps between.
    for row in reversed([row for row in numeric if row < first]):
        if first - row <= 3 and all(is_number(cell) or means_no_value(cell) for cell in grid.row(row)):
            first = row
    while first and any(grid.row(first - 1)) and all(means_no_value(cell) for cell in grid.row(first - 1)):
        first -= 1
    last = max(row for row in numeric if row == last or (row > last and len(grid.rows[row]) == len(grid.rows[last])))
    for column in range(min(len(grid.columns), 3)):
        cells = [cell for row in range(first, min(last + 1, first + 50)) if (cell := grid.cell(row, column))]
        if cells and not any(map(is_number, cells)):
            raise InputError(
                f"{quoted(cells[0])} in row {grid.lines[first]} is not a date that Mirab knows. "
                "Write dates as YYYY-MM-DD."
            )
    if len(grid.columns) > 1 and axes.year_column(grid, [0]) == 0:
        return _unheaded_years(grid, first, context)
    rows = np.arange(first, last + 1)
    return Table(
        grid, [], rows, Times.of_months("undated", context.usual_calendar, range(len(rows))), context
    ).columns()


def _unheaded_years(grid: Grid, first: int, context: Context) -> list[Column]:
    """A year and twelve values, under no names of months."""
    start = context.options.start
    if len(grid.rows[first]) not in (13, 14):
        raise InputError("It has years but no months. Yearly values cannot be used.")
    if not start:
        raise OpenQuestionError("start", "It has years but no months. In which month, as YYYY-MM, is its first value?")
    months = [(int(start[5:]) - 1 + step) % 12 + 1 for step in range(12)]
    label = "start" if grid.cell(first, 0).startswith(start[:4]) else "end"
    context.options = context.options.model_copy(update={"year_label": context.options.year_label or label})
    headed = Grid([[""], *grid.rows[first:]], [0, *grid.lines[first:]], grid.name, grid.separator, grid.comments)
    return across_columns(headed, Ruler(0, list(range(1, 13)), months, 0), context)
