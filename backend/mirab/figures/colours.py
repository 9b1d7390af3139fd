"""Colours, after Okabe and Ito and after Tol, so that colour-blind readers can tell them apart."""

from collections.abc import Iterable
from itertools import cycle

from mirab.model.case import Case, TableName

BLUE, SKY, VERMILION, ORANGE, GREEN, PURPLE = "#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73", "#cc79a7"
INDIGO, INK, GREY, GRID = "#332288", "#1c2b36", "#5b6b77", "#e6ebee"
# Vermilion is kept for shortages and missed limits.
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, INDIGO, GREY)
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_ELEMENT_COLOURS = (BLUE, GREEN, PURPLE, INDIGO, SKY, ORANGE, GREY)

Colours = dict[str, str]


def colours_by_id(ids: Iterable[str]) -> Colours:
    """In the order of the ids, so that an element keeps its colour however the case lists it."""
    return dict(zip(sorted(ids), cycle(_ELEMENT_COLOURS)))


def node_colours(case: Case) -> Colours:
    """Of reservoirs and junctions together, so that none changes when a dam is taken out."""
    return colours_by_id(node.id for node in case.nodes)


def link_colours(case: Case) -> Colours:
    return colours_by_id(link.id for link in case.links)


def table_colours(case: Case, table: TableName) -> Colours:
    if table in ("inflow", "demand"):
        return colours_by_id(each.id for each in (case.inflows if table == "inflow" else case.demands))
    return (link_colours(case) if table == "price" else {}) | node_colours(case)


def dash_of(index: int) -> str:
    """Tells lines apart once the colours repeat."""
    return _DASHES[index // len(COLOURS) % len(_DASHES)]


def tint(colour: str, opacity: float = 0.4) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, {opacity})"
