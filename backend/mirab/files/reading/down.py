"""Tables in which time runs down the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np

from mirab.arrays import Ints
from mirab.errors import InputError
from mirab.files.reading.axes import Axis
from mirab.files.reading.columns import Column, holds_numbers
from mirab.files.reading.dates import KNOWN, NO_DATE, Stamp
from mirab.files.reading.findings import quoted, runs_of
from mirab.files.reading.grid import Grid, tidy
from mirab.files.reading.headings import Header, header_above, prose_around, says, units_from_prose
from mirab.files.reading.limits import MOST_SERIES, check_size
from mirab.files.reading.numbers import is_number, whole_number
from mirab.files.reading.packed import PackedCells
from mirab.files.reading.times import Context, Times, resolve, water_year_shift
from mirab.files.reading.units import is_only_a_unit, sole_unit, units_in

_NOT_SERIES = ("label", "date", "year", "month", "day", "day of year", "hour", "minute", "unit")


def dated_columns(grid: Grid, axis: Axis, context: Context) -> list[Column]:
    rows = _table_rows(grid, axis, context)
    times, valid = resolve(axis.stamps[rows], _cells(grid, axis.columns[0], np.array(rows)), context)
    if axis.year_heading is not None:
        times = _in_calendar_years(times, axis.year_heading, context)
    if axis.from_serials:
        context.findings.note("The dates are read as a spreadsheet's day numbers, counted from 1900.")
    if not valid.any():
        raise InputError(f"{quoted(grid.cell(rows[0], axis.columns[0]))} in row {grid.lines[rows[0]]} is not a date.")
    return Table(grid, axis.columns, np.array(rows)[valid], times.take(valid), context).columns()


def _table_rows(grid: Grid, axis: Axis, context: Context) -> list[int]:
    """The dated rows, less the few that stand in a preamble or a footnote."""
    runs = runs_of(np.flatnonzero(axis.stamps[:, 0] != NO_DATE).tolist())
    size = min(12, max(last - first + 1 for first, last in runs))
    long = [index for index, (first, last) in enumerate(runs) if last - first + 1 >= size]

    def follows_on(before: int, after: int) -> bool:
        one, other = Stamp(*axis.stamps[before].tolist()), Stamp(*axis.stamps[after].tolist())
        between = [grid.row(row) for row in range(before + 1, min(after, before + 50))]
        if all(any(map(is_number, row)) or not any(row) for row in between):
            return True
        same_form = one.form == other.form and (one.second < 0) == (other.second < 0)
        if not same_form or len(grid.rows[before]) != len(grid.rows[after]):
            return False
        if any(says(row[axis.columns[0]], "date", "year", "month") for row in between):
            # Only the table's own header may come again, as on each printed page.
            top = range(max(runs[0][0] - 5, 0), runs[0][0])
            return any(grid.row(row) in between for row in top if grid.text(row))
        return abs(one.a - other.a) <= 1 or (one.form != KNOWN and abs(one.c - other.c) <= 1)

    start, end = long[0], long[-1]
    while start and follows_on(runs[start - 1][1], runs[start][0]):
        start -= 1
    while end + 1 < len(runs) and follows_on(runs[end][1], runs[end + 1][0]):
        end += 1
    apart = [row for first, last in runs[:start] + runs[end + 1 :] for row in range(first, last + 1)]
    if apart := [row for row in apart if any(map(is_number, grid.row(row)))]:
        context.findings.add(
            "skipped", "Dated rows that stand apart from the table are not read", [grid.lines[r] for r in apart]
        )
    return [row for first, last in runs[start : end + 1] for row in range(first, last + 1)]


def _in_calendar_years(times: Times, heading: str, context: Context) -> Times:
    """Where the year changes while the months run on, in some month other than the first, it is a water year."""
    steps, month = np.diff(times.month), times.month % 12
    openings = {*month[1:][steps == 13].tolist(), *month[:-1][steps == -13].tolist()}
    falls_back = (np.abs(steps) == 11).any() and np.isin(np.abs(steps), (0, 1, 11, 13)).mean() > 0.9
    if not falls_back and not (openings and "w" in heading.lower()):
        return times
    if len(openings) > 1 or not (openings or len(set(month.tolist())) == 12):
        return times
    opening = openings.pop() if openings else int(month[0])
    # Months that count down within rising years are no water year.
    if opening == 0 or ((steps == -1).sum() > (steps == 1).sum() and (steps == 23).any()):
        return times
    shift = water_year_shift(opening + 1, heading, times.calendar, context)
    return replace(times, month=times.month + 12 * (shift + (month < opening)))


def _cells(grid: Grid, column: int, rows: Ints) -> Sequence[str]:
    cells = grid.columns[column]
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return cells[rows[0] : rows[-1] + 1]
    return cells[rows] if isinstance(cells, PackedCells) else [cells[row] for row in rows.tolist()]


@dataclass
class Table:
    grid: Grid
    time_columns: list[int]
    rows: Ints
    times: Times
    context: Context

    def columns(self) -> list[Column]:
        grid, rows = self.grid, self.rows
        others = [column for column in range(len(grid.columns)) if column not in self.time_columns]
        self._numeric = [column for column in others if holds_numbers(_cells(grid, column, rows))]
        self._lines = np.array(grid.lines) if not grid.turned else None
        blocks = list(self._blocks(self._numeric or others))
        self._check_shape(blocks[0][0])
        self._report_skipped(blocks[0][0])

        parts: dict[tuple[str, object], list[tuple[Column, Ints]]] = {}
        for header, chosen in blocks:
            for site, positions in self._sites(header, chosen, others):
                for column in self._columns_of(header, site, positions, others):
                    parts.setdefault((column.name, column.unit), []).append((column, positions))
                check_size(len(parts), MOST_SERIES, "series")
        columns = [self._joined(pieces) for pieces in parts.values()]
        units_from_prose(columns, prose_around(grid, blocks[0][0].first_row + blocks[0][0].names, int(rows[-1])))
        return columns

    def _blocks(self, values: list[int]) -> Iterator[tuple[Header, Ints]]:
        """Stretches of the table, each under its own header."""
        rows = self.rows
        first = header = header_above(self.grid, int(rows[0]), 0, self.time_columns, values)
        start = 0
        for position in (np.flatnonzero(np.diff(rows) > 1) + 1).tolist():
            other = header_above(self.grid, int(rows[position]), int(rows[position - 1]) + 1, self.time_columns, values)
            title = other.name(self.time_columns[0]) if self.time_columns else ""
            is_header = other.rows and not any(is_number(other.name(column)) for column in values)
            if (
                is_header
                and self.time_columns
                and (title == first.name(self.time_columns[0]) or says(title, "date", "year", "month"))
            ):
                yield header, np.arange(start, position)
                header, start = other, position
        yield header, np.arange(start, len(rows))

    def _check_shape(self, header: Header) -> None:
        """A cell too many or too few shifts its row, and would put values in the wrong column."""
        grid = self.grid
        if len(self._numeric) > 1 and (uneven := grid.uneven_rows.intersection(self.rows.tolist())):
            raise InputError(
                f"Row {grid.lines[min(uneven)]} has not as many cells as the others, and spaces do not show which is "
                "missing. Mark each gap with NA, or save the table as CSV."
            )
        if grid.separator != "," or not header.rows or grid.turned:
            return
        width = max(column + 1 for row in header.rows for column, cell in enumerate(row) if cell)
        breaks = np.flatnonzero(np.diff(self.rows) > 1)
        rows = self.rows[: breaks[0] + 1] if len(breaks) and len(set(map(len, grid.rows))) > 3 else self.rows
        for column in range(max(width, len(grid.rows[header.first_row + header.names])), len(grid.columns)):
            for row, cell in zip(rows.tolist(), _cells(grid, column, rows), strict=True):
                if is_number(tidy(cell)):
                    raise InputError(
                        f"Row {grid.lines[row]} has {quoted(tidy(cell))} beyond the last heading. Name that column, "
                        "or check the row for a comma within a number."
                    )

    def _report_skipped(self, header: Header) -> None:
        grid, rows = self.grid, self.rows
        taken = np.zeros(len(grid.rows), bool)
        taken[rows], taken[: rows[0]] = True, True
        totals, unread = list[int](), list[int]()
        for row in np.flatnonzero(~taken).tolist():
            if any(is_number(grid.cell(row, column)) for column in self._numeric):
                is_total = any(says(cell, "total") for cell in grid.row(row)[:4] if cell)
                (totals if is_total else unread).append(row)
        if totals and not grid.turned:
            self.context.findings.add("note", "Totals and statistics are left out", [grid.lines[row] for row in totals])
        if unread and not grid.turned:
            label = " ".join(grid.cell(unread[0], column) for column in self.time_columns).strip()
            message = f"Rows with no valid date, such as {quoted(label)}, are not read"
            self.context.findings.add("skipped", message, [grid.lines[row] for row in unread])

    def _sites(self, header: Header, chosen: Ints, others: list[int]) -> Iterator[tuple[str, Ints]]:
        """Where dates repeat and some columns of labels tell the repeats apart, each label is a series."""
        times, rows = self.times.take(chosen), self.rows[chosen]
        moments = (times.month * 32 + times.day) * 200_000 + times.second - times.utc_offset
        distinct = len(np.unique(moments))
        labels = [c for c in others if c not in self._numeric or says(header.name(c), "label") or not header.name(c)]
        labels = (
            [c for c in labels if not says(header.name(c), "date", "unit", "hour")][:8] if distinct < len(rows) else []
        )
        cells = {column: [tidy(cell) for cell in _cells(self.grid, column, rows)] for column in labels}
        labels = [column for column in labels if 1 < len(set(cells[column])) <= len(rows) / 2 and all(cells[column])]
        for keys in (*combinations(labels, 1), *combinations(labels, 2)):
            sites = [" ".join(parts) for parts in zip(*(cells[key] for key in keys), strict=True)]
            apart = len(set(zip(sites, moments.tolist(), strict=True)))
            if apart >= 0.98 * len(rows) and len(rows) - distinct >= 0.1 * len(rows):
                check_size(len(set(sites)), MOST_SERIES, "series")
                self._keys = keys
                by_site: dict[str, list[int]] = {}
                for site, position in zip(sites, chosen.tolist(), strict=True):
                    by_site.setdefault(site, []).append(position)
                yield from ((site, np.array(positions)) for site, positions in by_site.items())
                return
        self._keys = ()
        yield "", chosen

    def _columns_of(self, header: Header, site: str, positions: Ints, others: list[int]) -> Iterator[Column]:
        grid, rows = self.grid, self.rows[positions]
        times = self.times if len(positions) == len(self.rows) else self.times.take(positions)
        others = [column for column in others if column not in self._keys]
        series = [column for column in others if column in self._numeric and self._is_series(header, column, rows)]
        texts = [column for column in others if column not in self._numeric]
        taken: set[str] = set()
        for column in others:
            name, cells = header.full_name(column), _cells(grid, column, rows)
            if column not in self._numeric and not name:
                continue
            name = name or ("value" if len(series) == 1 and column in series else f"column {column + 1}")
            name = f"{name} #{column + 1}" if name in taken else name
            taken.add(name)
            if site:
                name = site if series == [column] else f"{site} {name}"
            lines = np.full(len(rows), grid.lines[column]) if self._lines is None else self._lines[rows]
            found = Column(name, cells, lines, times, header.headings(column), header.unit(column))
            found.is_series = column in series
            if found.is_series and found.unit is None:
                self._unit_from_cells(found, header, rows, [c for c in texts if len(series) == 1 or c == column + 1])
            yield found

    def _is_series(self, header: Header, column: int, rows: Ints) -> bool:
        name = header.name(column)
        if (
            says(name, *_NOT_SERIES)
            and not header.unit(column)
            and (len(name) > 2 or (name.isalpha() and len(name) == 2))
        ):
            return len(self._numeric) == 1
        # Where there are no dates, the first column may count the rows under any heading, such as "lead".
        may_count = not self.time_columns and column == 0 and len(rows) > 3 and not header.unit(column)
        if len(self._numeric) > 1 and len(rows) > 2 and (not name or name == "#" or may_count):
            counts = [whole_number(tidy(cell)) for cell in _cells(self.grid, column, rows[:50])]
            steps = {None if a is None or b is None else b - a for a, b in pairwise(counts)}
            before_the_dates = column < max(self.time_columns, default=1)
            return not (before_the_dates and (steps == {1} or (steps == {0} and name in ("", "#"))))
        return True

    def _unit_from_cells(self, column: Column, header: Header, rows: Ints, beside: list[int]) -> None:
        for other in beside:
            words = {tidy(cell) for cell in set(_cells(self.grid, other, rows))} - {""}
            titled = says(header.name(other), "unit")
            if words and len(words) < 10 and all(is_only_a_unit(word) and (titled or len(word) > 2) for word in words):
                units = [unit for word in words for unit in units_in(word)]
                if not all(unit.same_as(units[0]) for unit in units):
                    raise InputError(f"'{column.name}' changes its unit, among {', '.join(sorted(words))}. Use one.")
                column.unit, column.unit_from = sole_unit(units), "the column of units"

    def _joined(self, pieces: list[tuple[Column, Ints]]) -> Column:
        if len(pieces) == 1:
            return pieces[0][0]
        return replace(
            pieces[0][0],
            cells=[cell for column, _ in pieces for cell in column.cells],
            lines=np.concatenate([column.lines for column, _ in pieces]),
            times=self.times.take(np.concatenate([positions for _, positions in pieces])),
        )
