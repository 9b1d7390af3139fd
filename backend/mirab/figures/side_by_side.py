"""Runs beside each other: what differed in their inputs, their figures, and overlaid charts."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from pydantic import BaseModel

from mirab.figures.case_facts import Fact
from mirab.figures.chart import Chart, Section, with_charts
from mirab.figures.colours import COLOURS
from mirab.figures.differences import differences, differing
from mirab.figures.labels import Label, cautions
from mirab.figures.measures import Values
from mirab.figures.plan_series import NamedPlan, PlanSeries
from mirab.figures.plan_views import duration_curve, duration_figure
from mirab.figures.summary import Table
from mirab.figures.time_axis import TimeAxis
from mirab.model.case import Case, Element
from mirab.model.timeline import Timeline
from mirab.model.units import Units
from mirab.words import number, percent

MOST_RUNS = 6
_DASHES = ("solid", "solid", "dash", "dot", "dashdot", "longdash")

Pick = Callable[[PlanSeries], Values | None]


class SideBySide(BaseModel):
    inputs: Table
    figures: Table
    sections: list[Section]
    labels: list[Label]


def side_by_side(plans: Sequence[NamedPlan]) -> SideBySide:
    names, units = [plan.name for plan in plans], _common_units([plan.case for plan in plans])
    series = [PlanSeries(plan.case, plan.result, units) for plan in plans]
    inputs = [*differences([plan.case for plan in plans]), *_methods(plans)]
    figures = [_figures(plan) for plan in series]
    rows = [
        [name, *(_beside(each.get(name), figures[0].get(name), name, bool(n)) for n, each in enumerate(figures))]
        for name in dict.fromkeys(name for each in figures for name in each)
    ]
    labels = list({label.note + label.text: label for plan in plans for label in cautions(plan.case)}.values())
    return SideBySide(
        inputs=Table(columns=["Input", *names], rows=inputs, note="" if inputs else "These runs had the same inputs."),
        figures=Table(columns=["Figure", *names], rows=rows, note=f"In brackets, the change from {names[0]}."),
        sections=_Overlay(names, series).sections(list({label.text: label for label in labels}.values())),
        labels=labels,
    )


def _common_units(cases: Sequence[Case]) -> Units:
    """The first run's. Only a rate can set a short step beside another."""
    rates = [case.units.flow for case in cases if not case.timeline.monthly]
    base = cases[0].units
    return base.model_copy(update={"flow": rates[0]}) if rates and not base.has_rate else base


def _methods(plans: Sequence[NamedPlan]) -> list[list[str]]:
    def facts(**given: object) -> dict[str, Fact]:
        return {name.capitalize().replace("_", " "): Fact(value, str(value)) for name, value in given.items()}

    results = [plan.result for plan in plans]
    searches = [facts(formulation=each.formulation, seed=each.seed) if each.formulation else None for each in results]
    # Settings mean something only among runs of one method.
    settings = [facts(**each.settings) if each.algorithm == results[0].algorithm else None for each in results]
    named = [facts(system=plan.case.name, method=plan.result.algorithm) for plan in plans]
    return [*differing(named), *differing(searches), *differing(settings)]


def _figures(plan: PlanSeries) -> dict[str, float]:
    case, result, shown = plan.case, plan.result, plan.shown
    objective, unit = shown.objective, shown.volume_unit

    def yearly(name: str, mcm: Values) -> dict[str, float]:
        return {f"{name} ({unit} / year)": shown.a_year(mcm)}

    figures = {
        objective.title: objective.of(result.objective),
        "Proven bound": None if result.bound is None else objective.of(result.bound),
        "Gap (%)": result.gap,
    }
    for priority in sorted(result.by_priority, key=int):
        name = f"Priority {priority}: {shown.priority.name.lower()} ({shown.priority.unit})"
        figures[name] = shown.priority.of(result.by_priority[priority])
    figures |= yearly("Inflow", plan.total(plan.inflow.values()))
    demand, short = plan.total(plan.demand.values()), plan.total(plan.shortage.values())
    if demand.any():
        figures["Demand met (%)"] = 1 - short.sum() / demand.sum()
        figures |= yearly("Shortage", short)
        figures[f"{plan.timeline.noun.capitalize()}s with a shortage"] = float(np.count_nonzero(short))
        figures[f"Largest shortage ({shown.flow_unit})"] = shown.flows(short).max()
    figures[f"Minimum flows missed ({unit})"] = shown.volume(result.min_flow_shortfall)
    if any(node.max_flow is not None for node in case.nodes):
        figures[f"Flood limits exceeded ({unit})"] = shown.volume(result.flood_excess)
    figures[f"Mean storage ({unit})"] = shown.volume(plan.storage[1:].mean())
    figures |= yearly("Spill", plan.total(result.spill.values()))
    figures |= yearly("Net evaporation", plan.total(result.evaporation.values()))
    figures |= yearly("Channel losses", plan.lost) if plan.lost.any() else {}
    figures |= yearly("Downstream outflow", plan.outflow)
    if result.energy:
        figures["Energy (GWh / year)"] = plan.total(result.energy.values()).sum() / shown.years
    if result.pump_energy:
        figures["Pumping energy (GWh / year)"] = plan.total(result.pump_energy.values()).sum() / shown.years
    for link in case.links:
        figures |= yearly(f"{link.label}: flow", plan.flow(link))
    for each in case.demands:
        figures[f"{each.label}: demand met (%)"] = result.reliability[each.id].volumetric_reliability
    return {name: round(float(value), 6) for name, value in figures.items() if value is not None}


def _beside(value: float | None, base: float | None, name: str, with_change: bool) -> str:
    if value is None:
        return ""
    is_share = name.endswith("(%)")
    shown = percent(value) if is_share else number(value)
    if not with_change or base is None or shown == (percent(base) if is_share else number(base)):
        return shown
    change = f"{number(100 * abs(value - base), 2)} points" if is_share else number(abs(value - base), 3)
    return f"{shown} ({'−' if value < base else '+'}{change})"


class _Overlay:
    def __init__(self, names: Sequence[str], plans: Sequence[PlanSeries]) -> None:
        self._names, self._plans = names, plans
        self._axes = [TimeAxis(plan.timeline) for plan in plans]
        timelines = [plan.timeline for plan in plans]
        self._time = TimeAxis(_spanning(timelines))
        self._one_calendar = len({each.calendar for each in timelines}) == 1

    def sections(self, labels: list[Label]) -> list[Section]:
        base = self._plans[0]
        flow, volume = base.shown.flow_unit, base.shown.volume_unit
        # Energy in steps of different lengths does not compare.
        one_step = len({plan.timeline.step for plan in self._plans}) == 1

        def elements(group: str) -> Iterable[Element]:
            return {each.id: each for plan in self._plans for each in getattr(plan.case, group)}.values()

        def per_element(group: str, pick: Callable[[str, PlanSeries], Values | None], unit: str) -> list[Chart]:
            picks = [(each.label, partial(pick, each.id)) for each in elements(group)]
            return [chart for title, one in picks for chart in self._over_time(title, one, unit)]

        def short(plan: PlanSeries) -> Values | None:
            return plan.shown.flows(plan.total(plan.shortage.values())) if plan.demand else None

        def stored(plan: PlanSeries) -> Values:
            return plan.shown.volumes(plan.storage)

        def energy(plan: PlanSeries) -> Values | None:
            made = plan.result.energy if one_step else plan.result.power
            return plan.total(made.values()) if made else None

        def pumping(plan: PlanSeries) -> Values | None:
            used = plan.total(plan.result.pump_energy.values())
            return (used if one_step else 1000 * used / (24 * plan.timeline.days)) if plan.result.pump_energy else None

        def shortage(name: str, plan: PlanSeries) -> Values | None:
            return plan.shown.flows(plan.shortage[name]) if name in plan.shortage else None

        def storage(name: str, plan: PlanSeries) -> Values | None:
            return plan.shown.volumes(plan.result.storage[name]) if name in plan.result.storage else None

        def link_flow(name: str, plan: PlanSeries) -> Values | None:
            return plan.shown.flows(plan.result.link_flow[name]) if name in plan.result.link_flow else None

        shortages, storages = per_element("demands", shortage, flow), per_element("reservoirs", storage, volume)
        power = f"GWh / {base.timeline.noun}" if one_step else "MW"
        parts = {
            "Shortage": self._over_time("All demands", short, flow) + (shortages if len(shortages) > 1 else []),
            "Storage": (self._over_time("All reservoirs", stored, volume) if len(storages) > 1 else []) + storages,
            "Energy": self._over_time("All plants", energy, power) + self._over_time("All pumps", pumping, power),
            "Links": per_element("links", link_flow, flow),
            "River flow": self._over_time("Out of the system", lambda plan: plan.shown.flows(plan.outflow), flow),
            "Duration curves": [
                *self._duration("Shortage", short, flow),
                *self._duration("Storage", lambda plan: stored(plan)[1:] if plan.case.reservoirs else None, volume),
            ],
        }
        return with_charts(
            [
                Section(id=title.lower().split()[0], title=title, caption="", labels=labels, charts=charts)
                for title, charts in parts.items()
            ]
        )

    def _picked(self, pick: Pick) -> list[tuple[int, Values]]:
        return [(n, values) for n, plan in enumerate(self._plans) if (values := pick(plan)) is not None]

    def _over_time(self, title: str, pick: Pick, unit: str) -> list[Chart]:
        lines = []
        for n, values in self._picked(pick) if self._one_calendar else ():
            time = self._axes[n]
            draw = time.at_edges if len(values) > time.timeline.length else time.steps
            lines.append(draw(self._names[n], values, COLOURS[n], 1.4, _DASHES[n]))
        return [Chart(title=title, figure=self._time.figure(lines, unit))] if lines else []

    def _duration(self, title: str, pick: Pick, unit: str) -> list[Chart]:
        curves = [duration_curve(self._names[n], values, COLOURS[n], _DASHES[n]) for n, values in self._picked(pick)]
        return [Chart(title=title, figure=duration_figure(curves, unit))] if curves else []


def _spanning(timelines: Sequence[Timeline]) -> Timeline:
    """From the first day of any to the last: in months if all are monthly, and else in days."""
    first, stop = min(each.first_day for each in timelines), max(int(each.edges[-1]) for each in timelines)
    calendar = timelines[0].calendar
    if all(each.monthly and each.calendar == calendar for each in timelines):
        return Timeline(first, Timeline(first, 1, "month", calendar).step_of(stop), "month", calendar)
    return Timeline(first, stop - first, "day", calendar)
