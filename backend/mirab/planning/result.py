"""What a run returns."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

from mirab.hydrology.reliability import Reliability
from mirab.model.fields import unless
from mirab.planning.algorithms import Formulation, Value

Series = dict[str, list[float]]


class Convergence(BaseModel):
    """The objective of the best valid plan, after so many evaluations.

    In the direct formulation, all but the last are of the best point, with its penalty.
    """

    evaluations: list[int]
    objective: list[float]


class Result(BaseModel):
    """An audited plan. Series are keyed by id, in MCM for each step, whatever the units of the case."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    objective: float
    bound: float | None
    """A proven limit that no plan beats, unless it serves a priority worse."""
    gap: float | None
    """|objective − bound| / max(|objective|, |bound|); null if the plan misses limits that the best one keeps.

    With priorities, it is the largest of the gaps of each priority and of the objective.
    """
    bound_is_optimum: bool
    """False where power, a curve or a spillway had to be relaxed, so that no plan may reach the bound."""
    reference: float | None = None
    """Where power counts, for one reservoir: the plan that dynamic programming finds. It is not a bound."""
    min_flow_shortfall: float
    flood_excess: float = 0.0
    """MCM above `max_flow`, in all."""
    by_priority: dict[str, float] = {}
    """Each priority's weighted squared deficit; under `proportional_deficit`, in that form."""
    bound_by_priority: dict[str, float] = {}
    """For each priority, a proven limit like `bound`."""
    algorithm: str
    formulation: Formulation | None = None
    """Null unless it is a search."""
    settings: dict[str, Value] = {}
    """All of the algorithm's, with the defaults."""
    repaired: float = 0.0
    """In the direct formulation, the MCM by which the best point broke limits. The plan is the nearest valid one."""
    seed: int
    evaluations: int
    seconds: float
    version: str
    steps: list[str] = []
    """Each step's first day, YYYY-MM-DD."""
    months: list[str] = Field(default=[], exclude_if=unless([]))
    """Only where the steps are months: YYYY-MM."""
    storage: Series
    """One value more than `steps`: the initial storage, then that at the end of each step."""
    release: Series
    spill: Series
    evaporation: Series
    supply: Series
    flow: Series
    """What goes on down the river from each node."""
    link_flow: Series = {}
    """By link, where the water enters."""
    unmet_loss: Series
    """Negative inflow that found no water to take, only for nodes where that happens."""
    power: Series = {}
    """MW, by reservoir with a plant."""
    energy: Series = {}
    """GWh."""
    pump_energy: Series = Field(default={}, exclude_if=unless({}))
    """The GWh that each link with a pump uses."""
    reliability: dict[str, Reliability]
    convergence: Convergence
    warnings: list[str]

    @model_validator(mode="before")
    @classmethod
    def _with_steps(cls, given: Any) -> Any:
        """A result that was stored in format 1 has only `months`."""
        if isinstance(given, dict) and "steps" not in given:
            return given | {"steps": [f"{month}-01" for month in given.get("months", ())]}
        return given
