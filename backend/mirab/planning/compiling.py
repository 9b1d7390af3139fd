"""Compiling the kernels ahead of a run, so that the wait can be named and is not timed."""

from functools import cache

from mirab.kernel_cache import SIMULATION, compiling
from mirab.model.parse import parse_case
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.attainable import find_attainable
from mirab.planning.network import build_network
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch
from mirab.planning.search.scheme import MOST_COORDINATES

_SMALLEST_CASE = {
    "start": "2001-01",
    "months": 1,
    "reservoirs": [{"id": "lake", "min_storage": 0, "max_storage": 1, "initial_storage": 1}],
    "demands": [{"id": "town", "from": "lake"}],
    "tables": {"demand": {"town": [2]}},
}


def ensure_compiled() -> None:
    with compiling(SIMULATION, lambda: None):
        load_simulation()


@cache
def load_simulation() -> None:
    network = build_network(parse_case(_SMALLEST_CASE))
    optimiser = Optimiser(METHODS["uacor"], METHODS["uacor"].defaults, MOST_COORDINATES, 0)
    WindowSearch(network, find_attainable(network)).run(optimiser, Budget(1), lambda cost: None)
