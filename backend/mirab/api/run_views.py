"""Runs in words and figures, for people. Programs should read the result."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from mirab.api.callers import VIEWERS
from mirab.api.context import Service, ServiceNeeded
from mirab.api.downloads import HTML, answers_with, attachment
from mirab.api.runs import get_run, get_run_case, outcome
from mirab.api.schemas import Items
from mirab.figures.chart import Section
from mirab.figures.explanation import Explanation, explain
from mirab.figures.labels import Label, sources
from mirab.figures.plan_schematic import PlanSchematic, plan_schematic
from mirab.figures.plan_series import NamedPlan
from mirab.figures.plan_views import View, view_sections
from mirab.figures.report import report_html
from mirab.figures.side_by_side import MOST_RUNS, SideBySide, side_by_side
from mirab.figures.summary import Summary, summarise

router = APIRouter(prefix="/runs", tags=["Runs"], dependencies=[VIEWERS])


@router.get("/side-by-side")
def compare_runs(
    service: ServiceNeeded, run: Annotated[list[int], Query(min_length=2, max_length=MOST_RUNS)]
) -> SideBySide:
    """What differed in the inputs of these runs, their figures, and overlaid charts. The first is the base."""
    return side_by_side([_named(service, run_id) for run_id in run])


@router.get("/{run_id}/sources")
def get_run_sources(service: ServiceNeeded, run_id: int) -> Items[Label]:
    """Where its inputs come from, and which are synthetic or assumed."""
    return Items(items=sources(get_run_case(service, run_id).provenance))


@router.get("/{run_id}/summary")
def get_summary(service: ServiceNeeded, run_id: int) -> Summary:
    return summarise(*outcome(service, run_id))


@router.get("/{run_id}/explanation")
def get_explanation(service: ServiceNeeded, run_id: int) -> Explanation:
    """The worst droughts, a map of shortages, and the water balance."""
    return explain(*outcome(service, run_id))


@router.get("/{run_id}/charts")
def get_run_charts(service: ServiceNeeded, run_id: int, view: View = "monthly") -> Items[Section]:
    """Plotly figures of the result."""
    return Items(items=view_sections(*outcome(service, run_id), view))


@router.get("/{run_id}/schematic")
def get_run_schematic(service: ServiceNeeded, run_id: int) -> PlanSchematic:
    """The network, with each step's flows and storages in the system's units."""
    return plan_schematic(*outcome(service, run_id))


@router.get("/{run_id}/report", **answers_with(HTML))
def get_report(service: ServiceNeeded, run_id: int) -> Response:
    """One HTML file that needs no server."""
    run = get_run(service, run_id)
    facts = {
        "System": f"{run.system_name}, version {run.system_version}",
        "Datasets": "; ".join(f"{each.name}, version {each.version}" for each in run.datasets),
        "Run": f"{run.id}, submitted {run.created_at:%Y-%m-%d %H:%M} UTC" + (f" by {run.owner}" if run.owner else ""),
    }
    plan = NamedPlan(run.name or f"Run {run_id}", *outcome(service, run_id))
    return attachment(report_html(plan, facts).encode(), f"run-{run_id}-report.html", HTML)


def _named(service: Service, run_id: int) -> NamedPlan:
    name = get_run(service, run_id).name
    return NamedPlan(f"{name} (run {run_id})" if name else f"Run {run_id}", *outcome(service, run_id))
