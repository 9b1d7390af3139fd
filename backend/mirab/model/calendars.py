"""Days and months of the two calendars, on one count of days."""

import numpy as np

from mirab.arrays import Ints
from mirab.model.months import Calendar

CALENDAR_NAMES: dict[Calendar, str] = {"gregorian": "Gregorian", "solar_hijri": "Solar Hijri"}
# A year with no leap day, for the lengths of months that have no year.
PLAIN_YEARS: dict[Calendar, int] = {"gregorian": 2001, "solar_hijri": 1401}

_SOLAR_HIJRI_EPOCH = -492_268
_MEAN_MONTH = 365.2425 / 12


def first_day(months: Ints, calendar: Calendar) -> Ints:
    """Days from 1970-01-01 to the start of each month."""
    if calendar == "gregorian":
        return (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    # Eight leap years in 33, which agrees with the official calendar from 1178 to 1633.
    year, month = np.divmod(months, 12)
    days: Ints = _SOLAR_HIJRI_EPOCH + 365 * (year - 1) + (8 * year + 21) // 33 + 30 * month + np.minimum(month, 6)
    return days


def month_lengths(months: Ints, calendar: Calendar) -> Ints:
    return first_day(months + 1, calendar) - first_day(months, calendar)


def month_of(days: Ints, calendar: Calendar) -> Ints:
    near = ((days - first_day(np.array([0]), calendar)) // _MEAN_MONTH).astype(np.int64)
    return near + (first_day(near + 1, calendar) <= days) - (first_day(near, calendar) > days)
