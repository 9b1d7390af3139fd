"""The CSV tables that a case file points to: a `month` column, then a column for each id."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from mirab.errors import InputError
from mirab.files.cells import parse_dated_month, parse_month_of_year, parse_number, proven_marks, tidy
from mirab.files.text import read_text
from mirab.model.months import MONTH_NAMES, Horizon, month_label


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_monthly_table(path: Path, horizon: Horizon) -> dict[str, list[float]]:
    """The table in its inline form: 12 values that repeat, or one for each month of the horizon."""
    separator, header, rows = _split(read_text(path), path.name)
    columns = _columns(header, rows, path.name)
    repeating, by_month = _index(rows, horizon, path.name)
    names = MONTH_NAMES[horizon.calendar]
    wanted = dict(enumerate(names)) if repeating else dict(zip(horizon.months, horizon.labels, strict=True))
    for month, label in wanted.items():
        if month not in by_month:
            mend = "A repeating year needs all 12 months" if repeating else f"The case runs from {horizon}"
            raise InputError(
                f"{path.name} has no row for {label}, so {', '.join(map(repr, columns))} cannot cover it. "
                f"{mend}: add the row{'' if repeating else ', or change the horizon'}."
            )
    mark = _decimal_mark([row.cell(c) for row in rows for c in columns.values()], separator, path.name)

    table = {}
    for name, column in columns.items():
        values = []
        for month, label in wanted.items():
            row = by_month[month]
            if (value := parse_number(row.cell(column), mark)) is None:
                found = f"holds '{row.cell(column)}'" if row.cell(column) else "has a gap"
                raise InputError(f"{path.name}, line {row.line}: '{name}' {found} in {label}. Put a number there.")
            values.append(value)
        table[name] = values if repeating else horizon.as_series(values)
    return table


def _split(text: str, file: str) -> tuple[str, Row, list[Row]]:
    """The separator is the one that sets `month` apart in the header; lines above the header are titles."""
    for separator in ",;\t| ":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [Row(reader.line_num, [tidy(cell) for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{file}, line {reader.line_num}, is not CSV: {error}. Check its quotes.") from None
        rows = [row for row in rows if any(row.cells) and not row.cells[0].startswith("#")]
        for index, row in enumerate(rows):
            first = next(column for column, cell in enumerate(row.cells) if cell)
            if row.cells[first].casefold() == "month" and any(row.cells[first + 1 :]):
                header, *body = [Row(each.line, each.cells[first:]) for each in rows[index:]]
                return separator, header, body
    raise InputError(f"{file} has no header row. Begin the table with 'month', then one id for each column.")


def _columns(header: Row, rows: list[Row], file: str) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, name in enumerate(header.cells[1:], start=1):
        if name in columns:
            raise InputError(f"{file}: the column '{name}' is repeated. Keep one of the two.")
        if name:
            columns[name] = column
    for row in rows:
        if stray := [cell for column, cell in enumerate(row.cells) if cell and not header.cell(column)]:
            raise InputError(
                f"{file}, line {row.line}: '{stray[0]}' is in a column with no name. "
                "Name the column, or check the row for a stray separator or decimal comma."
            )
    return columns


def _index(rows: list[Row], horizon: Horizon, file: str) -> tuple[bool, dict[int, Row]]:
    """Rows by month, and whether those are the months of a repeating year."""
    repeating = bool(rows) and parse_month_of_year(rows[0].cell(0), horizon.calendar) is not None
    parse = parse_month_of_year if repeating else parse_dated_month
    by_month: dict[int, Row] = {}
    for row in rows:
        if (month := parse(row.cell(0), horizon.calendar)) is None:
            raise InputError(
                f"{file}, line {row.line}: '{row.cell(0)}' is not a month. "
                "Write every month as YYYY-MM, or every month as 1 to 12."
            )
        if month in by_month:
            label = MONTH_NAMES[horizon.calendar][month] if repeating else month_label(month)
            raise InputError(
                f"{file}: {label} is repeated, on lines {by_month[month].line} and {row.line}. Keep one row a month."
            )
        by_month[month] = row
    return repeating, by_month


def _decimal_mark(cells: list[str], separator: str, file: str) -> str:
    proof = proven_marks(cells)
    if len(proof) == 2:
        raise InputError(f"{file} mixes decimal marks, as in '{proof['.']}' and '{proof[',']}'. Use one throughout.")
    if proof:
        return next(iter(proof))
    # Nothing settles 1,234. Nor 1.234 where semicolons hint at a decimal comma.
    doubtful = "[.,]" if separator == ";" else ","
    for cell in cells:
        if re.search(doubtful, cell) and parse_number(cell, ".") is not None:
            raise InputError(
                f"{file}: '{cell}' could hold a decimal mark or a thousands separator. "
                "Save the numbers without thousands separators, and with 2 or 4 decimals."
            )
    return "."
