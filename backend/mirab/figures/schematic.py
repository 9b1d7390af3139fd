"""The network as a drawing. The page and the report only put these shapes on the screen."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from mirab.figures.colours import colours_by_id
from mirab.figures.link_routes import Band, End, Routes, sides
from mirab.figures.measures import link_noun
from mirab.figures.river_layout import Place, lay_out
from mirab.figures.sketch import Sketch, Sketched
from mirab.model.case import NOUNS, Group

# In pixels: a lane, its river's distance from its left edge, a row of labels, and a node below its cell's top.
_LANE, _RIVER, _ROW, _NODE = 330, 158, 36, 34
# The strip along the top of a cell that holds no text, and the room for a second mark on a reach.
_STRIP, _MARK = 8, 16
_RIGHTWARD, _LEFTWARD = "M-7 -7L7 0L-7 7Z", "M7 -7L-7 0L7 7Z"
# Each kind's name in the key, and its outline.
_SHAPES: dict[str, tuple[str, str]] = {
    "reservoirs": ("Reservoir", "M0 -16L17 13H-17Z"),
    "junctions": ("Junction", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0Z"),
    "inflows": ("Inflow", "M-9 -3h8v-5L9 0L-1 8v-5h-8Z"),
    "demands": ("Demand", "M-8 -8h16v16h-16Z"),
    "Link": ("Link", _RIGHTWARD),
    "Outside source": ("Outside source", "M0 -10L9 0L0 10L-9 0Z"),
    "Export": ("Export", "M-8 -7H2L10 0L2 7H-8Z"),
    "plant": ("Power plant", "M2 -9L-5 2H0L-2 9L5 -2H0Z"),
    "min_flow": ("Minimum flow", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0M-6 0H6M0 -6V6"),
    "max_flow": ("Flood limit", "M-9 -3H9V3H-9Z"),
}


class Shape(BaseModel):
    outline: str
    x: float
    y: float
    name: str


class Note(BaseModel):
    x: float
    y: float
    text: str


class Symbol(Shape):
    model_config = ConfigDict(use_attribute_docstrings=True)

    group: Group
    id: str
    noun: str
    note: str
    colour: str
    label: str
    """The name, cut to the room that it has."""
    label_x: float
    """From the symbol's middle; negative where the label ends there."""
    on_line: bool = False
    """Whether its line runs on, so that the label has to stand above it."""
    values: list[float | None] = Field(default=[])
    """By step: a reservoir's storage at the end. Any other symbol shows the flow of its line."""
    most: list[float | None] = Field(default=[])
    """By step, or one for all steps: the demand, the maximum storage, or a link's capacity."""


class Line(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: Literal["river", "inflow", "supply", "return", "canal"]
    id: str
    path: str
    label_at: tuple[float, float] | None = None
    values: list[float | None] = Field(default=[])
    missed: list[int] = Field(default=[])
    """The steps in which it is below its minimum flow."""
    exceeded: list[int] = Field(default=[])
    """The steps in which it is above its flood limit."""


class Schematic(BaseModel):
    width: float
    height: float
    lines: list[Line]
    symbols: list[Symbol]
    marks: list[Shape]
    heads: list[Shape]
    """The arrows where links arrive."""
    notes: list[Note]
    key: list[Shape]


def schematic(sketch: Sketch) -> Schematic:
    return _Drawing(sketch).finish()


@dataclass
class _Row:
    """Something beside a node: an inflow, a demand, or one end of a link."""

    group: Group
    element: Sketched
    leaves: bool


class _Drawing:
    def __init__(self, sketch: Sketch) -> None:
        self._sketch, self._nodes = sketch, {each.id: each for each in (*sketch.reservoirs, *sketch.junctions)}
        self._colours = {"nodes": colours_by_id(self._nodes)} | {
            group: colours_by_id(each.id for each in getattr(sketch, group))
            for group in ("links", "inflows", "demands")
        }
        # The heights depend on the side that each link takes, and so on the lanes, which no height changes.
        downstream = {name: node.to for name, node in self._nodes.items()}
        rough = lay_out(downstream, dict.fromkeys(self._nodes, 1.0))
        self._rows = self._arrange(rough)
        self._heights = {name: self._height(name) for name in self._nodes}
        self._places = lay_out(downstream, self._heights)
        self._canals = {id(link): link for link in sketch.links if link.source in rough and link.to in rough}
        self._routes = self._route()
        self._drawn = Schematic(width=_LANE, height=0, lines=[], symbols=[], marks=[], heads=[], notes=[], key=[])
        self._kinds: set[str] = set()

    def _arrange(self, rough: dict[str, Place]) -> dict[tuple[str | None, bool], list[_Row]]:
        """By node, and by whether they stand on its right."""
        rows: dict[tuple[str | None, bool], list[_Row]] = defaultdict(list)
        for each in self._sketch.inflows:
            rows[each.to, False].append(_Row("inflows", each, leaves=False))

        def turn(link: Sketched) -> tuple[bool, float, int]:
            """Outside sources first, and then from the top of the page, so that few links cross."""
            ends = [rough[end] for end in (link.source, link.to) if end in rough]
            return link.source is not None, sum(end.top for end in ends), sum(end.lane for end in ends)

        for link in sorted(self._sketch.links, key=turn):
            if link.source in rough and link.to in rough:
                leaves_right, enters_right = sides(rough[link.source].lane, rough[link.to].lane)
                rows[link.source, leaves_right].append(_Row("links", link, leaves=True))
                rows[link.to, enters_right].append(_Row("links", link, leaves=False))
            elif link.source is None:
                rows[link.to, False].append(_Row("links", link, leaves=False))
            elif link.to is None:
                rows[link.source, True].append(_Row("links", link, leaves=True))
        for each in self._sketch.demands:
            rows[each.source, True].append(_Row("demands", each, leaves=True))
        return rows

    def _height(self, name: str) -> float:
        """Rows on the left begin beside the node, with the river's flow below them. On the right, the name is first."""
        node, rows = self._nodes[name], max(len(self._rows[name, False]), len(self._rows[name, True]) + 0.6, 1)
        more = _MARK * (node.has_min_flow and node.has_max_flow) + 4 * bool(node.note)
        return _NODE + _ROW * rows + (16 if node.to in self._nodes else 36) + more

    def _row_y(self, name: str, on_right: bool, index: int) -> float:
        return self._places[name].top + _NODE + (index + on_right) * _ROW

    def _route(self) -> Routes:
        ends = {
            (id(row.element), row.leaves): End(place.lane, on_right, self._row_y(name, on_right, index))
            for name, place in self._places.items()
            for on_right in (False, True)
            for index, row in enumerate(self._rows[name, on_right])
        }
        cells = (Band(at.lane, at.top + _STRIP, at.top + self._heights[n] + _STRIP) for n, at in self._places.items())
        return Routes([(ends[link, True], ends[link, False]) for link in self._canals], cells, _LANE)

    def _centre(self, place: Place) -> tuple[float, float]:
        return self._routes.left_of(place.lane) + _RIVER, place.top + _NODE

    def finish(self) -> Schematic:
        drawn, reservoirs = self._drawn, {each.id for each in self._sketch.reservoirs}
        drawn.height = self._routes.bottom
        for name, place in sorted(self._places.items(), key=lambda each: (each[1].top, each[1].lane)):
            self._add_rows(name, on_right=False)
            group: Group = "reservoirs" if name in reservoirs else "junctions"
            self._symbol(group, self._nodes[name], *self._centre(place), 24)
            self._add_rows(name, on_right=True)
            self._add_river(self._nodes[name], place)
            drawn.width = max(drawn.width, self._routes.left_of(place.lane + 1))
            drawn.height = max(drawn.height, place.top + self._heights[name])
        drawn.key = [_shape(kind, 0, 0) for kind in _SHAPES if kind in self._kinds]
        return drawn

    def _add_rows(self, name: str, on_right: bool) -> None:
        (x, y), lines = self._centre(self._places[name]), self._drawn.lines
        symbol_x, label_x = (x + 36, 14) if on_right else (x - 42, -14)
        for index, row in enumerate(self._rows[name, on_right]):
            at, element = self._row_y(name, on_right, index), row.element
            is_canal, outward = id(element) in self._canals, _RIGHTWARD if on_right else _LEFTWARD
            if is_canal and not row.leaves:
                inward = _LEFTWARD if on_right else _RIGHTWARD
                self._drawn.heads.append(Shape(outline=inward, x=symbol_x, y=at, name=_name(element)))
                continue
            symbol = self._symbol(row.group, element, symbol_x, at, label_x)
            if is_canal:
                symbol.outline, symbol.on_line = outward, True
                lines.append(Line(kind="canal", id=element.id, path=self._canal_path(element, name, on_right, at)))
            elif row.group == "demands":
                self._add_demand(element, x, at)
            else:
                path = f"M{x} {y}{_stub(x, y, at, on_right)}H{symbol_x}"
                lines.append(Line(kind="inflow" if row.group == "inflows" else "canal", id=element.id, path=path))

    def _canal_path(self, link: Sketched, source: str, leaves_right: bool, at: float) -> str:
        target = link.to or ""
        (x, y), (to_x, to_y) = (self._centre(self._places[each]) for each in (source, target))
        enters_right = sides(self._places[source].lane, self._places[target].lane)[1]
        turn_x = to_x + (18 if enters_right else -25)
        between = self._routes.path([*self._canals].index(id(link)), x, turn_x)
        arrival = f"V{to_y + 18}L{to_x} {to_y}" if enters_right else f"V{to_y}H{to_x}"
        return f"M{x} {y}{_stub(x, y, at, leaves_right)}{between}{arrival}"

    def _add_demand(self, demand: Sketched, x: float, at: float) -> None:
        self._drawn.lines.append(Line(kind="supply", id=demand.id, path=f"M{x} {at - 16}Q{x} {at} {x + 28} {at}"))
        if demand.return_to in self._places:
            to_x, to_y = self._centre(self._places[demand.return_to])
            path = f"M{x + 36} {at + 8}C{x + 12} {at + 30} {to_x + 26} {to_y - 44} {to_x + 6} {to_y - 8}"
            self._drawn.lines.append(Line(kind="return", id=demand.id, path=path))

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
            (to_x, to_y), edge = self._centre(below), self._routes.left_of(place.lane)
            down = f"H{edge}V{below.top}" if below.top > foot else ""
            path = f"M{x} {y}V{foot - 10}q0 10 -10 10{down}H{to_x + 10}q-10 0 -10 10V{to_y}"
        self._drawn.lines.append(Line(kind="river", id=node.id, path=path, label_at=(x - 14, foot - 12)))
        if node.note:
            self._drawn.notes.append(Note(x=x + 14, y=foot - 12, text=node.note))
        marks = {
            "min_flow": (node.has_min_flow, x, foot - 16),
            "max_flow": (node.has_max_flow, x, foot - 16 - _MARK * node.has_min_flow),
            "plant": (node.has_plant, x - 15, y - 16),
        }
        for kind, (is_there, *at) in marks.items():
            if is_there:
                self._kinds.add(kind)
                self._drawn.marks.append(_shape(kind, *at))

    def _symbol(self, group: Group, element: Sketched, x: float, y: float, label_x: float) -> Symbol:
        name, noun = _name(element), link_noun(element.source, element.to) if group == "links" else NOUNS[group]
        room, kind = 15 if label_x < 0 else 18, noun if group == "links" else group
        symbol = Symbol(
            outline=_SHAPES[kind][1],
            x=x,
            y=y,
            name=name,
            group=group,
            id=element.id,
            noun=noun,
            note=element.note if group in ("links", "demands") else "",
            colour=self._colours.get(group, self._colours["nodes"])[element.id],
            label=name if len(name) <= room else f"{name[: room - 1].rstrip()}…",
            label_x=label_x,
        )
        self._kinds.add(kind)
        self._drawn.symbols.append(symbol)
        return symbol


def _stub(x: float, y: float, at: float, on_right: bool) -> str:
    """From a node's middle to the start of one of its rows."""
    return f"L{x + 18} {y + 18}V{at}" if on_right else f"H{x - 25}V{at}"


def _name(element: Sketched) -> str:
    return re.sub(r"\s+", " ", element.name or "").strip() or element.id


def _shape(kind: str, x: float, y: float) -> Shape:
    name, outline = _SHAPES[kind]
    return Shape(outline=outline, x=x, y=y, name=name)
