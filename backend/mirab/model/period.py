"""A system over another period, or with datasets in place of its own tables."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from mirab.errors import InputError, suggest
from mirab.model.case import TABLE_OWNERS, Case
from mirab.model.checks import check_horizon
from mirab.model.dataset import Data, owners
from mirab.model.months import Horizon, month_label, parse_month

LIMITS = ("min_storage", "max_storage", "min_release", "max_release", "min_flow")


def period_of(case: Case, start: str | None, months: int | None) -> Horizon:
    """What is not given is the system's own first or last month."""
    own = case.horizon
    first = parse_month(start or "") or own.first
    horizon = Horizon(first, months or own.months.stop - first, own.calendar)
    if horizon.length < 1:
        raise InputError(f"{start} is after the system's own period, {own}. Give 'months' too.", ("months",))
    check_horizon(horizon)
    return horizon


def document_for(case: Case, horizon: Horizon, datasets: Sequence[Data]) -> dict[str, Any]:
    """The case's document, which is still to be checked."""
    given = _from_datasets(case, horizon, datasets)
    document: dict[str, Any] = case.document() | {"start": month_label(horizon.first), "months": horizon.length}
    for table in TABLE_OWNERS:
        series = document["tables"].get(table, {})
        kept = [element for element in series if element not in given.get(table, ())]
        for element in kept:
            series[element] = _cut(series[element], case.horizon, horizon, f"{table} for '{element}'")
        if table in given and not kept:
            document["provenance"] = _without(document["provenance"], table)
        series |= given.get(table, {})
    for node in (*document["reservoirs"], *document["junctions"]):
        for limit in LIMITS:
            if isinstance(node.get(limit), list):
                node[limit] = _cut(node[limit], case.horizon, horizon, f"{limit} for '{node['id']}'")
    document["provenance"] += [entry.model_dump() for data in datasets for entry in data.provenance(horizon)]
    return document


def _from_datasets(case: Case, horizon: Horizon, datasets: Sequence[Data]) -> dict[str, dict[str, list[float]]]:
    given: dict[str, dict[str, list[float]]] = {}
    for index, data in enumerate(datasets):
        table, known = given.setdefault(data.table, {}), owners(case, data.table)
        try:
            for element in data.series:
                if element not in known:
                    lack = f"{data.title} has {data.table} for '{element}', which this system lacks."
                    raise InputError(f"{lack} {suggest(element, known)}")
                if element in table:
                    raise InputError(f"Two of the datasets have {data.table} for '{element}'. Leave one out.")
            table |= data.inline(horizon)
        except InputError as error:
            raise InputError(str(error), ("datasets", index)) from None
    return given


def _cut(values: list[float], own: Horizon, wanted: Horizon, what: str) -> list[float]:
    if len(values) == 12 or wanted == own:
        return values
    held = Horizon(own.first, len(values), own.calendar)
    if (missing := next((month for month in wanted.months if month not in held.months), None)) is not None:
        raise InputError(
            f"The system has no {what} in {month_label(missing)}. Choose a period within {held}.",
            ("start" if missing == wanted.first else "months",),
        )
    return wanted.as_series(values[wanted.first - own.first :][: wanted.length])


def _without(provenance: list[dict[str, Any]], table: str) -> list[dict[str, Any]]:
    others = [entry for entry in provenance if set(entry["covers"]) != {table}]
    return [entry | {"covers": [topic for topic in entry["covers"] if topic != table]} for entry in others]


def beyond_the_record(case: Case, horizon: Horizon) -> tuple[Case, list[str]]:
    """The case over any months, less its inflows; and the kinds of series for which monthly means had to stand in."""
    averaged = []

    def carried(values: list[float], what: str) -> list[float]:
        offset = horizon.first - case.horizon.first
        if len(values) == 12 or 0 <= offset <= len(values) - horizon.length:
            return _cut(values, case.horizon, horizon, what)
        averaged.append(what)
        by_month = [values[(month - case.horizon.first) % 12 :: 12] for month in range(12)]
        return [fmean(each or values) for each in by_month]

    moved = case.model_copy(deep=True, update={"start": month_label(horizon.first), "months": horizon.length})
    moved.tables.inflow.clear()
    for table in TABLE_OWNERS:
        series = getattr(moved.tables, table)
        series |= {element: carried(values, table) for element, values in series.items()}
    for node in moved.nodes:
        for limit in LIMITS:
            if isinstance(values := getattr(node, limit, None), list):
                setattr(node, limit, carried(values, limit))
    return moved, list(dict.fromkeys(averaged))
