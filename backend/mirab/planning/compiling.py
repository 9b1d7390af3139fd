"""Compiling the kernels ahead of a run, so that the wait can be named and is not timed."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache

from mirab.jit.cache import SEARCH, compiling, is_compiled
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.start import Start, find_start
from mirab.planning.search.budget import Budget
from mirab.planning.search.driver import WindowSearch
from mirab.planning.search.layout import Layout
from mirab.planning.search.scheme import MOST_COORDINATES, Scheme
from mirab.planning.search.sweep import sweep
from mirab.planning.search.window import open_windows
from mirab.planning.simulated import Simulated, smallest_network
from mirab.startup import spare_the_collector


def ensure_compiled() -> None:
    with compiling(SEARCH, lambda: None):
        load_search()


@cache
def load_search() -> None:
    """Numba compiles on one core, so a second process takes the sweep, and this one the optimiser and the trial."""
    with _helper() if not is_compiled() else nullcontext():
        search = WindowSearch(_smallest_start(), _default_optimiser(), Budget(1), lambda cost: None)
    search.run()


def _smallest_start() -> Start:
    return find_start(network := smallest_network(), Simulated(network))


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
    [window] = open_windows(Layout(_smallest_start()).table, Scheme())
    sweep(_default_optimiser().search, Scheme(), window, 0, 0)
    os._exit(0)


if __name__ == "__main__":
    _compile_the_search()
