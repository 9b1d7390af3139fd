"""The network as a drawing. The page and the report only put these shapes on the screen."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from mirab.figures.chart import Values, rounded
from mirab.figures.colours import colours_by_id
from mirab.figures.plan_series import PlanSeries
from mirab.figures.river_layout import Place, lay_out
from mirab.model.case import Case
from mirab.model.fields import Id, Name
from mirab.planning.result import Result

Group = Literal["reservoirs", "junctions", "inflows", "demands"]

# In pixels: a lane, its river's distance from its left edge, a row of labels, and a node below its cell's top.
_LANE, _RIVER, _ROW, _NODE = 330, 158, 36, 34
_OUTLINES: dict[str, str] = {
    "reservoirs": "M0 -16L17 13H-17Z",
    "junctions": "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0Z",
    "inflows": "M-9 -3h8v-5L9 0L-1 8v-5h-8Z",
    "demands": "M-8 -8h16v16h-16Z",
    "plant": "M2 -9L-5 2H0L-2 9L5 -2H0Z",
    "min_flow": "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0M-6 0H6M0 -6V6",
}
_KEY = {"reservoirs": "Reservoir", "junctions": "Junction", "inflows": "Inflow", "demands": "Demand"}
_KEY |= {"plant": "Power plant", "min_flow": "Minimum flow"}


class Sketched(BaseModel):
    id: Id
    name: Name | None = None
    to: Id | None = None
    source: Id | None = Field(default=None, alias="from")
    return_to: Id | None = None
    has_plant: bool = False
    has_min_flow: bool = False


class Sketch(BaseModel):
    """As much of a case as its drawing needs, which a draft has long before it is valid."""

    reservoirs: list[Sketched] = Field(default=[])
    junctions: list[Sketched] = Field(default=[])
    inflows: list[Sketched] = Field(default=[])
    demands: list[Sketched] = Field(default=[])

    @classmethod
    def of(cls, case: Case) -> Self:
        layout = case.model_dump(by_alias=True, exclude={"tables"}, warnings=False)
        for node in (*layout["reservoirs"], *layout["junctions"]):
            node |= {"has_plant": bool(node.get("plant")), "has_min_flow": bool(np.any(node["min_flow"]))}
        return cls.model_validate(layout)


class Shape(BaseModel):
    outline: str
    x: float
    y: float
    name: str


class Symbol(Shape):
    model_config = ConfigDict(use_attribute_docstrings=True)

    group: Group
    id: str
    colour: str
    label: str
    """The name, cut to the room that it has."""
    label_x: float
    """From the symbol's middle; negative where the label ends there."""
    values: list[float | None] = Field(default=[])
    """By month: the inflow, the supply, or the storage at the end."""
    most: list[float | None] = Field(default=[])
    """By month: the demand, or the maximum storage."""


class Link(BaseModel):
    kind: Literal["river", "inflow", "supply", "return"]
    id: str
    path: str
    label_at: tuple[float, float] | None = None
    values: list[float | None] = Field(default=[])
    missed: list[int] = Field(default=[])


class Schematic(BaseModel):
    width: float
    height: float
    links: list[Link]
    symbols: list[Symbol]
    marks: list[Shape]
    key: list[Shape]
    months: list[str] = Field(default=[])


def schematic(sketch: Sketch) -> Schematic:
    return _Drawing(sketch).finish()


def plan_schematic(case: Case, result: Result) -> Schematic:
    drawn, plan = schematic(Sketch.of(case)), PlanSeries(case, result)
    limits = {lake.id: plan.monthly(lake.max_storage) for lake in case.reservoirs}
    for symbol in drawn.symbols:
        values: Values = []
        if symbol.group == "reservoirs":
            values, symbol.most = result.storage[symbol.id][1:], rounded(limits[symbol.id])
        elif symbol.group == "demands":
            values, symbol.most = result.supply[symbol.id], rounded(plan.demand[symbol.id])
        elif symbol.group == "inflows":
            values = plan.inflow[symbol.id]
        symbol.values = rounded(values)
    flows: dict[str, Mapping[str, Values]] = {
        "river": result.flow,
        "inflow": plan.inflow,
        "supply": result.supply,
        "return": plan.returned,
    }
    for link in drawn.links:
        link.values = rounded(flows[link.kind][link.id])
        link.missed = np.flatnonzero(plan.missed_flow[link.id]).tolist() if link.kind == "river" else []
    drawn.months = result.months
    return drawn


class _Drawing:
    def __init__(self, sketch: Sketch) -> None:
        self._sketch, self._nodes = sketch, {each.id: each for each in (*sketch.reservoirs, *sketch.junctions)}
        self._colours = {"nodes": colours_by_id(self._nodes)} | {
            group: colours_by_id(each.id for each in getattr(sketch, group)) for group in ("inflows", "demands")
        }
        self._inflows, self._demands = defaultdict(list), defaultdict(list)
        for each in sketch.inflows:
            self._inflows[each.to].append(each)
        for each in sketch.demands:
            self._demands[each.source].append(each)
        self._heights = {name: self._height(name) for name in self._nodes}
        self._places = lay_out({name: node.to for name, node in self._nodes.items()}, self._heights)
        self._drawn = Schematic(width=_LANE, height=0, links=[], symbols=[], marks=[], key=[])

    def _height(self, node: str) -> float:
        """Inflows stand on the left, with the river's flow below them. Demands stand on the right, below the name."""
        rows = max(len(self._inflows[node]), len(self._demands[node]) + 0.6, 1)
        return _NODE + _ROW * rows + (16 if self._nodes[node].to in self._nodes else 36)

    def _centre(self, place: Place) -> tuple[float, float]:
        return place.lane * _LANE + _RIVER, place.top + _NODE

    def finish(self) -> Schematic:
        drawn, lakes = self._drawn, {each.id for each in self._sketch.reservoirs}
        for name, place in sorted(self._places.items(), key=lambda each: (each[1].top, each[1].lane)):
            x, y = self._centre(place)
            self._add_inflows(name, x, y)
            self._symbol("reservoirs" if name in lakes else "junctions", self._nodes[name], x, y, 24)
            self._add_demands(name, x, y)
            self._add_river(self._nodes[name], place)
            drawn.width = max(drawn.width, (place.lane + 1) * _LANE)
            drawn.height = max(drawn.height, place.top + self._heights[name])
        used = {each.outline for each in (*drawn.symbols, *drawn.marks)}
        drawn.key = [_shape(kind, 0, 0) for kind, outline in _OUTLINES.items() if outline in used]
        return drawn

    def _add_inflows(self, node: str, x: float, y: float) -> None:
        for row, inflow in enumerate(self._inflows[node]):
            self._symbol("inflows", inflow, x - 42, y + row * _ROW, -14)
            path = f"M{x - 35} {y + row * _ROW}H{x - 25}V{y}H{x}"
            self._drawn.links.append(Link(kind="inflow", id=inflow.id, path=path))

    def _add_demands(self, node: str, x: float, y: float) -> None:
        for row, demand in enumerate(self._demands[node], start=1):
            at = y + row * _ROW
            self._symbol("demands", demand, x + 36, at, 14)
            self._drawn.links.append(Link(kind="supply", id=demand.id, path=f"M{x} {at - 16}Q{x} {at} {x + 28} {at}"))
            if demand.return_to in self._places:
                to_x, to_y = self._centre(self._places[demand.return_to])
                path = f"M{x + 36} {at + 8}C{x + 12} {at + 30} {to_x + 26} {to_y - 44} {to_x + 6} {to_y - 8}"
                self._drawn.links.append(Link(kind="return", id=demand.id, path=path))

    def _add_river(self, node: Sketched, place: Place) -> None:
        (x, y), foot = self._centre(place), place.top + self._heights[node.id]
        below = self._places.get(node.to or "")
        if below is None:
            foot -= 20
            path = f"M{x} {y}V{foot + 8}m-6 -8l6 8l6 -8"
        elif below.lane == place.lane:
            path = f"M{x} {y}V{self._centre(below)[1]}"
        else:
            # Along the foot of its cell, down the edge of its lane, and along the top of the cell that it joins.
            (to_x, to_y), edge = self._centre(below), place.lane * _LANE
            down = f"H{edge}V{below.top}" if below.top > foot else ""
            path = f"M{x} {y}V{foot - 10}q0 10 -10 10{down}H{to_x + 10}q-10 0 -10 10V{to_y}"
        self._drawn.links.append(Link(kind="river", id=node.id, path=path, label_at=(x - 12, foot - 12)))
        if node.has_min_flow:
            self._drawn.marks.append(_shape("min_flow", x, foot - 16))
        if node.has_plant:
            self._drawn.marks.append(_shape("plant", x - 15, y - 16))

    def _symbol(self, group: Group, element: Sketched, x: float, y: float, label_x: float) -> None:
        name = re.sub(r"\s+", " ", element.name or "").strip() or element.id
        room = {"inflows": 15, "demands": 18}.get(group, 19)
        self._drawn.symbols.append(
            Symbol(
                outline=_OUTLINES[group],
                x=x,
                y=y,
                name=name,
                group=group,
                id=element.id,
                colour=self._colours.get(group, self._colours["nodes"])[element.id],
                label=name if len(name) <= room else f"{name[: room - 1].rstrip()}…",
                label_x=label_x,
            )
        )


def _shape(kind: str, x: float, y: float) -> Shape:
    return Shape(outline=_OUTLINES[kind], x=x, y=y, name=_KEY[kind])
