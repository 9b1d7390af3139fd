"""The charts of a system's tables."""

from collections.abc import Sequence
from itertools import cycle

from mirab.figures.chart import (
    COLOURS,
    FLOW_UNIT,
    Chart,
    Section,
    Timeline,
    month_figure,
)
from mirab.figures.labels import cautions
from mirab.model.case import Case, Element, TableName
from mirab.words import number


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
        (owner.label, given[owner.id], colour) for owner, colour in zip(owners, cycle(COLOURS)) if owner.id in given
    ]
    total = 12 * sum(sum(case.horizon.expand(values)) for values in given.values()) / case.months
    note = f"{number(total)} MCM a year in all" if unit == FLOW_UNIT else ""
    if all(len(values) == 12 for values in given.values()):
        return Chart(title="The same each year", note=note, figure=month_figure(series, case.calendar, unit))
    time = Timeline(case.horizon)
    traces = [time.steps(name, case.horizon.expand(values), colour) for name, values, colour in series]
    return Chart(title=str(case.horizon), note=note, figure=time.figure(traces, unit))
