"""This month's advice, and the months to come."""

import numpy as np

from mirab.figures.chart import Chart, Section
from mirab.figures.colours import Colours, dash_of, node_colours, table_colours, tint
from mirab.figures.studies.report import StudyReport, TitledTable, node_names
from mirab.figures.time_axis import TimeAxis
from mirab.model.case import Case
from mirab.model.timeline import Timeline
from mirab.planning.result import Series
from mirab.studies.orders import OutlookOrder
from mirab.studies.results import OutlookResult
from mirab.words import count, number, percent


def report(case: Case, order: OutlookOrder, result: OutlookResult) -> StudyReport:
    time, advice, names = TimeAxis(Timeline.of_months(order.period(case))), result.advice, node_names(case)
    colours = node_colours(case)
    demands = {demand.id: demand.label for demand in case.demands}
    source = (
        f"your {count(result.traces, 'forecast trace')}" if order.traces else f"{result.traces} years of the record"
    )
    policy = "the rule that was given" if order.rule else "the standard operating policy, which never holds water back"
    risks = [("a shortage", result.any_shortage_chance)] if demands else []
    risks += (
        [("a missed minimum flow at any one place", np.max([*result.missed_flow_chance.values()], axis=0))]
        if result.missed_flow_chance
        else []
    )
    sentences = [
        f"This follows {policy}. The releases are for a median inflow of {number(sum(advice.inflow.values()))} MCM.",
        f"The chances are shares of {source}, each taken as equally likely.",
        *(
            f"The chance of {risk} is highest in {result.months[int(np.argmax(chances))]}, at {percent(max(chances))}."
            if max(chances)
            else f"No trace brings {risk.removesuffix(' at any one place')}."
            for risk, chances in risks
        ),
    ]

    def chances(title: str, series: Series, labels: dict[str, str], colours: Colours) -> list[Chart]:
        lines = [
            time.steps(labels[name], 100 * np.array(values), colours[name], 1.8, dash_of(index))
            for index, (name, values) in enumerate(series.items())
        ]
        return [Chart(title=title, figure=time.figure(lines, "% of traces", range=[0, 102]))] if lines else []

    return StudyReport(
        headline=_headline(
            order.month, sum(advice.supply.values()), sum(advice.demand.values()), sum(advice.release.values())
        ),
        sentences=sentences,
        tables=[
            TitledTable(
                title=f"Allocations for {order.month}",
                columns=["Demand", "Wanted (MCM)", "Allocated (MCM)", "Share"],
                rows=[
                    [
                        label,
                        number(wanted),
                        number(advice.supply[name]),
                        percent(min(advice.supply[name] / wanted, 1)) if wanted else "",
                    ]
                    for (name, label), wanted in zip(demands.items(), advice.demand.values(), strict=True)
                ],
            ),
            TitledTable(
                title=f"Releases for {order.month}",
                columns=["Reservoir", "Storage now (MCM)", "Release (MCM)", "Spill (MCM)", "Storage after (MCM)"],
                rows=[
                    [
                        names[lake],
                        *(
                            number(round(each[lake], 6))
                            for each in (order.storages, advice.release, advice.spill, advice.storage)
                        ),
                    ]
                    for lake in advice.release
                ],
            ),
        ],
        sections=[
            Section(
                id="fan",
                title="Storage",
                caption="The median, within the middle half and nine tenths of the traces.",
                labels=[],
                charts=[
                    Chart(title=names[lake], figure=_fan(time, fan, colours[lake]))
                    for lake, fan in result.storage.items()
                ],
            ),
            Section(
                id="chances",
                title="Chances by month",
                caption="Rationing under the rule counts as a shortage, however slight.",
                labels=[],
                charts=[
                    *chances("Of a shortage", result.shortage_chance, demands, table_colours(case, "demand")),
                    *chances("Of a missed minimum flow", result.missed_flow_chance, names, colours),
                    *chances("Of spill from a full lake", result.spill_chance, names, colours),
                ],
            ),
        ],
    )


def _headline(month: str, supply: float, demand: float, release: float) -> str:
    if not demand:
        return f"In {month}, release {number(round(release, 6))} MCM in all."
    if supply >= demand * (1 - 1e-5):
        return f"In {month}, supply every demand in full: {number(demand)} MCM."
    return f"In {month}, supply {percent(supply / demand)} of the demand: {number(supply)} of {number(demand)} MCM."


def _fan(time: TimeAxis, fan: dict[int, list[float]], colour: str) -> dict[str, object]:
    traces = []
    for low, high, opacity in ((5, 95, 0.15), (25, 75, 0.3)):
        band: dict[str, object] = {"fill": "tonexty", "fillcolor": tint(colour, opacity), "legendgroup": str(low)}
        band["meta"] = {"column": f"{high}%"}
        traces.append(time.at_edges(f"{low}%", fan[low], colour, 0) | {"showlegend": False, "legendgroup": str(low)})
        traces.append(time.at_edges(f"{low}% to {high}%", fan[high], colour, 0) | band)
    return time.figure([*traces, time.at_edges("Median", fan[50], colour, 2)], "MCM")
