"""Which formulations and studies take a system. It asks the same checks that refuse a request."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

from mirab.errors import InputError
from mirab.model.case import Case
from mirab.planning.algorithms import ALGORITHMS, Approach, Formulation
from mirab.studies.orders import ORDERS, Kind


@dataclass
class Offer:
    algorithms: dict[str, list[Formulation]] = field(default_factory=dict)
    studies: list[Kind] = field(default_factory=list)
    refusals: dict[str, str] = field(default_factory=dict)


def offer_for(case: Case) -> Offer:
    offer = Offer()

    def takes(name: str, check: Callable[[Case], None]) -> bool:
        try:
            check(case)
        except InputError as error:
            offer.refusals[name] = str(error)
        return name not in offer.refusals

    # What a search takes depends on its formulation, and not on its algorithm.
    ways = [way for way in get_args(Formulation) if takes(way, Approach(formulation=way).check_takes)]
    offer.algorithms = {name: ways if each.searches else [] for name, each in ALGORITHMS.items()}
    offer.studies = [order.kind for order in ORDERS.values() if takes(order.kind, order.check_takes)]
    return offer
