"""Branch and bound over the steps in which a spillway flows, for a small network whose curves are convex.

Where the relaxed plan spills from a storage that has room, either the storage ends that step full or nothing spills.
"""

import heapq
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

import numpy as np

from mirab.planning.convex.linearise import Solved, is_better
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.exact.order import Order

# As many programs as make so many arcs times steps, within these ends. Fewer than the least would settle nothing.
_WORK, _LEAST, _MOST = 16_000, 12, 200


def branch(order: Order, relaxed: Solved, best: Solved) -> tuple[Solved, Sequence[float]]:
    """The best true plan that is found, and a rank that no plan beats."""
    network, number = order.network, count()
    allowed = min(_WORK // (network.steps * len(network.arcs)), _MOST)
    if allowed < _LEAST or relaxed.program.curves.has_bent_curves:
        return best, relaxed.rank
    waiting = [(_key(relaxed), next(number), relaxed, np.zeros(network.inflow.shape, np.int64))]
    while waiting and allowed > 0:
        *_, solved, decided = heapq.heappop(waiting)
        if not is_better(solved.rank, best.rank):
            continue
        if solved.program.avoid_early_spill():
            best = solved
            continue
        early = solved.program.curves.early_spill(solved.plan)
        step, node = np.unravel_index(early.argmax(), early.shape)
        for choice in (1, -1):
            child, allowed = decided.copy(), allowed - 1
            child[step, node] = choice
            with suppress(NoSolutionError):
                found = order.attempt(Pieces(decided=child))
                heapq.heappush(waiting, (_key(found), next(number), found, child))
    least = best.rank
    for *_, solved, _ in waiting:
        least = solved.rank if is_better(solved.rank, least) else least
    return best, least


def _key(solved: Solved) -> list[float]:
    """Rounded, so that noise in an earlier aim does not decide the order."""
    return [float(f"{round(each, 7):.6g}") for each in solved.rank]
