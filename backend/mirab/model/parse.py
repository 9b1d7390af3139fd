"""From a JSON document to a checked case, with schema faults put in a user's words."""

import json
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from mirab.errors import Field, InputError, suggest
from mirab.model.case import (
    NOUNS,
    QUANTITIES,
    Case,
    Demand,
    Inflow,
    Junction,
    Link,
    Plant,
    Provenance,
    Pump,
    Reservoir,
    Tables,
)
from mirab.model.checks import check_case, check_time
from mirab.model.fields import FORMS
from mirab.model.units import Units

_SCHEMAS: dict[str, type[BaseModel]] = {
    "reservoirs": Reservoir,
    "junctions": Junction,
    "links": Link,
    "inflows": Inflow,
    "demands": Demand,
    "tables": Tables,
    "plant": Plant,
    "pump": Pump,
    "provenance": Provenance,
}
_NOUNS = {str(group): noun for group, noun in NOUNS.items()}
_POINTS = '{"10-01": 975, "11-20": 575}'
_WANTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in [brackets]",
    "dict_type": "an object in {braces}",
    "model_type": "an object in {braces}",
    "finite_number": "a finite number",
    "string_too_short": "at least one character long",
}
# The nearest spelling would be the wrong advice for these.
_OTHER_NAMES: dict[tuple[str, str | int], str] = {
    ("links", "max_flow"): "Use 'capacity' for the most that a link carries.",
    ("junctions", "capacity"): "Use 'max_flow' for the safe capacity of the reach below it.",
    ("reservoirs", "capacity"): "Use 'max_storage' for its storage, or 'max_release' for its outlet.",
}
_CHOICES: dict[str | int, str] = {
    "step": "'month', 'dekad', 'week', 'day', or a whole number of days from 1 to 366",
    "spill": 'true, false or "when_full"',
}


def parse_case(document: Any) -> Case:
    """The case that `document` describes. Its tables must be inline."""
    case = _validate(document)
    check_case(case)
    return case


def parse_frame(document: Any) -> Case:
    """The case without its elements and tables. A reader of tables needs its timeline and units before it is whole."""
    if isinstance(document, dict):
        document = {key: value for key, value in document.items() if key not in _SCHEMAS}
    return _validate(document)


def _validate(document: Any) -> Case:
    try:
        case = Case.model_validate(document)
    except ValidationError as error:
        # A misspelt field also shows as a missing one, and a newer format as unknown fields.
        first = min(error.errors(), key=lambda e: (e["loc"] != ("format",), e["type"] != "extra_forbidden"))
        raise _explain(first, document) from None
    check_time(case)
    return case


def _explain(error: ErrorDetails, document: Any) -> InputError:
    field = tuple(part for part in error["loc"] if part not in FORMS)
    key = field[-1] if field else ""
    if error["type"] == "extra_forbidden":
        parent = next((part for part in reversed(field[:-1]) if isinstance(part, str)), "")
        schema = Units if parent == "units" else _SCHEMAS.get(parent, Case)
        known = [info.alias or name for name, info in schema.model_fields.items()]
        fix = _OTHER_NAMES.get((parent, key)) or suggest(str(key), known)
        message = f"{_subject(field[:-1], document)} has an unknown field '{key}'. {fix}"
    elif error["type"] == "missing" and isinstance(key, int):
        message = f"{_subject(field[:-1], document)} must be {_pair(field)}."
    elif error["type"] == "missing":
        message = f"{_subject(field[:-1], document)} has no '{key}'. Add it."
    else:
        message = f"{_subject(field, document)} {_fault(error, field)}."
    return InputError(message.encode(errors="replace").decode(), field)


def _subject(field: Field, document: Any) -> str:
    match field:
        case ():
            return "The case"
        case ("tables", str(table), str(name), int(index)):
            return f"The {table} series '{name}' {_entry(document, document['tables'][table][name], index)}"
        case ("tables", str(table), str(name), str(day)) if day != "[key]":
            return f"The {table} series '{name}' on {day}"
        case ("tables", str(table), str(name), *_):
            return f"The {table} series '{name}'"
        case ("tables", str(table)):
            return f"The {table} table"
        case (str(group), int(index), *rest) if group in _NOUNS:
            element = document[group][index]
            given = element.get("id") if isinstance(element, dict) else None
            owner = f"{_NOUNS[group]} '{given}'" if isinstance(given, str) else f"{_NOUNS[group]} number {index + 1}"
            match rest:
                case []:
                    return owner
                case [str(limit), int(entry)] if limit in QUANTITIES:
                    return f"{owner}: '{limit}' {_entry(document, element[limit], entry)}"
                case [str(limit), str(day)] if limit in QUANTITIES:
                    return f"{owner}: '{limit}' on {day}"
                case ["plant", "max_turbine_flow" as limit, int(entry)]:
                    return f"{owner}: '{limit}' {_entry(document, element['plant'][limit], entry)}"
                case ["plant", "max_turbine_flow" as limit, str(day)]:
                    return f"{owner}: '{limit}' on {day}"
                case [str(curve), int(point), *_] | ["plant", str(curve), int(point), *_]:
                    return f"{owner}: point {point + 1} of '{curve}'"
            return f"{owner}: '{'.'.join(map(str, rest))}'"
    return f"The field '{'.'.join(map(str, field))}'"


def _entry(document: Any, values: list[Any], index: int) -> str:
    return parse_frame(document).timeline.when_entry(index, len(values))


def _pair(field: Field) -> str:
    return "an [outflow, level] pair" if "tailwater" in field else "a [storage, value] pair"


def _fault(error: ErrorDetails, field: Field) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    shown = json.dumps(value, ensure_ascii=False, default=repr)
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    if field == ("format",):
        return f"is {shown}, but this version of Mirab reads formats 1 and 2. Set it to 2, or upgrade Mirab"
    if len(field) == 2 and field[0] == "tables" and isinstance(value, str):
        return 'is the path of a file, which only a case on disk can use. Give it inline, as {"id": [values]}'
    in_series = bool(field) and isinstance(field[-1], int)
    if in_series and kind in ("float_type", "finite_number") and (value is None or value != value):
        return f"has a gap ({shown}). Fill it with a number"
    in_table = len(field) > 2 and field[0] == "tables"
    # The place of the field's own name, which for a plant is one deeper.
    own = 3 if not in_table and field[2:3] == ("plant",) else 2
    if kind == "float_type" and field[own:] == ("tailwater",):
        return f"is {shown}, but must be a level, or a list of [outflow, level] points"
    if kind in ("tuple_type", "too_long"):
        return f"is {shown}, but must be {_pair(field)}"
    if kind == "float_type" and len(field) > own and (in_table or field[own] in QUANTITIES):
        if len(field) == own + 1:
            return f"is {shown}, but must be a number, a list of numbers, or points in the year as {_POINTS}"
        if isinstance(value, list | dict):
            return f"is {shown}, but must be a number. Write points in the year as {_POINTS}"
    if kind == "value_error":
        return f"is {shown}, but {context['error']}" if field == ("start",) else str(context["error"])
    if field and field[0] != "tables" and field[-1] in _CHOICES:
        return f"is {shown}, but must be {_CHOICES[field[-1]]}"
    if kind == "literal_error":
        number = "a number or " if field[-1] == "initial_storage" else ""
        return f"is {shown}, but must be {number}{context['expected']}"
    if "le" in context and {"loss", "return_fraction"} & set(field[2:3]):
        return f"is {shown}, but must be at most 1. It is a share: write 5% as 0.05"
    if "le" in context and field[2:] == ("pump", "efficiency"):
        return f"is {shown}, but must be at most 1. It is a share: write 85% as 0.85"
    for key, words in (("ge", "at least"), ("gt", "above"), ("le", "at most")):
        if key in context:
            return f"is {shown}, but must be {words} {context[key]:g}"
    if kind == "string_too_long":
        return f"is too long. Shorten it to {context['max_length']} characters"
    return f"is {shown}, but must be {_WANTED[kind]}" if kind in _WANTED else f"is {shown}: {error['msg']}"
