"""As much of a case as its drawing needs, which a draft has long before it is valid."""

from typing import Self

from pydantic import BaseModel, Field

from mirab.figures.plan_series import has_min_flow
from mirab.model.case import NOUNS, Case, Channel, Demand, Element, Node, Reservoir
from mirab.model.fields import Id, Name
from mirab.model.timeline import extremes
from mirab.words import number, percent


class Sketched(BaseModel):
    id: Id
    name: Name | None = None
    to: Id | None = None
    source: Id | None = Field(default=None, alias="from")
    return_to: Id | None = None
    has_plant: bool = False
    has_min_flow: bool = False
    has_max_flow: bool = False
    note: Name = ""
    """A few words on a demand, a link, or the reach below a node."""


class Sketch(BaseModel):
    reservoirs: list[Sketched] = Field(default=[])
    junctions: list[Sketched] = Field(default=[])
    links: list[Sketched] = Field(default=[])
    inflows: list[Sketched] = Field(default=[])
    demands: list[Sketched] = Field(default=[])

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(**{group: [*map(_sketched, getattr(case, group))] for group in NOUNS})


def _sketched(element: Element) -> Sketched:
    layout = element.model_dump(by_alias=True, include={"id", "name", "to", "source", "return_to"})
    return Sketched(
        **layout,
        has_plant=isinstance(element, Reservoir) and element.plant is not None,
        has_min_flow=isinstance(element, Channel) and has_min_flow(element),
        has_max_flow=isinstance(element, Node) and element.max_flow is not None,
        note=_note(element),
    )


def _note(element: Element) -> str:
    if isinstance(element, Demand) and element.priority:
        return f"priority {element.priority}"
    if not isinstance(element, Channel) or element.to is None:
        return ""
    lag, (least, most) = element.lag_days, extremes(element.loss)
    notes = [f"{number(lag, 3)} {'day' if lag == 1 else 'days'}"] if lag else []
    notes += [f"{'up to ' if least < most else ''}{percent(most)} lost"] if most else []
    return ", ".join(notes)
