"""A case's figures as words, for the report and for telling two cases apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mirab.figures.measures import OBJECTIVE_NAMES, Measures, flow_unit, link_noun, step_words
from mirab.model.case import NOUNS, QUANTITIES, TABLE_OWNERS, Case, Element, Link, TableName
from mirab.model.quantities import Quantities
from mirab.model.timeline import Varying
from mirab.model.units import Units, symbol
from mirab.words import count, number

# Each field's name, and its unit as a key of `_unit_labels`.
_FIELDS = {
    "source": ("Draws from", ""),
    "to": ("Flows to", ""),
    "min_storage": ("Minimum storage", "volume"),
    "max_storage": ("Maximum storage", "volume"),
    "initial_storage": ("Initial storage", "volume"),
    "final_storage": ("Minimum final storage", "volume"),
    "min_release": ("Minimum release", "flow"),
    "max_release": ("Outlet limit", "flow"),
    "outlet": ("Outlet curve", "flow"),
    "capacity": ("Capacity", "flow"),
    "min_flow": ("Minimum flow", "flow"),
    "max_flow": ("Flood limit", "flow"),
    "loss": ("Share that is lost", ""),
    "lag_days": ("Travel time", "days"),
    "initial_flow": ("Initial flow", "flow"),
    "spill": ("Can spill", ""),
    "area": ("Area curve", "area"),
    "level": ("Level curve", "level"),
    "priority": ("Priority", ""),
    "weight": ("Weight", ""),
    "value": ("Value", "value"),
    "cost": ("Cost", "value"),
    "return_to": ("Returns to", ""),
    "return_fraction": ("Share that returns", ""),
    "capacity_mw": ("Plant capacity", "power"),
    "efficiency": ("Plant efficiency", ""),
    "tailwater": ("Tailwater", "level"),
    "plant_factor": ("Plant factor", ""),
    "max_turbine_flow": ("Turbine flow limit", "flow"),
    "pump_lift": ("Pump lift", "level"),
    "pump_efficiency": ("Pump efficiency", ""),
}
_WORDS: dict[str | bool, str] = {"cyclic": "Cyclic", "when_full": "Only when full", False: "No"}
# With more points in the year than this, only their range is given.
_MOST_POINTS = 8


@dataclass(frozen=True)
class Fact:
    value: Any
    """As it was typed."""
    words: str
    unit: str = ""

    def equals(self, other: "Fact") -> bool:
        return bool(self.value == other.value) and self.unit == other.unit


@dataclass(frozen=True)
class Described:
    noun: str
    label: str
    facts: dict[str, Fact]


def general_facts(case: Case) -> dict[str, Fact]:
    calendar = " (Solar Hijri)" if case.calendar == "solar_hijri" else ""
    dates, step = f"{case.timeline}{calendar}", step_words(case.timeline)
    units = f"Volumes in {case.units.volume_label}, flows in {case.units.flow_label}"
    return {
        "Period": Fact(dates, dates),
        "Time step": Fact(step, step),
        "Units": Fact(units, units),
        "Objective": Fact(case.objective, OBJECTIVE_NAMES[case.objective]),
    }


def element_facts(case: Case) -> dict[tuple[str, str], Described]:
    """By kind and id. Reservoirs and junctions are of one kind, since a dam may be taken out."""
    names = {node.id: node.label for node in case.nodes}
    return {
        ("nodes" if group in ("reservoirs", "junctions") else group, each.id): Described(
            link_noun(each.source, each.to) if isinstance(each, Link) else noun,
            each.label,
            _fields(case, each, names) | _tables(case, each),
        )
        for group, noun in NOUNS.items()
        for each in getattr(case, group)
    }


def _unit_labels(units: Units) -> dict[str, str]:
    return {
        "volume": units.volume_label,
        "flow": flow_unit(units),
        "area": symbol(units.area),
        "level": units.level,
        "value": f"per {units.volume_label}",
        "power": "MW",
    }


def _fields(case: Case, element: Element, names: dict[str, str]) -> dict[str, Fact]:
    given, facts = element.model_dump(exclude_defaults=True, warnings=False), {}
    given |= given.pop("plant", {}) | {f"pump_{key}": value for key, value in given.pop("pump", {}).items()}
    labels = _unit_labels(case.units)
    for field, (name, kind) in _FIELDS.items():
        if (value := given.get(field)) is None:
            continue
        unit = labels.get(kind, "")
        if field in ("to", "source", "return_to"):
            facts[name] = Fact(value, names[value])
        elif field in ("area", "level", "outlet", "tailwater") and isinstance(value, list):
            (places, others), across = zip(*value, strict=True), labels["flow" if field == "tailwater" else "volume"]
            words = f"{_span(others)} {unit} at {_span(places)} {across}, in {count(len(value), 'point')}"
            facts[name] = Fact(value, words, f"{unit} {across}")
        elif isinstance(value, str | bool):
            facts[name] = Fact(value, _WORDS[value])
        elif kind == "days":
            facts[name] = Fact(value, f"{number(value, 7)} {'day' if value == 1 else 'days'}")
        else:
            facts[name] = _varying(case, value, unit, is_storage=QUANTITIES.get(field) == "storage")
    return facts


def _varying(case: Case, given: Varying, unit: str, *, is_storage: bool) -> Fact:
    if isinstance(given, Mapping):
        points = ", ".join(f"{number(value, 7)} on {day}" for day, value in sorted(given.items()))
        words = f"{_span([*given.values()])} {unit}".strip()
        return Fact(
            given, f"{words}: {points}" if len(given) <= _MOST_POINTS else f"{words}, in {len(given)} points", unit
        )
    if not isinstance(given, Sequence):
        return Fact(given, f"{number(given, 7)} {unit}".strip(), unit)
    by_step = (case.timeline.at_end if is_storage else case.timeline.mean)(given).tolist()
    return Fact(by_step if len(set(by_step)) > 1 else by_step[0], f"{_span(by_step)} {unit}".strip(), unit)


def _tables(case: Case, element: Element) -> dict[str, Fact]:
    return {
        table.capitalize(): _series(case, table, getattr(case.tables, table)[element.id])
        for table in TABLE_OWNERS
        if element.id in getattr(case.tables, table) and any(each is element for each in case.owners(table))
    }


def _series(case: Case, table: TableName, given: Varying) -> Fact:
    timeline, units, shown = case.timeline, case.units, Measures(case)
    if table == "evaporation":
        depths, unit = timeline.total(given), "inches" if units.depth == "in" else units.depth
        return Fact(depths.tolist(), f"{number(depths.sum() / shown.years)} {unit} a year", unit)
    by_step = timeline.mean(given)
    if table in ("benefit", "price"):
        per = "MWh" if table == "price" else shown.volume_unit
        return Fact(by_step.tolist(), f"{number(by_step.mean())} on average", per)
    mcm = Quantities(case).flow(given)
    rate = f"{number(shown.mean_flow(mcm))} {shown.flow_unit} on average, " if units.has_rate else ""
    return Fact(by_step.tolist(), f"{rate}{number(shown.a_year(mcm))} {shown.volume_unit} a year", shown.flow_unit)


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(number(end, 7) for end in (min(values), max(values))))
