"""A result by month, by year, and as duration curves."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import FLOW_UNIT, Chart, Json, Section, Values, axis_title, figure, plain, rounded, with_charts
from mirab.figures.colours import INK, VERMILION, node_colours, table_colours, tint
from mirab.figures.labels import cautions
from mirab.figures.plan_charts import plan_sections
from mirab.figures.plan_series import PlanSeries
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES, Horizon
from mirab.planning.result import Result

View = Literal["monthly", "annual", "duration"]

_SHARE_AXIS = {"title": axis_title("% of months in which it is reached"), "range": [0, 100], "hoverformat": ".1f"}


def view_sections(case: Case, result: Result, view: View) -> list[Section]:
    if view == "monthly":
        return plan_sections(case, result)
    return with_charts(list((_annual if view == "annual" else _durations)(PlanSeries(case, result))))


def year_labels(horizon: Horizon) -> list[str]:
    """Years are counted from the first month, as for the annual reliability."""
    labels = []
    for first in horizon.months[::12]:
        label = f"{first // 12}/{(first // 12 + 1) % 100:02d}" if first % 12 else str(first // 12)
        labels.append(label if first + 12 <= horizon.months.stop else f"{label} (part)")
    return labels


def by_year(values: Values, combine: np.ufunc = np.add) -> Floats:
    yearly: Floats = combine.reduceat(np.asarray(values, dtype=float), np.arange(0, len(values), 12))
    return yearly


def duration_curve(name: str, values: Values, colour: str, dash: str = "solid") -> Json:
    """At Weibull's plotting positions."""
    shares = 100 * np.arange(1, len(values) + 1) / (len(values) + 1)
    trace = {"type": "scatter", "mode": "lines" if len(values) > 1 else "markers", "name": plain(name)}
    return trace | {"x": rounded(shares), "y": rounded(np.sort(values)[::-1]), "line": {"color": colour, "dash": dash}}


def duration_figure(curves: list[Json], unit: str) -> Json:
    return figure(curves, _SHARE_AXIS | {"fixedrange": True}, unit)


def _sections(case: Case, caption: str) -> Callable[[str, str, list[Chart]], Section]:
    return lambda name, title, charts: Section(
        id=name, title=title, caption=caption, labels=cautions(case), charts=charts
    )


def _annual(plan: PlanSeries) -> Iterator[Section]:
    case, result, years = plan.case, plan.result, year_labels(plan.case.horizon)
    section = _sections(case, f"Each year begins with {MONTH_NAMES[case.calendar][case.horizon.first % 12]}.")
    nodes, demands = node_colours(case), table_colours(case, "demand")

    def chart(title: str, traces: list[Json], unit: str = "MCM / year") -> Chart:
        x_axis = {"type": "category", "title": axis_title("Year"), "nticks": 8, "fixedrange": True, "showgrid": False}
        return Chart(title=title, figure=figure([trace | {"x": years} for trace in traces], x_axis, unit))

    def bars(name: str, values: Values, colour: str) -> Json:
        return {"type": "bar", "name": name, "y": rounded(by_year(values)), "marker": {"color": colour}}

    def line(name: str, values: Values, colour: str, dash: str = "solid") -> Json:
        mode = "lines" if len(years) > 12 else "lines+markers"
        return {
            "type": "scatter",
            "mode": mode,
            "name": name,
            "y": rounded(values),
            "line": {"color": colour, "dash": dash},
        }

    def supply(name: str) -> list[Json]:
        return [
            bars("Released", result.supply[name], tint(demands[name])),
            bars("Shortage", plan.shortage[name], VERMILION),
        ]

    def storage(name: str) -> list[Json]:
        ends = result.storage[name][1:]
        return [
            line("Highest", by_year(ends, np.maximum), nodes[name], "dot"),
            line("Lowest", by_year(ends, np.minimum), nodes[name]),
        ]

    def outflow(name: str) -> list[Json]:
        return [
            bars("Release", result.release[name], nodes[name]),
            bars("Spill", result.spill[name], tint(nodes[name], 0.3)),
        ]

    lakes = case.reservoirs
    yield section("supply", "Release against demand", [chart(each.label, supply(each.id)) for each in case.demands])
    yield section("storage", "Storage", [chart(each.label, storage(each.id), "MCM") for each in lakes])
    yield section("outflow", "Reservoir outflow", [chart(each.label, outflow(each.id)) for each in lakes])
    plants = [(each, result.energy[each.id]) for each in lakes if each.id in result.energy]
    charts = [chart(each.label, [bars("Energy", energy, nodes[each.id])], "GWh / year") for each, energy in plants]
    yield section("energy", "Energy", charts)
    charts = [
        chart(f"Below {each.label}", [bars("Flow", result.flow[each.id], nodes[each.id])]) for each in plan.reaches
    ]
    yield section("flow", "River flow", charts)


def _durations(plan: PlanSeries) -> Iterator[Section]:
    case, result = plan.case, plan.result
    section = _sections(case, "Each curve has all the months, from its highest value to its lowest.")
    nodes, demands = node_colours(case), table_colours(case, "demand")

    def chart(title: str, unit: str, *curves: Json) -> Chart:
        return Chart(title=title, figure=duration_figure([curve for curve in curves if curve], unit))

    def supply(name: str) -> Iterator[Json]:
        yield duration_curve("Released", result.supply[name], demands[name])
        yield duration_curve("Demand", plan.demand[name], INK, "dot")
        yield duration_curve("Shortage", plan.shortage[name], VERMILION, "dash")

    def of_lakes(name: str, unit: str, series: dict[str, list[float]]) -> list[Chart]:
        lakes = [each for each in case.reservoirs if each.id in series]
        return [
            chart(each.label, unit, duration_curve(name, series[each.id][-case.months :], nodes[each.id]))
            for each in lakes
        ]

    yield section(
        "supply", "Release against demand", [chart(each.label, FLOW_UNIT, *supply(each.id)) for each in case.demands]
    )
    yield section("storage", "Storage", of_lakes("Storage", "MCM", result.storage))
    yield section("outflow", "Reservoir release", of_lakes("Release", FLOW_UNIT, result.release))
    yield section("energy", "Power", of_lakes("Power", "MW", result.power))
    flows = [
        chart(
            f"Below {each.label}",
            FLOW_UNIT,
            duration_curve("Flow", result.flow[each.id], nodes[each.id]),
            duration_curve("Minimum flow", plan.monthly(each.min_flow), INK, "dot") if np.any(each.min_flow) else {},
        )
        for each in plan.reaches
    ]
    yield section("flow", "River flow", flows)
