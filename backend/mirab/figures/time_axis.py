"""Series drawn against the steps of a timeline.

Plotly's own Persian calendar has other leap years than Mirab's. So a Solar Hijri month is drawn over the Gregorian
month that has the same numbers, with its days spread evenly across it, and each point carries its true date.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mirab.arrays import Floats
from mirab.figures.chart import Json, axis_title, figure, plain, rounded
from mirab.figures.colours import GRID, VERMILION
from mirab.figures.measures import Values
from mirab.model.calendars import first_day, month_lengths, month_of
from mirab.model.months import LAST_MONTH
from mirab.model.timeline import Timeline, day_labels

# Up to here, steps are wide enough to be bars.
_MOST_BARS = 36
_BAR_SHARE = 0.85
_MOST_PIXELS = 1000
_DAY = 86_400_000
# Zoomed to fewer months than this, Plotly puts ticks between months.
_MONTHS_FOR_TICKS = 6
_LAST_DAY = int(first_day(np.array([LAST_MONTH + 1]), "gregorian")[0]) - 1


class TimeAxis:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        # Plotly can count these steps itself, which spares a date for every point.
        self._even = timeline.calendar == "gregorian" and timeline.step not in ("month", "dekad")
        self._edges = self._places(timeline.edges.astype(float))

    def figure(self, traces: list[Json], y_title: str, **y_axis: Any) -> Json:
        timeline, (start, end) = self.timeline, _dates(self._edges[[0, -1]])
        by_day = timeline.calendar == "gregorian" and not timeline.monthly
        # Numbers, not names, so that Solar Hijri months are never shown as Gregorian ones.
        stops = [{"dtickrange": [None, 15 * _DAY], "value": "%Y-%m-%d"}] if by_day else []
        stops += [{"dtickrange": [None, "M11"], "value": "%Y-%m"}, {"dtickrange": ["M12", None], "value": "%Y"}]
        title = ("Month" if timeline.monthly else "Date") + (
            "" if timeline.calendar == "gregorian" else " (Solar Hijri)"
        )
        x_axis: Json = {
            "type": "date",
            "title": axis_title(title),
            "hoverformat": "%Y-%m-%d" if self._even else "%Y-%m",
        }
        x_axis |= {"range": [start, end], "tickformatstops": stops, "showgrid": False}
        x_axis |= {"minallowed": start, "maxallowed": end, "ticks": "outside", "tickcolor": GRID}
        # A label names the day, month or year that it stands under, not the edge before it.
        x_axis |= {"ticklabelmode": "period", "nticks": 10 if timeline.horizon.length > 12 else 6}
        drawn = figure(traces, x_axis | self._few_ticks(by_day), y_title, **y_axis)
        drawn["layout"]["meta"] = {"least_months": 1 if by_day else _MONTHS_FOR_TICKS}
        return drawn

    def stacked(self, name: str, values: Values, colour: str, *, has_peaks: bool = False) -> Json:
        """Peaks get an outline where a step is narrower than a pixel, since a fill alone would hide them."""
        if self.timeline.length <= _MOST_BARS:
            widths = (_BAR_SHARE * _DAY * np.diff(self._edges)).round().tolist()
            return self._by_step(name, values) | {"type": "bar", "width": widths, "marker": {"color": colour}}
        line = {"width": int(has_peaks and self.timeline.length > _MOST_PIXELS), "shape": "hvh", "color": colour}
        style = {"stackgroup": "volumes", "fillcolor": colour, "line": line}
        return self._by_step(name, values) | style | {"mode": "lines"}

    def steps(self, name: str, values: Values, colour: str, width: float = 1.0, dash: str = "solid") -> Json:
        line = {"color": colour, "width": width, "dash": dash, "shape": "hvh"}
        lone = {"mode": "markers", "marker": {"color": colour}} if self.timeline.length == 1 else {}
        return self._by_step(name, values) | {"mode": "lines", "line": line} | lone

    def marks(self, name: str, steps: Sequence[int], values: Values, symbol: str = "x") -> Json:
        trace = self._by_step(name, values) | {"mode": "markers"}
        if self._even:
            del trace["x0"], trace["dx"]
            trace |= {"x": self.timeline.dates, **self._periods}
        chosen = {key: [trace[key][step] for step in steps] for key in ("x", "hovertext") if key in trace}
        return trace | chosen | {"marker": {"color": VERMILION, "size": 7, "symbol": symbol}}

    def at_edges(self, name: str, values: Values, colour: str, width: float = 1.5, dash: str = "solid") -> Json:
        """With a value for the start of each step, and one for the end of the last."""
        trace = {"type": "scatter", "mode": "lines", "name": plain(name), "y": rounded(values)}
        style = {"line": {"color": colour, "width": width, "dash": dash}}
        return trace | self._edge_x | style | {"meta": {"across": f"Start of {self.timeline.noun}"}}

    def _by_step(self, name: str, values: Values) -> Json:
        return {"type": "scatter", "name": plain(name), "y": rounded(values)} | self._step_x

    @cached_property
    def _edge_x(self) -> Json:
        timeline = self.timeline
        if self._even:
            return {"x0": timeline.label(0), "dx": int(timeline.days[0]) * _DAY}
        places = {"x": _dates(self._edges)}
        return places if timeline.monthly else places | _dated(day_labels(timeline.edges, timeline.calendar), "on")

    @cached_property
    def _step_x(self) -> Json:
        timeline, edges = self.timeline, self._edge_x
        if self._even:
            # Noon still names its day, and Plotly is slow to find the middles of many periods.
            return edges | ({"x0": f"{edges['x0']} 12:00"} if timeline.noun == "day" else self._periods)
        if timeline.monthly:
            return {"x": edges["x"][:-1], "xperiod": "M1", "xperiodalignment": "middle"}
        return {"x": _dates(self._middles)} | _dated(timeline.dates, "on" if timeline.noun == "day" else "from")

    @property
    def _periods(self) -> Json:
        return {"xperiod": self._edge_x["dx"], "xperiod0": self._edge_x["x0"], "xperiodalignment": "middle"}

    @property
    def _middles(self) -> Floats:
        return (self._edges[:-1] + self._edges[1:]) / 2

    def _few_ticks(self, by_day: bool) -> Json:
        """Where Plotly would name hours, or days that the calendar does not have."""
        timeline = self.timeline
        if by_day:
            return {"dtick": _DAY} if timeline.days.sum() < 7 else {}
        if timeline.monthly:
            return {"dtick": "M1"} if timeline.length < _MONTHS_FOR_TICKS else {}
        if timeline.horizon.length > _MONTHS_FOR_TICKS:
            return {}
        some = slice(None, None, -(-timeline.length // 4))
        return {"tickvals": _dates(self._middles[some]), "ticktext": timeline.dates[some], "ticklabelmode": "instant"}

    def _places(self, days: Floats) -> Floats:
        """In Gregorian days from 1970-01-01."""
        calendar = self.timeline.calendar
        months = month_of(days.astype(np.int64), calendar)
        within = (days - first_day(months, calendar)) * month_lengths(months, "gregorian")
        places: Floats = first_day(months, "gregorian") + within / month_lengths(months, calendar)
        return places


def _dates(places: Floats) -> list[str]:
    minutes = (np.minimum(places, _LAST_DAY) * 1440).round().astype("datetime64[m]")
    return [date.removesuffix("T00:00") for date in np.datetime_as_string(minutes).tolist()]


def _dated(labels: list[str], word: str) -> Json:
    return {"hovertext": labels, "hovertemplate": f"%{{y}} {word} %{{hovertext}}"}
