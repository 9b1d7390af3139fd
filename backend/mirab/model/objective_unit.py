"""The unit in which a person reads an objective. A result holds it in MCM or MCM²."""

from pydantic import BaseModel, ConfigDict

from mirab.model.case import Objective
from mirab.model.units import Units


class ObjectiveUnit(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    label: str
    size: float = 1.0
    """Divide a result's objective or bound by this, to have it in this unit."""


def objective_unit(objective: Objective, units: Units) -> ObjectiveUnit:
    match objective:
        case "squared_deficit":
            volume = units.volume_label
            return ObjectiveUnit(label=f"{volume}²" if volume.isalpha() else f"({volume})²", size=units.mcm**2)
        case "proportional_deficit":
            return ObjectiveUnit(label=units.volume_label, size=units.mcm)
        case "benefit" | "net_benefit":
            return ObjectiveUnit(label="benefit units")
        case "squared_deviation" | "power_deficit":
            return ObjectiveUnit(label="dimensionless")
