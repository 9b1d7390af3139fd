"""The waits that a user feels, against starting Python and importing NumPy."""

import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.timing import in_turn, seconds_of
from tests.support.service import MIRAB, Server


def command(*arguments: str) -> None:
    subprocess.run(arguments, check=True, capture_output=True)


def until_searching(api: Any, run: int) -> None:
    while not api.read(f"/runs/{run}")["progress"]["evaluations"]:
        time.sleep(0.01)


def start(folder: str) -> tuple[float, float]:
    """The seconds until the server answers, and until a run that is then submitted has ended."""
    started = time.perf_counter()
    with Server(folder, NUMBA_CACHE_DIR=str(Path(folder, "compiled"))) as server:
        answers = time.perf_counter() - started
        server.api.result(server.api.submit(1))
        return answers, time.perf_counter() - started


def main() -> None:
    commands = {
        "Python with NumPy": (sys.executable, "-c", "import numpy"),
        "mirab --help": (*MIRAB, "--help"),
        "mirab run karkheh/synthetic --algorithm exact": (*MIRAB, "run", "karkheh/synthetic", "--algorithm", "exact"),
        "mirab run karkheh/synthetic": (*MIRAB, "run", "karkheh/synthetic"),
    }
    waits = dict(zip(commands, in_turn(*(partial(command, *each) for each in commands.values())), strict=True))
    with tempfile.TemporaryDirectory() as folder:
        first, *later = (start(folder) for _ in range(4))
        for at, moment in enumerate(("the page", "Karkheh's plan")):
            waits[f"The first start, to {moment}"] = first[at]
            waits[f"A later start, to {moment}"] = statistics.median(each[at] for each in later)
        with Server(folder) as server:
            times = []
            for _ in range(6):
                times.append(seconds_of(lambda: until_searching(server.api, server.api.submit(1))))
                server.api.finish(server.api.read("/runs")["items"][0]["id"])
        waits["Submit to first progress"] = statistics.median(times[1:])
    for name, seconds in waits.items():
        print(f"{name}: {seconds:.2f} s, {seconds / waits['Python with NumPy']:.1f} times")
