"""One version of a dataset: monthly series by element id, and where they come from."""

import dataclasses
from collections.abc import Collection
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.errors import InputError
from mirab.model.case import Case, Element, Origin, Provenance
from mirab.model.inlining import add_provenance, put_series
from mirab.model.months import Horizon, month_label
from mirab.model.series import MonthlySeries, assumptions
from mirab.model.timeline import Timeline
from mirab.model.units import Units
from mirab.words import count, number

DatasetTable = Literal["inflow", "evaporation", "demand"]
SeriesById = dict[str, MonthlySeries]


class Extent(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    elements: list[str]
    start: str | None
    """The first month that every series has; null for a year that repeats."""
    end: str | None
    gaps: int
    filled: int


@dataclasses.dataclass(frozen=True)
class Data:
    title: str
    table: DatasetTable
    status: Origin
    note: str
    series: SeriesById

    def only(self, elements: Collection[str]) -> "Data":
        if not (kept := {element: series for element, series in self.series.items() if element in elements}):
            raise InputError(f"{self.title} is for other ids: {', '.join(list(self.series)[:20])}. Use those.")
        return dataclasses.replace(self, series=kept)

    def put_into(self, document: dict[str, Any], timeline: Timeline, units: Units) -> None:
        """Its series and its provenance go into the document of a case with this timeline and these units."""
        found, horizon = {}, timeline.horizon
        for element, stored in self.series.items():
            series = found[element] = stored.in_calendar(horizon.calendar)
            if (gap := series.first_gap(horizon)) is not None:
                start, end = series.known_span()
                mend = (
                    "Choose a period without it, or add a version that fills the gap"
                    if start <= gap < end or series.dating == "repeating"
                    else f"Choose a period within {series.label(start)} to {series.label(end - 1)}"
                )
                raise InputError(f"{self.title} has no {self.table} for '{element}' in {series.label(gap)}. {mend}.")
        add_provenance(document, self.provenance(horizon))
        put_series(document, self.table, found, timeline, units)

    def provenance(self, horizon: Horizon | None = None) -> list[Provenance]:
        entries = [Provenance(status=self.status, covers=[self.table], note=f"{self.title}. {self.note}".strip())]
        used = [series.in_calendar(horizon.calendar) if horizon else series for series in self.series.values()]
        if assumed := assumptions(used, horizon):
            entries.append(Provenance(status="assumed", covers=[self.table], note=assumed))
        return entries


def owners(case: Case, table: DatasetTable) -> dict[str, str]:
    """The names, by id, of the elements that can have a series in the table."""
    lakes = [lake for lake in case.reservoirs if lake.area]
    groups: dict[str, list[Element]] = {"inflow": [*case.inflows], "evaporation": [*lakes], "demand": [*case.demands]}
    return {element.id: element.label for element in groups[table]}


def extent_of(found: SeriesById) -> Extent:
    spans = [np.add(series.known_span(), series.first) for series in found.values() if series.dating == "dated"]
    return Extent(
        elements=list(found),
        start=month_label(int(max(start for start, _ in spans))) if spans else None,
        end=month_label(int(min(end for _, end in spans)) - 1) if spans else None,
        gaps=sum(len(series.gaps()) for series in found.values()),
        filled=sum(len(series.filled) for series in found.values()),
    )


def appended(earlier: MonthlySeries, new: MonthlySeries, *, replace: bool) -> MonthlySeries:
    """A new value takes the place of a gap or a filled one, but of a real one only with `replace`."""
    if earlier.dating != new.dating:
        raise InputError(
            f"'{new.name}' cannot be added to what is stored: one has years, and the other is a year that repeats. "
            "Save it as a new dataset."
        )
    first = min(earlier.first, new.first)
    size = max(earlier.months[-1], new.months[-1]) + 1 - first
    old, given = np.full(size, np.nan), np.full(size, np.nan)
    old[earlier.months - first], given[new.months - first] = earlier.array, new.array
    filled = {earlier.first - first + position: method for position, method in earlier.filled.items()}
    merged = new.holding(
        np.where(np.isnan(given), old, given),
        first=first,
        filled={position: method for position, method in filled.items() if np.isnan(given[position])},
        shared_out=earlier.shared_out or new.shared_out,
    )
    differ = ~np.isnan(old + given) & ~np.isclose(old, given, rtol=1e-9, atol=0)
    if not replace and (changed := [p for p in np.flatnonzero(differ).tolist() if p not in filled]):
        month = changed[0]
        raise InputError(
            f"'{new.name}' differs from what is stored in {count(len(changed), 'month')}, first in "
            f"{merged.label(month)}: {number(given[month], 7)} against {number(old[month], 7)} {new.unit}. "
            "Check its column and unit, or ask to replace the stored values.",
            ("replace",),
        )
    return merged
