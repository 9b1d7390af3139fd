"""Cells that are pasted into a table or a limit of the editor, through the one reader."""

from pydantic import Field

from mirab.errors import InputError
from mirab.files.element_columns import match_element, unit_in_case
from mirab.files.reading.columns import Column
from mirab.files.reading.findings import Finding
from mirab.files.reading.options import OpenQuestionError, Question, ReadOptions
from mirab.files.reading.reader import Reader, described
from mirab.model.case import Id, Month, Name, Part, TableName
from mirab.model.months import Calendar, Horizon, parse_month
from mirab.model.series import MonthlySeries, assumptions
from mirab.words import listed


class SeriesPaste(Part):
    text: str
    table: TableName
    """For a limit, `inflow`, which has the same unit."""
    element: Id
    """The one that it is pasted into."""
    others: dict[Id, Name] = Field(default={})
    """The names, by id, of those that take a column headed with theirs."""
    start: Month
    calendar: Calendar = "gregorian"
    options: ReadOptions = Field(default=ReadOptions())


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
            element: reader.series(column, unit_in_case(reader, column, element, paste.table))
            for element, column in _columns(reader, paste).items()
        }
    except OpenQuestionError as error:
        found.question = error.question
    except InputError as error:
        found.fault = str(error)
    found.findings, found.assumed = reader.findings, assumptions(found.series.values())
    return found


def _columns(reader: Reader, paste: SeriesPaste) -> dict[str, Column]:
    columns = reader.chosen() if paste.options.columns else [each for each in reader.columns if each.is_series]
    if not columns:
        raise InputError("It has no column of numbers.")
    if len(columns) == 1:
        return {paste.element: columns[0]}
    owners = [match_element(column.name, paste.others) for column in columns]
    matched = {owner: each for owner, each in zip(owners, columns, strict=True) if owner and owners.count(owner) == 1}
    if paste.element not in matched:
        raise OpenQuestionError("columns", "Which column is wanted here?", described(columns))
    if left := [f"'{each.name}'" for each in columns if each not in matched.values()]:
        reader.findings.note(f"No element has the name of {listed(left)}, which is left out.")
    return matched
