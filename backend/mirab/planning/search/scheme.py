"""How windows are drawn. It is the same for every optimiser, so that they compare fairly."""

from typing import NamedTuple

# Of the first direction and of the second, the most that an optimiser may take. It starts with one of each.
MOST_AMOUNTS = (2.0, 3.0)
MOST_COORDINATES = len(MOST_AMOUNTS)


class Scheme(NamedTuple):
    evaluations: int = 12
    """For each window. A population of more than four gets as many for every four of its members."""
    shortest: int = 8
    """In steps. Each further length is four times the one before."""
    most_balances: int = 20_000
    """In the longest window, since the work for each grows with their number."""
    first_pull: float = 0.2
    least_pull: float = 1e-5
    most_pull: float = 10.0
    """These three are shares of the typical value of water in a window."""
    easy_rounds: int = 100
    """The pull weakens after a window whose directions took fewer rounds than this, and gained. Or else it grows."""
    least_value: float = 0.0
    """The typical value of water is taken to be at least this, so that the pull never vanishes."""
    bonus: float = 0.0
    """The most that is added blindly to the value of one storage, as a share of the typical value."""
