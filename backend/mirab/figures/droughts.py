"""A plan's worst droughts, or its driest years if nothing falls short."""

import numpy as np
from pydantic import ConfigDict

from mirab.arrays import Floats
from mirab.figures.measures import DAYS_A_YEAR
from mirab.figures.plan_series import PlanSeries
from mirab.figures.summary import Table
from mirab.hydrology.reliability import spells
from mirab.model.timeline import Timeline
from mirab.words import number, percent

_MOST_DROUGHTS = 5
# Shortages with up to two months between them are one drought.
_LONGEST_PAUSE_DAYS = 62
# A search leaves many shortages of less than this share, which nobody would call a drought.
_SLIGHT = 0.01

Span = tuple[int, int]


class Droughts(Table):
    model_config = ConfigDict(use_attribute_docstrings=True)

    title: str
    spans: list[Span]
    """By row, its first step, counted from 0, and its number of steps."""


def droughts(plan: PlanSeries) -> Droughts:
    timeline, shown = plan.timeline, plan.shown
    demand, short, inflow = (plan.total(each.values()) for each in (plan.demand, plan.shortage, plan.inflow))
    missed, normal_inflow = plan.total(map(plan.missed, plan.channels)), _normal(timeline, inflow)
    deficit = np.divide(short, demand, out=np.zeros_like(short), where=demand > 0)
    felt = (deficit > _SLIGHT) | (missed > 0)
    failures = _pooled(timeline, spells(felt if felt.any() else short > 0))
    failures.sort(key=lambda span: -(short[slice(*span)].sum() + missed[slice(*span)].sum()))
    spans = failures[:_MOST_DROUGHTS] or _driest_years(timeline, inflow)
    steps, unit = f"{timeline.noun.capitalize()}s", shown.volume_unit

    def row(start: int, end: int) -> dict[str, str]:
        during = slice(start, end)
        cells = {"Dates": timeline.period(start, end), steps: f"{end - start:,}"}
        if short.any():
            cells[f"Shortage ({unit})"] = number(shown.volume(short[during].sum()))
            cells["Peak deficit"] = percent(deficit[during].max())
        if missed.any():
            cells[f"Minimum flow missed ({unit})"] = number(shown.volume(missed[during].sum()))
        normal = normal_inflow[during].sum()
        cells["Inflow, % of normal"] = percent(inflow[during].sum() / normal) if normal > 0 else ""
        if plan.case.reservoirs:
            cells[f"Lowest storage ({unit})"] = number(round(shown.volume(plan.storage[start + 1 : end + 1].min()), 3))
        return cells

    rows = [row(*span) for span in spans]
    note = (
        f"The {len(spans)} of {len(failures):,} with the largest shortage. " if len(failures) > len(spans) else ""
    ) + "Shortages at most 2 months apart count as one drought."
    note += f" {steps} under {percent(_SLIGHT)} short do not count." if felt.any() else ""
    return Droughts(
        title="Worst droughts" if failures else "Driest years",
        columns=list(rows[0]),
        rows=[list(each.values()) for each in rows],
        note=note if failures else "Nothing falls short in this plan. These twelve-month spells have the least inflow.",
        spans=[(start, end - start) for start, end in spans],
    )


def _normal(timeline: Timeline, inflow: Floats) -> Floats:
    """What each step would bring at the record's mean for its calendar month."""
    month, lengths = timeline.months % 12, np.ones(timeline.length) if timeline.monthly else timeline.days
    normal: Floats = np.bincount(month, inflow)[month] / np.bincount(month, lengths)[month] * lengths
    return normal


def _pooled(timeline: Timeline, found: list[Span]) -> list[Span]:
    pooled: list[Span] = []
    for start, end in found:
        joins = bool(pooled) and timeline.edges[start] - timeline.edges[pooled[-1][1]] <= _LONGEST_PAUSE_DAYS
        pooled.append((pooled.pop()[0] if joins else start, end))
    return pooled


def _driest_years(timeline: Timeline, inflow: Floats) -> list[Span]:
    length, found = min(round(DAYS_A_YEAR / timeline.days.mean()), len(inflow)), list[Span]()
    totals = np.convolve(inflow, np.ones(length), "valid")
    while len(found) < 3 and np.isfinite(totals).any():
        start = int(totals.argmin())
        found.append((start, start + length))
        totals[max(start - length + 1, 0) : start + length] = np.inf
    return found
