"""The charts of a system's tables."""

from collections.abc import Sequence
from itertools import cycle

from mirab.figures.chart import (
    BLUE,
    FLOW_UNIT,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    Chart,
    Section,
    Timeline,
    axis_title,
    figure,
    plain,
    rounded,
)
from mirab.figures.labels import cautions
from mirab.model.case import Case, Element, TableName
from mirab.model.months import MONTH_NAMES
from mirab.words import number

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY)


def input_sections(case: Case) -> list[Section]:
    tables: list[tuple[TableName, str, str, Sequence[Element]]] = [
        ("inflow", "Inflow", FLOW_UNIT, case.inflows),
        ("demand", "Demand", FLOW_UNIT, case.demands),
        ("evaporation", "Net evaporation", "m / month", case.reservoirs),
        ("benefit", "Benefit of a release", "benefit units / MCM", case.reservoirs),
    ]
    return [
        Section(
            id=table,
            title=title,
            caption="",
            labels=cautions(case, [table]),
            charts=[_chart(case, table, unit, owners)],
        )
        for table, title, unit, owners in tables
        if getattr(case.tables, table)
    ]


def _chart(case: Case, table: TableName, unit: str, owners: Sequence[Element]) -> Chart:
    given: dict[str, list[float]] = getattr(case.tables, table)
    series = [
        (owner.label, given[owner.id], colour) for owner, colour in zip(owners, cycle(_COLOURS)) if owner.id in given
    ]
    total = 12 * sum(sum(case.horizon.expand(values)) for values in given.values()) / case.months
    note = f"{number(total)} MCM a year in all" if unit == FLOW_UNIT else ""
    if all(len(values) == 12 for values in given.values()):
        months = MONTH_NAMES[case.calendar]
        line = {"type": "scatter", "mode": "lines+markers", "x": months}
        traces = [
            line | {"name": plain(name), "y": rounded(values), "line": {"color": colour}}
            for name, values, colour in series
        ]
        x_axis = {"title": axis_title("Month"), "fixedrange": True, "showgrid": False}
        x_axis |= {"tickvals": months, "ticktext": [month[:3] for month in months]}
        return Chart(title="The same each year", note=note, figure=figure(traces, x_axis, unit))
    time = Timeline(case.horizon)
    traces = [time.steps(name, case.horizon.expand(values), colour) for name, values, colour in series]
    return Chart(title=str(case.horizon), note=note, figure=time.figure(traces, unit))
