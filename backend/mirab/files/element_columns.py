"""Which of a file's columns belongs to which inflow, reservoir or demand."""

from typing import Literal

from pydantic import Field

from mirab.errors import InputError
from mirab.files.reading.columns import Column, simplified
from mirab.files.reading.grid import tidy
from mirab.files.reading.options import OpenQuestionError, ReadOptions
from mirab.files.reading.reader import Reader
from mirab.files.reading.units import USUAL_UNITS, Unit, is_only_a_unit, unit_of_heading, units_in
from mirab.model.case import QUANTITIES, TableName
from mirab.model.fields import Id, Name
from mirab.model.units import Units


class TableOptions(ReadOptions):
    series: dict[Id, Name] = Field(default={})
    """By element id, the column that is its."""


def match_element(heading: str, names: dict[str, str]) -> str | None:
    """The element whose id, or else whose name, a heading is, but for case, punctuation and a unit."""
    for form in (tidy, simplified):
        wanted = form(heading)
        for candidates in (names.keys(), names.values()):
            found = [element for element, text in zip(names, candidates, strict=True) if form(text) == wanted]
            if wanted and len(found) == 1:
                return found[0]
    return None


def base_unit(table: TableName) -> Literal["MCM", "m"]:
    return "m" if table == "evaporation" else "MCM"


def check_kind(unit: Unit, column: Column, table: TableName) -> Unit:
    if unit.base != base_unit(table):
        needed = "a depth" if table == "evaporation" else "a volume or a flow"
        raise InputError(f"'{column.name}' is in {unit.name}, but {table} is {needed}. Set its unit.", ("units",))
    return unit


def usual_unit(table: TableName, units: Units) -> Unit:
    """That of the table's values in a case."""
    if table == "evaporation":
        return Unit(units.depth, "m", units.depth_metres)
    if QUANTITIES[table] != "flow":
        return Unit("", "MCM", 1.0)
    return units_in(units.flow_unit)[0]


def unit_in_case(reader: Reader, column: Column, element: str, table: TableName, units: Units | None = None) -> Unit:
    """A column that names no unit is in the table's own."""
    units = units or Units()
    usual = usual_unit(table, units)
    if QUANTITIES[table] in ("value", "price"):
        return usual
    given = reader.options.unit or column.name in reader.options.units
    # An id that merely ends like a unit says nothing of a monthly table.
    in_id = (
        column.name == tidy(element)
        and column.unit == unit_of_heading(element)
        and not any(map(is_only_a_unit, column.headings[1:]))
    )
    if not given and (column.unit is None or in_id):
        # A volume a month cannot be the unit of days, and a depth in metres hardly is.
        in_doubt = units.standard if table == "evaporation" else not units.has_rate
        in_doubt |= column.unit is not None and not column.unit.same_as(usual)
        times = column.times
        if in_doubt and times.day.any() and len(times.month) > 2 * len(set(times.month.tolist())):
            raise OpenQuestionError("unit", f"'{column.name}' is not monthly. What is its unit?", USUAL_UNITS)
        return usual
    return check_kind(reader.unit(column), column, table)
