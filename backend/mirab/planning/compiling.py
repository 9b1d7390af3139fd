"""Compiling the kernels ahead of a run, so that the wait can be named and is not timed."""

from collections.abc import Callable
from functools import cache

from filelock import FileLock

from mirab.kernel_cache import cache_folder, is_compiled, mark_compiled
from mirab.model.parse import parse_case
from mirab.optimizers.colony import Colony
from mirab.planning.convex.attainable import find_attainable
from mirab.planning.network import build_network
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch

_SMALLEST_CASE = {
    "start": "2001-01",
    "months": 1,
    "reservoirs": [{"id": "lake", "min_storage": 0, "max_storage": 1, "initial_storage": 1}],
    "demands": [{"id": "town", "from": "lake"}],
    "tables": {"demand": {"town": [2]}},
}


def ensure_compiled(while_waiting: Callable[[], None] = lambda: None) -> None:
    """`while_waiting` is called first if this installation has not compiled yet."""
    if is_compiled():
        _load()
        return
    while_waiting()
    # One process compiles; the others wait, and load its work.
    with FileLock(cache_folder() / "lock"):
        _load()
        mark_compiled()


@cache
def _load() -> None:
    network = build_network(parse_case(_SMALLEST_CASE))
    WindowSearch(network, find_attainable(network)).run(Colony(), Budget(1), 0, lambda cost: None)
