"""What runs and studies share as queued jobs."""

import logging
from datetime import datetime
from typing import Annotated, Any

from fastapi import Header
from pydantic import Field

from mirab.api.callers import Caller
from mirab.api.context import Service
from mirab.api.schemas import Schema
from mirab.errors import InputError
from mirab.model.changes import Change
from mirab.model.objective_unit import ObjectiveUnit
from mirab.planning.algorithms import RunSettings, Whole
from mirab.planning.progress import STAGE_WORDS, Stage
from mirab.store import runs
from mirab.store.selection import Selection
from mirab.store.systems import named_system
from mirab.store.tables import Run, Status
from mirab.studies.orders import Order

log = logging.getLogger(__name__)

IdempotencyKey = Annotated[str | None, Header(max_length=255)]


class OnSystem(Selection):
    system_id: Whole


class DatasetUsed(Schema):
    dataset: int
    name: str
    version: int


class ProgressOut(Schema):
    stage: Stage | None = None
    message: str = ""
    fraction: float = 0.0
    """From 0 to 1; an estimate where no budget was given."""
    evaluations: int = 0
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None


class JobOut(Schema):
    id: int
    system_id: int
    system_name: str
    system_version: int
    owner: str | None
    status: Status
    progress: ProgressOut
    objective_unit: ObjectiveUnit | None
    """In which the page shows the objective and the bound. Null for old jobs, which need no conversion."""
    error: str | None
    start: str | None = None
    """With `steps` or `months`, the period that was asked for; null for the system's own."""
    steps: int | None = None
    months: int | None = None
    datasets: list[DatasetUsed]
    changes: list[Change] = Field(default=[])
    version: str
    """Of the Mirab that made the result."""
    input_digest: str
    """The same for jobs with the same inputs."""
    attempt: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


def job_fields(run: Run) -> dict[str, Any]:
    progress = ProgressOut.model_validate(run.progress or {})
    if run.status == "running":
        progress.message = STAGE_WORDS[progress.stage] if progress.stage else "Starting"
    stored = {name: getattr(run, name) for name in JobOut.model_fields if hasattr(Run, name)}
    return stored | (run.selection or {}) | {"progress": progress, "datasets": run.datasets or []}


def submit(
    service: Service,
    caller: Caller,
    order: OnSystem,
    settings: RunSettings | Order,
    key: str | None,
    name: str = "",
    based_on: int | None = None,
) -> Run:
    selection = Selection(**order.model_dump(include=set(Selection.model_fields)))
    with service.database.writing() as session:
        system = named_system(session, order.system_id)
        if based_on is not None and session.get(Run, based_on) is None:
            raise InputError(f"There is no run {based_on}. Leave 'based_on' out.", ("based_on",))
        by = runs.Submitter(caller.name, key, service.limits, name.strip(), based_on)
        run = runs.submit_run(session, system, settings, by, selection)
    log.info("Run %d was submitted", run.id, extra={"run_id": run.id, "user": caller.name})
    service.announce(run.id)
    return run
