"""A timeline's values by calendar month and by year. Years begin with the timeline's first month."""

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.figures.measures import Values
from mirab.model.calendars import first_day
from mirab.model.timeline import Timeline


def year_labels(timeline: Timeline) -> list[str]:
    firsts, edges = timeline.horizon.months[::12], _year_edges(timeline)
    labels = []
    for first, start, end in zip(firsts, edges, edges[1:], strict=False):
        label = f"{first // 12}/{(first // 12 + 1) % 100:02d}" if first % 12 else str(first // 12)
        labels.append(label if timeline.edges[0] <= start and end <= timeline.edges[-1] else f"{label} (part)")
    return labels


def by_month(timeline: Timeline, amounts: Values) -> Floats:
    """The sum in each month of the horizon."""
    months = timeline.horizon.months
    return _regrouped(timeline, amounts, first_day(np.arange(months.start, months.stop + 1), timeline.calendar))


def by_year(timeline: Timeline, amounts: Values) -> Floats:
    return _regrouped(timeline, amounts, _year_edges(timeline))


def extreme_by_year(timeline: Timeline, at_ends: Values, pick: np.ufunc) -> Floats:
    """`pick` is `np.fmin` or `np.fmax`. A year in which no step ends has NaN."""
    edges = _year_edges(timeline)
    found = np.full(len(edges) - 1, np.nan)
    pick.at(found, np.searchsorted(edges, timeline.edges[1:]) - 1, at_ends)
    return found


def _year_edges(timeline: Timeline) -> Ints:
    months = timeline.horizon.months
    return first_day(np.arange(months.start, months.stop + 12, 12), timeline.calendar)


def _regrouped(timeline: Timeline, amounts: Values, edges: Ints) -> Floats:
    """A step that lies across an edge is shared by its days, or a year of 53 weeks would look wet."""
    daily = np.repeat(np.asarray(amounts, dtype=float) / timeline.days, timeline.days)
    sums: Floats = np.add.reduceat(daily, np.maximum(edges[:-1] - timeline.first_day, 0))
    return sums
