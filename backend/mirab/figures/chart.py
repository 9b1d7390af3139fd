"""The parts that every chart is made of. Figures are plain Plotly JSON.

A trace's `meta` may name its `column`, and what runs `across`, for the file of the chart's numbers.
"""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from mirab.figures.colours import GREY, GRID
from mirab.figures.labels import Label
from mirab.figures.measures import Values
from mirab.model.months import MONTH_NAMES, Calendar

Json = dict[str, Any]

# With more elements of a kind, the page shows one at a time, after a chart of them all.
MANY = 6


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


def rounded(values: Values, digits: int = 7) -> list[float | None]:
    """To so many significant digits, with None for NaN."""
    given = np.asarray(values, dtype=float)
    size = np.abs(given)
    places = digits - 1 - np.floor(np.log10(size, out=np.zeros_like(size), where=size > 0))
    # Only whole powers of ten are exact, and only with those is the result a short decimal.
    up, down = 10 ** np.clip(places, 0, 22), 10 ** np.clip(-places, 0, 22)
    short = np.round(given * up / down) * down / up + 0.0
    return [None if value != value else value for value in short.tolist()]
