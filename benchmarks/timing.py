"""Measuring two sides in the same run."""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

from mirab import Case, Result
from mirab.files.shipped import load_shipped

# Other people's data, which is not part of the project.
RECORDS = Path(__file__).resolve().parents[2] / "shared" / "records"


def karkheh() -> Case:
    return load_shipped("karkheh/synthetic")


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turn(*sides: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median seconds of each side. They take turns, so a slow minute slows all. A first round warms up."""
    times = [[seconds_of(side) for side in sides] for _ in range(rounds + 1)]
    return [statistics.median(each) for each in zip(*times[1:], strict=True)]


def require_same(what: str, ours: float, theirs: float, share: float) -> None:
    if not abs(ours - theirs) <= share * max(abs(ours), abs(theirs)):
        sys.exit(f"The two sides do different work: {what} is {ours:.10g} against {theirs:.10g}.")


def distance_of(result: Result) -> float:
    """From the bound, without the rounding to zero that a result's gap has."""
    gap_of(result)
    bound = result.bound or 0.0
    return abs(result.objective - bound) / (max(abs(result.objective), abs(bound)) or 1.0)


def gap_of(result: Result) -> float:
    if result.gap is None:
        sys.exit(f"A plan of {result.algorithm} has no gap: {' '.join(result.warnings)}")
    return result.gap
