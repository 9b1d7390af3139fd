"""The version, datasets, period and changes that a job asks for, and the datasets of a new system."""

from collections.abc import Collection
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from sqlalchemy.orm import Session

from mirab import errors
from mirab.errors import InputError, NotFoundError
from mirab.files.case_file import element_names
from mirab.model.case import TABLE_OWNERS, Case
from mirab.model.changes import Change, changed
from mirab.model.fields import Date
from mirab.model.parse import parse_case
from mirab.model.period import document_for, period_of
from mirab.settings import Limits
from mirab.store.datasets import data_of, find_version, hold_datasets
from mirab.store.limits import check_size
from mirab.store.systems import version_of
from mirab.store.tables import LARGEST_ID, System, Version

Count = Annotated[int, Field(strict=True, ge=1, le=LARGEST_ID)]


class DatasetChoice(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    dataset: Count
    version: Count | None = None
    """The latest, if left out."""


class Selection(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    datasets: Annotated[list[DatasetChoice], Field(max_length=500)] = []
    """Their series take the place of the system's own."""
    start: Date | None = None
    """The first month as YYYY-MM, or the first step's day as YYYY-MM-DD. By default, the system's."""
    steps: Count | None = None
    """By default, up to the system's last step."""
    months: Count | None = None
    """In place of `steps`: so many calendar months, counting the one in which the period starts."""
    system_version: Count | None = None
    """By default, the latest."""
    changes: Annotated[list[Change], Field(max_length=100)] = []
    """What if: made to the inputs for this job alone, in their order."""


def selected_case(session: Session, system: System, selection: Selection, limits: Limits) -> tuple[Case, list[Version]]:
    """And the datasets that went into it."""
    versions = [chosen_version(session, choice, ("datasets", n)) for n, choice in enumerate(selection.datasets)]
    try:
        case = version_of(session, system, selection.system_version).case
    except NotFoundError as error:
        raise InputError(str(error), ("system_version",)) from None
    if versions or selection.start or selection.months or selection.steps:
        timeline = period_of(case, selection.start, selection.months, selection.steps)
        check_size(limits, dict(case), timeline)
        case = parse_case(document_for(case, timeline, [data_of(version) for version in versions]))
    return changed(case, selection.changes) if selection.changes else case, versions


def chosen_version(session: Session, choice: DatasetChoice, field: errors.Field) -> Version:
    hold_datasets(session)
    try:
        return find_version(session, choice.dataset, choice.version)
    except NotFoundError as error:
        raise InputError(f"{error} GET /api/v1/datasets lists them.", field) from None


def inline_datasets(session: Session, document: Any, frame: Case) -> list[Version]:
    """In a case that is not checked yet, put the values in place of each table that names a dataset."""
    used = []
    tables = document.get("tables")
    for table in TABLE_OWNERS if isinstance(tables, dict) else ():
        given, field = tables.get(table), ("tables", table)
        if not _names_dataset(given, element_names(document, table)):
            continue
        try:
            version = chosen_version(session, DatasetChoice.model_validate(given), field)
        except ValidationError:
            raise InputError(f'Write the {table} table as {{"dataset": id, "version": number}}.', field) from None
        data = data_of(version)
        if data.table != table:
            raise InputError(f"{data.title} holds {data.table}, not {table}.", field)
        try:
            tables[table] = {}
            data.only(element_names(document, table)).put_into(document, frame.timeline, frame.units)
        except InputError as error:
            raise InputError(str(error), field) from None
        used.append(version)
    return used


def _names_dataset(table: Any, ids: Collection[str]) -> bool:
    """A table that has only the ids of elements is inline, even if one of them is "dataset"."""
    if not isinstance(table, dict) or isinstance(table.get("dataset", []), list | dict):
        return False
    return "dataset" not in ids or ("version" in table and "version" not in ids)
