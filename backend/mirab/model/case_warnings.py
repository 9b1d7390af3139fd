"""What is valid in a case, but may not be what its author means. Every result repeats it."""

from collections.abc import Iterator

from mirab.model.case import Case, Reservoir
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
    return list(dict.fromkeys([*notes, *_twelve_values(case), *_daily_lists(case), *curves]))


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
