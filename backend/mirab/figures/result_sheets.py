"""A result as a CSV file and as a workbook, in the system's units."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import rounded
from mirab.figures.labels import cautions, sources
from mirab.figures.measures import Values, step_words
from mirab.figures.plan_series import PlanSeries
from mirab.figures.standing import bound_name
from mirab.figures.summary import summarise
from mirab.files.sheets import Cell, Rows, as_csv, as_workbook
from mirab.model.case import Case, Element
from mirab.model.units import symbol
from mirab.planning.result import Result

# Past these digits, a number that was converted and converted back holds only rounding.
_CONVERTED_DIGITS = 14


class _Kind(NamedTuple):
    name: str
    unit: str
    columns: list[tuple[Element, Sequence[Cell]]]


def result_csv(case: Case, result: Result) -> bytes:
    """Columns are named by id, for programs. The last one labels synthetic and assumed inputs."""
    timeline = case.timeline
    columns: dict[str, Sequence[Cell]] = {"month" if timeline.monthly else "date": timeline.labels}
    for kind in _kinds(PlanSeries(case, result)):
        columns |= {f"{kind.name.lower()} {element.id} ({kind.unit})": values for element, values in kind.columns}
    if labels := cautions(case):
        columns["inputs"] = [". ".join(label.text for label in labels)] * timeline.length
    return as_csv([list(columns), *zip(*columns.values(), strict=True)])


def result_workbook(case: Case, result: Result) -> bytes:
    plan, timeline = PlanSeries(case, result), case.timeline
    sheets = {"Summary": _summary(plan)}
    if case.demands:
        sheets["Reliability"] = _reliability(plan)
    if result.by_priority:
        sheets["Priorities"] = _priorities(plan)
    caution = ". ".join(label.text for label in cautions(case))
    for kind in _kinds(plan):
        header: list[Cell] = ["Month" if timeline.monthly else "Date"]
        header += [f"{element.label} ({kind.unit})" for element, _ in kind.columns]
        rows = zip(timeline.labels, *(values for _, values in kind.columns), strict=True)
        sheets[kind.name] = [[*header, None, caution or None], *rows]
    return as_workbook(sheets)


def _kinds(plan: PlanSeries) -> list[_Kind]:
    case, result, shown = plan.case, plan.result, plan.shown

    def cells(converted: Floats) -> Sequence[Cell]:
        return converted.tolist() if case.units.standard else rounded(converted, _CONVERTED_DIGITS)

    def flows(name: str, elements: Iterable[Element], series: Mapping[str, Values]) -> _Kind:
        columns = [(each, cells(shown.flows(series[each.id]))) for each in elements if each.id in series]
        return _Kind(name, symbol(case.units.flow_unit), columns)

    def storages(name: str, part: slice) -> _Kind:
        series = ((each, result.storage[each.id][part]) for each in case.reservoirs)
        return _Kind(name, shown.volume_unit, [(each, cells(shown.volumes(mcm))) for each, mcm in series])

    def of_plants(name: str, unit: str, series: Mapping[str, list[float]]) -> _Kind:
        return _Kind(name, unit, [(each, series[each.id]) for each in case.reservoirs if each.id in series])

    short = {name: np.maximum(wanted - result.supply[name], 0.0) for name, wanted in plan.demand.items()}
    excess = {node.id: plan.excess(node) for node in case.nodes if node.max_flow is not None}
    kinds = [
        flows("Inflow", case.inflows, plan.inflow),
        storages("Start storage", slice(-1)),
        storages("End storage", slice(1, None)),
        flows("Release", case.reservoirs, result.release),
        flows("Spill", case.reservoirs, result.spill),
        flows("Evaporation", case.reservoirs, result.evaporation),
        flows("Demand", case.demands, plan.demand),
        flows("Supply", case.demands, result.supply),
        flows("Shortage", case.demands, short),
        flows("Flow", case.nodes, result.flow),
        flows("Link flow", case.links, result.link_flow),
        flows("Flood excess", case.nodes, excess),
        of_plants("Power", "MW", result.power),
        of_plants("Energy", "GWh", result.energy),
        _Kind("Pumping energy", "GWh", [(each, result.pump_energy[each.id]) for each in case.links if each.pump]),
        flows("Unmet loss", case.nodes, result.unmet_loss),
    ]
    return [kind for kind in kinds if kind.columns]


def _summary(plan: PlanSeries) -> Rows:
    case, result, shown = plan.case, plan.result, plan.shown
    summary, objective = summarise(case, result), shown.objective
    name, best = bound_name(result), result.bound
    reference: Rows = []
    if result.reference is not None:
        reference = [["Reference, not proven", objective.of(result.reference), objective.unit]]
    # The rows of a format 1 workbook stay where programs expect them.
    of_format_2: Rows = [
        ["Minimum flows missed", shown.volume(result.min_flow_shortfall), shown.volume_unit],
        ["Flood limits exceeded", shown.volume(result.flood_excess), shown.volume_unit],
        ["Time step", step_words(case.timeline)],
    ]
    return [
        ["System", case.name],
        ["Period", str(case.timeline)],
        ["Calendar", case.calendar],
        ["Method", result.algorithm],
        ["Seed", result.seed],
        ["Mirab", result.version],
        [objective.name, objective.of(result.objective), objective.unit],
        [name, None if best is None else objective.of(best), objective.unit],
        ["Gap", result.gap, "share"],
        *(of_format_2 if case.format > 1 else []),
        *reference,
        [],
        *([None, sentence] for sentence in (summary.headline, *summary.sentences)),
        *(["Warning", warning] for warning in result.warnings),
        [],
        *([label.text, label.note] for label in sources(case.provenance)),
    ]


def _reliability(plan: PlanSeries) -> Rows:
    step, shown = plan.timeline.noun, plan.shown
    headings = {
        "volumetric_reliability": "Share supplied",
        "reliability": f"Reliability by {step}",
        "annual_reliability": "Reliability by year",
        "resilience": "Resilience",
        "vulnerability": "Vulnerability",
        "failed_steps": f"Short {step}s",
    }
    served = [(each.label, plan.result.reliability[each.id]) for each in plan.case.demands]
    rows = [[label, *(getattr(its, name) for name in headings), shown.volume(its.deficit)] for label, its in served]
    return [["Demand", *headings.values(), f"Shortage ({shown.volume_unit})"], *rows]


def _priorities(plan: PlanSeries) -> Rows:
    result, measure = plan.result, plan.shown.priority
    rows: list[list[Cell]] = [["Priority", measure.title, f"{bound_name(result)} ({measure.unit})"]]
    for priority in sorted(result.by_priority, key=int):
        bound = result.bound_by_priority.get(priority)
        rows.append([int(priority), measure.of(result.by_priority[priority]), bound and measure.of(bound)])
    return rows
