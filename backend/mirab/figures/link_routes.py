"""Where the links between nodes are drawn.

A link leaves its node sideways, runs up or down a gutter between two lanes, and enters the other node sideways. It
passes lanes that lie between only where they hold no text. Links that share a gutter each have a track of their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# In pixels: between two tracks, and the radius of a bend.
_TRACK, _BEND = 14, 7


@dataclass(frozen=True)
class End:
    lane: int
    on_right: bool
    y: float

    @property
    def gutter(self) -> int:
        """Gutter n is on the left of lane n."""
        return self.lane + self.on_right


@dataclass(frozen=True)
class Band:
    """A stretch of a lane that no link may cross."""

    lane: int
    top: float
    bottom: float


@dataclass(frozen=True)
class _Leg:
    gutter: int
    track: int
    to_y: float


def sides(from_lane: int, to_lane: int) -> tuple[bool, bool]:
    """Whether a link leaves on the right, and whether it enters on the right."""
    return from_lane <= to_lane, to_lane <= from_lane


class Routes:
    def __init__(self, links: Sequence[tuple[End, End]], closed: Iterable[Band], lane_width: float) -> None:
        self._links, self._lane_width = links, lane_width
        self._closed: dict[int, list[Band]] = defaultdict(list)
        for band in closed:
            self._closed[band.lane].append(band)
        self._tracks: dict[int, list[list[tuple[float, float]]]] = defaultdict(list)
        # Short links take the inner tracks, so that fewer cross.
        order = sorted(range(len(links)), key=lambda index: abs(links[index][0].y - links[index][1].y))
        self._legs = {index: self._route(*links[index]) for index in order}

    @property
    def bottom(self) -> float:
        return max((leg.to_y + _TRACK for legs in self._legs.values() for leg in legs), default=0.0)

    def left_of(self, lane: int) -> float:
        """The lane's left edge, after the gutters up to its own."""
        gutters = (len(tracks) + 1 for gutter, tracks in self._tracks.items() if gutter <= lane)
        return lane * self._lane_width + _TRACK * sum(gutters)

    def path(self, index: int, from_x: float, to_x: float) -> str:
        """SVG that goes on from the link's start, to its end."""
        start, end = self._links[index]
        points = [(from_x, start.y)]
        for leg in self._legs[index]:
            x = self.left_of(leg.gutter) - _TRACK * (len(self._tracks[leg.gutter]) - leg.track)
            points += [(x, points[-1][1]), (x, leg.to_y)]
        return _with_bends([*dict.fromkeys([*points, (to_x, end.y)])])

    def _route(self, start: End, end: End) -> list[_Leg]:
        if start.gutter == end.gutter:
            return [self._leg(start.gutter, start.y, end.y)]
        y = self._crossing(range(*sorted((start.gutter, end.gutter))), start.y, end.y)
        return [self._leg(start.gutter, start.y, y), self._leg(end.gutter, y, end.y)]

    def _leg(self, gutter: int, from_y: float, to_y: float) -> _Leg:
        tracks, (top, bottom) = self._tracks[gutter], sorted((from_y, to_y))
        free = (n for n, used in enumerate(tracks) if all(bottom + _TRACK < a or b + _TRACK < top for a, b in used))
        if (track := next(free, len(tracks))) == len(tracks):
            tracks.append([])
        tracks[track].append((top, bottom))
        return _Leg(gutter, track, to_y)

    def _crossing(self, lanes: range, from_y: float, to_y: float) -> float:
        """The open height that makes the shortest way. Below the drawing, every height is open."""
        bands = sorted((band for lane in lanes for band in self._closed[lane]), key=lambda band: band.top)
        open_heights, reached = [], float(_BEND)
        for band in bands:
            open_heights += [min(max(from_y, reached), band.top)] if reached <= band.top else []
            reached = max(reached, band.bottom)
        y = min([*open_heights, max(from_y, reached)], key=lambda y: abs(y - from_y) + abs(y - to_y))
        for lane in lanes:
            self._closed[lane].append(Band(lane, y - _TRACK, y + _TRACK))
        return y


def _with_bends(points: list[tuple[float, float]]) -> str:
    def towards(corner: tuple[float, float], other: tuple[float, float]) -> str:
        (x, y), (dx, dy) = corner, (other[0] - corner[0], other[1] - corner[1])
        share = min(_BEND / (abs(dx) + abs(dy)), 0.5)
        return f"{x + share * dx:g} {y + share * dy:g}"

    bends = (
        f"L{towards(corner, before)}Q{corner[0]:g} {corner[1]:g} {towards(corner, after)}"
        for before, corner, after in zip(points, points[1:], points[2:], strict=False)
    )
    return f"{''.join(bends)}L{points[-1][0]:g} {points[-1][1]:g}"
