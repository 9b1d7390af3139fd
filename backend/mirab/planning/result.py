"""What a run returns."""

from pydantic import BaseModel, ConfigDict

from mirab.hydrology.reliability import Reliability
from mirab.planning.algorithms import Formulation, Value

Series = dict[str, list[float]]


class Convergence(BaseModel):
    """The objective of the best valid plan, after so many evaluations.

    In the direct formulation, all but the last are of the best point, with its penalty.
    """

    evaluations: list[int]
    objective: list[float]


class Result(BaseModel):
    """An audited plan. Series are keyed by id, in MCM, with one value a month."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    objective: float
    bound: float | None
    """A proven limit that no plan beats."""
    gap: float | None
    """|objective − bound| / max(|objective|, |bound|); null if the plan misses limits that the best one keeps."""
    bound_is_optimum: bool
    """False where curved lake areas had to be relaxed, so that the best plan is somewhat worse than the bound."""
    reference: float | None = None
    """Under `power_deficit`, which has no bound: what dynamic programming finds for one reservoir. It is not proven."""
    min_flow_shortfall: float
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
    months: list[str]
    storage: Series
    """One value more than `months`: the first storage, then each month's last."""
    release: Series
    spill: Series
    evaporation: Series
    supply: Series
    flow: Series
    """What goes on down the river from each node."""
    unmet_loss: Series
    """Negative inflow that found no water to take, only for nodes where that happens."""
    power: Series = {}
    """MW, by reservoir with a plant."""
    energy: Series = {}
    """GWh."""
    reliability: dict[str, Reliability]
    convergence: Convergence
    warnings: list[str]
