"""Shapes that several resources share."""

from typing import Generic, TypeVar

from pydantic import BaseModel, ConfigDict

Item = TypeVar("Item")


class Schema(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Items(Schema, Generic[Item]):
    items: list[Item]


class Page(Items[Item], Generic[Item]):
    total: int
    limit: int
    offset: int
