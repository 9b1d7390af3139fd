"""Cells that are pasted into a table or a limit of the editor, through the one reader."""

from typing import Literal

import numpy as np
from pydantic import Field

from mirab.errors import InputError
from mirab.files.element_columns import match_element, unit_in_case
from mirab.files.reading.columns import Column
from mirab.files.reading.findings import Finding
from mirab.files.reading.options import OpenQuestionError, Question, ReadOptions
from mirab.files.reading.reader import Reader, described
from mirab.files.reading.times import Times
from mirab.model.case import TableName
from mirab.model.fields import Id, Month, Name, Part
from mirab.model.months import MONTH_NAMES, Calendar, Horizon, parse_month
from mirab.model.series import MonthlySeries, assumptions
from mirab.words import listed

_ACROSS = "All of them"


class PasteOptions(ReadOptions):
    first_month: Name | None = None
    """The name of the month of the first of twelve bare values."""


class SeriesPaste(Part):
    text: str
    quantity: TableName | Literal["storage"]
    """For a limit on a flow, `inflow`, which has the same unit."""
    element: Id
    """The one that it is pasted into."""
    others: dict[Id, Name] = Field(default={})
    """The names, by id, of those that take a column headed with theirs."""
    start: Month
    calendar: Calendar = "gregorian"
    into_cell: bool = False
    """If so, bare values begin in that cell's month."""
    options: PasteOptions = Field(default=PasteOptions())


class PastedSeries(Part):
    series: dict[str, MonthlySeries] = Field(default={})
    """By element id."""
    question: Question | None = None
    fault: str | None = None
    findings: list[Finding] = Field(default=[])
    assumed: str = ""


def read_series(paste: SeriesPaste) -> PastedSeries:
    options = paste.options.model_copy(update={"to_calendar": paste.calendar})
    horizon = Horizon(parse_month(paste.start) or 0, 12, paste.calendar)
    reader, found = Reader(paste.text.encode(errors="replace"), options, horizon), PastedSeries()
    try:
        found.series = {
            element: _as_year(_series(reader, column, element, paste), paste)
            for element, column in _columns(reader, paste).items()
        }
    except OpenQuestionError as error:
        found.question = error.question
    except InputError as error:
        found.fault = str(error)
    found.findings, found.assumed = reader.findings, assumptions(found.series.values())
    return found


def _series(reader: Reader, column: Column, element: str, paste: SeriesPaste) -> MonthlySeries:
    if paste.quantity != "storage":
        return reader.series(column, unit_in_case(reader, column, element, paste.quantity))
    months = column.times.month.tolist()
    if len(set(months)) < len(months):
        raise InputError("A storage limit cannot be summed from days. Paste one value for each month's end.")
    if (unit := unit_in_case(reader, column, element, "inflow")).seconds:
        raise InputError(f"'{column.name}' is in {unit.name}, but a storage is a volume.")
    if (series := reader.series(column, unit)).shared_out:
        raise InputError("A storage limit cannot be shared out over another calendar's months. Use the system's.")
    reader.findings[:] = [each for each in reader.findings if "looks like a storage" not in each.message]
    return series


def _as_year(series: MonthlySeries, paste: SeriesPaste) -> MonthlySeries:
    """Twelve bare values are a year that repeats. In a system of water years, it may begin with either month."""
    if series.dating != "undated" or len(series.values) != 12 or paste.into_cell:
        return series
    names = MONTH_NAMES[paste.calendar]
    likely = list(dict.fromkeys([names[int(paste.start[5:]) - 1], names[0]]))
    if (first := paste.options.first_month or (len(likely) == 1 and likely[0])) not in names:
        raise OpenQuestionError("first_month", "Which month is the first of these twelve values?", likely)
    return series.holding(np.roll(series.array, names.index(first)), dating="repeating")


def _columns(reader: Reader, paste: SeriesPaste) -> dict[str, Column]:
    bare = [each for each in reader.columns if each.times.dating == "undated"]
    if paste.options.columns == [_ACROSS] and len(bare) == 12:
        cells = [cell for row in zip(*(each.cells for each in bare), strict=True) for cell in row]
        times = Times.of_months("undated", paste.calendar, range(len(cells)))
        return {paste.element: Column("value", cells, bare[0].lines.repeat(12), times)}
    columns = reader.chosen() if paste.options.columns else [each for each in reader.columns if each.is_series]
    if not columns:
        raise InputError("It has no column of numbers.")
    if len(columns) == 1:
        return {paste.element: columns[0]}
    owners = [match_element(column.name, paste.others) for column in columns]
    matched = {owner: each for owner, each in zip(owners, columns, strict=True) if owner and owners.count(owner) == 1}
    if paste.element not in matched:
        across = {_ACROSS: "each row is a year, from the system's first month"} if len(bare) == 12 else {}
        raise OpenQuestionError("columns", "Which column is wanted here?", across | described(columns))
    if left := [f"'{each.name}'" for each in columns if each not in matched.values()]:
        reader.findings.note(f"No element has the name of {listed(left)}, which is left out.")
    return matched
