"""What each kind of study returns. Volumes are in MCM, and series are keyed by id."""

from pydantic import BaseModel, ConfigDict, Field

from mirab.hydrology.reliability import Reliability
from mirab.hydrology.synthetic import Statistics
from mirab.model.case import Case
from mirab.model.rule import Rule
from mirab.planning.result import Result, Series

Grid = list[list[float]]


class Figures(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class StudyResult(Figures):
    warnings: list[str] = Field(default=[])
    plans: dict[str, Result] = Field(default={})
    """Audited plans, by name."""
    case: Case | None = None
    """The one that those plans are of."""


class Objectives(Figures):
    """Over one period. A policy that breaks a hard limit there has null."""

    start: str
    """The first month, or with shorter steps the first day."""
    months: int
    steps: int | None = None
    """Null in a result that was stored in format 1, whose steps are months."""
    sop: float | None
    rule: float | None
    current: float | None = None
    """Today's rule, where one was given beside a fitted one."""
    optimum: float
    """It knows every inflow in advance."""
    closed: float | None
    """The share of the distance from `sop` to the optimum that the rule closes.

    Null where the plans differ in an aim that comes before the objective, since their objectives then say nothing.
    """
    min_flow_shortfall: dict[str, float] = Field(default={})
    """This and the next are by plan."""
    flood_excess: dict[str, float] = Field(default={})


class RuleResult(StudyResult):
    rule: Rule
    training: Objectives | None
    """Null if the rule was given."""
    validation: Objectives


class Advice(Figures):
    """For this month, if its inflow is the median of the traces."""

    inflow: dict[str, float]
    release: dict[str, float]
    spill: dict[str, float]
    storage: dict[str, float]
    """At its end."""
    demand: dict[str, float]
    supply: dict[str, float]


class OutlookResult(StudyResult):
    months: list[str]
    traces: int
    advice: Advice
    storage: dict[str, dict[int, list[float]]]
    """By reservoir and percentile: today's storage, and then that at the end of each month."""
    shortage_chance: Series
    any_shortage_chance: list[float]
    missed_flow_chance: Series
    """By node with a minimum flow."""
    spill_chance: Series
    """Of a full lake overflowing."""


class StressResult(StudyResult):
    """A grid has a row for each demand factor, and a column for each inflow factor."""

    years: int
    record: dict[str, Statistics]
    synthetic: dict[str, Statistics]
    inflow_factors: list[float]
    demand_factors: list[float]
    reliability: Grid
    """The share of months in which every demand is met in full."""
    volumetric_reliability: Grid
    min_flow_reliability: Grid
    synthetic_inflow: Series
    """Its first thousand years, from the record's first calendar month."""


class YieldCurve(Figures):
    reliability: float
    targets: list[float]
    storages: list[float]


class YieldResult(StudyResult):
    reservoir: str
    mean_inflow: float
    capacity: float
    target: float
    reliability: float
    reliable_yield: float
    """The target that the capacity meets with that reliability."""
    storage_needed: float
    """For the target, with that reliability."""
    sequent_peak: float
    """The storage with which the target never fails."""
    performance: Reliability
    """Of the capacity, for the target."""
    curves: list[YieldCurve]


class TradeoffPoint(Figures):
    plan: str
    squared_deficit: float
    supplied: float
    """The share of all demand."""
    energy: float
    """GWh a year."""


class TradeoffResult(StudyResult):
    points: list[TradeoffPoint]
    """From the best supply to the most energy."""


class ValuesResult(StudyResult):
    """By month, how much one MCM improves the objective. Null where the water would go to a missed minimum flow."""

    months: list[str]
    objective: float
    inflow: dict[str, list[float | None]]
    """One more, at each node."""
    capacity: dict[str, list[float | None]]
    """One more, at the end of that month. For a larger lake, add up the months."""
    min_flow: dict[str, list[float | None]]
    """One less."""


RESULTS: dict[str, type[StudyResult]] = {
    "rule": RuleResult,
    "outlook": OutlookResult,
    "stress": StressResult,
    "yield": YieldResult,
    "tradeoff": TradeoffResult,
    "values": ValuesResult,
}
