"""Refusing work that is past the server's limits, before any of it is done."""

from typing import Any

from mirab.errors import Field, InputError
from mirab.settings import Limits


def check_size(limits: Limits, document: Any, months: int) -> None:
    """`document` is a case's, which need not be checked yet."""

    def count(*groups: str) -> int:
        return sum(len(document[group]) for group in groups if isinstance(document.get(group), list))

    nodes = count("reservoirs", "junctions")
    check_limit(limits, "months", months, "months", ("months",))
    check_limit(limits, "nodes", nodes, "reservoirs and junctions", ("reservoirs",))
    size = (nodes + count("inflows", "demands")) * max(months, 100)
    check_limit(limits, "element_months", size, "months over all nodes, inflows and demands", ("months",))


def check_limit(limits: Limits, name: str, amount: int, of_what: str, field: Field) -> None:
    if amount > (most := getattr(limits, name)):
        setting = f"MIRAB_MAX_{name.upper()}"
        raise InputError(
            f"{amount:,} {of_what} is past this server's limit of {most:,} ({setting}). Ask for less.", field
        )
