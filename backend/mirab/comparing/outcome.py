"""What a comparison keeps of one trial."""

from typing import Self

from pydantic import BaseModel, ConfigDict

from mirab.planning.result import Result

Trace = list[tuple[int, float]]


class Outcome(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    value: float | None
    """Null if no point met the constraints."""
    optimum: float
    """For a system, its proven bound, or 0 where it has none."""
    distance: float | None
    gap: float | None
    """For a system, that of its result. For a test problem, the distance."""
    evaluations: int
    seconds: float
    repaired: bool = False
    point: list[float] | None = None
    """The best one, of a test problem with at most ten variables."""
    trace: Trace = []
    """The distance after so many evaluations."""

    @classmethod
    def of_result(cls, result: Result) -> Self:
        bound = result.bound or 0.0
        trace = list(zip(result.convergence.evaluations, result.convergence.objective, strict=True))
        kept = trace[:-1][:: len(trace) // 100 + 1] + trace[-1:]
        # A plan that misses minimum flows has not solved the same problem.
        valid = result.gap is not None or result.bound is None
        return cls(
            value=result.objective if valid else None,
            optimum=bound,
            distance=abs(result.objective - bound) * (result.gap != 0) if valid else None,
            gap=result.gap,
            evaluations=result.evaluations,
            seconds=result.seconds,
            repaired=result.repaired > 0,
            trace=[(used, abs(objective - bound)) for used, objective in kept],
        )
