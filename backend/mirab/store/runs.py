"""Runs as their users see them: submitted, listed, read and cancelled."""

import hashlib
import json

from sqlalchemy import select, update
from sqlalchemy.dialects import sqlite
from sqlalchemy.orm import Session

from mirab import __version__
from mirab.errors import ConflictError
from mirab.model.case import Case
from mirab.planning.algorithms import RunSettings
from mirab.store.lookup import Slice, find, page
from mirab.store.systems import case_of
from mirab.store.tables import Input, Run, RunResult, Status, System, now

UNFINISHED: tuple[Status, ...] = ("queued", "running")


def submit_run(session: Session, system: System, settings: RunSettings) -> Run:
    run = Run(
        system_id=system.id,
        system_name=system.name,
        input_digest=_keep_input(session, case_of(system)),
        settings=settings.model_dump(),
        version=__version__,
    )
    session.add(run)
    session.flush()
    return run


def _keep_input(session: Session, case: Case) -> str:
    document = case.document()
    digest = hashlib.sha256(json.dumps(document).encode()).hexdigest()
    session.execute(sqlite.insert(Input).values(digest=digest, document=document).on_conflict_do_nothing())
    return digest


def list_runs(session: Session, part: Slice, system_id: int | None, status: Status | None) -> tuple[list[Run], int]:
    query = select(Run).order_by(Run.id.desc())
    if system_id is not None:
        query = query.where(Run.system_id == system_id)
    if status is not None:
        query = query.where(Run.status == status)
    return page(session, query, part)


def cancel_run(session: Session, run_id: int) -> Run:
    """Its worker notices at the next heartbeat. A run that has ended stays as it is."""
    run = find(session, Run, run_id)
    unfinished = (Run.id == run_id, Run.status.in_(UNFINISHED))
    session.execute(update(Run).where(*unfinished).values(status="cancelled", finished_at=now()))
    session.refresh(run)
    return run


def input_of(session: Session, run: Run) -> Case:
    return Case.model_validate(session.get_one(Input, run.input_digest).document)


def result_of(session: Session, run: Run) -> str:
    if run.status != "succeeded":
        why = {"failed": f"it failed. {run.error}", "cancelled": "it was cancelled."}
        raise ConflictError(f"Run {run.id} has no result: {why.get(run.status, f'it is still {run.status}.')}")
    return session.get_one(RunResult, run.id).document
