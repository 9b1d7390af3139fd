"""Runs beside each other: what differed in their inputs, their figures, and overlaid charts."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from pydantic import BaseModel

from mirab.figures.case_facts import Fact
from mirab.figures.chart import FLOW_UNIT, Chart, Section, Timeline, Values, with_charts
from mirab.figures.colours import COLOURS
from mirab.figures.differences import differences, differing
from mirab.figures.labels import Label, cautions
from mirab.figures.plan_series import NamedPlan, PlanSeries
from mirab.figures.plan_views import duration_curve, duration_figure
from mirab.figures.summary import OBJECTIVES, Table
from mirab.model.case import Element
from mirab.model.months import Horizon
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
    names = [plan.name for plan in plans]
    inputs = [*differences([plan.case for plan in plans]), *_methods(plans)]
    figures = [_figures(plan.series) for plan in plans]
    rows = [
        [name, *(_beside(each.get(name), figures[0].get(name), name, bool(n)) for n, each in enumerate(figures))]
        for name in dict.fromkeys(name for each in figures for name in each)
    ]
    labels = list({label.note + label.text: label for plan in plans for label in cautions(plan.case)}.values())
    return SideBySide(
        inputs=Table(columns=["Input", *names], rows=inputs, note="" if inputs else "These runs had the same inputs."),
        figures=Table(columns=["Figure", *names], rows=rows, note=f"In brackets, the change from {names[0]}."),
        sections=_Overlay(plans).sections(list({label.text: label for label in labels}.values())),
        labels=labels,
    )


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
    case, result, yearly = plan.case, plan.result, 12 / plan.case.months
    name, unit = OBJECTIVES[case.objective]
    figures = {f"{name} ({unit})": result.objective, "Proven bound": result.bound, "Gap (%)": result.gap}
    figures["Inflow (MCM / year)"] = yearly * plan.total(plan.inflow.values()).sum()
    demand, short = plan.total(plan.demand.values()), plan.total(plan.shortage.values())
    if demand.any():
        figures |= {
            "Demand supplied (%)": 1 - short.sum() / demand.sum(),
            "Shortage (MCM / year)": yearly * short.sum(),
            "Months with a shortage": float(np.count_nonzero(short)),
            "Largest shortage (MCM / month)": short.max(),
        }
    figures |= {
        "Minimum flows missed (MCM)": result.min_flow_shortfall,
        "Mean storage (MCM)": plan.storage[1:].mean(),
        "Spill (MCM / year)": yearly * plan.total(result.spill.values()).sum(),
        "Net evaporation (MCM / year)": yearly * plan.total(result.evaporation.values()).sum(),
        "Left by the river (MCM / year)": yearly * plan.outflow.sum(),
        "Energy (GWh / year)": yearly * plan.total(result.energy.values()).sum() if result.energy else None,
    }
    for each in case.demands:
        figures[f"{each.label}: supplied (%)"] = result.reliability[each.id].volumetric_reliability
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
    def __init__(self, plans: Sequence[NamedPlan]) -> None:
        self._plans = plans
        horizons = [plan.case.horizon for plan in plans]
        first, stop = min(each.first for each in horizons), max(each.months.stop for each in horizons)
        self._time = Timeline(Horizon(first, stop - first, horizons[0].calendar))
        self._one_calendar = len({each.calendar for each in horizons}) == 1

    def sections(self, labels: list[Label]) -> list[Section]:
        def elements(group: str) -> Iterable[Element]:
            return {each.id: each for plan in self._plans for each in getattr(plan.case, group)}.values()

        def per_element(group: str, pick: Callable[[str, PlanSeries], Values | None], unit: str) -> list[Chart]:
            picks = [(each.label, partial(pick, each.id)) for each in elements(group)]
            return [chart for title, one in picks for chart in self._over_time(title, one, unit)]

        def short(plan: PlanSeries) -> Values | None:
            return plan.total(plan.shortage.values()) if plan.demand else None

        def energy(plan: PlanSeries) -> Values | None:
            return plan.total(plan.result.energy.values()) if plan.result.energy else None

        shortages = per_element("demands", lambda name, plan: plan.shortage.get(name), FLOW_UNIT)
        storages = per_element("reservoirs", lambda name, plan: plan.result.storage.get(name), "MCM")
        parts = {
            "Shortage": self._over_time("All demands", short, FLOW_UNIT) + (shortages if len(shortages) > 1 else []),
            "Storage": (
                self._over_time("All reservoirs", lambda plan: plan.storage, "MCM") if len(storages) > 1 else []
            )
            + storages,
            "Energy": self._over_time("All plants", energy, "GWh / month"),
            "River flow": self._over_time("Out of the system", lambda plan: plan.outflow, FLOW_UNIT),
            "Duration curves": [
                *self._duration("Shortage", short, FLOW_UNIT),
                *self._duration("Storage", lambda plan: plan.storage[1:] if plan.case.reservoirs else None, "MCM"),
            ],
        }
        return with_charts(
            [
                Section(id=title.lower().split()[0], title=title, caption="", labels=labels, charts=charts)
                for title, charts in parts.items()
            ]
        )

    def _picked(self, pick: Pick) -> list[tuple[NamedPlan, Values, str, str]]:
        styled = zip(self._plans, COLOURS, _DASHES, strict=False)
        return [
            (plan, values, colour, dash) for plan, colour, dash in styled if (values := pick(plan.series)) is not None
        ]

    def _over_time(self, title: str, pick: Pick, unit: str) -> list[Chart]:
        lines = []
        for plan, values, colour, dash in self._picked(pick) if self._one_calendar else ():
            time = Timeline(plan.case.horizon)
            draw = time.at_edges if len(values) > plan.case.months else time.steps
            lines.append(draw(plan.name, values, colour, 1.4, dash))
        return [Chart(title=title, figure=self._time.figure(lines, unit))] if lines else []

    def _duration(self, title: str, pick: Pick, unit: str) -> list[Chart]:
        curves = [duration_curve(plan.name, values, colour, dash) for plan, values, colour, dash in self._picked(pick)]
        return [Chart(title=title, figure=duration_figure(curves, unit))] if curves else []
