"""From a column's values at their own step to whole months."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.errors import InputError
from mirab.files.reading.columns import Column
from mirab.files.reading.findings import Findings, few
from mirab.files.reading.limits import MOST_MONTHLY_VALUES, check_size
from mirab.files.reading.times import Times
from mirab.files.reading.units import Unit
from mirab.model.calendars import month_lengths, month_of
from mirab.model.months import Calendar
from mirab.model.series import MonthlySeries, with_gaps

_DAY = 86_400
# A year with no leap day, for the lengths of months that have no year.
_PLAIN_YEAR = {"gregorian": 2001, "solar_hijri": 1401}


@dataclass(frozen=True)
class Spacing:
    """How a column's rows fall into months. Columns with the same times share it."""

    calendar: Calendar
    step: int | None
    """Seconds; None for a month."""
    order: Ints
    """The rows by time."""
    starts: Ints
    """Where in that order each distinct time starts."""
    moments: Ints
    offsets: Ints
    position: Ints
    """Each distinct time's month, from the first."""
    first: int
    seconds: Floats
    """Each month's length."""

    @property
    def words(self) -> str:
        if self.step is None:
            return "monthly"
        return {_DAY: "daily", 3600: "hourly"}.get(self.step, f"every {self.step / 60:g} minutes")


def spacing_of(times: Times, to_calendar: Calendar | None, findings: Findings) -> Spacing:
    step, calendar, months, moments = _step(times, findings), times.calendar, times.month, times.month
    if step is not None:
        days = times.day_numbers()
        moments = days * _DAY + (times.second - times.utc_offset if step < _DAY else 0)
        # Days go straight into the other calendar's months, with nothing to share out.
        calendar = to_calendar or calendar
        months = month_of(days, calendar)
        if months.min() < 12 or months.max() >= 120_000:
            raise InputError("Its dates lie outside the years of that calendar.")
    order = np.argsort(moments, kind="stable")
    starts = np.flatnonzero(np.append(True, np.diff(moments[order]) != 0))
    first, last = (0, 11) if times.dating == "repeating" else (int(months.min()), int(months.max()))
    check_size(last - first, MOST_MONTHLY_VALUES, "months")
    span = np.arange(first, last + 1) + (0 if times.dating == "dated" else 12 * _PLAIN_YEAR[calendar])
    seconds = month_lengths(span, calendar).astype(np.float64) * _DAY
    rows = order[starts]
    return Spacing(
        calendar, step, order, starts, moments[rows], times.utc_offset[rows], months[rows] - first, first, seconds
    )


def _step(times: Times, findings: Findings) -> int | None:
    months = np.unique(times.month)
    if times.dating == "dated" and len(months) > 2 and np.diff(months).min() > 1 and len(months) == len(times.month):
        raise InputError(f"Its values are at least {np.diff(months).min()} months apart. Give monthly or finer values.")
    if not times.day.any():
        return None
    day_numbers = times.day_numbers()
    days, moments = np.unique(day_numbers), np.unique(day_numbers * _DAY + times.second - times.utc_offset)
    if len(moments) >= 1.5 * len(days):
        gaps, counts = np.unique(np.round(np.diff(moments) / 10) * 10, return_counts=True)
        return min(max(int(gaps[counts.argmax()]), 1), _DAY)
    if len(days) > 1 and (np.diff(days) == 1).mean() >= 0.3:
        return _DAY
    if len(days) > 1.2 * len(months):
        raise InputError(
            f"Its values are about {np.median(np.diff(days)):.0f} days apart. Give daily or monthly values."
        )
    at_end = times.day == month_lengths(times.month, times.calendar)
    if not at_end.all() and np.ptp(times.day[~at_end]) > 2:
        findings.note("There is one value a month, on varying days. Each is taken to stand for its whole month.")
    return None


def to_months(column: Column, values: Floats, unit: Unit, spacing: Spacing, findings: Findings) -> MonthlySeries:
    """A month has a value only if every one of its steps has."""
    values, lines = _without_repeats(column, values, spacing, findings)
    known, size = ~np.isnan(values), len(spacing.seconds)
    totals = np.bincount(spacing.position[known], values[known], size).astype(np.float64)
    counts = np.bincount(spacing.position[known], minlength=size)
    whole = counts == 1 if spacing.step is None else _whole_months(spacing, known, counts, unit.seconds is not None)
    if unit.seconds is not None:
        means = totals / np.maximum(counts, 1)
        totals = means if unit.per_month else means * spacing.seconds / unit.seconds
    series = MonthlySeries(
        name=column.name,
        unit=unit.base,
        calendar=spacing.calendar,
        dating=column.times.dating,
        first=spacing.first,
        values=with_gaps(np.where(whole, totals * unit.factor, np.nan)),
    )
    if len(parts := np.flatnonzero(~whole & (counts > 0))):
        months = few([series.label(position) for position in parts.tolist()])
        rows = lines[np.isin(spacing.position, parts)].tolist()
        findings.add("part_month", f"only part of {months} is there, so no total is given", rows, column.name)
    return series


def _whole_months(spacing: Spacing, known: Flags, counts: Ints, is_rate: bool) -> Flags:
    assert spacing.step is not None
    seconds = spacing.seconds.copy()
    if spacing.step == _DAY:
        return np.equal(counts * _DAY, seconds)
    # A month in which the clocks change is an hour longer or shorter.
    changes = np.flatnonzero(np.diff(spacing.offsets)) + 1
    np.add.at(seconds, spacing.position[changes], spacing.offsets[changes - 1] - spacing.offsets[changes])
    whole: Flags = counts * spacing.step == seconds
    if is_rate:
        # A gauge may change its step over the years. An even step that spans the month gives a true mean.
        position, gaps = spacing.position[known], np.diff(spacing.moments[known])
        inside = position[1:] == position[:-1]
        longest = np.zeros(len(seconds), np.int64)
        np.maximum.at(longest, position[1:][inside], gaps[inside])
        whole |= (counts * longest == seconds) & (longest <= _DAY)
    return whole


def _without_repeats(column: Column, values: Floats, spacing: Spacing, findings: Findings) -> tuple[Floats, Ints]:
    """A value and a row for each distinct time. Repeats that disagree leave a gap."""
    values, lines = values[spacing.order], column.lines[spacing.order]
    if len(spacing.starts) == len(values):
        return values, lines
    lowest, highest = np.fmin.reduceat(values, spacing.starts), np.fmax.reduceat(values, spacing.starts)
    sizes = np.diff(np.append(spacing.starts, len(values)))
    disagree = lowest < highest
    for chosen, outcome in (
        ((sizes > 1) & ~disagree, "agree, and count once"),
        (disagree, "disagree, and none is used"),
    ):
        if chosen.any():
            blank = MonthlySeries(
                name="", unit="m", calendar=spacing.calendar, dating=column.times.dating, first=spacing.first, values=[]
            )
            months = few([blank.label(position) for position in np.unique(spacing.position[chosen]).tolist()])
            rows = lines[np.repeat(chosen, sizes)].tolist()
            findings.add("repeated", f"in {months}, a date is repeated; the values {outcome}", rows, column.name)
    return np.where(disagree, np.nan, lowest), lines[spacing.starts]
