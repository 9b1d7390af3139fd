"""The charts of a result over time."""

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import MANY, Chart, Json, Section, axis_title, figure, with_charts
from mirab.figures.colours import BLUE, GREY, INK, VERMILION, link_colours, node_colours, table_colours, tint
from mirab.figures.labels import cautions
from mirab.figures.measures import Values, route
from mirab.figures.plan_series import PlanSeries, has_min_flow
from mirab.figures.standing import bound_name
from mirab.figures.time_axis import TimeAxis
from mirab.hydrology.reliability import spells
from mirab.model.case import Case, Channel, Demand, Link, Node, Reservoir
from mirab.planning.result import Result
from mirab.words import number, percent

# More marks than this hide the line, and slow the page.
_MOST_MARKS = 300
# A limit this many times any flow would only flatten the chart.
_FAR_ABOVE = 3


def plan_sections(case: Case, result: Result) -> list[Section]:
    draw, step = _PlanCharts(case, result), case.timeline.noun
    limits = "a minimum flow or a flood limit" if any(n.max_flow is not None for n in case.nodes) else "a minimum flow"
    pumps = [draw.pumping(each) for each in case.links if each.pump]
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
            caption=f"At the start of each {step}, between the reservoir's limits.",
            labels=cautions(case, ["inflow", "evaporation", "storage_limits", "area", "dates"]),
            charts=[*draw.all_storage(), *map(draw.storage, case.reservoirs)],
        ),
        Section(
            id="outflow",
            title="Reservoir outflow",
            caption="What passes each dam, through its outlet or as spill.",
            labels=cautions(case, ["inflow", "release_limits", "dates"]),
            charts=[draw.outflow(each) for each in case.reservoirs],
        ),
        Section(
            id="energy",
            title="Energy",
            caption=f"What each plant makes of its release and its head{', and what each pump uses' * bool(pumps)}.",
            labels=cautions(case, ["inflow", "dates"]),
            charts=[draw.energy(each) for each in case.reservoirs if each.id in result.energy] + pumps,
        ),
        Section(
            id="links",
            title="Links",
            caption="What enters each canal, outside source or export, before any loss.",
            labels=cautions(case, ["inflow", "layout", "dates"]),
            charts=[draw.link(link) for link in case.links],
        ),
        Section(
            id="flow",
            title="River flow",
            caption=f"What stays in the river where it has {limits}, and where it leaves the system.",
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
        self.case, self.result, self.time = case, result, TimeAxis(case.timeline)
        self.plan, self.colours = PlanSeries(case, result), node_colours(case)
        self.shown = self.plan.shown

    def all_supply(self) -> list[Chart]:
        if len(self.case.demands) <= MANY:
            return []
        wanted, short = (self.plan.total(each.values()) for each in (self.plan.demand, self.plan.shortage))
        return [Chart(title="All demands", figure=self._served(wanted, wanted - short, short, GREY))]

    def all_storage(self) -> list[Chart]:
        if len(self.case.reservoirs) <= MANY:
            return []
        traces = [self.time.at_edges("Storage", self.shown.volumes(self.plan.storage), INK)]
        return [Chart(title="All reservoirs", figure=self.time.figure(traces, self.shown.volume_unit))]

    def supply(self, demand: Demand) -> Chart:
        plan, colour = self.plan, table_colours(self.case, "demand")[demand.id]
        drawn = self._served(plan.demand[demand.id], self.result.supply[demand.id], plan.shortage[demand.id], colour)
        served = self.result.reliability[demand.id]
        short = f"{percent(served.volumetric_reliability)} supplied, short {self._during(served.failed_steps)}"
        notes = [f"Priority {demand.priority}"] if demand.priority else []
        notes.append(short if served.failed_steps else "Never short")
        return Chart(title=demand.label, note=". ".join(notes), figure=drawn)

    def storage(self, reservoir: Reservoir) -> Chart:
        storage, unit = self.shown.volumes(self.result.storage[reservoir.id]), self.shown.volume_unit
        traces = [self.time.at_edges("Storage", storage, self.colours[reservoir.id])]
        limits = (("Maximum", reservoir.max_storage, GREY), ("Minimum", reservoir.min_storage, VERMILION))
        for name, limit, colour in limits:
            # A step's limit holds at its end.
            at_end = self.case.timeline.at_end(limit)
            values = np.append(np.nan if np.ptp(at_end) else at_end[0], at_end)
            traces.append(self.time.at_edges(name, values, colour, width=1, dash="dash"))
        note = f"From {number(round(storage.min(), 6))} to {number(storage.max())} {unit}"
        return Chart(title=reservoir.label, note=note, figure=self.time.figure(traces, unit))

    def outflow(self, reservoir: Reservoir) -> Chart:
        release, spill = self.result.release[reservoir.id], self.result.spill[reservoir.id]
        colour, shown, least = self.colours[reservoir.id], self.shown, self.plan.given.flow(reservoir.min_release)
        traces = [
            self.time.stacked("Release", shown.flows(release), colour, has_peaks=True),
            self.time.stacked("Spill", shown.flows(spill), tint(colour, 0.3), has_peaks=any(spill)),
        ]
        traces += self._upper_limit("Outlet limit", self.plan.outlet_limit(reservoir), release)
        if least.any():
            traces.append(self._line("Minimum release", least, VERMILION, dash="dash"))
        note = (
            f"{number(shown.volume(sum(release)))} {shown.volume_unit} released, "
            f"{number(round(shown.volume(sum(spill)), 4))} spilled"
        )
        return Chart(title=reservoir.label, note=note, figure=self.time.figure(traces, shown.flow_unit))

    def energy(self, reservoir: Reservoir) -> Chart:
        energy, power = self.result.energy[reservoir.id], self.result.power[reservoir.id]
        yearly = number(sum(energy) / self.shown.years)
        traces = [self.time.stacked("Energy", energy, self.colours[reservoir.id])]
        return Chart(
            title=reservoir.label,
            note=f"{yearly} GWh a year, at {number(min(power))} to {number(max(power))} MW",
            figure=self.time.figure(traces, f"GWh / {self.case.timeline.noun}"),
        )

    def pumping(self, link: Link) -> Chart:
        energy = self.result.pump_energy[link.id]
        traces = [self.time.stacked("Pumping energy", energy, link_colours(self.case)[link.id])]
        return Chart(
            title=link.label,
            note=f"Uses {number(sum(energy) / self.shown.years)} GWh a year",
            figure=self.time.figure(traces, f"GWh / {self.case.timeline.noun}"),
        )

    def link(self, link: Link) -> Chart:
        flow, (least, notes) = self.plan.flow(link), self._min_flow(link)
        traces = [self._line("Flow", flow, link_colours(self.case)[link.id], width=1.2), *least]
        traces += self._upper_limit("Capacity", self.plan.given.flow(link.capacity), flow)
        note = ". ".join([route(self.case, link), *notes])
        return Chart(title=link.label, note=note, figure=self.time.figure(traces, self.shown.flow_unit))

    def flow(self, node: Node) -> Chart:
        flow, (least, notes) = self.plan.flow(node), self._min_flow(node)
        traces, unit = [self._line("Flow", flow, self.colours[node.id], width=1.2), *least], self.shown.flow_unit
        if node.max_flow is not None:
            excess = self.plan.excess(node)
            traces += self._upper_limit("Flood limit", self.plan.given.flow(node.max_flow), flow)
            traces += self._marks("Exceeded", excess, flow, "triangle-up")
            steps = int(np.count_nonzero(excess))
            notes.append(f"Flood limit exceeded {self._during(steps)}" if steps else "Flood limit always kept")
        # Floods would otherwise press the minimum flat against the axis.
        if flow.min() > 0 and flow.max() > 20 * self.plan.given.flow(node.min_flow).max() > 0:
            drawn = self.time.figure(traces, f"{unit} (log)", type="log", dtick=1)
        else:
            drawn = self.time.figure(traces, unit)
        return Chart(title=f"Below {node.label}", note=". ".join(notes) or "No minimum flow", figure=drawn)

    def convergence(self) -> list[Chart]:
        result, measure = self.result, self.shown.objective
        evaluations = [max(used, 1) for used in result.convergence.evaluations]
        objective = np.array([measure.of(each) for each in result.convergence.objective])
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
            reference = [measure.of(result.reference)] * len(evaluations)
            traces.append(line | {"name": "Reference, not proven", "y": reference, "line": dotted})
        if result.bound is not None:
            bound, dashed = measure.of(result.bound), {"color": INK, "width": 1, "dash": "dash"}
            traces.append(line | {"name": bound_name(result), "y": [bound] * len(evaluations), "line": dashed})
            size = np.maximum(np.abs(objective), abs(bound))
            gap = np.maximum(100 * np.abs(objective - bound) / np.where(size > 0, size, 1), 1e-5)
            drawn = figure([line | {"name": "Gap", "y": gap.tolist()}], x_axis, "% (log scale)", type="log", dtick=1)
            charts.append(Chart(title="Gap", figure=drawn))
        drawn = figure(traces, x_axis, measure.unit, rangemode="normal", hoverformat=",.7~r", exponentformat="SI")
        return [Chart(title=measure.name, figure=drawn), *charts]

    def _served(self, wanted: Floats, supply: Values, short: Floats, colour: str) -> Json:
        traces = [
            self.time.stacked("Released", self.shown.flows(supply), tint(colour)),
            self.time.stacked("Shortage", self.shown.flows(short), VERMILION),
            self._line("Demand", wanted, colour, width=0.3 if len(wanted) > 120 else 1.2),
        ]
        return self.time.figure(traces, self.shown.flow_unit)

    def _min_flow(self, channel: Channel) -> tuple[list[Json], list[str]]:
        """Its traces and its note, if there is one."""
        if not has_min_flow(channel):
            return [], []
        missed = self.plan.missed(channel)
        line = self._line("Minimum flow", self.plan.given.flow(channel.min_flow), INK, dash="dash")
        steps = int(np.count_nonzero(missed))
        note = f"Minimum missed {self._during(steps)}" if steps else "Minimum always met"
        return [line, *self._marks("Missed", missed, self.plan.flow(channel), "x")], [note]

    def _upper_limit(self, name: str, limit: Floats, flow: Values) -> list[Json]:
        highest = _FAR_ABOVE * self.shown.flows(flow).max()
        if self.shown.flows(limit).min() > highest:
            return []
        # A limit that is lifted for part of the year leaves a break in the line.
        near = np.where(self.shown.flows(limit) > 100 * highest, np.nan, limit)
        return [self._line(name, near, GREY, dash="dash")]

    def _marks(self, name: str, breach: Floats, flow: Floats, symbol: str) -> list[Json]:
        """At each step with a breach; if those are many, at the worst step of the worst spells."""
        steps = np.flatnonzero(breach).tolist()
        if len(steps) > _MOST_MARKS:
            worst = [start + int(breach[start:end].argmax()) for start, end in spells(breach > 0)]
            steps = sorted(sorted(worst, key=lambda step: -breach[step])[:_MOST_MARKS])
            name = f"{name} (worst of a spell)"
        return [self.time.marks(name, steps, self.shown.flows(flow)[steps], symbol)] if steps else []

    def _line(self, name: str, mcm: Values, colour: str, width: float = 1.0, dash: str = "solid") -> Json:
        return self.time.steps(name, self.shown.flows(mcm), colour, width, dash)

    def _during(self, steps: int) -> str:
        return f"{'on' if self.case.timeline.noun == 'day' else 'in'} {self.shown.steps(steps)}"
