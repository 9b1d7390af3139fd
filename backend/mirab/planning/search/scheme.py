"""How windows are drawn. It is the same for every optimiser, so that they compare fairly."""

from typing import NamedTuple

from mirab.planning.objective import Cost

MOST_MOVES = 4
# Three blocks and a levelling for each move, and a first storage.
MOST_COORDINATES = 4 * MOST_MOVES + 1


class Scheme(NamedTuple):
    evaluations: int = 16
    """For each window. Most windows hold no gain, so many short searches beat a few long ones.

    A population of more than four gets four for each of its members.
    """
    shortest: float = 2.0
    longest: float = 128.0
    """A window's months are drawn log-uniformly from this range."""
    most_blocks: int = 3
    decades: float = 2.5
    """A shift's amplitude is drawn log-uniformly, from a lever's reach down."""
    another_move: float = 0.2
    """This field and those below it are chances."""
    transfer: float = 0.1
    levelling: float = 0.8
    to_an_end: float = 0.25
    ramp: float = 0.3
    snapping: float = 0.5
    focus: float = 0.3
    any_lever: float = 0.25


def scheme_for(cost: Cost) -> Scheme:
    if cost.benefit.any() or cost.turbines:
        # The best plan for a linear objective is not smooth: it moves much water in single months.
        return Scheme(shortest=1.0, longest=16.0, decades=1.0, another_move=0.4, transfer=0.5, levelling=0.2)
    return Scheme(transfer=0.3) if cost.on_releases else Scheme()
