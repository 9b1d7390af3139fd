"""The kinds of value that the documents' fields hold."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from mirab.model.months import parse_month

# Far above any real volume even in m³, and low enough that squares stay finite.
LARGEST_NUMBER = 1e15
# The names of the forms, which Pydantic puts into the path of an error.
FORMS = ("<number>", "<list>", "<points>", "<word>")

Value = TypeVar("Value")


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, populate_by_name=False)


def unless(default: object) -> Callable[[Any], bool]:
    """For `exclude_if`. A field of format 2 is not written at its default, so that format 1 stays as it was."""
    return lambda value: bool(value == default)


def _printable(text: str) -> str:
    if any((ord(letter) < 32 and letter not in "\t\r\n") or 0xD800 <= ord(letter) < 0xE000 for letter in text):
        raise ValueError("holds a control character. Remove it")
    return text


def _month(label: str) -> str:
    if parse_month(label) is None:
        raise ValueError("must be a month written as YYYY-MM, such as 2001-04")
    return label


def _date(label: str) -> str:
    if parse_month(label[:7]) is None or not re.fullmatch(r"(-[0-9]{2})?", label[7:]):
        raise ValueError("must be a month written as YYYY-MM, or a day as YYYY-MM-DD, such as 2001-04-15")
    return label


def _points(points: dict[str, Value]) -> dict[str, Value]:
    if not points:
        raise ValueError('has no points. Give at least one, such as {"10-01": 975}')
    for key in points:
        if not re.fullmatch(r"(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])", key):
            raise ValueError(f"has a point at {key[:40]!r}. Write each point's day as MM-DD, such as 10-01")
    return points


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _form(value: Any) -> str:
    return "<points>" if isinstance(value, Mapping) else "<list>" if isinstance(value, list | tuple) else "<number>"


def number_or_list(value: Any) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<number>"


def word_or_number(value: Any) -> str:
    return "<word>" if isinstance(value, str) else "<number>"


Text = Annotated[str, Field(max_length=10_000), AfterValidator(_printable)]
Name = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
Id = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Month = Annotated[str, AfterValidator(_month)]
Date = Annotated[str, AfterValidator(_date)]
"""A month or a day."""
Count = Annotated[int, Field(strict=True, ge=1), BeforeValidator(_whole)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=LARGEST_NUMBER)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]

InTime = Annotated[
    Annotated[Value, Tag("<number>")]
    | Annotated[list[Value], Tag("<list>")]
    | Annotated[dict[str, Value], AfterValidator(_points), Tag("<points>")],
    Discriminator(_form),
]
"""A number, 12 values by calendar month, a value for each step, or points in the year by MM-DD."""
