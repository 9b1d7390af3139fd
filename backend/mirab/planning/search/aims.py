"""What a search minimises, in turn."""

from typing import NamedTuple

from mirab.network.cost import Cost
from mirab.network.table import Network

# Beside a demand's deficits, those of one that matters this much less would be lost in the last digits.
_UNSEEN = 1e-5


class Aim(NamedTuple):
    cost: Cost
    is_priority: bool
    settled: set[int]
    """The supplies that no later aim may lower."""


def aims_of(network: Network) -> list[Aim]:
    """Each priority and then the objective. After each, those of its demands that matter far less get a turn."""
    aims = []
    for whole in (*network.priorities.values(), network.objective):
        cost = whole
        while True:
            sizes = {
                arc: float((weight * aim).max()) * network.arc_scales[arc]
                for arc, (weight, aim) in cost.squares.items()
                if network.arcs[arc].need
            }
            slight = [arc for arc, size in sizes.items() if 0 < size < _UNSEEN * max(sizes.values())]
            aims.append(Aim(cost, whole is not network.objective, {*sizes} - {*slight}))
            if not slight:
                break
            cost = Cost({arc: cost.squares[arc] for arc in slight})
    return aims
