"""Stored datasets, their versions, and what uses them."""

from collections.abc import Iterable

from sqlalchemy import func, select
from sqlalchemy.orm import Session, selectinload

from mirab.errors import ConflictError, NotFoundError
from mirab.model.dataset import Data, SeriesById, extent_of
from mirab.model.series import MonthlySeries
from mirab.store.database import lock
from mirab.store.lookup import Slice, find, page
from mirab.store.tables import Dataset, DatasetUse, Version
from mirab.words import count, listed


def hold_datasets(session: Session) -> None:
    """Until the transaction ends, nobody else adds a version to a dataset, or deletes one."""
    lock(session, "datasets")


def add_version(session: Session, dataset: Dataset, version: Version, series: SeriesById) -> None:
    version.number = len(dataset.versions) + 1
    version.series = {element: each.model_dump(mode="json") for element, each in series.items()}
    version.extent = extent_of(series).model_dump()
    dataset.versions.append(version)
    session.add(dataset)
    session.flush()


def list_datasets(session: Session, part: Slice, system_id: int | None) -> tuple[list[Dataset], int]:
    query = select(Dataset).options(selectinload(Dataset.versions)).order_by(Dataset.id.desc())
    return page(session, query if system_id is None else query.where(Dataset.system_id == system_id), part)


def find_version(session: Session, dataset_id: int, number: int | None) -> Version:
    """With no number, the latest."""
    versions = find(session, Dataset, dataset_id).versions
    if number is not None and not 1 <= number <= len(versions):
        raise NotFoundError(f"Dataset {dataset_id} has no version {number}; its latest is {len(versions)}.")
    return versions[-1 if number is None else number - 1]


def data_of(version: Version) -> Data:
    series = {element: MonthlySeries.model_validate(each) for element, each in version.series.items()}
    title = f"Dataset '{version.dataset.name}', version {version.number}"
    return Data(title, version.dataset.kind, version.status, version.note, series)


def note_use(
    session: Session, versions: Iterable[Version], *, run_id: int | None = None, system_id: int | None = None
) -> None:
    session.add_all(DatasetUse(version_id=version.id, run_id=run_id, system_id=system_id) for version in versions)


def uses_of(session: Session, dataset: Dataset) -> tuple[int, int]:
    """How many runs and how many systems."""
    counts = select(func.count(DatasetUse.run_id.distinct()), func.count(DatasetUse.system_id.distinct()))
    runs, systems = session.execute(counts.join_from(DatasetUse, Version).where(Version.dataset_id == dataset.id)).one()
    return runs, systems


def delete_dataset(session: Session, dataset_id: int) -> None:
    hold_datasets(session)
    dataset = find(session, Dataset, dataset_id)
    users = zip(uses_of(session, dataset), ("run", "system"), strict=True)
    if words := listed([count(amount, noun) for amount, noun in users if amount]):
        raise ConflictError(f"Dataset '{dataset.name}' is used by {words}, so it cannot be deleted.")
    session.delete(dataset)
