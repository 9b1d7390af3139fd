"""A workbook to fill in with a system's data."""

from typing import get_args

from mirab.files.sheets import Rows, as_workbook
from mirab.model.case import Case
from mirab.model.dataset import DatasetTable, owners
from mirab.model.months import MONTH_NAMES


def template_for(case: Case) -> bytes:
    """It holds no values, so that synthetic ones cannot come back as measured."""
    sheets: dict[str, Rows] = {}
    for table in get_args(DatasetTable):
        if elements := list(owners(case, table)):
            repeats = table != "inflow" and all(len(values) == 12 for values in getattr(case.tables, table).values())
            months = MONTH_NAMES[case.calendar] if repeats else case.horizon.labels
            units = ["mm" if table == "evaporation" else "MCM"] * len(elements)
            sheets[table] = [["month", *elements], [None, *units], *([month] for month in months)]
    return as_workbook(sheets, header_rows=2)
