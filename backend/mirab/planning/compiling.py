"""Compiling the kernels ahead of a run, so that the wait can be named and is not timed."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache

from mirab.jit.cache import SIMULATION, compiling, is_compiled
from mirab.model.parse import parse_case
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.water import Limits
from mirab.planning.network import build_network
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch, open_window
from mirab.planning.search.scheme import MOST_COORDINATES, Scheme
from mirab.planning.search.sweep import sweep
from mirab.planning.simulation.layout import lay_out
from mirab.planning.simulation.record import new_record
from mirab.startup import spare_the_collector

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
    """Numba compiles on one core, so a second process takes the part that needs no simulation."""
    network = build_network(parse_case(_SMALLEST_CASE))
    with _helper() if not is_compiled() else nullcontext():
        search = WindowSearch(network, Attainable.as_declared(network))
    search.run(_default_optimiser(), Budget(1), lambda cost: None)


def _default_optimiser() -> Optimiser:
    return Optimiser(METHODS["uacor"], METHODS["uacor"].defaults, MOST_COORDINATES, 0)


@contextmanager
def _helper() -> Iterator[None]:
    """Whatever it fails to compile, this process does afterwards."""
    command = [sys.executable, "-P", "-m", "mirab.planning.compiling"]
    try:
        helper = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        yield
        return
    with helper:
        yield
        helper.wait()


def _compile_the_search() -> None:
    def end_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    spare_the_collector()
    threading.Thread(target=end_with_parent, daemon=True).start()
    network = build_network(parse_case(_SMALLEST_CASE))
    window = open_window(network, lay_out(network, Limits.declared(network)), new_record(network))
    sweep(_default_optimiser().search, Scheme(), window, 0, 0, 0)
    os._exit(0)


if __name__ == "__main__":
    _compile_the_search()
