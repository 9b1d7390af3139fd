"""Cells that are pasted into a table or a limit of the editor, through the one reader."""

from dataclasses import replace
from math import isclose

import numpy as np
from pydantic import Field

from mirab.errors import InputError
from mirab.files.element_columns import match_element, unit_in_case
from mirab.files.reading.columns import Column
from mirab.files.reading.findings import Finding
from mirab.files.reading.options import OpenQuestionError, Question, ReadOptions
from mirab.files.reading.reader import Reader, described, start_question
from mirab.files.reading.times import Times
from mirab.files.reading.units import Unit, units_in
from mirab.model.calendars import PLAIN_YEARS, month_lengths
from mirab.model.case import Quantity, StepField
from mirab.model.fields import Id, Month, Name, Part
from mirab.model.months import MONTH_NAMES, Calendar, Horizon, parse_month
from mirab.model.series import MonthlySeries, assumptions
from mirab.model.timeline import Timeline
from mirab.model.units import Units
from mirab.words import listed

_ACROSS = "All of them"
_DAY = 86_400
_NO_SHORT_STEPS = (
    "A time series cannot be pasted yet into a system with steps shorter than a month. "
    "Paste one value, or twelve for a monthly pattern; or give the series in the case file."
)


class PasteOptions(ReadOptions):
    first_month: Name | None = None
    """The name of the month of the first of twelve bare values."""


class SeriesPaste(Part):
    text: str
    quantity: Quantity
    element: Id
    """The one that it is pasted into."""
    others: dict[Id, Name] = Field(default={})
    """The names, by id, of those that take a column headed with theirs."""
    start: Month
    calendar: Calendar = "gregorian"
    step: StepField = "month"
    units: Units = Field(default=Units())
    """The system's. The values are given in these, and so is a column that names no unit."""
    into_cell: bool = False
    """If so, bare values begin in that cell's month."""
    options: PasteOptions = Field(default=PasteOptions())


class PastedSeries(Part):
    series: dict[str, MonthlySeries] = Field(default={})
    """By element id, in the system's units."""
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
            element: _series(reader, column, element, paste) for element, column in _columns(reader, paste).items()
        }
    except OpenQuestionError as error:
        found.question = error.question
    except InputError as error:
        found.fault = str(error)
    found.findings, found.assumed = reader.findings, assumptions(found.series.values())
    return found


def _series(reader: Reader, column: Column, element: str, paste: SeriesPaste) -> MonthlySeries:
    times = column.times
    fits_a_year = len(times.month) in (range(1, 13) if paste.into_cell else (1, 12))
    is_pattern = times.dating == "repeating" or (times.dating == "undated" and fits_a_year)
    if paste.step != "month" and not is_pattern:
        raise InputError(_NO_SHORT_STEPS)
    if paste.quantity not in ("flow", "depth"):
        series = _unsummed(reader, column, element, paste)
    elif paste.quantity == "flow" and paste.units.has_rate:
        series = _rates(reader, column, _unit(reader, column, element, paste), paste)
    else:
        series = reader.series(column, _unit(reader, column, element, paste))
    if paste.step != "month" and series.dating == "dated":
        raise InputError(_NO_SHORT_STEPS)
    # A change of unit leaves noise in the last digits.
    return _as_year(series.holding(np.array([float(f"{value:.15g}") for value in series.array.tolist()])), paste)


def _unit(reader: Reader, column: Column, element: str, paste: SeriesPaste) -> Unit:
    """The column's, scaled so that the reader's totals are in the system's unit; for a rate, in days of it."""
    units = Units(volume=paste.units.volume) if paste.quantity == "storage" else paste.units
    if paste.quantity == "depth":
        unit, size = unit_in_case(reader, column, element, "evaporation", units), units.depth_metres
    else:
        unit, size = unit_in_case(reader, column, element, "inflow", units), units.mcm_by_step(Timeline(0, 1, "day"))[0]
    return replace(unit, factor=_ratio(unit.factor, float(size)))


def _ratio(size: float, own_size: float) -> float:
    """Values that are in the system's unit already keep every digit."""
    return 1.0 if isclose(size, own_size) else size / own_size


def _rates(reader: Reader, column: Column, unit: Unit, paste: SeriesPaste) -> MonthlySeries:
    """Each month's mean flow."""
    if unit.is_rate and (column.times.calendar == paste.calendar or column.times.dating == "undated"):
        [mean] = units_in("MCM/month")
        return reader.series(column, replace(mean, factor=_ratio(unit.factor, (unit.seconds or 0) / _DAY)))
    series = _as_year(reader.series(column, unit), paste)
    if series.dating == "undated":
        raise start_question(column.name, Horizon(parse_month(paste.start) or 0, 12, paste.calendar))
    months = series.months + (0 if series.dating == "dated" else 12 * PLAIN_YEARS[paste.calendar])
    return series.holding(series.array / month_lengths(months, paste.calendar))


def _unsummed(reader: Reader, column: Column, element: str, paste: SeriesPaste) -> MonthlySeries:
    """Storages, prices and shares do not add up over days."""
    is_storage, months = paste.quantity == "storage", column.times.month.tolist()
    noun, each = ("storage limit", "month's end") if is_storage else (paste.quantity, "month")
    if len(set(months)) < len(months):
        raise InputError(f"A {noun} cannot be summed from days. Paste one value for each {each}.")
    unit = _unit(reader, column, element, paste) if is_storage else Unit("", "MCM", 1.0)
    if unit.seconds:
        raise InputError(f"'{column.name}' is in {unit.name}, but a storage is a volume.")
    if (series := reader.series(column, unit)).shared_out:
        raise InputError(f"A {noun} cannot be shared out over another calendar's months. Use the system's.")
    reader.findings[:] = [each for each in reader.findings if "looks like a storage" not in each.message]
    if not is_storage and column.unit:
        reader.findings.note(f"The unit in the heading of '{column.name}' is not used. Its values are kept as given.")
    return series


def _as_year(series: MonthlySeries, paste: SeriesPaste) -> MonthlySeries:
    """Twelve bare values are a monthly pattern. In a system of water years, it may begin with either month."""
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
