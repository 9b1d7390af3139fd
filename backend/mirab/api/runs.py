"""Runs and their results."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field
from sqlalchemy.orm import Session

from mirab.api.callers import VIEWERS, Caller, Engineer
from mirab.api.context import Service, ServiceNeeded, SliceNeeded
from mirab.api.downloads import CSV, WORKBOOK, answers_with, attachment
from mirab.api.queued import IdempotencyKey, JobOut, OnSystem, job_fields, submit
from mirab.api.schemas import Order, Page, paged
from mirab.figures.result_sheets import result_csv, result_workbook
from mirab.model.case import Case
from mirab.model.fields import Name
from mirab.planning.algorithms import Formulation, RunSettings, Value
from mirab.planning.result import Result
from mirab.store import runs
from mirab.store.limits import check_limit
from mirab.store.selection import Count
from mirab.store.tables import LARGEST_ID, Run, Status

router = APIRouter(prefix="/runs", tags=["Runs"], dependencies=[VIEWERS])


class RunIn(OnSystem, RunSettings):
    name: Name = ""
    based_on: Count | None = None
    """The run of which this is a what-if. It only links the two."""


class RunName(Order):
    name: Name


class RunOut(JobOut):
    name: str
    based_on: int | None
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
    own = {"name": run.name, "based_on": run.based_on, "objective": run.objective, "gap": run.gap}
    return RunOut.model_validate(job_fields(run) | own | run.settings)


@router.get("")
def list_runs(
    service: ServiceNeeded,
    part: SliceNeeded,
    system_id: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
    status: Status | None = None,
    algorithm: Name | None = None,
    search: Annotated[Name, Query(description="Each word must be in the name, system, owner, method or id.")] = "",
) -> Page[RunOut]:
    """Newest first."""
    with service.database.reading() as session:
        return paged(
            runs.list_runs(session, part, runs.RunFilter(system_id, status, algorithm, search)), part, describe
        )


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
    return describe(submit(service, caller, order, settings, idempotency_key, order.name, order.based_on))


@router.get("/{run_id}")
def get_run(service: ServiceNeeded, run_id: int) -> RunOut:
    with service.database.reading() as session:
        return describe(runs.find_run(session, run_id))


@router.patch("/{run_id}")
def rename_run(service: ServiceNeeded, caller: Engineer, run_id: int, order: RunName) -> RunOut:
    with service.database.writing() as session:
        run = _own_run(session, caller, run_id)
        run.name = order.name.strip()
        return describe(run)


@router.delete("/{run_id}", status_code=204)
def delete_run(service: ServiceNeeded, caller: Engineer, run_id: int) -> None:
    """With its result. One that is under way stops."""
    with service.database.writing() as session:
        runs.delete_run(session, _own_run(session, caller, run_id))


def _own_run(session: Session, caller: Caller, run_id: int) -> Run:
    run = runs.find_run(session, run_id)
    caller.check_owns(run.owner, f"Run {run_id}")
    return run


@router.post("/{run_id}/cancel")
def cancel_run(service: ServiceNeeded, caller: Engineer, run_id: int) -> RunOut:
    """A run that has already ended stays as it is."""
    with service.database.writing() as session:
        return describe(runs.cancel_run(session, _own_run(session, caller, run_id)))


@router.get("/{run_id}/result", response_model=Result)
def get_result(service: ServiceNeeded, run_id: int) -> Response:
    """In MCM for each step, whatever the system's units. 409 unless the run has succeeded."""
    with service.database.reading() as session:
        stored = runs.result_of(session, runs.find_run(session, run_id))
    # Through the model, which fills in the fields that an older version did not store.
    return Response(Result.model_validate_json(stored).model_dump_json(by_alias=True), media_type="application/json")


@router.get("/{run_id}/result.csv", **answers_with(CSV))
def get_result_csv(service: ServiceNeeded, run_id: int) -> Response:
    """A row for each step, and a column for each series."""
    return attachment(result_csv(*outcome(service, run_id)), f"run-{run_id}.csv", CSV)


@router.get("/{run_id}/result.xlsx", **answers_with(WORKBOOK))
def get_result_workbook(service: ServiceNeeded, run_id: int) -> Response:
    """The summary, and a sheet for each kind of series."""
    return attachment(result_workbook(*outcome(service, run_id)), f"run-{run_id}.xlsx", WORKBOOK)


@router.get("/{run_id}/case", response_model_exclude_none=True)
def get_run_case(service: ServiceNeeded, run_id: int) -> Case:
    """The exact inputs of the run, as a case file."""
    with service.database.reading() as session:
        return runs.input_of(session, runs.find_run(session, run_id))


def outcome(service: Service, run_id: int) -> tuple[Case, Result]:
    with service.database.reading() as session:
        run = runs.find_run(session, run_id)
        return runs.input_of(session, run), Result.model_validate_json(runs.result_of(session, run))
