"""Refusing work that is past the server's limits, before any of it is done."""

from typing import Any

from mirab.errors import Field, InputError
from mirab.model.timeline import Timeline
from mirab.settings import Limits

# An element costs as much as this many steps of it, however short the period is.
_LEAST_STEPS = 100


def check_size(limits: Limits, document: Any, period: Timeline | int) -> None:
    """`document` is a case's, which need not be checked yet. `period` is its timeline, or a number of months."""

    def count(*groups: str) -> int:
        return sum(len(document[group]) for group in groups if isinstance(document.get(group), list))

    if isinstance(period, int):
        lengths = [("months", period), ("steps", period)]
    else:
        lengths = [("months", period.horizon.length), ("steps", period.length)][:: 1 if period.monthly else -1]
    field = (lengths[0][0],)
    for name, length in lengths:
        check_limit(limits, name, length, name, field)
    nodes = count("reservoirs", "junctions")
    check_limit(limits, "nodes", nodes, "reservoirs and junctions", ("reservoirs",))
    for name, length in lengths:
        size = (nodes + count("links", "inflows", "demands")) * max(length, _LEAST_STEPS)
        check_limit(limits, f"element_{name}", size, f"{name} over all nodes, links, inflows and demands", field)


def check_limit(limits: Limits, name: str, amount: int, of_what: str, field: Field) -> None:
    if amount > (most := getattr(limits, name)):
        setting = f"MIRAB_MAX_{name.upper()}"
        raise InputError(
            f"{amount:,} {of_what} is past this server's limit of {most:,} ({setting}). Ask for less.", field
        )
