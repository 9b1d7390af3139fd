"""Months as whole numbers, which reach years that timestamps cannot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Calendar = Literal["gregorian", "solar_hijri"]

LAST_MONTH = 9999 * 12 + 11
_GREGORIAN = "January February March April May June July August September October November December"
_SOLAR_HIJRI = "Farvardin Ordibehesht Khordad Tir Mordad Shahrivar Mehr Aban Azar Dey Bahman Esfand"
MONTH_NAMES: dict[Calendar, list[str]] = {
    "gregorian": _GREGORIAN.split(),
    "solar_hijri": _SOLAR_HIJRI.split(),
}


def parse_month(label: str) -> int | None:
    """Months since the start of year 0, or None if `label` is not YYYY-MM."""
    match = re.fullmatch(r"([0-9]{4})-(0[1-9]|1[0-2])", label)
    if not match or int(match[1]) == 0:
        return None
    return int(match[1]) * 12 + int(match[2]) - 1


def month_label(month: int) -> str:
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


@dataclass(frozen=True)
class Horizon:
    """The months that a case covers."""

    first: int
    length: int
    calendar: Calendar = "gregorian"

    @property
    def months(self) -> range:
        return range(self.first, self.first + self.length)

    @property
    def labels(self) -> list[str]:
        return [month_label(month) for month in self.months]

    def __str__(self) -> str:
        return f"{month_label(self.first)} to {month_label(self.months[-1])}"

    def expand(self, values: float | Sequence[float]) -> list[float]:
        """One value a month, from a constant, a repeating year or a full series."""
        if not isinstance(values, Sequence):
            return [values] * self.length
        if len(values) == 12:
            return [values[month % 12] for month in self.months]
        return list(values[: self.length])

    def as_series(self, monthly: Sequence[float]) -> list[float]:
        """The list that `expand` turns into `monthly`: twelve values go in calendar order."""
        if self.length == 12:
            return [monthly[(month - self.first) % 12] for month in range(12)]
        return list(monthly)
