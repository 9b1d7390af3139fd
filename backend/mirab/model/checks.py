"""Checks that involve more than one field of a case."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from mirab.errors import Field, InputError, suggest
from mirab.model.case import Case, Element, Reservoir, TableName
from mirab.model.months import LAST_MONTH, Horizon, month_label
from mirab.model.topology import flow_stages

NOUNS = {"reservoirs": "Reservoir", "junctions": "Junction", "inflows": "Inflow", "demands": "Demand"}
LIMITS = ("min_storage", "max_storage", "min_release", "max_release", "min_flow")
# In metres a month. More than this is surely in another unit.
DEEPEST_EVAPORATION = 5
TABLE_OWNERS: dict[TableName, str] = {
    "inflow": "inflows",
    "evaporation": "reservoirs",
    "demand": "demands",
    "benefit": "reservoirs",
}


def check_case(case: Case) -> None:
    """Raise an InputError for the first fault found."""
    if not case.nodes:
        raise InputError("The case has no nodes. Add a reservoir or a junction.", ("reservoirs",))
    _check_ids(case)
    _check_links(case)
    flow_stages(case)
    for field, subject, node in _elements(case, "reservoirs", "junctions"):
        for limit in LIMITS:
            if isinstance(values := getattr(node, limit, None), list):
                _check_length(values, case.horizon, f"{subject}: '{limit}'", (*field, limit))
        if isinstance(node, Reservoir):
            _check_limits(node, case.horizon, subject, field)
            _check_curves(node, subject, field)
    _check_tables(case)
    _check_evaporation(case)
    _check_objective(case)


def check_horizon(horizon: Horizon) -> None:
    if horizon.first + horizon.length - 1 > LAST_MONTH:
        raise InputError(
            f"{horizon.length} months from {month_label(horizon.first)} run past the year 9999. "
            "Lower 'months', or start earlier.",
            ("months",),
        )


def _elements(case: Case, *groups: str) -> Iterator[tuple[Field, str, Element]]:
    for group in groups:
        for index, element in enumerate(getattr(case, group)):
            yield (group, index), f"{NOUNS[group]} '{element.id}'", element


def _check_ids(case: Case) -> None:
    for groups in (("reservoirs", "junctions"), ("inflows",), ("demands",)):
        seen = set()
        for field, subject, element in _elements(case, *groups):
            if element.id in seen:
                raise InputError(
                    f"{subject}: this id is repeated among the {' and '.join(groups)}. Give each its own id.",
                    (*field, "id"),
                )
            seen.add(element.id)


def _check_links(case: Case) -> None:
    nodes = {node.id for node in case.nodes}
    for field, subject, element in _elements(case, *NOUNS):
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


def _check_length(values: Sequence[float], horizon: Horizon, subject: str, field: Field) -> None:
    if len(values) != 12 and len(values) < horizon.length:
        raise InputError(
            f"{subject} has {len(values)} values, so it has none for {month_label(horizon.first + len(values))}. "
            f"Give {horizon.length} values ({horizon}) or 12 that repeat each year, or lower 'months'.",
            field,
        )


def _check_limits(lake: Reservoir, horizon: Horizon, subject: str, field: Field) -> None:
    for low, high in (("min_storage", "max_storage"), ("min_release", "max_release")):
        if getattr(lake, high) is None:
            continue
        pairs = zip(horizon.expand(getattr(lake, low)), horizon.expand(getattr(lake, high)), strict=True)
        for month, (least, most) in zip(horizon.months, pairs, strict=True):
            if least > most:
                raise InputError(
                    f"{subject}: '{low}' ({least:.10g}) is above '{high}' ({most:.10g}) in {month_label(month)}. "
                    f"Lower '{low}' or raise '{high}'.",
                    (*field, low),
                )
    # Limits hold at the end of a month, so the first storage need only fit the lake at its largest.
    capacity = max(lake.max_storage) if isinstance(lake.max_storage, list) else lake.max_storage
    last_limit = horizon.expand(lake.max_storage)[-1]
    ends = (("initial_storage", capacity, horizon.first), ("final_storage", last_limit, horizon.months[-1]))
    for key, most, month in ends:
        if isinstance(storage := getattr(lake, key), float) and storage > most:
            raise InputError(
                f"{subject}: '{key}' ({storage:.10g} MCM) in {month_label(month)} is above its "
                f"capacity of {most:.10g} MCM. Lower '{key}' or raise 'max_storage'.",
                (*field, key),
            )


def _check_curves(lake: Reservoir, subject: str, field: Field) -> None:
    if lake.plant and lake.level is None:
        raise InputError(
            f"{subject} has a 'plant' but no 'level' curve. Add [storage, level] points.", (*field, "level")
        )
    if lake.plant and lake.level and lake.plant.tailwater >= (highest := max(level for _, level in lake.level)):
        raise InputError(
            f"{subject}: the 'tailwater' ({lake.plant.tailwater:.10g} m) is not below its highest level "
            f"({highest:.10g} m), so there is no head. Give both on the same datum.",
            (*field, "plant", "tailwater"),
        )
    for key, curve in (("area", lake.area), ("level", lake.level)):
        if curve == []:
            raise InputError(f"{subject}: '{key}' is empty. Give [storage, {key}] points.", (*field, key))
        for index, (before, point) in enumerate(pairwise(curve or []), start=1):
            if point[0] <= before[0] or point[1] < before[1]:
                raise InputError(
                    f"{subject}: the '{key}' curve is out of order: [{point[0]:.10g}, {point[1]:.10g}] follows "
                    f"[{before[0]:.10g}, {before[1]:.10g}]. List [storage, {key}] points by rising storage, "
                    f"with no fall in {key}.",
                    (*field, key, index),
                )


def _check_tables(case: Case) -> None:
    for table, group in TABLE_OWNERS.items():
        series = getattr(case.tables, table)
        owners = [element.id for element in getattr(case, group)]
        for name, values in series.items():
            field = ("tables", table, name)
            if name not in owners:
                raise InputError(
                    f"The {table} table has a series '{name}', an unknown id among the {group}. "
                    + suggest(name, owners),
                    field,
                )
            _check_length(values, case.horizon, f"The {table} series '{name}'", field)
        missing = [name for name in owners if name not in series]
        if missing and group != "reservoirs":
            raise InputError(
                f"{NOUNS[group]} '{missing[0]}' has no series. Add '{missing[0]}' to the {table} table.",
                ("tables", table, missing[0]),
            )


def _check_evaporation(case: Case) -> None:
    for index, lake in enumerate(case.reservoirs):
        depths = case.horizon.expand(case.tables.evaporation.get(lake.id, 0.0))
        if lake.area is None and any(depths):
            raise InputError(
                f"Reservoir '{lake.id}' has an evaporation series but no 'area' curve. "
                "Add [storage, area] points, or remove the series.",
                ("reservoirs", index, "area"),
            )
        # From here on rain gives the balance no single solution, and evaporation leaves less at the end for more
        # at the start. The second does no harm in the puddle at the foot of a surveyed curve.
        slopes = {b[0]: (b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(lake.area or [])}
        steepest = max(slopes.values(), default=0.0)
        above_foot = max((slope for end, slope in slopes.items() if end > max(slopes) / 100), default=0.0)
        for month, depth in zip(case.horizon.months, depths, strict=True):
            if max(-depth * steepest, depth * above_foot) >= 2 or abs(depth) > DEEPEST_EVAPORATION:
                raise InputError(
                    f"Reservoir '{lake.id}': an evaporation depth of {depth:.10g} m in {month_label(month)} is too "
                    "large for its area curve. Give depths in metres (not mm), areas in km² and storages in MCM.",
                    ("tables", "evaporation", lake.id),
                )


def _check_objective(case: Case) -> None:
    lakes = {lake.id for lake in case.reservoirs}
    if case.objective == "power_deficit" and not any(lake.plant for lake in case.reservoirs):
        fault = "needs a power plant. Give a reservoir a 'plant' and a 'level' curve."
    elif case.objective == "benefit" and not case.tables.benefit:
        fault = "needs a benefit for each MCM released. Add a 'benefit' table by reservoir id."
    elif case.objective == "squared_deviation" and not any(d.source in lakes for d in case.demands):
        fault = "compares releases with demands. Add a demand 'from' a reservoir, or use squared_deficit."
    else:
        return
    raise InputError(f"The objective '{case.objective}' {fault}", ("objective",))
