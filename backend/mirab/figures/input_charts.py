"""The charts of a system's tables, and of its storage limits where they vary. They show the numbers as typed."""

from collections.abc import Mapping, Sequence

import numpy as np

from mirab.figures.chart import (
    MANY,
    Chart,
    Json,
    Section,
    axis_title,
    figure,
    month_figure,
    plain,
    rounded,
    with_charts,
)
from mirab.figures.colours import GREY, VERMILION, table_colours
from mirab.figures.labels import cautions
from mirab.figures.measures import Measures
from mirab.figures.time_axis import TimeAxis
from mirab.model.calendars import first_day
from mirab.model.case import QUANTITIES, Case, Element, Quantity, Reservoir, TableName
from mirab.model.months import MONTH_NAMES, Calendar
from mirab.model.quantities import Quantities
from mirab.model.timeline import Timeline, Varying, extremes, is_by_step
from mirab.words import number

Line = tuple[str, Varying, str]
"""A name, its values and its colour."""

_TITLES: dict[TableName, str] = {
    "inflow": "Inflow",
    "demand": "Demand",
    "evaporation": "Net evaporation",
    "benefit": "Benefit of a release",
    "price": "Energy price",
}
# A year without a leap day in either calendar.
_COMMON_YEAR = 1401


def input_sections(case: Case) -> list[Section]:
    sections = [
        Section(id=table, title=title, caption="", labels=cautions(case, [table]), charts=_table_charts(case, table))
        for table, title in _TITLES.items()
    ]
    limits = Section(
        id="storage-limits",
        title="Storage limits",
        caption="Where they vary in time. A limit holds at the end of each step.",
        labels=cautions(case, ["storage_limits"]),
        charts=[_limits_chart(case, each) for each in case.reservoirs if _has_varying_limits(each)],
    )
    return with_charts([*sections, limits])


def _table_charts(case: Case, table: TableName) -> list[Chart]:
    owners = [each for each in case.owners(table) if each.id in getattr(case.tables, table)]
    if len(owners) <= MANY:
        return [_table_chart(case, table, owners)] if owners else []
    return [_table_chart(case, table, [each]).model_copy(update={"title": each.label}) for each in owners]


def _table_chart(case: Case, table: TableName, owners: Sequence[Element]) -> Chart:
    given, colours, shown = getattr(case.tables, table), table_colours(case, table), Measures(case)
    chart = _chart(case, QUANTITIES[table], [(each.label, given[each.id], colours[each.id]) for each in owners])
    if QUANTITIES[table] == "flow":
        total = sum(shown.a_year(Quantities(case).flow(given[each.id])) for each in owners)
        chart.note = f"{number(total)} {shown.volume_unit} a year in all"
    return chart


def _has_varying_limits(reservoir: Reservoir) -> bool:
    return any(len(set(extremes(limit))) > 1 for limit in (reservoir.min_storage, reservoir.max_storage))


def _limits_chart(case: Case, reservoir: Reservoir) -> Chart:
    lines = [("Maximum", reservoir.max_storage, GREY), ("Minimum", reservoir.min_storage, VERMILION)]
    chart = _chart(case, "storage", lines)
    return chart.model_copy(update={"title": reservoir.label, "note": chart.title})


def _chart(case: Case, quantity: Quantity, lines: Sequence[Line]) -> Chart:
    timeline, shown = case.timeline, Measures(case)
    dated = any(is_by_step(values) for _, values, _ in lines)
    unit = {
        "storage": shown.volume_unit,
        "flow": shown.flow_unit,
        "depth": f"{case.units.depth} / {timeline.noun if dated else 'month'}",
        "value": f"benefit units / {shown.volume_unit}",
        "price": "benefit units / MWh",
    }[quantity]
    if dated:
        time, sample = TimeAxis(timeline), {"storage": timeline.at_end, "depth": timeline.total}.get(quantity)
        traces = [time.steps(name, (sample or timeline.mean)(values), colour) for name, values, colour in lines]
        return Chart(title=str(timeline), figure=time.figure(traces, unit))
    if any(isinstance(values, Mapping) for _, values, _ in lines):
        return Chart(title="The same each year", figure=_day_figure(lines, case.calendar, unit))
    months = [(name, np.broadcast_to(np.array(values, float), 12), colour) for name, values, colour in lines]
    return Chart(title="The same each year", figure=month_figure(months, case.calendar, unit))


def _day_figure(lines: Sequence[Line], calendar: Calendar, unit: str) -> Json:
    """Over the days of a year, for points that are joined from day to day."""
    year = Timeline(int(first_day(np.array([12 * _COMMON_YEAR]), calendar)[0]), 365, "day", calendar)
    line = {"type": "scatter", "mode": "lines", "x": [date[5:] for date in year.dates]}
    traces = [
        line | {"name": plain(name), "y": rounded(year.mean(values)), "line": {"color": colour}}
        for name, values, colour in lines
    ]
    x_axis = {"type": "category", "title": axis_title("Day of the year"), "fixedrange": True, "showgrid": False}
    firsts = [f"{month:02d}-01" for month in range(1, 13)]
    return figure(traces, x_axis | {"tickvals": firsts, "ticktext": [name[:3] for name in MONTH_NAMES[calendar]]}, unit)
