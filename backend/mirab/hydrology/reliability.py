"""How well a demand is served, after Hashimoto, Stedinger and Loucks (1982)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, model_validator

from mirab.arrays import Flags, Floats
from mirab.model.timeline import Timeline

# A relative deficit that is no more than this is zero to 5 places.
LEAST_FAILURE = 0.5e-5


class Reliability(BaseModel):
    """The figures of one demand. A step fails when its relative deficit, to 5 places, is above 0."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    reliability: float
    """The share of steps that do not fail."""
    annual_reliability: float
    """The share of years, counted from the first step, in which no step fails."""
    volumetric_reliability: float
    """Supply over demand."""
    resilience: float
    """Failure events over failed steps: the chance of recovering in the next step. 1 if none fails."""
    vulnerability: float
    """The mean of each event's largest relative deficit. 0 if no step fails."""
    failed_steps: int
    failed_months: int
    """The months in which a failed step begins."""
    deficit: float
    """Demand that was not supplied, MCM in all."""

    @model_validator(mode="before")
    @classmethod
    def _with_steps(cls, given: Any) -> Any:
        """Figures that were stored in format 1 count only months."""
        return {"failed_steps": given.get("failed_months")} | given if isinstance(given, dict) else given


def relative_deficit(demand: Floats, supply: Floats) -> Floats:
    """Deficit over demand by step; 0 in a step that does not fail."""
    share = np.divide(demand - supply, demand, out=np.zeros_like(demand), where=demand > 0)
    return np.where(share > LEAST_FAILURE, share, 0.0)


def spells(flags: Sequence[bool] | Flags) -> list[tuple[int, int]]:
    """The start and the exclusive end of each unbroken run of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate(([0], flags, [0])))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def assess(demand: Floats, supply: Floats, timeline: Timeline | None = None) -> Reliability:
    """Without a timeline, the steps are months."""
    months = timeline.months if timeline else np.arange(len(demand))
    years = timeline.years if timeline else months // 12
    share = relative_deficit(demand, supply)
    failed = share > 0
    events = spells(failed)
    return Reliability(
        reliability=1 - float(failed.mean()),
        annual_reliability=1 - len(np.unique(years[failed])) / len(np.unique(years)),
        volumetric_reliability=float(supply.sum() / demand.sum()) if demand.any() else 1.0,
        resilience=len(events) / int(failed.sum()) if events else 1.0,
        vulnerability=float(np.mean([share[start:end].max() for start, end in events])) if events else 0.0,
        failed_steps=int(failed.sum()),
        failed_months=len(np.unique(months[failed])),
        deficit=float((demand - supply).sum()),
    )
