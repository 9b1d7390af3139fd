"""Checks that involve more than one field of a case."""

from itertools import pairwise

import numpy as np

from mirab.errors import Field, InputError, suggest
from mirab.model.calendars import CALENDAR_NAMES, month_lengths
from mirab.model.case import NOUNS, TABLE_OWNERS, Case, Group, Plant, Reservoir, Series
from mirab.model.months import MONTH_NAMES, Horizon
from mirab.model.quantities import Points, Quantities
from mirab.model.timeline import Timeline, extremes, parse_day
from mirab.model.topology import flow_stages
from mirab.model.twelve_values import is_dated_twelve
from mirab.model.units import symbol

# In metres a month. More than this is surely in another unit.
DEEPEST_EVAPORATION = 5
_LEAP_YEARS = {"gregorian": 2000, "solar_hijri": 1403}
_DEPTH_WORDS = {"m": "metres (not mm)", "mm": "millimetres", "in": "inches"}


def check_case(case: Case) -> None:
    """Raise an InputError for the first error found. The case's time must have passed `check_time`."""
    if not case.nodes:
        raise InputError("The case has no nodes. Add a reservoir or a junction.", ("reservoirs",))
    _check_ids(case)
    _check_connections(case)
    flow_stages(case)
    _check_tables(case)
    for series in case.series():
        _check_series(case, series)
    _check_links(case)
    for field, subject, node in case.elements("reservoirs", "junctions"):
        _check_order(case, node, "min_flow", "max_flow", subject, field)
    for field, subject, reservoir in case.elements("reservoirs"):
        _check_limits(case, reservoir, subject, field)
        _check_curves(case, reservoir, subject, field)
    _check_evaporation(case)
    _check_objective(case)


def check_time(case: Case) -> None:
    """The step, the period, and the flow unit that the step needs."""
    monthly = case.step == "month"
    if case.months is not None and not monthly:
        raise InputError(f"'months' counts months, but the step is {case.step!r}. Give 'steps' instead.", ("months",))
    if case.steps is None and case.months is None:
        key = "months" if monthly else "steps"
        raise InputError(f"The case has no '{key}'. Add it.", (key,))
    if case.steps and case.months and case.steps != case.months:
        raise InputError(f"'steps' is {case.steps}, but 'months' is {case.months}. Keep one of the two.", ("steps",))
    if parse_day(case.start, case.calendar) is None:
        raise InputError(
            f"'start' is {case.start}, but the {CALENDAR_NAMES[case.calendar]} calendar has no such day. Correct it.",
            ("start",),
        )
    if monthly and case.start[7:]:
        raise InputError(
            f"'start' is {case.start}, but a monthly case starts with a whole month. "
            f"Write it as YYYY-MM ({case.start[:7]}), or set a shorter 'step'.",
            ("start",),
        )
    if case.step == "dekad" and case.start[7:] not in ("", "-01", "-11", "-21"):
        raise InputError(
            f"'start' is {case.start}, but a dekad begins on day 1, 11 or 21 of a month. Start on one of those.",
            ("start",),
        )
    check_timeline(case.timeline, _length_key(case))
    if not monthly and not case.units.has_rate:
        step = f"{case.step} days" if isinstance(case.step, int) else f"a {case.step}"
        raise InputError(
            f"The step is {step}, but flows are in {case.units.flow_label}. Any step but the month needs a rate. "
            "Set 'flow' in 'units' to m3/s, cfs, ML/d, MCM/d or mgd, and give the flows in it.",
            ("units", "flow"),
        )


def check_timeline(timeline: Timeline, key: str) -> None:
    """`key` is the field that holds the number of steps."""
    if not timeline.fits_calendar:
        raise InputError(
            f"{timeline.length} {timeline.noun}s from {timeline.label(0)} run past the year 9999. "
            f"Lower '{key}', or start earlier.",
            (key,),
        )


def check_horizon(horizon: Horizon) -> None:
    check_timeline(Timeline.of_months(horizon), "months")


def _length_key(case: Case) -> str:
    return "months" if case.months else "steps"


def _check_ids(case: Case) -> None:
    sets: tuple[tuple[Group, ...], ...] = (("reservoirs", "junctions"), ("links",), ("inflows",), ("demands",))
    for groups in sets:
        seen = set()
        for field, subject, element in case.elements(*groups):
            if element.id in seen:
                raise InputError(
                    f"{subject}: this id is repeated among the {' and '.join(groups)}. Give each its own id.",
                    (*field, "id"),
                )
            seen.add(element.id)


def _check_connections(case: Case) -> None:
    nodes = {node.id for node in case.nodes}
    for field, subject, element in case.elements():
        for attribute, key in (("to", "to"), ("source", "from"), ("return_to", "return_to")):
            target = getattr(element, attribute, None)
            if target is not None and target not in nodes:
                raise InputError(
                    f"{subject}: '{key}' names '{target}', an unknown node. {suggest(target, sorted(nodes))}",
                    (*field, key),
                )
    for index, demand in enumerate(case.demands):
        if demand.return_to is not None and demand.return_fraction is None:
            missing = "return_fraction"
        elif demand.return_to is None and demand.return_fraction:
            missing = "return_to"
        else:
            continue
        raise InputError(
            f"Demand '{demand.id}': a return flow needs both 'return_to' and 'return_fraction'. Add '{missing}'.",
            ("demands", index, missing),
        )


def _check_links(case: Case) -> None:
    timeline = case.timeline
    for field, subject, link in case.elements("links"):
        if link.source is None and link.to is None:
            raise InputError(
                f"{subject} has neither 'from' nor 'to', so it leads nowhere. Give both for a canal, "
                "only 'to' for an outside source, or only 'from' for an export.",
                (*field, "to"),
            )
        if link.source == link.to:
            raise InputError(f"{subject}: 'from' and 'to' both name '{link.to}'. Change one of them.", (*field, "to"))
        if link.capacity is None and link.source is None:
            raise InputError(
                f"{subject} has no 'from', so it is an outside source, but it has no 'capacity'. "
                f"Give the most that it can supply in {case.units.flow_label}, or the node that it draws 'from'.",
                (*field, "capacity"),
            )
        if link.capacity is None and (earns := timeline.mean(link.cost) < 0).any():
            raise InputError(
                f"{subject}: 'cost' is negative {timeline.when(int(earns.argmax()))}, so the link earns money, "
                "but it has no 'capacity'. Give it one.",
                (*field, "capacity"),
            )
        price = timeline.mean(case.tables.price.get(link.id, 0.0))
        if link.capacity is None and link.pump and (earns := price < 0).any():
            raise InputError(
                f"{subject}: the price of its energy is negative {timeline.when(int(earns.argmax()))}, so pumping "
                "earns money, but it has no 'capacity'. Give it one.",
                (*field, "capacity"),
            )
        _check_order(case, link, "min_flow", "capacity", subject, field)


def _check_series(case: Case, series: Series) -> None:
    timeline, values = case.timeline, series.values
    if isinstance(values, dict):
        longest = month_lengths(12 * _LEAP_YEARS[case.calendar] + np.arange(12), case.calendar)
        for day in values:
            if int(day[3:]) > longest[month := int(day[:2]) - 1]:
                raise InputError(
                    f"{series.subject} has a point at {day}, but {MONTH_NAMES[case.calendar][month]} has at most "
                    f"{longest[month]} days. Write each point's day as MM-DD.",
                    (*series.path, day),
                )
    elif isinstance(values, list) and len(values) != 12 and len(values) < timeline.length:
        raise InputError(
            f"{series.subject} has {len(values)} values, so it has none for {timeline.label(len(values))}. Give "
            f"{timeline.length} values ({timeline}) or 12 that repeat each year, or lower '{_length_key(case)}'.",
            series.path,
        )
    elif is_dated_twelve(case, series) and timeline.length > 12:
        raise InputError(
            f"{series.subject} holds 12 dated values, so it has none for {timeline.label(12)}. "
            f"Give {timeline.length} values, or take it out of 'twelve_values' if it repeats each year.",
            series.path,
        )


def _check_order(case: Case, element: object, low: str, high: str, subject: str, field: Field) -> None:
    if getattr(element, high) is None:
        return
    timeline, is_storage = case.timeline, low == "min_storage"
    sample = timeline.at_end if is_storage else timeline.mean
    least, most = sample(getattr(element, low)), sample(getattr(element, high))
    if (crossed := least > most * (1 + 1e-14)).any():
        step = int(crossed.argmax())
        unit = "" if case.units.standard else f" {case.units.volume_label if is_storage else case.units.flow_label}"
        raise InputError(
            f"{subject}: '{low}' ({least[step]:.10g}{unit}) is above '{high}' ({most[step]:.10g}{unit}) "
            f"{timeline.when(step)}. Lower '{low}' or raise '{high}'.",
            (*field, low),
        )


def _check_limits(case: Case, reservoir: Reservoir, subject: str, field: Field) -> None:
    timeline, unit = case.timeline, case.units.volume_label
    _check_order(case, reservoir, "min_storage", "max_storage", subject, field)
    _check_order(case, reservoir, "min_release", "max_release", subject, field)
    # Limits hold at the end of a step, so the initial storage need only fit the reservoir at its largest.
    capacity, last_limit = extremes(reservoir.max_storage)[1], timeline.at_end(reservoir.max_storage)[-1]
    for key, most, step in (("initial_storage", capacity, 0), ("final_storage", last_limit, timeline.length - 1)):
        if isinstance(storage := getattr(reservoir, key), float) and storage > most:
            raise InputError(
                f"{subject}: '{key}' ({storage:.10g} {unit}) {timeline.when(step)} is above its "
                f"capacity of {most:.10g} {unit}. Lower '{key}' or raise 'max_storage'.",
                (*field, key),
            )


def _check_curves(case: Case, reservoir: Reservoir, subject: str, field: Field) -> None:
    plant, levels = reservoir.plant, reservoir.level
    if plant and levels is None:
        raise InputError(
            f"{subject} has a 'plant' but no 'level' curve. Add [storage, level] points.", (*field, "level")
        )
    if plant and levels:
        _check_tailwater(plant, max(level for _, level in levels), case.units.level, subject, field)
    for key, noun in (("area", "area"), ("level", "level"), ("outlet", "flow")):
        _check_points(getattr(reservoir, key), "storage", noun, subject, (*field, key))


def _check_tailwater(plant: Plant, highest: float, unit: str, subject: str, field: Field) -> None:
    field = (*field, "plant", "tailwater")
    _check_points(plant.tailwater_points, "outflow", "level", subject, field)
    if (lowest := plant.tailwater_points[0][1]) >= highest:
        raise InputError(
            f"{subject}: the 'tailwater' ({lowest:.10g} {unit}) is not below its highest level "
            f"({highest:.10g} {unit}), so there is no head. Give both on the same datum.",
            field,
        )


def _check_points(curve: Points | None, across: str, noun: str, subject: str, field: Field) -> None:
    if curve == []:
        raise InputError(f"{subject}: '{field[-1]}' is empty. Give [{across}, {noun}] points.", field)
    for index, (before, point) in enumerate(pairwise(curve or []), start=1):
        if point[0] <= before[0] or point[1] < before[1]:
            raise InputError(
                f"{subject}: the '{field[-1]}' curve is out of order: [{point[0]:.10g}, {point[1]:.10g}] follows "
                f"[{before[0]:.10g}, {before[1]:.10g}]. List [{across}, {noun}] points by rising {across}, "
                f"with no fall in {noun}.",
                (*field, index),
            )


def _check_tables(case: Case) -> None:
    for table, group in TABLE_OWNERS.items():
        series = getattr(case.tables, table)
        owners = [element.id for element in case.owners(table)]
        among = f"{group} and pumps" if table == "price" and case.links else group
        for name in series:
            if name not in owners and table == "price" and any(link.id == name for link in case.links):
                raise InputError(
                    f"Link '{name}' has a price for its energy, but no 'pump'. Add one, or remove the price.",
                    ("tables", table, name),
                )
            if name not in owners:
                raise InputError(
                    f"The {table} table has a series '{name}', an unknown id among the {among}. "
                    + suggest(name, owners),
                    ("tables", table, name),
                )
        missing = [name for name in owners if name not in series]
        if missing and group != "reservoirs":
            raise InputError(
                f"{NOUNS[group]} '{missing[0]}' has no series. Add '{missing[0]}' to the {table} table.",
                ("tables", table, missing[0]),
            )
    pumps = {link.id for link in case.links if link.pump}
    for reservoir in case.reservoirs:
        if reservoir.id in case.tables.price and not reservoir.plant and reservoir.id not in pumps:
            raise InputError(
                f"Reservoir '{reservoir.id}' has a price for its energy, but no 'plant'. Add one, or remove the price.",
                ("tables", "price", reservoir.id),
            )


def _check_evaporation(case: Case) -> None:
    quantities, timeline, units = Quantities(case), case.timeline, case.units
    for index, reservoir in enumerate(case.reservoirs):
        if reservoir.id not in case.tables.evaporation:
            continue
        depth = quantities.depth(case.tables.evaporation[reservoir.id])
        if reservoir.area is None and depth.any():
            raise InputError(
                f"Reservoir '{reservoir.id}' has an evaporation series but no 'area' curve. "
                "Add [storage, area] points, or remove the series.",
                ("reservoirs", index, "area"),
            )
        # From here on rain gives the balance no single solution, and evaporation leaves less at the end for more
        # at the start. The second does no harm in the puddle at the foot of a surveyed curve.
        slopes = {b[0]: (b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(quantities.area(reservoir))}
        steepest = max(slopes.values(), default=0.0)
        above_foot = max((slope for end, slope in slopes.items() if end > max(slopes) / 100), default=0.0)
        deepest = DEEPEST_EVAPORATION * (1 if timeline.monthly else timeline.days / 30)
        if (wrong := (np.maximum(-depth * steepest, depth * above_foot) >= 2) | (np.abs(depth) > deepest)).any():
            step = int(wrong.argmax())
            raise InputError(
                f"Reservoir '{reservoir.id}': an evaporation depth of {depth[step] / units.depth_metres:.10g} "
                f"{units.depth} {timeline.when(step)} is too large for its area curve. Give depths in "
                f"{_DEPTH_WORDS[units.depth]}, areas in {symbol(units.area)} and storages in {units.volume_label}.",
                ("tables", "evaporation", reservoir.id),
            )


def _check_objective(case: Case) -> None:
    reservoirs, tables = {reservoir.id for reservoir in case.reservoirs}, case.tables
    has_money = tables.benefit or tables.price or any(d.value for d in case.demands) or any(k.cost for k in case.links)
    if case.objective == "power_deficit" and not any(reservoir.plant for reservoir in case.reservoirs):
        fault = "needs a power plant. Give a reservoir a 'plant' and a 'level' curve."
    elif case.objective == "benefit" and not tables.benefit:
        fault = f"needs a benefit for each {case.units.volume_label} released. Add a 'benefit' table by reservoir id."
    elif case.objective == "squared_deviation" and not any(d.source in reservoirs for d in case.demands):
        fault = "compares releases with demands. Add a demand 'from' a reservoir, or use squared_deficit."
    elif case.objective == "net_benefit" and not has_money:
        fault = "has nothing to count. Give a demand a 'value' or a link a 'cost', or add a 'price' or 'benefit' table."
    else:
        return
    raise InputError(f"The objective '{case.objective}' {fault}", ("objective",))
