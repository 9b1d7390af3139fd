"""How well a demand is served, after Hashimoto, Stedinger and Loucks (1982)."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.arrays import Flags, Floats

# A relative deficit that is no more than this is zero to 5 places.
LEAST_FAILURE = 0.5e-5


class Reliability(BaseModel):
    """The figures of one demand. A month fails when its relative deficit, to 5 places, is above 0."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    reliability: float
    """The share of months that do not fail."""
    annual_reliability: float
    """The share of years, counted from the first month, in which no month fails."""
    volumetric_reliability: float
    """Supply over demand."""
    resilience: float
    """Failure events over failed months: the chance of recovering in the next month. 1 if none fails."""
    vulnerability: float
    """The mean of each event's largest relative deficit. 0 if no month fails."""
    failed_months: int
    deficit: float
    """Demand that was not supplied, MCM in all."""


def relative_deficit(demand: Floats, supply: Floats) -> Floats:
    """Deficit over demand by month; 0 in a month that does not fail."""
    share = np.divide(demand - supply, demand, out=np.zeros_like(demand), where=demand > 0)
    return np.where(share > LEAST_FAILURE, share, 0.0)


def spells(flags: Sequence[bool] | Flags) -> list[tuple[int, int]]:
    """The start and the exclusive end of each unbroken run of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate(([0], flags, [0])))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def assess(demand: Floats, supply: Floats) -> Reliability:
    share = relative_deficit(demand, supply)
    failed = share > 0
    events = spells(failed)
    failed_years = np.logical_or.reduceat(failed, np.arange(0, len(failed), 12))
    return Reliability(
        reliability=1 - float(failed.mean()),
        annual_reliability=1 - float(failed_years.mean()),
        volumetric_reliability=float(supply.sum() / demand.sum()) if demand.any() else 1.0,
        resilience=len(events) / int(failed.sum()) if events else 1.0,
        vulnerability=float(np.mean([share[start:end].max() for start, end in events])) if events else 0.0,
        failed_months=int(failed.sum()),
        deficit=float((demand - supply).sum()),
    )
