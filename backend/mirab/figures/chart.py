"""The parts that every chart is made of. Figures are plain Plotly JSON.

A trace's `meta` may name its `column`, and what runs `across`, for the file of the chart's numbers.
"""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from mirab.arrays import Floats
from mirab.figures.colours import GREY, GRID, VERMILION
from mirab.figures.labels import Label
from mirab.model.months import LAST_MONTH, MONTH_NAMES, Calendar, Horizon, month_label

Json = dict[str, Any]
Values = Sequence[float] | Floats

FLOW_UNIT = "MCM / month"
# With more elements of a kind, the page shows one at a time, after a chart of them all.
MANY = 6

# Up to here, months are wide enough to be bars.
_MOST_BARS = 36
_BAR_MILLISECONDS = 26 * 86_400_000


class Chart(BaseModel):
    title: str
    note: str = ""
    figure: Json


class Section(BaseModel):
    id: str
    title: str
    caption: str
    labels: list[Label]
    charts: list[Chart]


def with_charts(sections: list[Section]) -> list[Section]:
    return [section for section in sections if section.charts]


def figure(traces: list[Json], x_axis: Json, y_title: str, **y_axis: Any) -> Json:
    axis = {"gridcolor": GRID, "linecolor": GRID, "zerolinecolor": GRID, "automargin": True}
    upright = {"title": axis_title(y_title), "rangemode": "tozero", "fixedrange": True, "separatethousands": True}
    return {
        "data": traces,
        "layout": {
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": GREY},
            "margin": {"l": 58, "r": 12, "t": 28, "b": 40},
            "paper_bgcolor": "#ffffff",
            "plot_bgcolor": "#ffffff",
            "hovermode": "x unified",
            "barmode": "stack",
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
            "xaxis": axis | x_axis,
            "yaxis": axis | upright | {"exponentformat": "none", "hoverformat": ",.5~r"} | y_axis,
        },
    }


def axis_title(text: str) -> Json:
    return {"text": text, "standoff": 6, "font": {"size": 12}}


def plain(name: str) -> str:
    """Plotly reads tags and links in its text."""
    return html.escape(name, quote=False)


def month_figure(lines: Sequence[tuple[str, Values, str]], calendar: Calendar, y_title: str) -> Json:
    """Named, coloured lines over the twelve months of a year."""
    months = MONTH_NAMES[calendar]
    line = {"type": "scatter", "mode": "lines+markers", "x": months}
    traces = [
        line | {"name": plain(name), "y": rounded(values), "line": {"color": colour}} for name, values, colour in lines
    ]
    x_axis = {"title": axis_title("Month"), "fixedrange": True, "showgrid": False}
    return figure(traces, x_axis | {"tickvals": months, "ticktext": [month[:3] for month in months]}, y_title)


def rounded(values: Values) -> list[float | None]:
    return [None if value != value else float(f"{value:.7g}") for value in np.asarray(values, dtype=float).tolist()]


class Timeline:
    """Draws series against the months of a horizon."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        # The start of each month, then the end of the last.
        self.edges = [f"{month_label(month)}-01" for month in horizon.months]
        end = horizon.months.stop
        self.edges.append(f"{month_label(end)}-01" if end <= LAST_MONTH else "9999-12-31")

    def figure(self, traces: list[Json], y_title: str = FLOW_UNIT, **y_axis: Any) -> Json:
        # Numbers, not names, so that Solar Hijri months are never shown as Gregorian ones.
        stops = [{"dtickrange": [None, "M11"], "value": "%Y-%m"}, {"dtickrange": ["M12", None], "value": "%Y"}]
        title = "Month (Solar Hijri)" if self.horizon.calendar == "solar_hijri" else "Month"
        x_axis: Json = {"type": "date", "title": axis_title(title), "hoverformat": "%Y-%m"}
        x_axis |= {"range": [self.edges[0], self.edges[-1]], "tickformatstops": stops, "showgrid": False}
        x_axis |= {"minallowed": self.edges[0], "maxallowed": self.edges[-1], "ticks": "outside", "tickcolor": GRID}
        # A label names the month or year that it stands under, not the edge before it.
        x_axis |= {"ticklabelmode": "period", "nticks": 10 if self.horizon.length > 12 else 6}
        if self.horizon.length < 6:
            x_axis["dtick"] = "M1"
        return figure(traces, x_axis, y_title, **y_axis)

    def stacked(self, name: str, values: Values, colour: str) -> Json:
        if self.horizon.length <= _MOST_BARS:
            return self._monthly(name, values) | {
                "type": "bar",
                "width": _BAR_MILLISECONDS,
                "marker": {"color": colour},
            }
        style = {"stackgroup": "volumes", "fillcolor": colour, "line": {"width": 0, "shape": "hvh", "color": colour}}
        return self._monthly(name, values) | style | {"mode": "lines"}

    def steps(self, name: str, values: Values, colour: str, width: float = 1.0, dash: str = "solid") -> Json:
        line = {"color": colour, "width": width, "dash": dash, "shape": "hvh"}
        lone = {"mode": "markers", "marker": {"color": colour}} if self.horizon.length == 1 else {}
        return self._monthly(name, values) | {"mode": "lines", "line": line} | lone

    def marks(self, name: str, months: Sequence[int], values: Values) -> Json:
        marker = {"color": VERMILION, "size": 7, "symbol": "x"}
        return self._monthly(name, values) | {"x": [self.edges[m] for m in months], "mode": "markers", "marker": marker}

    def at_edges(self, name: str, values: Values, colour: str, width: float = 1.5, dash: str = "solid") -> Json:
        line = {"color": colour, "width": width, "dash": dash}
        return {
            "type": "scatter",
            "mode": "lines",
            "name": plain(name),
            "meta": {"across": "Start of month"},
            "x": self.edges,
            "y": rounded(values),
            "line": line,
        }

    def _monthly(self, name: str, values: Values) -> Json:
        trace = {"type": "scatter", "name": plain(name), "x": self.edges[:-1], "y": rounded(values)}
        return trace | {"xperiod": "M1", "xperiodalignment": "middle"}
