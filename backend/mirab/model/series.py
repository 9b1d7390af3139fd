"""A monthly series that may have gaps: what a file is read into, and what a dataset holds."""

from collections import Counter
from collections.abc import Collection
from typing import Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from mirab.arrays import Floats, Ints
from mirab.errors import InputError
from mirab.model.calendars import CALENDAR_NAMES, first_day, month_of
from mirab.model.fields import unless
from mirab.model.months import MONTH_NAMES, Calendar, Horizon, month_label
from mirab.words import count

Dating = Literal["dated", "repeating", "undated"]
Fill = Literal["linear", "monthly_mean", "zero"]

FILL_WORDS: dict[Fill, str] = {
    "linear": "a straight line between the {step}s on either side",
    "monthly_mean": "the mean of that month in the other years",
    "zero": "zero",
}


class MonthlySeries(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    unit: Literal["MCM", "m"]
    calendar: Calendar
    dating: Dating
    """A repeating year has 12 values from the calendar's first month."""
    first: int
    """Months since the year 0; 0 unless it is dated."""
    values: list[float | None]
    filled: dict[int, Fill] = {}
    """By position, the values that were not in the file."""
    shared_out: bool = False
    """Whether it comes from the months of another calendar."""
    from_rates: bool = Field(default=False, exclude_if=unless(False))
    """Whether a repeating year was given as rates, which hold in a leap year too."""

    @property
    def months(self) -> Ints:
        return self.first + np.arange(len(self.values))

    @property
    def array(self) -> Floats:
        return np.array(self.values, dtype=float)

    def label(self, position: int) -> str:
        if self.dating == "dated":
            return month_label(self.first + position)
        return MONTH_NAMES[self.calendar][position] if self.dating == "repeating" else f"value {position + 1}"

    @property
    def keys(self) -> list[str]:
        """Each value's month as YYYY-MM, or where there are no years, its number from 1."""
        return [self.label(p) if self.dating == "dated" else str(p + 1) for p in range(len(self.values))]

    def by_month(self) -> dict[str, float | None]:
        return dict(zip(self.keys, self.values, strict=True))

    def filled_months(self) -> list[str]:
        return [key for position, key in enumerate(self.keys) if position in self.filled]

    def gaps(self) -> list[int]:
        start, end = (0, 12) if self.dating == "repeating" else self.known_span()
        return [position for position in range(start, end) if self.values[position] is None]

    def known_span(self) -> tuple[int, int]:
        """The positions of the first value and of the one after the last."""
        known = np.flatnonzero(~np.isnan(self.array))
        return (int(known[0]), int(known[-1]) + 1) if len(known) else (0, 0)

    def holding(self, values: Floats, **changes: object) -> Self:
        return self.model_copy(update={"values": with_gaps(values), **changes})

    def with_gaps_filled(self, method: Fill) -> Self:
        """Only between the first value and the last."""
        values, (start, end) = self.array, self.known_span()
        known = np.flatnonzero(~np.isnan(values))
        gaps = start + np.flatnonzero(np.isnan(values[start:end]))
        if not len(gaps):
            return self
        if method == "linear":
            values[gaps] = np.interp(gaps, known, values[known])
        else:
            values[gaps] = self.monthly_means()[self.months[gaps] % 12] if method == "monthly_mean" else 0.0
        return self.holding(
            values, filled=self.filled | {int(gap): method for gap in gaps if not np.isnan(values[gap])}
        )

    def monthly_means(self) -> Floats:
        values = self.array
        known = ~np.isnan(values)
        counts, totals = (np.bincount(self.months[known] % 12, each, 12) for each in (None, values[known]))
        means: Floats = np.divide(totals, counts, out=np.full(12, np.nan), where=counts > 0)
        return means

    def in_calendar(self, calendar: Calendar) -> Self:
        """Each month's volume is shared out evenly over its days."""
        if calendar == self.calendar or self.dating == "undated":
            return self.model_copy(update={"calendar": calendar})
        if self.dating == "repeating":
            # Over the middle one of three years.
            first = 12 * (2001 if self.calendar == "gregorian" else 1380)
            filled = {position + 12 * lap: fill for position, fill in self.filled.items() for lap in range(3)}
            years = self.holding(np.tile(self.array, 3), dating="dated", first=first, filled=filled).in_calendar(
                calendar
            )
            start = 6 + -(years.first + 6) % 12
            filled = {position - start: fill for position, fill in years.filled.items() if 0 <= position - start < 12}
            return years.holding(years.array[start : start + 12], dating="repeating", first=0, filled=filled)

        edges = first_day(np.append(self.months, self.months[-1] + 1), self.calendar)
        first, last = month_of(np.array([edges[0], edges[-1] - 1]), calendar).tolist()
        if not 12 <= first <= last < 10_000 * 12:
            raise InputError(f"'{self.name}' lies outside the years of the {CALENDAR_NAMES[calendar]} calendar.")
        new_edges = first_day(np.arange(first, last + 2), calendar)

        def shared_out(monthly: Floats, outside: float) -> Floats:
            margins = (edges[0] - new_edges[0], new_edges[-1] - edges[-1])
            daily = np.pad(np.repeat(monthly / np.diff(edges), np.diff(edges)), margins, constant_values=outside)
            return np.add.reduceat(daily, new_edges[:-1] - new_edges[0])

        filled = {}
        for method in set(self.filled.values()):
            marks = np.array([self.filled.get(position) == method for position in range(len(self.values))], float)
            filled |= dict.fromkeys(np.flatnonzero(shared_out(marks, 0.0)).tolist(), method)
        return self.holding(
            shared_out(self.array, np.nan), calendar=calendar, first=first, filled=filled, shared_out=True
        )

    def positions_for(self, horizon: Horizon) -> range:
        """Of the values that a case over `horizon` uses. The series must be in its calendar."""
        if self.dating != "dated":
            return range(len(self.values))
        return range(horizon.first - self.first, horizon.months.stop - self.first)

    def first_gap(self, horizon: Horizon) -> int | None:
        held = range(len(self.values))
        return next((p for p in self.positions_for(horizon) if p not in held or self.values[p] is None), None)

    def inline(self, horizon: Horizon) -> list[float]:
        """As a case's table holds it. There must be no gap."""
        values = self.array[self.positions_for(horizon)].tolist()
        return horizon.as_series(values) if self.dating == "dated" else list(values)


def assumptions(found: Collection[MonthlySeries], horizon: Horizon | None = None) -> str:
    """What was made up in these series, within the horizon if one is given."""
    methods = Counter(
        method
        for series in found
        for position, method in series.filled.items()
        if horizon is None or position in series.positions_for(horizon)
    )
    words = fill_words(methods)
    if any(series.shared_out for series in found):
        words.append("Months of another calendar are shared out evenly over their days.")
    return " ".join(words)


def fill_words(methods: Counter[Fill], step: str = "month") -> list[str]:
    return [
        f"Filled with {FILL_WORDS[method].format(step=step)}: {count(amount, 'value')}."
        for method, amount in methods.items()
    ]


def with_gaps(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
