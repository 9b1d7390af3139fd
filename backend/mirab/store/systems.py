"""Stored systems."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from mirab.errors import InputError, NotFoundError
from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.case import Case
from mirab.store.database import lock
from mirab.store.lookup import Slice, find, page
from mirab.store.tables import Series, System


def add_system(session: Session, case: Case, shipped_as: str | None = None) -> System:
    layout = case.document()
    series = [
        Series(kind=kind, element_id=element, monthly=monthly)
        for kind, table in layout.pop("tables").items()
        for element, monthly in table.items()
    ]
    system = System(name=layout.pop("name"), layout=layout, shipped_as=shipped_as, series=series)
    session.add(system)
    session.flush()
    return system


def add_shipped_systems(session: Session) -> None:
    lock(session, "shipped systems")
    present = set(session.scalars(select(System.shipped_as)))
    for name in shipped_names():
        if name not in present:
            add_system(session, load_shipped(name), shipped_as=name)


def named_system(session: Session, system_id: int, field: str = "system_id") -> System:
    """For an id that is a request's field, and not part of its address."""
    try:
        return find(session, System, system_id)
    except NotFoundError as error:
        raise InputError(f"{error} GET /api/v1/systems lists them.", (field,)) from None


def list_systems(session: Session, part: Slice) -> tuple[list[System], int]:
    return page(session, select(System).order_by(System.id), part)


def layout_of(system: System) -> Case:
    """The case without its tables."""
    return Case.model_validate(system.layout | {"name": system.name})


def case_of(system: System) -> Case:
    case = layout_of(system)
    for series in system.series:
        getattr(case.tables, series.kind)[series.element_id] = series.monthly
    return case
