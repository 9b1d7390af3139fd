"""A storage's balance with evaporation, solved exactly on each straight piece of its area curve."""

import numpy as np

from mirab.arrays import Records, record
from mirab.jit.kernels import inlined
from mirab.jit.lanes import Real, some, where
from mirab.network.curve import Curve

PIECE = record("", "end slope intercept")


def pieces_of(curve: Curve) -> list[tuple[float, float, float]]:
    """Where each ends, its slope and its intercept."""
    return list(zip([*curve.knots[1:-1], np.inf], curve.slopes, curve.intercepts, strict=True))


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
    """The water that a reservoir must keep, before evaporation, to end the step at `end`."""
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
