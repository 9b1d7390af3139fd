"""How a plan stands against the bounds."""

from dataclasses import dataclass

from mirab.network.table import ROUNDING
from mirab.planning.yardstick import Yardstick
from mirab.words import listed

_AVOIDABLE = ("of the missed minimum flows could be met", "of the flow above the flood limits could be avoided")


@dataclass(frozen=True)
class Standing:
    bound: float | None
    by_priority: dict[int, float]
    gap: float | None
    warnings: list[str]
    is_reached: bool = False
    """Whether some plan is known to reach the bounds."""


def standing_of(yardstick: Yardstick, missed: list[float], by_priority: dict[int, float], cost: float) -> Standing:
    """`missed` holds the plan's shortfall of minimum flows, and its flow above the flood limits."""
    network = yardstick.network
    aims = [(each, by_priority[key], yardstick.priority_bounds[key]) for key, each in network.priorities.items()]
    if yardstick.bound is not None:
        aims.append((yardstick.cost, cost, yardstick.bound))
    gaps = [yardstick.gap(*aim) for aim in aims]
    bounds = [bound if gap else min(bound, value) for (_, value, bound), gap in zip(aims, gaps, strict=True)]
    priorities = dict(zip(network.priorities, bounds, strict=False))
    if yardstick.bound is None:
        unsolved = "No gap is given, as the optimum was not found. Check the case for numbers that are far apart."
        return Standing(None, priorities, None, [unsolved] * (not yardstick.is_solved or bool(yardstick.cost.loads)))

    exact, text = yardstick.exact, network.units.volume_text
    for own, least, words in zip(missed, exact.least_missed, _AVOIDABLE, strict=True):
        if (excess := own - least) > 100 * ROUNDING * network.scale + 1e-7 * own:
            warning = f"No gap is given, as {text(excess)} {words}."
            return Standing(bounds[-1], priorities, None, [warning], not yardstick.causes)
    if next((value < bound for (_, value, bound), gap in zip(aims, gaps, strict=True) if gap), False):
        warning = "No gap is given: this plan gains by breaking limits that the best plan keeps."
        return Standing(bounds[-1], priorities, None, [warning], not yardstick.causes)
    warnings = [
        f"It is not proven that no plan does better, because {_some_of(exact.causes)}. "
        f"Perhaps up to {text(volume)} {words}."
        for volume, words in zip(exact.unproven, _AVOIDABLE, strict=True)
        if volume
    ]
    if max(gaps) and yardstick.causes:
        warnings.append(
            f"The bound may be out of reach, because {_some_of(yardstick.causes)}. "
            "It comes from a relaxed problem. The true distance from the best plan is at most the gap."
        )
    return Standing(bounds[-1], priorities, max(gaps), warnings, not warnings)


def _some_of(causes: list[str]) -> str:
    return listed(causes if len(causes) < 5 else [*causes[:3], "so on"])
