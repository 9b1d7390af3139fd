"""Persian typists write the decimal mark as a slash."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from mirab.files.reading.axes import year_of_cell
from mirab.files.reading.findings import Findings, quoted
from mirab.files.reading.grid import Grid, tidy

_PAIR = re.compile(r"-?([0-9]{1,9})/([0-9]{1,9})")


def with_slashes_as_marks(grid: Grid, findings: Findings) -> Grid:
    """Only among Persian digits, and not in a column or a row of dates."""
    columns = [column for column, cells in enumerate(grid.columns[:200]) if _has_decimals(cells)]
    if not columns:
        return grid
    rows, example = [list(row) for row in grid.rows], ""
    for row in rows:
        places = [column for column in columns if column < len(row) and _PAIR.fullmatch(tidy(row[column]))]
        if len(places) > 2 and _are_times([tidy(row[column]) for column in places]):
            continue
        for column in places:
            example, row[column] = example or tidy(row[column]), row[column].replace("/", "\u066b")
    if example:
        findings.note(f"The slash in {quoted(example)} is read as a decimal mark.")
    return replace(grid, rows=rows)


def _has_decimals(cells: Sequence[str]) -> bool:
    pairs = [tidy(cell) for cell in cells[:200] if "/" in cell and not cell.isascii() and _PAIR.fullmatch(tidy(cell))]
    return bool(pairs) and not _are_times(pairs)


def _are_times(cells: list[str]) -> bool:
    """Water years such as 80/81, or months such as 1380/07."""
    if all(len(cell) > 4 and year_of_cell(cell) for cell in cells):
        return True
    pairs = [tuple(map(int, cell.lstrip("-").split("/"))) for cell in cells]
    for dates in (pairs, [pair[::-1] for pair in pairs]):
        if all(1 <= month <= 12 for _, month in dates):
            steps = [abs(12 * (b[0] - a[0]) + b[1] - a[1]) for a, b in pairwise(dates)]
            if all(1200 <= year <= 2500 for year, _ in dates) or (
                len(steps) > 1 and steps.count(1) >= 0.8 * len(steps)
            ):
                return True
    return False
