"""A default run on Karkheh against the bare QP solve: python -m benchmarks.karkheh"""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any

import psutil

from benchmarks.bare_qp import bare_qp
from mirab.files.shipped import load_shipped
from mirab.planning.compiling import ensure_compiled

CASE = "karkheh/synthetic"


def run_command(seed: int) -> tuple[dict[str, Any], float, float]:
    """The result of `mirab run`, its seconds from start to exit, and its peak memory in MB."""
    with tempfile.TemporaryFile() as output:
        started, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "mirab", "run", CASE, "--seed", str(seed), "--json"]
        process = subprocess.Popen(command, stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, psutil.Process(process.pid).memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - started
        output.seek(0)
        return json.load(output), seconds, peak / 1e6


def main() -> None:
    ensure_compiled()
    peer = bare_qp(load_shipped(CASE))
    print("seed      gap   bare QP    run  ratio  command  ratio  memory")
    for seed in range(1, 6):
        solves = [peer.solve() for _ in range(9)]
        bare = statistics.median(seconds for _, seconds in solves)
        result, whole, memory = run_command(seed)
        if not math.isclose(solves[0][0], result["bound"], rel_tol=1e-6):
            sys.exit(f"The two sides solve different problems: {solves[0][0]} against {result['bound']}.")
        run = result["seconds"]
        print(
            f"{seed:4} {result['gap']:8.3%} {bare:7.3f} s {run:4.1f} s {run / bare:6.0f} "
            f"{whole:6.1f} s {whole / bare:6.0f} {memory:4.0f} MB"
        )


if __name__ == "__main__":
    main()
