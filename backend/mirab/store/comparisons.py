"""Comparisons. Each trial is a run in the one queue, so workers share them out and none is lost."""

from sqlalchemy import Select, func, select, update
from sqlalchemy.orm import Session, undefer

from mirab import __version__
from mirab.comparing.design import Design, Trial
from mirab.comparing.outcome import Outcome
from mirab.store.clock import Clock
from mirab.store.database import lock
from mirab.store.lookup import Slice, page
from mirab.store.runs import UNFINISHED, Submitter, check_room, delete_runs, keep_input
from mirab.store.systems import case_of
from mirab.store.tables import Comparison, Run, Status, System, TrialRun, now


def add_comparison(session: Session, name: str, design: Design, by: Submitter) -> Comparison:
    lock(session, f"runs of {by.owner}")
    check_room(session, by, design.size)
    comparison = Comparison(name=name, owner=by.owner, design=design.model_dump(mode="json"))
    session.add(comparison)
    systems = {n: session.get_one(System, each.system_id) for n, each in enumerate(design.subjects) if not each.problem}
    inputs = [
        keep_input(session, case_of(systems[n]).document() if n in systems else design.problem_document(each))
        for n, each in enumerate(design.subjects)
    ]
    session.flush()
    queued_at = session.scalar(select(Clock()))
    for trial in design.trials():
        run = Run(
            system_id=design.subjects[trial.subject].system_id,
            system_name=design.subjects[trial.subject].name,
            system_version=systems[trial.subject].version if trial.subject in systems else 1,
            is_trial=True,
            input_digest=inputs[trial.subject],
            settings=design.settings_of(trial).model_dump(),
            version=__version__,
            owner=by.owner,
            time_limit=by.limits.run_seconds,
            heartbeat=queued_at,
        )
        session.add(TrialRun(run=run, comparison_id=comparison.id, **vars(trial)))
    session.flush()
    return comparison


def list_comparisons(session: Session, part: Slice) -> tuple[list[Comparison], int]:
    return page(session, select(Comparison).order_by(Comparison.id.desc()), part)


def design_of(comparison: Comparison) -> Design:
    return Design.model_validate(comparison.design)


def delete_comparison(session: Session, comparison: Comparison) -> None:
    delete_runs(session, session.scalars(_runs_of(comparison)).all())
    session.delete(comparison)


def _runs_of(comparison: Comparison) -> Select[int]:
    return select(TrialRun.run_id).where(TrialRun.comparison_id == comparison.id)


def tally(session: Session, comparison: Comparison) -> dict[Status, int]:
    counts = select(Run.status, func.count()).where(Run.id.in_(_runs_of(comparison))).group_by(Run.status)
    return dict(session.execute(counts).tuples().all())


def faults(session: Session, comparison: Comparison) -> list[str]:
    """Why trials failed, each reason once."""
    failed = select(Run.system_name, Run.error).where(Run.id.in_(_runs_of(comparison)), Run.status == "failed")
    return [
        f"{name}: {error}" for name, error in session.execute(failed.distinct().order_by(Run.system_name).limit(10))
    ]


def first_queued(session: Session, comparison: Comparison, most: int) -> list[int]:
    queued = select(Run.id).where(Run.id.in_(_runs_of(comparison)), Run.status == "queued")
    return list(session.scalars(queued.order_by(Run.id).limit(most)))


def outcomes_of(session: Session, comparison: Comparison, subject: int | None = None) -> dict[Trial, Outcome]:
    """For one subject, they come with their traces."""
    query = select(TrialRun).where(TrialRun.comparison_id == comparison.id, TrialRun.outcome.is_not(None))
    if subject is not None:
        query = query.where(TrialRun.subject == subject).options(undefer(TrialRun.trace))
    return {
        Trial(row.subject, row.entry, row.seed): Outcome(
            **row.outcome or {}, trace=[] if subject is None else row.trace or []
        )
        for row in session.scalars(query.order_by(TrialRun.run_id))
    }


def cancel(session: Session, comparison: Comparison) -> None:
    unfinished = update(Run).where(Run.id.in_(_runs_of(comparison)), Run.status.in_(UNFINISHED))
    session.execute(unfinished.values(status="cancelled", finished_at=now()))


def resume(session: Session, comparison: Comparison, by: Submitter) -> None:
    """The trials that were cancelled or failed go back to the queue."""
    lock(session, f"runs of {by.owner}")
    counts = tally(session, comparison)
    if amount := counts.get("cancelled", 0) + counts.get("failed", 0):
        check_room(session, by, amount)
    ended = update(Run).where(Run.id.in_(_runs_of(comparison)), Run.status.in_(("cancelled", "failed")))
    session.execute(
        ended.values(status="queued", finished_at=None, error=None, progress=None, losses=0, heartbeat=Clock())
    )
