"""Shapes that several resources share."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from mirab.store.lookup import Slice

Item = TypeVar("Item")


class Schema(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, from_attributes=True)


class Order(BaseModel):
    """The body of a request, in which a misspelt field is a fault."""

    model_config = ConfigDict(use_attribute_docstrings=True, extra="forbid")


class Items(Schema, Generic[Item]):
    items: list[Item]


class Page(Items[Item], Generic[Item]):
    total: int
    limit: int
    offset: int


def paged(found: tuple[list[Any], int], part: Slice, describe: Callable[[Any], Item]) -> Page[Item]:
    rows, total = found
    return Page(items=[describe(row) for row in rows], total=total, limit=part.limit, offset=part.offset)
