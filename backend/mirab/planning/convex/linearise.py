"""Solving a water program again and again, until its solution is a true plan of a network that is not convex."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from mirab.network.plan import Plan
from mirab.network.table import Network
from mirab.planning.convex.pieces import Pieces, pinned_to
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import WaterProgram

_FREE_ROUNDS, _PINNED_ROUNDS = 12, 40
# A large network gets fewer rounds: as many as make so many arcs times steps, but no less than the second number.
_WORK, _LEAST_ROUNDS = 150_000, 3


@dataclass(frozen=True)
class Solved:
    program: WaterProgram
    rank: Sequence[float] = ()
    """Its cost under each aim in turn, in units of a typical one."""

    @property
    def plan(self) -> Plan:
        return self.program.plan()


Attempt = Callable[[Pieces], Solved]


def is_better(one: Sequence[float], other: Sequence[float], share: float = 1e-7) -> bool:
    """By the first aim in which two ranks differ by more than that share."""
    for a, b in zip(one, other, strict=True):
        if abs(a - b) > share * abs(b) + 1e-8:
            return a < b
    return False


def solve(
    network: Network,
    attempt: Attempt,
    near: Plan | None,
    true_plans: Callable[[Plan | None], Iterator[Plan]] | None = None,
) -> Solved:
    """The best plan; where the network is not convex, a local best.

    The first program is linear about `near`, or else about full storages. If free rounds end in no true plan, pinned
    ones begin from one of `true_plans`, which gets the last solution; by default, from `near`.
    """
    last, pieces = None, Pieces(near.mean_storage if near else network.stored(lambda each: each.ceiling))
    with suppress(NoSolutionError):
        for _ in range(_rounds(network, _FREE_ROUNDS)):
            solved = attempt(pieces)
            spills_well, last = solved.program.avoid_early_spill(), solved.plan
            if solved.program.curves.follows_curves(last):
                if spills_well:
                    return solved
                break
            pieces = Pieces(last.mean_storage)
    for start in true_plans(last) if true_plans else filter(None, [near]):
        with suppress(NoSolutionError):
            return descend(network, attempt, start)
    raise NoSolutionError


def descend(network: Network, attempt: Attempt, start: Plan) -> Solved:
    """Pinned to the pieces of a true plan, and then to those next to them, for as long as that gains."""
    best = latest = attempt(pinned_to(network, start))
    patience = 1 + any(arc.only_when_full for arc in network.arcs)
    idle = 0
    with suppress(NoSolutionError):
        for _ in range(_rounds(network, _PINNED_ROUNDS) if best.program.curves.causes else 0):
            latest = attempt(latest.program.curves.beyond(latest.plan))
            best, idle = (latest, 0) if is_better(latest.rank, best.rank) else (best, idle + 1)
            if idle == patience:
                break
    return best


def _rounds(network: Network, most: int) -> int:
    return min(most, max(_WORK // (network.steps * len(network.arcs)), _LEAST_ROUNDS))
