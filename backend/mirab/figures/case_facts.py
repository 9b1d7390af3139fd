"""A case's figures as words, for the report and for telling two cases apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from mirab.figures.summary import OBJECTIVES
from mirab.model.case import NOUNS, TABLE_OWNERS, Case, Element, TableName
from mirab.words import count, number

_FIELDS = {
    "to": ("Flows to", ""),
    "source": ("Draws from", ""),
    "min_storage": ("Minimum storage", "MCM"),
    "max_storage": ("Maximum storage", "MCM"),
    "initial_storage": ("First storage", "MCM"),
    "final_storage": ("Least last storage", "MCM"),
    "min_release": ("Least release", "MCM / month"),
    "max_release": ("Outlet limit", "MCM / month"),
    "min_flow": ("Minimum flow", "MCM / month"),
    "spill": ("Can spill", ""),
    "area": ("Area curve", "km²"),
    "level": ("Level curve", "m"),
    "weight": ("Weight", ""),
    "return_to": ("Returns to", ""),
    "return_fraction": ("Share that returns", ""),
    "capacity_mw": ("Plant capacity", "MW"),
    "efficiency": ("Plant efficiency", ""),
    "tailwater": ("Tailwater", "m"),
    "plant_factor": ("Plant factor", ""),
}
_YEARLY: dict[TableName, str] = {"inflow": "MCM", "demand": "MCM", "evaporation": "m"}


@dataclass(frozen=True)
class Fact:
    value: Any
    """Equal where the inputs are."""
    words: str


@dataclass(frozen=True)
class Described:
    noun: str
    label: str
    facts: dict[str, Fact]


def general_facts(case: Case) -> dict[str, Fact]:
    calendar = " (Solar Hijri)" if case.calendar == "solar_hijri" else ""
    return {
        "Period": Fact(case.horizon, f"{case.horizon}{calendar}"),
        "Objective": Fact(case.objective, OBJECTIVES[case.objective][0]),
    }


def element_facts(case: Case) -> dict[tuple[str, str], Described]:
    """By kind and id. Reservoirs and junctions are of one kind, since a dam may be taken out."""
    names = {node.id: node.label for node in case.nodes}
    return {
        ("nodes" if group in ("reservoirs", "junctions") else group, each.id): Described(
            noun, each.label, _facts(case, group, each, names)
        )
        for group, noun in NOUNS.items()
        for each in getattr(case, group)
    }


def _facts(case: Case, group: str, element: Element, names: dict[str, str]) -> dict[str, Fact]:
    given, facts = element.model_dump(exclude_defaults=True, warnings=False), {}
    given |= given.pop("plant", {})
    for field, (name, unit) in _FIELDS.items():
        if (value := given.get(field)) is None:
            continue
        if field in ("to", "source", "return_to"):
            facts[name] = Fact(value, names[value])
        elif field in ("area", "level"):
            storages, others = zip(*value, strict=True)
            facts[name] = Fact(
                value, f"{_span(others)} {unit} at {_span(storages)} MCM, in {count(len(value), 'point')}"
            )
        elif isinstance(value, str | bool):
            facts[name] = Fact(value, {"cyclic": "The same as the last", False: "No"}[value])
        else:
            monthly = case.horizon.expand(value)
            facts[name] = Fact(monthly if len(set(monthly)) > 1 else monthly[0], f"{_span(monthly)} {unit}".strip())
    for table, owner in TABLE_OWNERS.items():
        if owner == group and (series := getattr(case.tables, table).get(element.id)):
            mean = fmean(monthly := case.horizon.expand(series))
            words = f"{number(12 * mean)} {_YEARLY[table]} a year" if table in _YEARLY else f"{number(mean)} on average"
            facts[table.capitalize()] = Fact(monthly, words)
    return facts


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(number(end, 7) for end in (min(values), max(values))))
