"""The charts of a system's tables."""

from collections.abc import Sequence

from mirab.figures.chart import FLOW_UNIT, MANY, Chart, Section, Timeline, month_figure
from mirab.figures.colours import table_colours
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
            charts=_charts(case, table, unit, [each for each in owners if each.id in getattr(case.tables, table)]),
        )
        for table, title, unit, owners in tables
        if getattr(case.tables, table)
    ]


def _charts(case: Case, table: TableName, unit: str, owners: Sequence[Element]) -> list[Chart]:
    if len(owners) <= MANY:
        return [_chart(case, table, unit, owners)]
    return [_chart(case, table, unit, [each]).model_copy(update={"title": each.label}) for each in owners]


def _chart(case: Case, table: TableName, unit: str, owners: Sequence[Element]) -> Chart:
    given: dict[str, list[float]] = {each.id: getattr(case.tables, table)[each.id] for each in owners}
    colours = table_colours(case, table)
    series = [(owner.label, given[owner.id], colours[owner.id]) for owner in owners]
    total = 12 * sum(sum(case.horizon.expand(values)) for values in given.values()) / case.months
    note = f"{number(total)} MCM a year in all" if unit == FLOW_UNIT else ""
    if all(len(values) == 12 for values in given.values()):
        return Chart(title="The same each year", note=note, figure=month_figure(series, case.calendar, unit))
    time = Timeline(case.horizon)
    traces = [time.steps(name, case.horizon.expand(values), colour) for name, values, colour in series]
    return Chart(title=str(case.horizon), note=note, figure=time.figure(traces, unit))
