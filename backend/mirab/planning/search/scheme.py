"""How windows are drawn. It is the same for every optimiser, so that they compare fairly."""

from typing import NamedTuple

from mirab.simulation.tree.river_tree import RiverTree

MOST_MOVES = 4
# Three blocks and a levelling for each move, and a first storage.
MOST_COORDINATES = 4 * MOST_MOVES + 1


class Scheme(NamedTuple):
    evaluations: int = 12
    """For each window. Most windows hold no gain, so many short searches beat a few long ones.

    A population of more than four gets as many for every four of its members.
    """
    least_work: int = 20_000_000
    """Node-steps, before a search with no budget may end. So small systems, which are cheap, get more evaluations."""
    shortest: float = 1.2
    longest: float = 36.0
    """A window's steps are drawn log-uniformly from this range."""
    most_blocks: int = 2
    decades: float = 3.3
    """A shift's amplitude is drawn log-uniformly, from a lever's reach down."""
    rank_starts: tuple[float, float] = (0.28, 0.6)
    """The budget's maturity at which each further rank of levers comes into play."""
    another_move: float = 0.16
    """This field and those below it are chances."""
    transfer: float = 0.05
    levelling: float = 0.87
    by_roughness: float = 0.5
    """That a levelled control is shifted by no more than it is uneven, so that the shift does not drown the gain."""
    to_an_end: float = 0.28
    ramp: float = 0.33
    snapping: float = 0.47
    focus: float = 0.72
    any_lever: float = 0.12


# Releases are less smooth than prices, and need larger moves.
_OF_RELEASES = Scheme(
    evaluations=16,
    least_work=40_000_000,
    shortest=2.0,
    longest=128.0,
    most_blocks=3,
    decades=2.5,
    rank_starts=(0.05, 0.25),
    another_move=0.2,
    transfer=0.3,
    levelling=0.8,
    by_roughness=0.0,
    to_an_end=0.25,
    ramp=0.3,
    snapping=0.5,
    focus=0.3,
    any_lever=0.25,
)


def scheme_for(tree: RiverTree) -> Scheme:
    if tree.benefit.any() or tree.turbines:
        # The best plan for a linear objective moves much water in single steps.
        return _OF_RELEASES._replace(
            shortest=1.0, longest=16.0, decades=1.0, another_move=0.4, transfer=0.5, levelling=0.2
        )
    return _OF_RELEASES if tree.on_releases else Scheme()
