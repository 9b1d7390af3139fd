"""How much a storage yields. The lake starts full, does not evaporate, and supplies its target while water lasts."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mirab.arrays import Flags, Floats
from mirab.hydrology.reliability import relative_deficit


def sequent_peak(inflow: Floats, target: float) -> float:
    """The least storage with which the target never fails."""
    drawn = np.append(0.0, np.cumsum(target - inflow))
    return float((drawn - np.minimum.accumulate(drawn)).max())


def supplies(inflow: Floats, capacity: ArrayLike, target: ArrayLike) -> Floats:
    """By month, for as many pairs of a capacity and a target as are given."""
    full, wanted = np.broadcast_arrays(np.asarray(capacity, float), np.asarray(target, float))
    storage, supplied = full, np.empty((len(inflow), *full.shape))
    for month, arriving in enumerate(inflow):
        water = np.maximum(storage + arriving, 0.0)
        supplied[month] = np.minimum(water, wanted)
        storage = np.minimum(water - supplied[month], full)
    return supplied


def _reliable(inflow: Floats, capacity: ArrayLike, target: ArrayLike, reliability: ArrayLike) -> Flags:
    supplied = supplies(inflow, capacity, target)
    met = relative_deficit(np.broadcast_to(target, supplied.shape).astype(float), supplied) == 0
    holds: Flags = met.mean(axis=0) >= np.asarray(reliability) - 1e-12
    return holds


def yield_of(inflow: Floats, capacity: float, reliability: float) -> float:
    """The largest target that is met in that share of the months."""
    return float(
        _last_that_holds(lambda target: _reliable(inflow, capacity, target, reliability), 0.0, capacity + inflow.max())
    )


def storage_for(inflow: Floats, target: ArrayLike, reliability: ArrayLike) -> Floats:
    """The least capacity with which each target is met in its share of the months."""
    targets, shares = np.broadcast_arrays(np.asarray(target, float), reliability)
    enough = np.reshape([sequent_peak(inflow, each) for each in targets.ravel()], targets.shape)
    return _last_that_holds(lambda capacity: _reliable(inflow, capacity, targets, shares), enough, 0.0)


def _last_that_holds(holds: Callable[[Floats], Flags], sure: ArrayLike, beyond: ArrayLike) -> Floats:
    good, bad = np.broadcast_arrays(np.asarray(sure, float), np.asarray(beyond, float))
    for _ in range(34):
        middle = (good + bad) / 2
        held = holds(middle)
        good, bad = np.where(held, middle, good), np.where(held, bad, middle)
    return np.where(holds(bad), bad, good)
