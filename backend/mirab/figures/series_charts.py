"""What was read from a file, in a table and in charts."""

import numpy as np
from pydantic import BaseModel

from mirab.figures.chart import Chart, Section, month_figure
from mirab.figures.colours import GREY, table_colours
from mirab.figures.labels import Label, sources
from mirab.figures.summary import Table
from mirab.figures.time_axis import TimeAxis
from mirab.model.case import Case
from mirab.model.dataset import Data, owners
from mirab.model.months import Horizon
from mirab.model.series import MonthlySeries
from mirab.model.timeline import Timeline
from mirab.words import number

_MOST_DRAWN = 24


class Overview(BaseModel):
    table: Table
    sections: list[Section]
    labels: list[Label]


def overview(data: Data, system: Case) -> Overview:
    names, colours = owners(system, data.table), table_colours(system, data.table)
    found = [series.model_copy(update={"name": names.get(element, element)}) for element, series in data.series.items()]
    labels = sources(data.provenance())
    return Overview(
        table=series_table(found),
        sections=_sections(found, [colours.get(element, GREY) for element in data.series], labels),
        labels=labels,
    )


def series_table(found: list[MonthlySeries]) -> Table:
    rows = []
    for series in found:
        values, (start, end) = series.array, series.known_span()
        known = values[~np.isnan(values)]
        period = f"{series.label(start)} to {series.label(end - 1)}" if end else "none"
        year = number(float(series.monthly_means().sum())) if not np.isnan(series.monthly_means()).any() else ""
        figures = (
            f"{len(known):,}",
            f"{end - start - len(known):,}",
            f"{len(series.filled):,}",
            number(known.sum(), 7),
        )
        rows.append([series.name, period, *figures, year, series.unit])
    return Table(columns=["Series", "Period", "Months", "Gaps", "Filled", "Total", "Mean year", "Unit"], rows=rows)


def _sections(found: list[MonthlySeries], colours: list[str], labels: list[Label]) -> list[Section]:
    drawn = found[:_MOST_DRAWN]
    more = f" The first {_MOST_DRAWN} of {len(found)} series are drawn." if len(found) > _MOST_DRAWN else ""
    records, means = [], []
    for unit in ("MCM", "m"):
        group = [(series, colour) for series, colour in zip(drawn, colours, strict=False) if series.unit == unit]
        if group:
            lines = [(series.name, series.monthly_means(), colour) for series, colour in group]
            title = "Volumes" if unit == "MCM" else "Depths"
            means.append(Chart(title=title, figure=month_figure(lines, group[0][0].calendar, f"{unit} / month")))
            if dated := [pair for pair in group if pair[0].dating == "dated"]:
                records.append(Chart(title=title, figure=_record(dated, _horizon(drawn), f"{unit} / month")))
    sections = [
        Section(
            id="record",
            title="Month by month",
            caption=f"A break in a line is a gap.{more}",
            labels=labels,
            charts=records,
        ),
        Section(
            id="means",
            title="Monthly means",
            caption="Check that the wet season is where it should be.",
            labels=labels,
            charts=means,
        ),
    ]
    return [section for section in sections if section.charts]


def _horizon(found: list[MonthlySeries]) -> Horizon:
    dated = [series for series in found if series.dating == "dated"]
    first = min(series.first for series in dated)
    return Horizon(first, max(series.first + len(series.values) for series in dated) - first, dated[0].calendar)


def _record(group: list[tuple[MonthlySeries, str]], horizon: Horizon, unit: str) -> dict[str, object]:
    time, traces = TimeAxis(Timeline.of_months(horizon)), []
    for series, colour in group:
        values = np.full(horizon.length, np.nan)
        values[series.months - horizon.first] = series.array
        traces.append(time.steps(series.name, values, colour, width=1.2))
        if filled := [series.first - horizon.first + position for position in sorted(series.filled)]:
            traces.append(time.marks("Filled", filled, values[filled]))
    return time.figure(traces, unit)
