"""Runs and their results."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from mirab.api.callers import VIEWERS, Engineer
from mirab.api.context import Service, ServiceNeeded, SliceNeeded
from mirab.api.downloads import CSV, WORKBOOK, answers_with, attachment
from mirab.api.queued import IdempotencyKey, JobOut, OnSystem, job_fields, submit
from mirab.api.schemas import Items, Page, paged
from mirab.figures.chart import Section
from mirab.figures.labels import Label, sources
from mirab.figures.plan_charts import plan_sections
from mirab.figures.result_sheets import result_csv, result_workbook
from mirab.figures.summary import Summary, summarise
from mirab.model.case import Case
from mirab.planning.algorithms import Formulation, RunSettings, Value
from mirab.planning.result import Result
from mirab.store import runs
from mirab.store.limits import check_limit
from mirab.store.tables import LARGEST_ID, Run, Status

router = APIRouter(prefix="/runs", tags=["Runs"], dependencies=[VIEWERS])


class RunIn(OnSystem, RunSettings):
    pass


class RunOut(JobOut):
    algorithm: str
    formulation: Formulation = "windows"
    settings: dict[str, Value] = Field(default={})
    """Those that were asked for."""
    seed: int
    evaluations: int | None
    """The budget that was asked for."""
    objective: float | None
    gap: float | None


def describe(run: Run) -> RunOut:
    return RunOut.model_validate(job_fields(run) | {"objective": run.objective, "gap": run.gap} | run.settings)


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
    idempotency_key: IdempotencyKey = None,
) -> RunOut:
    """Queue a run. Poll it until its status is `succeeded`, `failed` or `cancelled`.

    A request that is repeated with the same `Idempotency-Key` gets the same run.
    """
    check_limit(service.limits, "evaluations", order.evaluations or 0, "evaluations", ("evaluations",))
    settings = RunSettings(**order.model_dump(include=set(RunSettings.model_fields)))
    return describe(submit(service, caller, order, settings, idempotency_key))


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
