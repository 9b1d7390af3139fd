"""Ordering a study of each kind, and what helps to fill in an order."""

from typing import Annotated

from fastapi import APIRouter, Form, UploadFile

from mirab.api.callers import ENGINEERS, VIEWERS, Caller, Engineer
from mirab.api.context import Service, ServiceNeeded
from mirab.api.queued import IdempotencyKey, OnSystem, submit
from mirab.api.schemas import Schema
from mirab.api.studies import StudyOut, describe
from mirab.api.uploads import file_name, parse_options
from mirab.files.reading.options import ReadOptions
from mirab.files.reading.reader import about
from mirab.files.traces import read_traces
from mirab.model.fields import Month
from mirab.model.months import Horizon, parse_month
from mirab.model.rule import Rule, blank_rule
from mirab.store.limits import check_limit
from mirab.store.lookup import find
from mirab.store.systems import layout_of, named_system
from mirab.store.tables import System
from mirab.studies import orders

router = APIRouter(tags=["Studies"], dependencies=[VIEWERS])


class Traces(Schema):
    items: list[dict[str, list[float]]]


def _submit(service: Service, caller: Caller, order: OnSystem, key: str | None) -> StudyOut:
    assert isinstance(order, orders.Order)
    check_limit(service.limits, "evaluations", getattr(order, "evaluations", 0), "evaluations", ("evaluations",))
    settings = orders.ORDERS[order.kind](**order.model_dump(exclude=set(OnSystem.model_fields)))
    return describe(submit(service, caller, order, settings, key))


class RuleIn(OnSystem, orders.RuleOrder):
    pass


@router.post("/studies/rule", status_code=202)
def submit_rule(
    service: ServiceNeeded, caller: Engineer, order: RuleIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """Fit an operating rule and try it on later years, or simulate a given one, or both."""
    if order.evaluations is None:
        with service.database.reading() as session:
            order.evaluations = order.budget(layout_of(named_system(session, order.system_id)))
    return _submit(service, caller, order, idempotency_key)


class OutlookIn(OnSystem, orders.OutlookOrder):
    pass


@router.post("/studies/outlook", status_code=202)
def submit_outlook(
    service: ServiceNeeded, caller: Engineer, order: OutlookIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """This month's releases under a rule, and the risks of the months to come."""
    return _submit(service, caller, order, idempotency_key)


class StressIn(OnSystem, orders.StressOrder):
    pass


@router.post("/studies/stress", status_code=202)
def submit_stress_test(
    service: ServiceNeeded, caller: Engineer, order: StressIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """A rule's reliability over synthetic years, as inflow and demand change."""
    return _submit(service, caller, order, idempotency_key)


class YieldIn(OnSystem, orders.YieldOrder):
    pass


@router.post("/studies/yield", status_code=202)
def submit_yield(
    service: ServiceNeeded, caller: Engineer, order: YieldIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """Storage, yield and reliability at a reservoir's site."""
    return _submit(service, caller, order, idempotency_key)


class TradeoffIn(OnSystem, orders.TradeoffOrder):
    pass


@router.post("/studies/tradeoff", status_code=202)
def submit_tradeoff(
    service: ServiceNeeded, caller: Engineer, order: TradeoffIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """Plans between the best supply and the most energy."""
    return _submit(service, caller, order, idempotency_key)


class ValuesIn(OnSystem, orders.ValuesOrder):
    pass


@router.post("/studies/values", status_code=202)
def submit_values(
    service: ServiceNeeded, caller: Engineer, order: ValuesIn, idempotency_key: IdempotencyKey = None
) -> StudyOut:
    """What one MCM of inflow, capacity or minimum flow is worth."""
    return _submit(service, caller, order, idempotency_key)


@router.get("/systems/{system_id}/rule")
def get_blank_rule(service: ServiceNeeded, system_id: int) -> Rule:
    """A rule to fill in. It has the system's demands in groups, and rations none of them."""
    with service.database.reading() as session:
        return blank_rule(layout_of(find(session, System, system_id)))


@router.post("/systems/{system_id}/traces", dependencies=[ENGINEERS])
def read_trace_file(
    service: ServiceNeeded,
    system_id: int,
    file: UploadFile,
    month: Annotated[Month, Form()],
    horizon: Annotated[int, Form(ge=1, le=60)] = 12,
    options: Annotated[str, Form(description="JSON with the reader's options, such as the unit.")] = "{}",
) -> Traces:
    """The forecast traces in a file, as an outlook takes them. Nothing is stored."""
    with service.database.reading() as session:
        case = layout_of(find(session, System, system_id))
    period, reading = Horizon(parse_month(month) or 0, horizon, case.calendar), parse_options(ReadOptions, options)
    with about(file_name(file.filename)):
        return Traces(items=read_traces(file.file.read(), reading, case, period))
