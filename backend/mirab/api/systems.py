"""Reservoir systems."""

from datetime import datetime

from fastapi import APIRouter

from mirab.api.callers import ENGINEERS, VIEWERS
from mirab.api.context import RawBody, ServiceNeeded, SliceNeeded
from mirab.api.limits import case_within
from mirab.api.schemas import Items, Page, Schema, paged
from mirab.figures.chart import Section
from mirab.figures.input_charts import input_sections
from mirab.figures.labels import Label, sources
from mirab.files.text import decode_text
from mirab.model.case import Case, Objective
from mirab.model.json_text import parse_json
from mirab.model.months import Calendar
from mirab.store import systems
from mirab.store.lookup import find
from mirab.store.tables import System

router = APIRouter(prefix="/systems", tags=["Systems"], dependencies=[VIEWERS])

# The body is parsed by the case reader, whose messages name the element and the month.
_CASE_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Case"}}},
    }
}


class SystemOut(Schema):
    id: int
    name: str
    description: str
    start: str
    end: str
    months: int
    calendar: Calendar
    objective: Objective
    reservoir_count: int
    demand_count: int
    sources: list[Label]
    """Where the figures come from, and which are synthetic or assumed."""
    shipped: bool
    created_at: datetime


def describe(system: System) -> SystemOut:
    case = systems.layout_of(system)
    return SystemOut(
        **case.model_dump(include={"name", "description", "start", "months", "calendar", "objective"}),
        id=system.id,
        end=case.horizon.labels[-1],
        reservoir_count=len(case.reservoirs),
        demand_count=len(case.demands),
        sources=sources(case),
        shipped=system.shipped_as is not None,
        created_at=system.created_at,
    )


@router.get("")
def list_systems(service: ServiceNeeded, part: SliceNeeded) -> Page[SystemOut]:
    with service.database.reading() as session:
        return paged(systems.list_systems(session, part), part, describe)


@router.post("", status_code=201, dependencies=[ENGINEERS], openapi_extra=_CASE_BODY)
def add_system(service: ServiceNeeded, body: RawBody) -> SystemOut:
    """Store a case, with its tables inline. A faulty one gets 422, and nothing is stored."""
    case = case_within(service.limits, parse_json(decode_text(body, "The case"), "The case"))
    with service.database.writing() as session:
        return describe(systems.add_system(session, case))


@router.get("/{system_id}")
def get_system(service: ServiceNeeded, system_id: int) -> SystemOut:
    with service.database.reading() as session:
        return describe(find(session, System, system_id))


@router.get("/{system_id}/case", response_model_exclude_none=True)
def get_system_case(service: ServiceNeeded, system_id: int) -> Case:
    """The system as a case file, with its tables inline."""
    with service.database.reading() as session:
        return systems.case_of(find(session, System, system_id))


@router.get("/{system_id}/charts")
def get_system_charts(service: ServiceNeeded, system_id: int) -> Items[Section]:
    """Plotly figures of the system's tables."""
    return Items(items=input_sections(get_system_case(service, system_id)))
