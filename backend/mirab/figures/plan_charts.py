"""The charts of a result."""

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import MANY, Chart, Json, Section, Timeline, Values, axis_title, figure, with_charts
from mirab.figures.colours import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    node_colours,
    table_colours,
    tint,
)
from mirab.figures.labels import cautions
from mirab.figures.plan_series import PlanSeries
from mirab.figures.summary import OBJECTIVES, bound_name
from mirab.model.case import Case, Demand, Node, Reservoir
from mirab.planning.result import Result
from mirab.words import count, number, percent


def plan_sections(case: Case, result: Result) -> list[Section]:
    draw = _PlanCharts(case, result)
    sections = [
        Section(
            id="supply",
            title="Release against demand",
            caption="What each demand gets. Any shortage is drawn on top, so that the two add up to the demand.",
            labels=cautions(case, ["inflow", "demand", "layout", "dates"]),
            charts=[*draw.all_supply(), *map(draw.supply, case.demands)],
        ),
        Section(
            id="storage",
            title="Storage",
            caption="At the start of each month, between the reservoir's limits.",
            labels=cautions(case, ["inflow", "evaporation", "storage_limits", "area", "dates"]),
            charts=[*draw.all_storage(), *map(draw.storage, case.reservoirs)],
        ),
        Section(
            id="outflow",
            title="Reservoir outflow",
            caption="What passes each dam, through its outlet or as spill.",
            labels=cautions(case, ["inflow", "release_limits", "dates"]),
            charts=[draw.outflow(lake) for lake in case.reservoirs],
        ),
        Section(
            id="energy",
            title="Energy",
            caption="What each plant makes of its release and its head.",
            labels=cautions(case, ["inflow", "dates"]),
            charts=[draw.energy(lake) for lake in case.reservoirs if lake.id in result.energy],
        ),
        Section(
            id="flow",
            title="River flow",
            caption="What stays in the river where it has a minimum flow, and where it leaves the system.",
            labels=cautions(case, ["inflow", "min_flow", "layout", "dates"]),
            charts=[draw.flow(node) for node in draw.plan.reaches],
        ),
        Section(
            id="convergence",
            title="Convergence",
            caption="The best valid plan so far"
            + ("." if result.bound is None else ", against the limit that no plan can pass."),
            labels=cautions(case, ["inflow"]),
            charts=draw.convergence() if _improved(result) else [],
        ),
    ]
    return with_charts(sections)


def _improved(result: Result) -> bool:
    first, last = result.convergence.objective[0], result.convergence.objective[-1]
    return abs(first - last) > 1e-6 * max(abs(first), abs(last))


class _PlanCharts:
    def __init__(self, case: Case, result: Result) -> None:
        self.case, self.result, self.time = case, result, Timeline(case.horizon)
        self.plan, self.colours = PlanSeries(case, result), node_colours(case)

    def all_supply(self) -> list[Chart]:
        if len(self.case.demands) <= MANY:
            return []
        wanted, short = (self.plan.total(each.values()) for each in (self.plan.demand, self.plan.shortage))
        return [Chart(title="All demands", figure=self.time.figure(self._served(wanted, wanted - short, short, GREY)))]

    def all_storage(self) -> list[Chart]:
        if len(self.case.reservoirs) <= MANY:
            return []
        traces = [self.time.at_edges("Storage", self.plan.storage, INK)]
        return [Chart(title="All reservoirs", figure=self.time.figure(traces, "MCM"))]

    def _served(self, wanted: Floats, supply: Values, short: Floats, colour: str) -> list[Json]:
        return [
            self.time.stacked("Released", supply, tint(colour)),
            self.time.stacked("Shortage", short, VERMILION),
            self.time.steps("Demand", wanted, colour, width=0.3 if self.case.months > 120 else 1.2),
        ]

    def supply(self, demand: Demand) -> Chart:
        plan, colour = self.plan, table_colours(self.case, "demand")[demand.id]
        traces = self._served(plan.demand[demand.id], self.result.supply[demand.id], plan.shortage[demand.id], colour)
        served = self.result.reliability[demand.id]
        short = f"{percent(served.volumetric_reliability)} supplied, short in {count(served.failed_months, 'month')}"
        return Chart(
            title=demand.label, note=short if served.failed_months else "Never short", figure=self.time.figure(traces)
        )

    def storage(self, lake: Reservoir) -> Chart:
        storage = self.result.storage[lake.id]
        traces = [self.time.at_edges("Storage", storage, self.colours[lake.id])]
        for name, limit, colour in (("Maximum", lake.max_storage, GREY), ("Minimum", lake.min_storage, VERMILION)):
            # A month's limit holds at its end.
            monthly = self.plan.monthly(limit)
            traces.append(self.time.at_edges(name, np.append(monthly[0], monthly), colour, width=1, dash="dash"))
            if np.ptp(monthly):
                traces[-1]["y"][0] = None
        note = f"From {number(min(storage))} to {number(max(storage))} MCM"
        return Chart(title=lake.label, note=note, figure=self.time.figure(traces, "MCM"))

    def outflow(self, lake: Reservoir) -> Chart:
        release, spill = self.result.release[lake.id], self.result.spill[lake.id]
        colour = self.colours[lake.id]
        traces = [self.time.stacked("Release", release, colour), self.time.stacked("Spill", spill, tint(colour, 0.3))]
        # A limit far above any release would only flatten the chart.
        if lake.max_release is not None and np.min(lake.max_release) <= 3 * max(release):
            traces.append(self.time.steps("Outlet limit", self.plan.monthly(lake.max_release), GREY, dash="dash"))
        if np.any(lake.min_release):
            traces.append(self.time.steps("Least release", self.plan.monthly(lake.min_release), VERMILION, dash="dash"))
        note = f"{number(sum(release))} MCM released, {number(round(sum(spill), 4))} spilled"
        return Chart(title=lake.label, note=note, figure=self.time.figure(traces))

    def energy(self, lake: Reservoir) -> Chart:
        energy, power = self.result.energy[lake.id], self.result.power[lake.id]
        note = (
            f"{number(12 * sum(energy) / len(energy))} GWh a year, at {number(min(power))} to {number(max(power))} MW"
        )
        return Chart(
            title=lake.label,
            note=note,
            figure=self.time.figure([self.time.stacked("Energy", energy, self.colours[lake.id])], "GWh / month"),
        )

    def flow(self, node: Node) -> Chart:
        flow, least = np.array(self.result.flow[node.id]), self.plan.monthly(node.min_flow)
        traces, note = [self.time.steps("Flow", flow, self.colours[node.id], width=1.2)], "No minimum flow"
        if least.any():
            missed = np.flatnonzero(self.plan.missed_flow[node.id])
            traces.append(self.time.steps("Minimum flow", least, INK, dash="dash"))
            note = f"Minimum missed in {count(len(missed), 'month')}" if len(missed) else "Minimum always met"
            if len(missed):
                traces.append(self.time.marks("Missed", missed.tolist(), flow[missed]))
        # Floods would otherwise press the minimum flat against the axis.
        if flow.min() > 0 and flow.max() > 20 * least.max() > 0:
            drawn = self.time.figure(traces, "MCM / month (log)", type="log", dtick=1)
        else:
            drawn = self.time.figure(traces)
        return Chart(title=f"Below {node.label}", note=note, figure=drawn)

    def convergence(self) -> list[Chart]:
        result, (name, unit) = self.result, OBJECTIVES[self.case.objective]
        evaluations = [max(used, 1) for used in result.convergence.evaluations]
        objective = np.array(result.convergence.objective)
        x_axis = {
            "type": "log",
            "dtick": 1,
            "title": axis_title("Evaluations (log scale)"),
            "hoverformat": ",",
        }
        line = {"type": "scatter", "mode": "lines", "x": evaluations, "line": {"color": BLUE, "shape": "hv"}}
        traces = [line | {"name": "Best plan so far", "y": objective.tolist()}]
        charts = []
        if result.reference is not None:
            dotted = {"color": INK, "width": 1, "dash": "dot"}
            traces.append(
                line | {"name": "Reference, not proven", "y": [result.reference] * len(evaluations), "line": dotted}
            )
        if (bound := result.bound) is not None:
            dashed = {"color": INK, "width": 1, "dash": "dash"}
            traces.append(line | {"name": bound_name(result), "y": [bound] * len(evaluations), "line": dashed})
            size = np.maximum(np.abs(objective), abs(bound))
            gap = np.maximum(100 * np.abs(objective - bound) / np.where(size > 0, size, 1), 1e-5)
            drawn = figure([line | {"name": "Gap", "y": gap.tolist()}], x_axis, "% (log scale)", type="log", dtick=1)
            charts.append(Chart(title="Gap", figure=drawn))
        drawn = figure(traces, x_axis, unit, rangemode="normal", hoverformat=",.7~r", exponentformat="SI")
        return [Chart(title=name, figure=drawn), *charts]
