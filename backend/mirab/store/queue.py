"""Runs as workers see them. The runs table is the queue, and a worker holds a run on a lease."""

from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from mirab.planning.progress import Progress
from mirab.planning.result import Result
from mirab.store.clock import Clock
from mirab.store.tables import Document, Input, Run, RunResult, now

LEASE_SECONDS = 10.0
MOST_LOSSES = 3


@dataclass(frozen=True)
class Lease:
    run_id: int
    attempt: int
    case: Document
    settings: Document


def has_queued(session: Session) -> bool:
    return session.scalar(select(Run.id).where(Run.status == "queued").limit(1)) is not None


def claim(session: Session) -> Lease | None:
    """Take the run that has waited longest."""
    oldest = select(Run.id).where(Run.status == "queued").order_by(Run.id).limit(1).with_for_update(skip_locked=True)
    run = session.scalar(
        update(Run)
        .where(Run.id == oldest.scalar_subquery(), Run.status == "queued")
        .values(status="running", attempt=Run.attempt + 1, heartbeat=Clock(), started_at=now())
        .returning(Run)
    )
    return run and Lease(run.id, run.attempt, session.get_one(Input, run.input_digest).document, run.settings)


def renew(session: Session, lease: Lease, progress: Progress | None) -> bool:
    """False once the run is cancelled or another worker's."""
    return _write(session, lease, heartbeat=Clock(), progress=progress and asdict(progress))


def succeed(session: Session, lease: Lease, result: Result) -> None:
    progress = Progress("auditing", 1.0, result.evaluations, result.objective, result.bound, result.gap)
    figures = {"objective": result.objective, "gap": result.gap, "version": result.version}
    if _write(session, lease, status="succeeded", finished_at=now(), progress=asdict(progress), **figures):
        session.add(RunResult(run_id=lease.run_id, document=result.model_dump_json()))


def fail(session: Session, lease: Lease, reason: str) -> None:
    _write(session, lease, status="failed", finished_at=now(), error=reason)


def hand_back(session: Session, lease: Lease) -> None:
    """For a worker that is shutting down; it does not count against the run."""
    _write(session, lease, status="queued", progress=None)


def lose(session: Session, lease: Lease, cause: str) -> None:
    _retry(session, _held(lease), cause)


def sweep(session: Session) -> None:
    """Take runs back from workers that have gone silent."""
    _retry(session, (Run.status == "running") & (Run.heartbeat < Clock() - LEASE_SECONDS), "its worker went silent")


def _retry(session: Session, lost: ColumnElement[bool], cause: str) -> None:
    reason = (
        f"The run was lost {MOST_LOSSES} times, the last time because {cause}. "
        "It may need more memory than the worker has; the worker's log has details."
    )
    counted = update(Run).where(lost).values(losses=Run.losses + 1, progress=None)
    session.execute(
        counted.where(Run.losses + 1 >= MOST_LOSSES).values(status="failed", finished_at=now(), error=reason)
    )
    session.execute(counted.values(status="queued"))


def _held(lease: Lease) -> ColumnElement[bool]:
    return (Run.id == lease.run_id) & (Run.attempt == lease.attempt) & (Run.status == "running")


def _write(session: Session, lease: Lease, **values: Any) -> bool:
    return session.scalar(update(Run).where(_held(lease)).values(**values).returning(Run.id)) is not None
