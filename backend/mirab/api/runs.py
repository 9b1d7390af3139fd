"""Runs and their results."""

import logging
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response

from mirab.api.callers import VIEWERS, Engineer
from mirab.api.context import Service, ServiceNeeded, SliceNeeded
from mirab.api.downloads import CSV, WORKBOOK, answers_with, attachment
from mirab.api.schemas import Items, Page, Schema, paged
from mirab.figures.chart import Section
from mirab.figures.labels import Label, sources
from mirab.figures.plan_charts import plan_sections
from mirab.figures.result_sheets import result_csv, result_workbook
from mirab.figures.summary import Summary, summarise
from mirab.model.case import Case
from mirab.planning.algorithms import Formulation, RunSettings, Value, Whole
from mirab.planning.progress import STAGE_WORDS, Stage
from mirab.planning.result import Result
from mirab.store import runs
from mirab.store.limits import check_limit
from mirab.store.selection import Selection
from mirab.store.systems import named_system
from mirab.store.tables import LARGEST_ID, Run, Status

log = logging.getLogger(__name__)
router = APIRouter(prefix="/runs", tags=["Runs"], dependencies=[VIEWERS])


class RunIn(Selection, RunSettings):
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


class RunOut(Schema):
    id: int
    system_id: int
    system_name: str
    owner: str | None
    status: Status
    progress: ProgressOut
    error: str | None
    algorithm: str
    formulation: Formulation = "windows"
    settings: dict[str, Value]
    """Those that were asked for."""
    seed: int
    evaluations: int | None
    """The budget that was asked for."""
    start: str | None = None
    """With `months`, the period that was asked for; null for the system's own."""
    months: int | None = None
    datasets: list[DatasetUsed]
    objective: float | None
    gap: float | None
    version: str
    """Of the Mirab that made the result."""
    input_digest: str
    """The same for runs with the same inputs."""
    attempt: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


def describe(run: Run) -> RunOut:
    progress = ProgressOut.model_validate(run.progress or {})
    if run.status == "running":
        progress.message = STAGE_WORDS[progress.stage] if progress.stage else "Starting"
    stored = {name: getattr(run, name) for name in RunOut.model_fields if hasattr(Run, name)}
    return RunOut.model_validate(
        stored
        | {"settings": {}}
        | run.settings
        | (run.selection or {})
        | {"progress": progress, "datasets": run.datasets or []}
    )


@router.get("")
def list_runs(
    service: ServiceNeeded,
    part: SliceNeeded,
    system_id: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
    status: Status | None = None,
) -> Page[RunOut]:
    """Newest first."""
    with service.database.reading() as session:
        return paged(runs.list_runs(session, part, system_id, status), part, describe)


@router.post("", status_code=202)
def submit_run(
    service: ServiceNeeded,
    caller: Engineer,
    order: RunIn,
    idempotency_key: Annotated[str | None, Header(max_length=255)] = None,
) -> RunOut:
    """Queue a run. Poll it until its status is `succeeded`, `failed` or `cancelled`.

    A request that is repeated with the same `Idempotency-Key` gets the same run.
    """
    check_limit(service.limits, "evaluations", order.evaluations or 0, "evaluations", ("evaluations",))
    settings = RunSettings(**order.model_dump(include=set(RunSettings.model_fields)))
    selection = Selection(**order.model_dump(include=set(Selection.model_fields)))
    by = runs.Submitter(caller.name, idempotency_key, service.limits)
    with service.database.writing() as session:
        run = runs.submit_run(session, named_system(session, order.system_id), settings, by, selection)
    log.info("Run %d was submitted", run.id, extra={"run_id": run.id, "user": caller.name})
    service.announce(run.id)
    return describe(run)


@router.get("/{run_id}")
def get_run(service: ServiceNeeded, run_id: int) -> RunOut:
    with service.database.reading() as session:
        return describe(runs.find_run(session, run_id))


@router.post("/{run_id}/cancel")
def cancel_run(service: ServiceNeeded, caller: Engineer, run_id: int) -> RunOut:
    """A run that has already ended stays as it is."""
    with service.database.writing() as session:
        run = runs.find_run(session, run_id)
        caller.check_owns(run.owner, f"Run {run_id}")
        return describe(runs.cancel_run(session, run))


@router.get("/{run_id}/result", response_model=Result)
def get_result(service: ServiceNeeded, run_id: int) -> Response:
    """409 unless the run has succeeded."""
    with service.database.reading() as session:
        return Response(runs.result_of(session, runs.find_run(session, run_id)), media_type="application/json")


@router.get("/{run_id}/result.csv", **answers_with(CSV))
def get_result_csv(service: ServiceNeeded, run_id: int) -> Response:
    """A row for each month, and a column for each series."""
    return attachment(result_csv(*_outcome(service, run_id)), f"run-{run_id}.csv", CSV)


@router.get("/{run_id}/result.xlsx", **answers_with(WORKBOOK))
def get_result_workbook(service: ServiceNeeded, run_id: int) -> Response:
    """The summary, and a sheet for each kind of series."""
    return attachment(result_workbook(*_outcome(service, run_id)), f"run-{run_id}.xlsx", WORKBOOK)


@router.get("/{run_id}/case", response_model_exclude_none=True)
def get_run_case(service: ServiceNeeded, run_id: int) -> Case:
    """The exact inputs of the run, as a case file."""
    with service.database.reading() as session:
        return runs.input_of(session, runs.find_run(session, run_id))


@router.get("/{run_id}/sources")
def get_run_sources(service: ServiceNeeded, run_id: int) -> Items[Label]:
    """Where its inputs come from, and which are synthetic or assumed."""
    return Items(items=sources(get_run_case(service, run_id).provenance))


@router.get("/{run_id}/summary")
def get_summary(service: ServiceNeeded, run_id: int) -> Summary:
    """The result in plain words, for people. Programs should read the result."""
    return summarise(*_outcome(service, run_id))


@router.get("/{run_id}/charts")
def get_run_charts(service: ServiceNeeded, run_id: int) -> Items[Section]:
    """Plotly figures of the result."""
    return Items(items=plan_sections(*_outcome(service, run_id)))


def _outcome(service: Service, run_id: int) -> tuple[Case, Result]:
    with service.database.reading() as session:
        run = runs.find_run(session, run_id)
        return runs.input_of(session, run), Result.model_validate_json(runs.result_of(session, run))
