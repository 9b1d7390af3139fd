"""Runs as workers see them. The runs table is the queue, and a worker holds a run on a lease."""

from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, func, select, update
from sqlalchemy.orm import Session

from mirab.comparing.outcome import Outcome
from mirab.planning.progress import Progress
from mirab.planning.result import Result
from mirab.store.clock import Clock
from mirab.store.tables import Document, Input, Run, RunResult, Status, TrialRun, now
from mirab.studies.results import StudyResult

LEASE_SECONDS = 10.0
MOST_LOSSES = 3


@dataclass(frozen=True)
class Lease:
    run_id: int
    attempt: int
    case: Document
    settings: Document
    time_limit: float | None
    is_trial: bool
    study: str | None


def waiting(seconds: float = 0.0, run_id: int | None = None) -> Select[int]:
    """The run that is next, if it has waited for at least `seconds`; or else the run that is named."""
    query = select(Run.id).where(Run.status == "queued").order_by(Run.is_trial, Run.id).limit(1)
    if run_id is not None:
        return query.where(Run.id == run_id)
    return query.where(Run.heartbeat <= Clock() - seconds) if seconds else query


def claim(session: Session, wanted: Select[int]) -> Lease | None:
    run = session.scalar(
        update(Run)
        .where(Run.id == wanted.with_for_update(skip_locked=True).scalar_subquery(), Run.status == "queued")
        .values(status="running", attempt=Run.attempt + 1, heartbeat=Clock())
        .returning(Run)
    )
    if run is None:
        return None
    run.started_at = now()
    document = session.get_one(Input, run.input_digest).document
    return Lease(run.id, run.attempt, document, run.settings, run.time_limit, run.is_trial, run.study)


def renew(session: Session, lease: Lease, progress: Progress | None) -> bool:
    """False, like the endings below, once the run is cancelled or another worker's."""
    return _write(session, lease, heartbeat=Clock(), progress=progress and asdict(progress))


def succeed(session: Session, lease: Lease, result: Result | Outcome | StudyResult) -> bool:
    figures: dict[str, Any] = {"progress": None}
    if isinstance(result, Result):
        progress = Progress("auditing", 1.0, result.evaluations, result.objective, result.bound, result.gap)
        figures = {
            "objective": result.objective,
            "gap": result.gap,
            "version": result.version,
            "progress": asdict(progress),
        }
    if not _write(session, lease, status="succeeded", finished_at=now(), **figures):
        return False
    if not isinstance(result, Outcome):
        session.add(RunResult(run_id=lease.run_id, document=result.model_dump_json(by_alias=True)))
    if lease.is_trial:
        outcome = (Outcome.of_result(result) if isinstance(result, Result) else result).model_dump(mode="json")
        trial = session.get_one(TrialRun, lease.run_id)
        trial.trace, trial.outcome = outcome.pop("trace"), outcome
    return True


def fail(session: Session, lease: Lease, reason: str) -> bool:
    return _write(session, lease, status="failed", finished_at=now(), error=reason)


def hand_back(session: Session, lease: Lease) -> bool:
    """For a worker that is shutting down; it does not count against the run."""
    return _write(session, lease, status="queued", progress=None)


def lose(session: Session, lease: Lease, cause: str) -> bool:
    held = _write(session, lease, heartbeat=Clock())
    _retry(session, _held(lease), cause)
    return held


def sweep(session: Session) -> list[int]:
    """Take runs back from workers that have gone silent."""
    silent = select(Run.id).where(Run.status == "running", Run.heartbeat < Clock() - LEASE_SECONDS)
    lost = list(session.scalars(silent.with_for_update(skip_locked=True)))
    if lost:
        _retry(session, Run.id.in_(lost) & (Run.status == "running"), "its worker went silent")
    return lost


def statistics(session: Session) -> tuple[dict[Status, int], int, float]:
    """Runs by status, attempts lost, and the seconds for which the oldest queued run has waited."""
    rows = session.execute(select(Run.status, func.count(), func.sum(Run.losses)).group_by(Run.status)).all()
    waited = session.scalar(select(func.max(Clock() - Run.heartbeat)).where(Run.status == "queued"))
    return {status: count for status, count, _ in rows}, sum(losses for *_, losses in rows), waited or 0.0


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
