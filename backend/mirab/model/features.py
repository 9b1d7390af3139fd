"""What a case uses beyond a monthly river tree in MCM, for the methods that do not take all of it."""

from collections.abc import Collection
from typing import Literal

from mirab.errors import InputError
from mirab.model.case import Case, Reservoir, TableName
from mirab.model.timeline import extremes
from mirab.words import listed

Feature = Literal[
    "steps other than months",
    "units other than the default ones",
    "links",
    "channel losses",
    "travel times",
    "flood limits",
    "priorities",
    "outlet curves",
    "spillways that flow only when full",
    "return fractions that vary in time",
    "turbine flow limits",
    "tailwater curves",
    "the objective proportional_deficit",
    "the objective net_benefit",
]

TIME_AND_UNITS: tuple[Feature, ...] = ("steps other than months", "units other than the default ones")
PLANT_FEATURES: tuple[Feature, ...] = ("turbine flow limits", "tailwater curves")
# The only tables on which a case's features depend.
FEATURE_TABLES: tuple[TableName, ...] = ("benefit", "price")


def features_of(case: Case) -> list[Feature]:
    plants = [reservoir.plant for reservoir in case.reservoirs if reservoir.plant]
    used: dict[Feature, object] = {
        "steps other than months": case.step != "month",
        "units other than the default ones": not case.units.standard,
        "links": case.links,
        "channel losses": any(extremes(node.loss)[1] and node.to for node in case.nodes),
        "travel times": any(node.lag_days and node.to for node in case.nodes),
        "flood limits": any(node.max_flow is not None for node in case.nodes),
        "priorities": any(demand.priority for demand in case.demands),
        "outlet curves": any(reservoir.outlet for reservoir in case.reservoirs),
        "spillways that flow only when full": any(
            reservoir.spill == "when_full" and needs_bypass(case, reservoir) for reservoir in case.reservoirs
        ),
        "return fractions that vary in time": any(isinstance(d.return_fraction, list | dict) for d in case.demands),
        "turbine flow limits": any(plant.max_turbine_flow is not None for plant in plants),
        "tailwater curves": any(isinstance(plant.tailwater, list) for plant in plants),
        "the objective proportional_deficit": case.objective == "proportional_deficit",
        "the objective net_benefit": case.objective == "net_benefit",
    }
    return [feature for feature, found in used.items() if found]


def needs_bypass(case: Case, reservoir: Reservoir) -> bool:
    """Whether it can matter which way water passes the dam: the outlet has a limit, or a release can cost."""
    earnings = {"benefit": [case.tables.benefit], "net_benefit": [case.tables.benefit, case.tables.price]}
    return (
        reservoir.max_release is not None
        or reservoir.outlet is not None
        or (case.objective == "squared_deviation" and any(d.source == reservoir.id for d in case.demands))
        or any(extremes(table.get(reservoir.id, 0.0))[0] < 0 for table in earnings.get(case.objective, ()))
    )


def refuse_features(case: Case, takes: Collection[Feature], subject: str, advice: str, field: str = "") -> None:
    """Raise an InputError if the case uses a feature that is not in `takes`."""
    if others := [feature for feature in features_of(case) if feature not in takes]:
        raise InputError(
            f"{subject} does not take {listed(others)} yet, which this system has. {advice}", (field,) if field else ()
        )
