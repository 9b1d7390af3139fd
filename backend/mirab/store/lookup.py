"""Finding one row, or one page of rows."""

from dataclasses import dataclass
from typing import Any, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from mirab.errors import NotFoundError
from mirab.store.tables import LARGEST_ID, Base

Row = TypeVar("Row", bound=Base)


@dataclass(frozen=True)
class Slice:
    limit: int
    offset: int = 0


def find(session: Session, table: type[Row], row_id: int) -> Row:
    row = session.get(table, row_id) if 0 < row_id <= LARGEST_ID else None
    if row is None:
        raise NotFoundError(f"There is no {table.__name__.lower()} {row_id}.")
    return row


def page(session: Session, query: Select[Any], part: Slice) -> tuple[list[Any], int]:
    """The rows of the slice, and how many there are in all."""
    total = session.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
    return list(session.scalars(query.limit(part.limit).offset(part.offset))), total
