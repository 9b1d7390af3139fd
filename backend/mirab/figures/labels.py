"""The labels that go wherever synthetic or assumed figures are shown."""

from collections.abc import Collection
from typing import Protocol

from pydantic import BaseModel

from mirab.model.case import Origin, Provenance, Topic
from mirab.words import listed

_TOPICS: dict[Topic, str] = {
    "inflow": "inflow",
    "evaporation": "evaporation",
    "demand": "demand",
    "benefit": "benefits",
    "layout": "layout",
    "storage_limits": "storage limits",
    "release_limits": "release limits",
    "min_flow": "minimum flows",
    "price": "energy prices",
    "area": "lake areas",
    "dates": "dates",
}


class Label(BaseModel):
    status: Origin
    text: str
    note: str


def sources(provenance: list[Provenance]) -> list[Label]:
    return [_label(entry.status, entry.covers, entry.note) for entry in provenance]


class Sourced(Protocol):
    provenance: list[Provenance]


def cautions(case: Sourced, topics: Collection[Topic] = tuple(_TOPICS)) -> list[Label]:
    """Only what is synthetic or assumed, among `topics`."""
    labels = []
    for entry in case.provenance:
        covered = [topic for topic in entry.covers if topic in topics]
        if entry.status in ("synthetic", "assumed") and (covered or not entry.covers):
            labels.append(_label(entry.status, covered, entry.note))
    return labels


def _label(status: str, topics: list[Topic], note: str) -> Label:
    what = listed([_TOPICS[topic] for topic in topics]) if 0 < len(topics) <= 4 else "data"
    return Label.model_validate({"status": status, "text": f"{status.capitalize()} {what}", "note": note})
