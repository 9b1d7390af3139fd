"""Synthetic random networks, from seeds far from those on which the search was tuned."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, islice
from typing import Any

import mirab
from mirab import Case
from mirab.errors import InfeasibleError
from mirab.model.parse import parse_case
from tests.support.basins import random_basin
from tests.support.hydropower import hydropower_basin

FIRST_SEED, STEPS = 5000, 120
Document = dict[str, Any]


def some(make: Callable[[int], Document], number: int, keep: Callable[[Case, mirab.Result], bool]) -> list[Case]:
    """`keep` gets the result of `exact`. A network whose hard limits cannot hold is left out."""

    def cases() -> Iterator[Case]:
        for seed in count(FIRST_SEED):
            with suppress(InfeasibleError):
                if keep(case := parse_case(make(seed)), mirab.optimize(case, "exact")):
                    yield case

    return list(islice(cases(), number))


def basin(seed: int) -> Document:
    document: Document = random_basin(seed, step=("month", "dekad", "week")[seed % 3], steps=STEPS, convex=True)
    return document


def plain_basin(seed: int) -> Document:
    """With one aim: no priorities and no flood limits."""
    document = basin(seed)
    for group, field in (("demands", "priority"), ("reservoirs", "max_flow"), ("junctions", "max_flow")):
        for element in document[group]:
            element.pop(field, None)
    return document


def has_travel_times(case: Case) -> bool:
    return any(each.lag_days for each in (*case.nodes, *case.links))


def plain_basins(number: int) -> list[Case]:
    return some(plain_basin, number, lambda case, best: has_travel_times(case) and not best.min_flow_shortfall)


def ordered_basins(number: int) -> list[Case]:
    def keep(case: Case, best: mirab.Result) -> bool:
        return has_travel_times(case) and bool(best.by_priority or best.min_flow_shortfall or best.flood_excess)

    return some(basin, number, keep)


def hydropower_basins(number: int) -> list[Case]:
    """Without priorities, so that the objective alone says which of two plans is better."""

    def make(seed: int) -> Document:
        document: Document = hydropower_basin(seed, steps=48, convex=True)
        for demand in document["demands"]:
            demand.pop("priority", None)
        return document

    return some(make, number, lambda case, best: best.gap is not None)
