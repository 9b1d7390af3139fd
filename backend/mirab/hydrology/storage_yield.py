"""How much a storage yields. The reservoir starts full, does not evaporate, and supplies its target while it can."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mirab.arrays import Flags, Floats
from mirab.hydrology.reliability import relative_deficit


@dataclass(frozen=True)
class Pools:
    """The parts of the active storage that cannot be used at the end of each step. They hold at any capacity."""

    flood_space: Floats | float = 0.0
    """Kept empty, at the top."""
    reserve: Floats | float = 0.0
    """Kept full, at the bottom."""

    def by_step(self, steps: int) -> tuple[Floats, Floats]:
        return np.broadcast_to(self.flood_space, steps), np.broadcast_to(self.reserve, steps)


_NO_POOLS = Pools()


def sequent_peak(inflow: Floats, target: float, pools: Pools = _NO_POOLS) -> float:
    """The least capacity with which the target never fails."""
    space, reserve = (np.append(pool[0], pool) for pool in pools.by_step(len(inflow)))
    drawn = np.append(0.0, np.cumsum(target - inflow))
    deepest = np.maximum.accumulate((drawn + reserve)[::-1])[::-1]
    return float((deepest - drawn + space)[deepest > drawn + reserve].max(initial=0.0))


def supplies(inflow: Floats, capacity: ArrayLike, target: ArrayLike, pools: Pools = _NO_POOLS) -> Floats:
    """By step, for as many pairs of a capacity and a target as are given."""
    full, wanted = np.broadcast_arrays(np.asarray(capacity, float), np.asarray(target, float))
    space, reserve = pools.by_step(len(inflow))
    tops = np.maximum(np.subtract.outer(full, space), reserve)
    storage, supplied = tops[..., 0], np.empty((len(inflow), *full.shape))
    for step, (arriving, kept) in enumerate(zip(inflow.tolist(), reserve.tolist(), strict=True)):
        water = np.maximum(storage + arriving, 0.0)
        supplied[step] = np.minimum(np.maximum(water - kept, 0.0) if kept else water, wanted)
        storage = np.minimum(water - supplied[step], tops[..., step])
    return supplied


def _reliable(inflow: Floats, capacity: ArrayLike, target: ArrayLike, reliability: ArrayLike, pools: Pools) -> Flags:
    supplied = supplies(inflow, capacity, target, pools)
    met = relative_deficit(np.broadcast_to(target, supplied.shape).astype(float), supplied) == 0
    holds: Flags = met.mean(axis=0) >= np.asarray(reliability) - 1e-12
    return holds


def yield_of(inflow: Floats, capacity: float, reliability: float, pools: Pools = _NO_POOLS) -> float:
    """The largest target that is met in that share of the steps."""
    most = max(capacity, float(np.max(pools.reserve))) + inflow.max()
    return float(_last_that_holds(lambda target: _reliable(inflow, capacity, target, reliability, pools), 0.0, most))


def storage_for(inflow: Floats, target: ArrayLike, reliability: ArrayLike, pools: Pools = _NO_POOLS) -> Floats:
    """The least capacity with which each target is met in its share of the steps."""
    targets, shares = np.broadcast_arrays(np.asarray(target, float), reliability)
    enough = np.reshape([sequent_peak(inflow, each, pools) for each in targets.ravel()], targets.shape)
    return _last_that_holds(lambda capacity: _reliable(inflow, capacity, targets, shares, pools), enough, 0.0)


def _last_that_holds(holds: Callable[[Floats], Flags], sure: ArrayLike, beyond: ArrayLike) -> Floats:
    good, bad = np.broadcast_arrays(np.asarray(sure, float), np.asarray(beyond, float))
    for _ in range(34):
        middle = (good + bad) / 2
        held = holds(middle)
        good, bad = np.where(held, middle, good), np.where(held, bad, middle)
    return np.where(holds(bad), bad, good)
