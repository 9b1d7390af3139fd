"""A lake's balance with evaporation, solved exactly on each straight piece of its area curve."""

from mirab.arrays import Records
from mirab.kernels import inlined


@inlined
def curve_at(pieces: Records, piece: int, storage: float) -> float:
    while storage > pieces[piece]["end"]:
        piece += 1
    return float(pieces[piece]["intercept"] + pieces[piece]["slope"] * storage)


@inlined
def water_to_end_at(pieces: Records, piece: int, depth: float, start: float, end: float) -> float:
    """The water that a lake must keep, before evaporation, to end the month at `end`."""
    return end + depth * curve_at(pieces, piece, 0.5 * (start + end))


@inlined
def end_storage(pieces: Records, piece: int, depth: float, start: float, kept: float) -> float:
    """The inverse of `water_to_end_at`."""
    while True:
        half_slope = 0.5 * depth * pieces[piece]["slope"]
        end = (kept - depth * pieces[piece]["intercept"] - half_slope * start) / (1.0 + half_slope)
        if not 0.5 * (start + end) > pieces[piece]["end"]:
            return float(end)
        piece += 1
