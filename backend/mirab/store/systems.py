"""Stored systems and their versions."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, func, select, true
from sqlalchemy.orm import Session, object_session

from mirab.errors import ConflictError, InputError, NotFoundError
from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.case import Case, TableName
from mirab.model.timeline import Varying
from mirab.store.database import lock
from mirab.store.lookup import Slice, find, page
from mirab.store.tables import Dataset, EarlierSystem, Run, Series, System, now
from mirab.words import count, listed

_CONSTANT = "constant"


@dataclass(frozen=True)
class SavedCase:
    version: int
    case: Case
    saved_by: str | None
    saved_at: datetime


def add_system(session: Session, case: Case, shipped_as: str | None = None, owner: str | None = None) -> System:
    system = System(shipped_as=shipped_as, owner=owner, saved_by=owner)
    _hold(system, case)
    session.add(system)
    session.flush()
    return system


def save_version(session: Session, system: System, case: Case, base: int, saved_by: str | None) -> None:
    """`base` is the version that was edited. `system` must be locked, as by `system_to_change`."""
    latest = version_of(session, system)
    if base != latest.version:
        raise ConflictError(
            f"You edited version {base}, but {latest.saved_by or 'someone'} has saved version {latest.version}. "
            "Nothing was saved. Look at what they changed first."
        )
    if case != latest.case:
        session.add(
            EarlierSystem(
                system_id=system.id,
                version=latest.version,
                document=latest.case.document(),
                saved_by=latest.saved_by,
                saved_at=latest.saved_at,
            )
        )
        system.version, system.saved_by, system.saved_at = latest.version + 1, saved_by, now()
        _hold(system, case)
        session.flush()


def _hold(system: System, case: Case) -> None:
    layout = case.document()
    system.series = [
        Series(kind=kind, element_id=element, values=values if isinstance(values, list | dict) else {_CONSTANT: values})
        for kind, table in layout.pop("tables").items()
        for element, values in table.items()
    ]
    system.name, system.layout = layout.pop("name"), layout


def delete_system(session: Session, system: System) -> None:
    def amount(*conditions: ColumnElement[bool]) -> int:
        return session.execute(select(func.count()).where(*conditions)).scalar_one()

    jobs = Run.system_id == system.id
    users = {
        "run": amount(jobs, ~Run.is_trial, Run.study.is_(None)),
        "study": amount(jobs, Run.study.is_not(None)),
        "comparison trial": amount(jobs, Run.is_trial == true()),
        "dataset": amount(Dataset.system_id == system.id),
    }
    if words := listed([count(many, noun) for noun, many in users.items() if many]):
        raise ConflictError(f"System '{system.name}' still has {words}. Delete those first.")
    session.delete(system)


def add_shipped_systems(session: Session) -> None:
    """One that differs from what is stored becomes its next version. Runs hold their own inputs, and do not change."""
    cases = {name: load_shipped(name) for name in shipped_names()}
    lock(session, "shipped systems")
    present = dict(session.execute(select(System.shipped_as, System.id).where(System.shipped_as.in_(cases))).all())
    for name, case in cases.items():
        if name in present:
            lock(session, f"system {present[name]}")
            system = find(session, System, present[name])
            save_version(session, system, case, system.version, None)
        else:
            add_system(session, case, shipped_as=name)


def system_to_change(session: Session, system_id: int) -> System:
    """Until the transaction ends, nobody else changes it or starts a job on it."""
    lock(session, f"system {system_id}")
    system = find(session, System, system_id)
    if system.shipped_as:
        raise ConflictError(f"'{system.name}' comes with Mirab, and stays as it is. Make a copy to change.")
    return system


def steady_system(session: Session, system_id: int) -> System:
    """Its layout and its tables are of one version, even if another is being saved."""
    lock(session, f"system {system_id}", shared=True)
    return find(session, System, system_id)


def named_system(session: Session, system_id: int, field: str = "system_id") -> System:
    """For an id that is a request's field, and not part of its address."""
    try:
        return steady_system(session, system_id)
    except NotFoundError as error:
        raise InputError(f"{error} GET /api/v1/systems lists them.", (field,)) from None


def list_systems(session: Session, part: Slice) -> tuple[list[System], int]:
    return page(session, select(System).order_by(System.id), part)


def layout_of(system: System, *tables: TableName) -> Case:
    """The case with only these tables. Its `format` may be lower than that of the whole."""
    session = object_session(system)
    wanted = select(Series).where(Series.system_id == system.id, Series.kind.in_(tables)).order_by(Series.id)
    return _with_series(system, list(session.scalars(wanted)) if tables and session else [])


def case_of(system: System) -> Case:
    return _with_series(system, system.series)


def _with_series(system: System, rows: list[Series]) -> Case:
    tables: dict[str, dict[str, Varying]] = {}
    for row in rows:
        values = row.values.get(_CONSTANT, row.values) if isinstance(row.values, dict) else row.values
        tables.setdefault(row.kind, {})[row.element_id] = values
    return Case.model_validate(system.layout | {"name": system.name, "tables": tables})


def version_of(session: Session, system: System, version: int | None = None) -> SavedCase:
    """With no number, the latest."""
    if version in (None, system.version):
        return SavedCase(system.version, case_of(system), system.saved_by, system.saved_at or system.created_at)
    if (earlier := session.get(EarlierSystem, (system.id, version))) is None:
        raise NotFoundError(f"System {system.id} has no version {version}; its latest is {system.version}.")
    return SavedCase(earlier.version, Case.model_validate(earlier.document), earlier.saved_by, earlier.saved_at)
