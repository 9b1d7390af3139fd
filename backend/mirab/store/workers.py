"""Which workers are alive."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from mirab.store.clock import Clock
from mirab.store.database import insert
from mirab.store.queue import LEASE_SECONDS
from mirab.store.tables import WorkerSign


def sign(session: Session, worker_id: str, host: str, slots: int, compiling: bool) -> None:
    changing = {"compiling": compiling, "heartbeat": Clock()}
    first = insert(session, WorkerSign).values(id=worker_id, host=host, slots=slots, **changing)
    session.execute(first.on_conflict_do_update(index_elements=["id"], set_=changing))


def sign_off(session: Session, worker_id: str) -> None:
    session.execute(delete(WorkerSign).where((WorkerSign.id == worker_id) | (WorkerSign.heartbeat < Clock() - 3600)))


def living(session: Session) -> list[WorkerSign]:
    return list(session.scalars(select(WorkerSign).where(WorkerSign.heartbeat >= Clock() - LEASE_SECONDS)))
