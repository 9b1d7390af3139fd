"""Datasets and their versions, as they are stored."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy.orm import Session

from mirab.api.callers import ADMINS, VIEWERS
from mirab.api.context import ServiceNeeded, SliceNeeded
from mirab.api.downloads import BYTES, answers_with, attachment
from mirab.api.schemas import Page, Schema, paged
from mirab.figures.series_charts import Overview, overview
from mirab.files.dataset_file import DatasetOptions
from mirab.files.reading.findings import Finding
from mirab.model.case import Origin
from mirab.model.dataset import DatasetTable, Extent
from mirab.model.months import Calendar
from mirab.store import datasets
from mirab.store.lookup import find
from mirab.store.systems import layout_of
from mirab.store.tables import LARGEST_ID, Dataset, Version

router = APIRouter(prefix="/datasets", tags=["Datasets"], dependencies=[VIEWERS])


class VersionOut(Extent):
    version: int
    status: Origin
    note: str
    file_name: str
    options: DatasetOptions
    """How its file was read."""
    uploaded_by: str | None
    uploaded_at: datetime


class VersionValues(VersionOut):
    calendar: Calendar
    unit: str
    series: dict[str, dict[str, float | None]]
    """By element id and month, with null for a gap. A year that repeats has the months 1 to 12."""
    filled_months: dict[str, list[str]]
    findings: list[Finding]
    """What was found in its file."""


class DatasetOut(Schema):
    id: int
    name: str
    table: DatasetTable
    system_id: int
    system_name: str
    in_use: bool
    versions: list[VersionOut]
    """The oldest first."""


def describe(session: Session, dataset: Dataset) -> DatasetOut:
    return DatasetOut(
        id=dataset.id,
        name=dataset.name,
        table=dataset.kind,
        system_id=dataset.system_id,
        system_name=dataset.system.name,
        in_use=any(datasets.uses_of(session, dataset)),
        versions=[_describe_version(version) for version in dataset.versions],
    )


def _describe_version(version: Version) -> VersionOut:
    stored = {name: getattr(version, name) for name in VersionOut.model_fields if hasattr(Version, name)}
    return VersionOut.model_validate(stored | version.extent | {"version": version.number})


@router.get("")
def list_datasets(
    service: ServiceNeeded, part: SliceNeeded, system_id: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None
) -> Page[DatasetOut]:
    """Newest first."""
    with service.database.reading() as session:
        return paged(datasets.list_datasets(session, part, system_id), part, lambda each: describe(session, each))


@router.get("/{dataset_id}")
def get_dataset(service: ServiceNeeded, dataset_id: int) -> DatasetOut:
    with service.database.reading() as session:
        return describe(session, find(session, Dataset, dataset_id))


@router.delete("/{dataset_id}", status_code=204, dependencies=[ADMINS])
def delete_dataset(service: ServiceNeeded, dataset_id: int) -> None:
    """With all its versions. 409 if a run or a system uses any of them."""
    with service.database.writing() as session:
        datasets.delete_dataset(session, dataset_id)


@router.get("/{dataset_id}/versions/{version}")
def get_version(service: ServiceNeeded, dataset_id: int, version: int) -> VersionValues:
    with service.database.reading() as session:
        stored = datasets.find_version(session, dataset_id, version)
        found = datasets.data_of(stored).series
        first = next(iter(found.values()))
        return VersionValues(
            **dict(_describe_version(stored)),
            calendar=first.calendar,
            unit=first.unit,
            series={element: series.by_month() for element, series in found.items()},
            filled_months={element: series.filled_months() for element, series in found.items()},
            findings=[Finding.model_validate(finding) for finding in stored.findings],
        )


@router.get("/{dataset_id}/versions/{version}/original", **answers_with(BYTES))
def get_original(service: ServiceNeeded, dataset_id: int, version: int) -> Response:
    """The file, exactly as it was uploaded."""
    with service.database.reading() as session:
        stored = datasets.find_version(session, dataset_id, version)
        return attachment(stored.original, stored.file_name, BYTES)


@router.get("/{dataset_id}/versions/{version}/overview")
def get_overview(service: ServiceNeeded, dataset_id: int, version: int) -> Overview:
    """A table and Plotly figures, for people."""
    with service.database.reading() as session:
        stored = datasets.find_version(session, dataset_id, version)
        data, system = datasets.data_of(stored), layout_of(stored.dataset.system)
    return overview(data, system)
