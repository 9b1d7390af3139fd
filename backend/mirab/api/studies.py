"""Studies as they are stored, with their results and plans."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy.orm import Session

from mirab.api.callers import VIEWERS, Caller, Engineer
from mirab.api.context import Service, ServiceNeeded, SliceNeeded
from mirab.api.downloads import CSV, answers_with, attachment
from mirab.api.queued import JobOut, job_fields
from mirab.api.schemas import Items, Page, Schema, paged
from mirab.errors import NotFoundError
from mirab.figures.chart import Section
from mirab.figures.labels import Label, sources
from mirab.figures.plan_charts import plan_sections
from mirab.figures.studies.any_kind import study_report
from mirab.figures.studies.report import StudyReport
from mirab.figures.studies.stress import synthetic_csv
from mirab.figures.summary import Summary, summarise
from mirab.model.case import Case
from mirab.model.rule import Rule
from mirab.store import runs
from mirab.store.tables import LARGEST_ID, Run
from mirab.studies import results
from mirab.studies.orders import ORDERS, Kind, Order

router = APIRouter(prefix="/studies", tags=["Studies"], dependencies=[VIEWERS])

_AnyResult = (
    results.RuleResult
    | results.OutlookResult
    | results.StressResult
    | results.YieldResult
    | results.TradeoffResult
    | results.ValuesResult
)


class StudyOut(JobOut):
    kind: Kind


class PlanView(Schema):
    summary: Summary
    sections: list[Section]


def describe(run: Run) -> StudyOut:
    return StudyOut.model_validate(job_fields(run) | {"kind": run.study})


@router.get("")
def list_studies(
    service: ServiceNeeded,
    part: SliceNeeded,
    system_id: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
    kind: Kind | None = None,
) -> Page[StudyOut]:
    """Newest first."""
    with service.database.reading() as session:
        return paged(runs.list_studies(session, part, system_id, kind), part, describe)


@router.get("/{study_id}")
def get_study(service: ServiceNeeded, study_id: int) -> StudyOut:
    with service.database.reading() as session:
        return describe(runs.find_study(session, study_id))


@router.delete("/{study_id}", status_code=204)
def delete_study(service: ServiceNeeded, caller: Engineer, study_id: int) -> None:
    with service.database.writing() as session:
        runs.delete_run(session, _own_study(session, caller, study_id))


def _own_study(session: Session, caller: Caller, study_id: int) -> Run:
    study = runs.find_study(session, study_id)
    caller.check_owns(study.owner, f"Study {study_id}")
    return study


@router.post("/{study_id}/cancel")
def cancel_study(service: ServiceNeeded, caller: Engineer, study_id: int) -> StudyOut:
    with service.database.writing() as session:
        return describe(runs.cancel_run(session, _own_study(session, caller, study_id)))


@router.get("/{study_id}/result", response_model=_AnyResult)
def get_study_result(service: ServiceNeeded, study_id: int) -> Response:
    """409 unless it has succeeded."""
    with service.database.reading() as session:
        study = runs.find_study(session, study_id)
        stored, kind = runs.result_of(session, study), results.RESULTS[study.study or ""]
    # Through the model, which fills in the fields that an older version did not store.
    return Response(kind.model_validate_json(stored).model_dump_json(by_alias=True), media_type="application/json")


@router.get("/{study_id}/sources")
def get_study_sources(service: ServiceNeeded, study_id: int) -> Items[Label]:
    with service.database.reading() as session:
        return Items(items=sources(runs.input_of(session, runs.find_study(session, study_id)).provenance))


@router.get("/{study_id}/report")
def get_study_report(service: ServiceNeeded, study_id: int) -> StudyReport:
    """The result in words, tables and Plotly figures, for people."""
    return study_report(*_outcome(service, study_id))


@router.get("/{study_id}/plans/{plan}")
def get_study_plan(service: ServiceNeeded, study_id: int, plan: str) -> PlanView:
    """One of its plans, for people. Programs find it in the result."""
    result = _outcome(service, study_id)[2]
    if result.case is None or plan not in result.plans:
        raise NotFoundError(f"Study {study_id} has no plan '{plan}'.")
    return PlanView(
        summary=summarise(result.case, result.plans[plan]), sections=plan_sections(result.case, result.plans[plan])
    )


@router.get("/{study_id}/rule", response_model_exclude_none=True)
def get_study_rule(service: ServiceNeeded, study_id: int) -> Rule:
    """The rule alone, as an outlook or a stress test takes it."""
    if not isinstance(result := _outcome(service, study_id)[2], results.RuleResult):
        raise NotFoundError(f"Study {study_id} is not of a rule.")
    return result.rule


@router.get("/{study_id}/inflows.csv", **answers_with(CSV))
def get_synthetic_inflows(service: ServiceNeeded, study_id: int) -> Response:
    """The first thousand synthetic years of a stress test."""
    case, _, result = _outcome(service, study_id)
    if not isinstance(result, results.StressResult):
        raise NotFoundError(f"Study {study_id} is no stress test, so it has no synthetic inflows.")
    return attachment(synthetic_csv(case, result), f"synthetic-inflows-{study_id}.csv", CSV)


def _outcome(service: Service, study_id: int) -> tuple[Case, Order, results.StudyResult]:
    with service.database.reading() as session:
        study = runs.find_study(session, study_id)
        case, document, kind = runs.input_of(session, study), runs.result_of(session, study), study.study or ""
    return case, ORDERS[kind](**study.settings), results.RESULTS[kind].model_validate_json(document)
