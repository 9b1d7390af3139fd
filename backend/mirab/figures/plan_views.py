"""A result step by step, by year, and as duration curves."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from mirab.figures.chart import Chart, Json, Section, axis_title, figure, plain, rounded, with_charts
from mirab.figures.colours import GREY, INK, VERMILION, link_colours, node_colours, table_colours, tint
from mirab.figures.labels import cautions
from mirab.figures.measures import Values
from mirab.figures.plan_charts import plan_sections
from mirab.figures.plan_series import PlanSeries, has_min_flow
from mirab.figures.years import by_year, extreme_by_year, year_labels
from mirab.model.case import Case, Channel, Link, Node
from mirab.model.months import MONTH_NAMES
from mirab.planning.result import Result

View = Literal["monthly", "annual", "duration"]
"""The first has every step, whatever its length."""

_SHARE_AXIS = {"title": axis_title("Exceedance probability (%)"), "range": [0, 100], "hoverformat": ".1f"}
# A duration curve is smooth, so more points than this would show nothing new.
_MOST_POINTS = 2000


def view_sections(case: Case, result: Result, view: View) -> list[Section]:
    if view == "monthly":
        return plan_sections(case, result)
    return with_charts(list((_annual if view == "annual" else _durations)(PlanSeries(case, result))))


def duration_curve(name: str, values: Values, colour: str, dash: str = "solid") -> Json:
    """At Weibull's plotting positions. A long series keeps every one of its extremes, and only some of the rest."""
    ranks = np.arange(steps := len(values))
    if steps > _MOST_POINTS:
        tail, stride = _MOST_POINTS // 8, -(-steps // (_MOST_POINTS * 3 // 4))
        ranks = ranks[(ranks < tail) | (ranks >= steps - tail) | (ranks % stride == 0)]
    trace = {"type": "scatter", "mode": "lines" if steps > 1 else "markers", "name": plain(name)}
    points = {"x": rounded(100 * (ranks + 1) / (steps + 1)), "y": rounded(np.sort(values)[::-1][ranks])}
    return trace | points | {"line": {"color": colour, "dash": dash}}


def duration_figure(curves: list[Json], unit: str) -> Json:
    return figure(curves, _SHARE_AXIS | {"fixedrange": True}, unit)


def _sections(case: Case, caption: str) -> Callable[[str, str, list[Chart]], Section]:
    return lambda name, title, charts: Section(
        id=name, title=title, caption=caption, labels=cautions(case), charts=charts
    )


def _annual(plan: PlanSeries) -> Iterator[Section]:
    case, result, shown, timeline = plan.case, plan.result, plan.shown, plan.timeline
    section = _sections(case, f"Each year begins with {MONTH_NAMES[case.calendar][case.horizon.first % 12]}.")
    nodes, demands, links = node_colours(case), table_colours(case, "demand"), link_colours(case)
    years = year_labels(timeline)

    def chart(title: str, traces: list[Json], unit: str = f"{shown.volume_unit} / year") -> Chart:
        x_axis = {"type": "category", "title": axis_title("Year"), "nticks": 8, "fixedrange": True, "showgrid": False}
        return Chart(title=title, figure=figure([trace | {"x": years} for trace in traces], x_axis, unit))

    def bars(name: str, values: Values, colour: str) -> Json:
        return {"type": "bar", "name": name, "y": rounded(by_year(timeline, values)), "marker": {"color": colour}}

    def volumes(name: str, mcm: Values, colour: str) -> Json:
        return bars(name, shown.volumes(mcm), colour)

    def supply(name: str) -> list[Json]:
        return [
            volumes("Released", result.supply[name], tint(demands[name])),
            volumes("Shortage", plan.shortage[name], VERMILION),
        ]

    def storage(name: str) -> list[Json]:
        line = {"type": "scatter", "mode": "lines" if len(years) > 12 else "lines+markers"}
        ends = shown.volumes(result.storage[name][1:])
        return [
            line
            | {"name": title, "y": rounded(extreme_by_year(timeline, ends, pick))}
            | {"line": {"color": nodes[name], "dash": dash}}
            for title, pick, dash in (("Highest", np.fmax, "dot"), ("Lowest", np.fmin, "solid"))
        ]

    def outflow(name: str) -> list[Json]:
        return [
            volumes("Release", result.release[name], nodes[name]),
            volumes("Spill", result.spill[name], tint(nodes[name], 0.3)),
        ]

    reservoirs = case.reservoirs
    yield section("supply", "Release against demand", [chart(each.label, supply(each.id)) for each in case.demands])
    yield section("storage", "Storage", [chart(each.label, storage(each.id), shown.volume_unit) for each in reservoirs])
    yield section("outflow", "Reservoir outflow", [chart(each.label, outflow(each.id)) for each in reservoirs])
    plants = [(each, result.energy[each.id]) for each in reservoirs if each.id in result.energy]
    charts = [chart(each.label, [bars("Energy", energy, nodes[each.id])], "GWh / year") for each, energy in plants]
    pumps = [(each, result.pump_energy[each.id]) for each in case.links if each.pump]
    charts += [chart(each.label, [bars("Pumping energy", used, links[each.id])], "GWh / year") for each, used in pumps]
    yield section("energy", "Energy", charts)
    charts = [chart(each.label, [volumes("Flow", plan.flow(each), links[each.id])]) for each in case.links]
    yield section("links", "Links", charts)
    charts = [chart(f"Below {each.label}", [volumes("Flow", plan.flow(each), nodes[each.id])]) for each in plan.reaches]
    yield section("flow", "River flow", charts)


def _durations(plan: PlanSeries) -> Iterator[Section]:
    case, result, shown = plan.case, plan.result, plan.shown
    section = _sections(case, f"Each curve ranks all the {plan.timeline.noun}s, from its highest value to its lowest.")
    nodes, demands, links = node_colours(case), table_colours(case, "demand"), link_colours(case)

    def flows(title: str, *curves: tuple[str, Values, str, str]) -> Chart:
        drawn = [duration_curve(name, shown.flows(mcm), colour, dash) for name, mcm, colour, dash in curves]
        return Chart(title=title, figure=duration_figure(drawn, shown.flow_unit))

    def supply(name: str) -> Iterator[tuple[str, Values, str, str]]:
        yield "Released", result.supply[name], demands[name], "solid"
        yield "Demand", plan.demand[name], INK, "dot"
        yield "Shortage", plan.shortage[name], VERMILION, "dash"

    def channel(each: Channel, colour: str) -> Iterator[tuple[str, Values, str, str]]:
        yield "Flow", plan.flow(each), colour, "solid"
        if has_min_flow(each):
            yield "Minimum flow", plan.given.flow(each.min_flow), INK, "dot"
        if isinstance(each, Node) and (limit := plan.given.flow(each.max_flow)).max() <= 3 * plan.flow(each).max():
            yield "Flood limit", limit, GREY, "dash"

    def of_reservoirs(name: str, unit: str, series: dict[str, Values]) -> list[Chart]:
        return [
            Chart(
                title=each.label, figure=duration_figure([duration_curve(name, series[each.id], nodes[each.id])], unit)
            )
            for each in case.reservoirs
            if each.id in series
        ]

    def pumping(link: Link) -> Chart:
        power = 1000 * np.array(result.pump_energy[link.id]) / (24 * plan.timeline.days)
        curve = duration_curve("Pumping power", power, links[link.id])
        return Chart(title=link.label, figure=duration_figure([curve], "MW"))

    pumps = [pumping(each) for each in case.links if each.pump]
    yield section("supply", "Release against demand", [flows(each.label, *supply(each.id)) for each in case.demands])
    storages = of_reservoirs("Storage", shown.volume_unit, {n: shown.volumes(s[1:]) for n, s in result.storage.items()})
    yield section("storage", "Storage", storages)
    releases = of_reservoirs("Release", shown.flow_unit, {n: shown.flows(s) for n, s in result.release.items()})
    yield section("outflow", "Reservoir release", releases)
    yield section("energy", "Power", of_reservoirs("Power", "MW", {**result.power}) + pumps)
    yield section("links", "Links", [flows(each.label, *channel(each, links[each.id])) for each in case.links])
    charts = [flows(f"Below {each.label}", *channel(each, nodes[each.id])) for each in plan.reaches]
    yield section("flow", "River flow", charts)
