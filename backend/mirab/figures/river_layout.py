"""Where each node of a river network is drawn.

Water runs down the page. The largest branch stays in its lane, and tributaries stand in the next one to the right.
So a network of n nodes needs at most log2(n) + 1 lanes, no two nodes overlap, and no two rivers cross.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

# Separate rivers stand side by side while they fit in so many lanes.
_LANES_ACROSS = 3


@dataclass
class Place:
    lane: int
    top: float


def lay_out(downstream: Mapping[str, str | None], heights: Mapping[str, float]) -> dict[str, Place]:
    """A node whose water runs in a loop is left out."""
    upstream: dict[str | None, list[str]] = defaultdict(list)
    for node, below in downstream.items():
        upstream[below if below in downstream else None].append(node)
    order = list(upstream[None])
    for node in order:
        order += upstream[node]
    sizes: dict[str, int] = {}
    for node in reversed(order):
        sizes[node] = 1 + sum(sizes[above] for above in upstream[node])
        upstream[node].sort(key=lambda above: -sizes[above])

    places: dict[str, Place] = {}
    lane, top, bottom = 0, 0.0, 0.0
    for outlet in upstream[None]:
        river = _River(upstream, heights)
        river.climb(outlet, 0, 0.0)
        lanes, height = len(river.reached), max(river.reached.values())
        if lane and lane + lanes > _LANES_ACROSS:
            lane, top = 0, bottom
        places |= {node: Place(lane + at.lane, top + height - at.top) for node, at in river.places.items()}
        lane, bottom = lane + lanes, max(bottom, top + height)
    return places


class _River:
    """Built up from its outlet, so that here a place's top is its height above that."""

    def __init__(self, upstream: Mapping[str | None, list[str]], heights: Mapping[str, float]) -> None:
        self._upstream, self._heights = upstream, heights
        self.places: dict[str, Place] = {}
        self.reached: dict[int, float] = {}

    def climb(self, node: str, lane: int, floor: float) -> None:
        while True:
            main, *tributaries = self._upstream[node] or [""]
            top = floor + self._heights[node]
            if tributaries:
                top = max(top, self.reached.get(lane + 1, 0.0))
            self.places[node], self.reached[lane] = Place(lane, top), top
            for tributary in tributaries:
                self.climb(tributary, lane + 1, max(top, self.reached.get(lane + 1, 0.0)))
            if not self._upstream[node]:
                return
            node, floor = main, top
