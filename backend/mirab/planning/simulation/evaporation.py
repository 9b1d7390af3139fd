"""A lake's balance with evaporation, solved exactly on each straight piece of its area curve."""

from mirab.arrays import Records
from mirab.jit.kernels import inlined
from mirab.jit.lanes import Real, some, where


@inlined
def curve_at(pieces: Records, piece: int, storage: Real) -> Real:
    value = pieces[piece]["intercept"] + pieces[piece]["slope"] * storage
    while some(storage > pieces[piece]["end"]):
        beyond = pieces[piece + 1]["intercept"] + pieces[piece + 1]["slope"] * storage
        value = where(storage > pieces[piece]["end"], beyond, value)
        piece += 1
    return value


@inlined
def water_to_end_at(pieces: Records, piece: int, depth: float, start: Real, end: Real) -> Real:
    """The water that a lake must keep, before evaporation, to end the month at `end`."""
    return end + depth * curve_at(pieces, piece, 0.5 * (start + end))


@inlined
def end_storage(pieces: Records, piece: int, depth: float, start: Real, kept: Real) -> Real:
    """The inverse of `water_to_end_at`."""
    end, beyond = start, True
    while some(beyond):
        half_slope = 0.5 * depth * pieces[piece]["slope"]
        on_piece = (kept - depth * pieces[piece]["intercept"] - half_slope * start) * (1.0 / (1.0 + half_slope))
        end = where(beyond, on_piece, end)
        beyond &= 0.5 * (start + end) > pieces[piece]["end"]
        piece += 1
    return end
