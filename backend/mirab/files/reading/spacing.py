"""How far apart a column's rows are, and into which month, day or longer step each falls."""

from dataclasses import dataclass, replace

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.errors import InputError
from mirab.files.reading.findings import Findings
from mirab.files.reading.limits import MOST_MONTHLY_VALUES, check_size
from mirab.files.reading.times import Context, Times
from mirab.model.calendars import PLAIN_YEARS, month_lengths, month_of
from mirab.model.months import MONTH_NAMES, Calendar, month_label
from mirab.model.series import Dating
from mirab.model.timeline import Timeline

DAY = 86_400


@dataclass(frozen=True)
class Spacing:
    """How a column's rows fall into periods. Columns with the same times share it."""

    calendar: Calendar
    dating: Dating
    step: int | None
    """Seconds from row to row; None where each row stands for a whole period."""
    periods: Timeline | None
    """None where they are months."""
    order: Ints
    """The rows by time."""
    starts: Ints
    """Where in that order each distinct time starts."""
    moments: Ints
    offsets: Ints
    position: Ints
    """Each distinct time's period, from the first."""
    first: int
    """The first month."""
    seconds: Floats
    """Each period's length."""

    @property
    def is_monthly(self) -> bool:
        """Whether each row is a month."""
        return self.step is None and self.periods is None

    @property
    def words(self) -> str:
        if self.step is not None:
            return {DAY: "daily", 3600: "hourly"}.get(self.step, f"every {self.step / 60:g} minutes")
        step = self.periods.step if self.periods else "month"
        return {"month": "monthly", "dekad": "for ten-day periods", 7: "weekly"}.get(step, f"every {step} days")

    def label(self, position: int) -> str:
        if self.periods:
            return self.periods.label(position)
        if self.dating == "dated":
            return month_label(self.first + position)
        return MONTH_NAMES[self.calendar][position] if self.dating == "repeating" else f"value {position + 1}"


def spacing_of(times: Times, context: Context, *, into_days: bool, dates_are_ends: bool) -> Spacing:
    """Rows that are days or finer fall into months, unless `into_days`. Longer rows are periods of their own."""
    periods = _longer_steps(times, context, dates_are_ends)
    step = None if periods else _step(times, context.findings)
    calendar, months, moments = times.calendar, times.month, times.month
    if periods or step is not None:
        days = times.day_numbers()
        moments = days * DAY + (times.second - times.utc_offset if step and step < DAY else 0)
        # Days go straight into the other calendar's months, with nothing to share out.
        calendar = context.options.to_calendar or calendar
        months = month_of(days, calendar)
        if months.min() < 12 or months.max() >= 120_000:
            raise InputError("Its dates lie outside the years of that calendar.")
        if into_days and not periods:
            periods = Timeline(int(days.min()), int(np.ptp(days)) + 1, "day", times.calendar)
    first, last = (0, 11) if times.dating == "repeating" else (int(months.min()), int(months.max()))
    check_size(last - first, MOST_MONTHLY_VALUES, "months")
    if periods:
        position, lengths = np.searchsorted(periods.edges, days, side="right") - 1, periods.days
    else:
        span = np.arange(first, last + 1) + (0 if times.dating == "dated" else 12 * PLAIN_YEARS[calendar])
        position, lengths = months - first, month_lengths(span, calendar)
    order = np.argsort(moments, kind="stable")
    starts = np.flatnonzero(np.append(True, np.diff(moments[order]) != 0))
    rows = order[starts]
    return Spacing(
        calendar=calendar,
        dating=times.dating,
        step=step,
        periods=periods,
        order=order,
        starts=starts,
        moments=moments[rows],
        offsets=times.utc_offset[rows],
        position=position[rows],
        first=first,
        seconds=lengths.astype(np.float64) * DAY,
    )


def _longer_steps(times: Times, context: Context, dates_are_ends: bool) -> Timeline | None:
    """The steps of a column whose rows are neither months nor days: weeks, dekads, or any even number of days."""
    if times.dating != "dated" or not times.day.all():
        return None
    days, case = np.unique(times.day_numbers()), context.timeline
    if len(np.unique(times.day_numbers() * DAY + times.second)) >= 1.5 * len(days):
        return None
    first, gaps = int(days[0]), np.diff(days)
    if not len(gaps):
        fits = case and not case.monthly and case.step_of(first) != case.step_of(first - 1)
        return case.part(case.step_of(first), 1) if case and fits else None
    gap, several_a_month = int(gaps.min()), len(days) > 1.2 * len(np.unique(times.month))
    is_even = gap > 1 and not (gaps % gap).any()
    if case and is_even and case.step not in ("month", "dekad") and case.part(0, 1).days[0] == gap:
        periods = Timeline(first, 1, gap, times.calendar)
    elif (several_a_month or (case and case.step == "dekad" and gap <= 11)) and _are_dekads(times):
        day = int(times.day[times.day_numbers().argmin()])
        start = first - day + 1 + min((day - 1) // 10, 2) * 10
        periods = Timeline(start, 1, "dekad", times.calendar)
    elif is_even and several_a_month and (gaps == gap).mean() >= 0.5:
        periods = Timeline(first, 1, gap, times.calendar)
    else:
        return None
    if periods.step != "dekad":
        context.findings.note(f"Each date is taken as the {'last' if dates_are_ends else 'first'} of {gap} days.")
        periods = replace(periods, first_day=first - (gap - 1) * dates_are_ends)
    return replace(periods, length=periods.step_of(int(days[-1])) + 1)


def _are_dekads(times: Times) -> bool:
    """Each is dated by its first day, by its middle, or by its last."""
    at_end = times.day == month_lengths(times.month, times.calendar)
    forms = (np.isin(times.day, (1, 11, 21)), np.isin(times.day, (5, 15, 25)), np.isin(times.day, (10, 20)) | at_end)
    return any(form.all() for form in forms)


def _step(times: Times, findings: Findings) -> int | None:
    months = np.unique(times.month)
    if times.dating == "dated" and len(months) > 2 and np.diff(months).min() > 1 and len(months) == len(times.month):
        raise InputError(f"Its values are at least {np.diff(months).min()} months apart. Give monthly or finer values.")
    if not times.day.any():
        return None
    day_numbers = times.day_numbers()
    days, moments = np.unique(day_numbers), np.unique(day_numbers * DAY + times.second - times.utc_offset)
    if len(moments) >= 1.5 * len(days):
        gaps, counts = np.unique(np.round(np.diff(moments) / 10) * 10, return_counts=True)
        return min(max(int(gaps[counts.argmax()]), 1), DAY)
    if len(days) > 1 and (np.diff(days) == 1).mean() >= 0.3:
        return DAY
    if len(days) > 1.2 * len(months):
        raise InputError(
            f"Its values are about {np.median(np.diff(days)):.0f} days apart, but not evenly. "
            "Give one value for each day, week, ten-day period or month."
        )
    at_end = times.day == month_lengths(times.month, times.calendar)
    if not at_end.all() and np.ptp(times.day[~at_end]) > 2:
        findings.note("There is one value a month, on varying days. Each is taken to stand for its whole month.")
    return None
