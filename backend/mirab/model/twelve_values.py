"""A list of 12 is a monthly pattern. In a case of 12 steps it may be a time series too, so the case says which."""

from typing import Any, Literal

from mirab.model.case import Case, Series
from mirab.model.timeline import Timeline

Mark = Literal["dated", "repeating"]


def is_ambiguous(timeline: Timeline) -> bool:
    """Whether a list of 12 looks like one value for each step, in order, but is not read so."""
    return timeline.length == 12 and not (timeline.monthly and timeline.horizon.first % 12 == 0)


def mark_of(case: Case, series: Series) -> Mark | None:
    return case.twelve_values.get(series.key, {}).get(series.element)


def is_dated_twelve(case: Case, series: Series) -> bool:
    """Whether it is a list that `Timeline.as_series` made for 12 steps, which holds for those steps only."""
    size = 12 if case.step == "month" else 13
    return mark_of(case, series) == "dated" and isinstance(series.values, list) and len(series.values) == size


def mark_twelve(document: dict[str, Any], timeline: Timeline, key: str, element: str, mark: Mark | None) -> None:
    """Says what a list in the document is, where the timeline leaves that open. An earlier mark is removed."""
    marks = document.setdefault("twelve_values", {})
    marks.setdefault(key, {}).pop(element, None)
    if (mark == "dated" and timeline.length == 12) or (mark == "repeating" and is_ambiguous(timeline)):
        marks[key][element] = mark
    if not marks[key]:
        del marks[key]
