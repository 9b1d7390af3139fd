"""What is valid in a case, but may not be what its author means. Every result repeats it."""

from collections.abc import Iterator

import numpy as np

from mirab.model.case import Case, Link, Reservoir
from mirab.model.months import MONTH_NAMES
from mirab.model.timeline import extremes, is_by_step
from mirab.model.twelve_values import is_ambiguous, mark_of
from mirab.words import count, listed, number

# Of a reservoir's storage range. A survey often stops a little short of either end.
_LEAST_COVERED = 0.75
_MOST_NAMED = 5


def case_warnings(case: Case) -> list[str]:
    notes = [entry.note for entry in case.provenance if entry.warn and entry.note.strip()]
    curves = [warning for reservoir in case.reservoirs for warning in _short_curves(case, reservoir)]
    return list(dict.fromkeys([*notes, *_twelve_values(case), *_daily_lists(case), *curves, *_pumps(case)]))


def _twelve_values(case: Case) -> list[str]:
    timeline = case.timeline
    names = [
        f"the {each.key} of '{each.element}'"
        for each in (case.series() if is_ambiguous(timeline) else ())
        if isinstance(each.values, list) and len(each.values) == 12
        if len(set(each.values)) > 1 and not mark_of(case, each)
    ]
    if not names:
        return []
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [count(len(names) - _MOST_NAMED, "other list")]
    months, first = MONTH_NAMES[case.calendar], timeline.horizon.first % 12
    if timeline.monthly:
        fix = f"If the values begin in {months[first]}, put {months[0]}'s first, or give them in a file with dates."
    else:
        fix = f"If there is one value for each {timeline.noun}, add a 13th, or give them in a file with dates."
    return [
        f"A list of 12 values is read as a monthly pattern from {months[0]}, so {timeline.label(0)} takes value "
        f"number {first + 1}. This applies to {listed(names)}. {fix}"
    ]


def _daily_lists(case: Case) -> Iterator[str]:
    timeline = case.timeline
    for each in case.series() if (days := int(timeline.days.sum())) > timeline.length else ():
        if is_by_step(each.values) and isinstance(each.values, list) and len(each.values) == days:
            yield (
                f"{each.subject} has {days:,} values, as many as the case has days. A list has one value for each "
                f"{timeline.noun}, so only the first {timeline.length:,} are used. "
                "Give daily values in a file with dates."
            )


def _pumps(case: Case) -> Iterator[str]:
    for link in case.links:
        if link.pump is None:
            continue
        if case.objective == "net_benefit" and link.id not in case.tables.price:
            yield f"Link '{link.id}' has a pump but no series in the price table, so its energy costs nothing."
        used, made = link.pump.lift / link.pump.efficiency, _recovered_head(case, link)
        if made > used * (1 + 1e-9):
            yield (
                f"Link '{link.id}' makes energy from nothing: on its way back to '{link.source}', pumped water can "
                f"make {number(100 * made / used, 4)}% of the energy that the pump uses. Check that the pump's "
                f"'lift' is the whole height in {case.units.level}, and check the levels and the tailwater."
            )


def _recovered_head(case: Case, link: Link) -> float:
    """Efficiency times highest head, summed down the river from a link's end to its start; 0 if it never gets there."""
    nodes, at, total = {node.id: node for node in case.nodes}, link.to, 0.0
    while at is not None and at != link.source:
        node = nodes[at]
        if isinstance(node, Reservoir) and node.plant and node.level:
            highest = float(np.interp(extremes(node.max_storage)[1], *np.transpose(node.level)))
            total += node.plant.efficiency * max(highest - node.plant.tailwater_points[0][1], 0.0)
        at = node.to
    return 0.0 if at is None else total


def _short_curves(case: Case, reservoir: Reservoir) -> Iterator[str]:
    low, high = extremes(reservoir.min_storage)[0], extremes(reservoir.max_storage)[1]
    evaporates = any(extremes(case.tables.evaporation.get(reservoir.id, 0.0)))
    unit = case.units.volume_label
    for key, noun, curve, is_used in (
        ("area", "area", reservoir.area, evaporates),
        ("level", "level", reservoir.level, reservoir.plant is not None),
        ("outlet", "outlet's capacity", reservoir.outlet, True),
    ):
        if not (is_used and curve and len(curve) > 1):
            continue
        first, last = curve[0][0], curve[-1][0]
        # Below the sill of an outlet nothing flows, which the curve's flat end says rightly.
        start = low if key == "outlet" and curve[0][1] == 0 else max(first, low)
        if max(min(last, high) - start, 0.0) < _LEAST_COVERED * (high - low):
            yield (
                f"Reservoir '{reservoir.id}': the '{key}' curve covers storages from {number(first, 7)} to "
                f"{number(last, 7)} {unit}, but the reservoir holds {number(low, 7)} to {number(high, 7)} {unit}. "
                f"Outside the curve, the {noun} is taken as constant. Add points, or check that they are in {unit}."
            )
