"""How a plan stands against the best one, in words."""

import math

from mirab.figures.measures import Measures
from mirab.model.case import Case
from mirab.planning.result import Result
from mirab.words import number, percent

# Below this gap, a search has done about all that can be done.
_CLOSE = 0.05
_NEARLY_ALL = 0.999


def bound_name(result: Result) -> str:
    return "Proven optimum" if result.bound_is_optimum else "Proven bound"


def headline(case: Case, result: Result) -> str:
    if result.bound is None:
        return _behind_a_priority(case, result) or "No optimum was found to compare this plan with."
    if result.gap is None:
        broken = {"misses minimum flows": result.min_flow_shortfall, "exceeds flood limits": result.flood_excess}
        what = " or ".join(words for words, volume in broken.items() if volume) or "misses limits"
        return f"This plan {what} that the best plan keeps."
    if result.gap == 0:
        unproven = "This is the best plan that was found, but it is not proven to be optimal."
        return "This plan is optimal: no plan does better." if result.bound_is_optimum else unproven
    if result.gap < 0.1:
        step = 10.0 ** (math.floor(math.log10(max(result.gap, 0.0001))) - 1)
        return (
            f"This plan is within {percent(math.ceil(result.gap / step) * step)} of the {bound_name(result).lower()}."
        )
    shown, at_most = Measures(case), "" if result.bound_is_optimum else "up to "
    if behind := _behind_a_priority(case, result):
        return behind
    if case.objective == "benefit":
        return f"This plan earns {at_most}{percent(result.gap)} less than the best plan."
    if case.objective == "net_benefit":
        # It may be negative, and a share of it then says nothing.
        return f"The best plan has a net benefit {at_most}{number(result.bound - result.objective)} above this one's."
    return f"The best plan has {at_most}{percent(result.gap)} less {shown.objective.name.lower()} than this one."


def foresight(case: Case, result: Result) -> list[str]:
    """What the plan knew, and why a gap remains."""
    if result.algorithm in ("sop", "rule"):
        step = case.timeline.noun
        return [f"It was made {step} by {step}, while the optimum knows every inflow in advance."]
    knows = "It knows every inflow in advance"
    if result.bound is None or result.algorithm == "tradeoff":
        return [f"{knows}."]
    is_close = result.gap is not None and result.gap < _CLOSE
    sight = f"{knows}, so it shows what operation could achieve at best." if is_close else f"{knows}."
    if result.algorithm == "exact":
        return [sight, _reason_for_gap(result)] if result.gap else [sight]
    verb = "would" if result.bound_is_optimum else "may"
    return [sight if is_close else f"{sight} More evaluations, or the exact method, {verb} do better."]


def _reason_for_gap(result: Result) -> str:
    if result.bound_is_optimum:
        return "The gap is what the solver could not close at its precision."
    return "Some or all of the gap remains because the bound comes from a relaxed problem, as the warning explains."


def _behind_a_priority(case: Case, result: Result) -> str | None:
    """About the first priority that the best plan serves clearly better."""
    serves, at_most = ("serves", "") if result.bound_is_optimum else ("may serve", "up to ")
    for priority, bound in sorted(result.bound_by_priority.items(), key=lambda each: int(each[0])):
        deficit = result.by_priority[priority]
        if deficit > 1e-9 * max(result.by_priority.values()) and (gap := 1 - bound / deficit) >= _CLOSE:
            if gap > _NEARLY_ALL:
                in_full = f"{'almost ' * (gap < 1)}in full"
                return f"The best plan {serves} priority {priority} {in_full}, and this one does not."
            name = Measures(case).priority.name.lower()
            return f"For priority {priority}, the best plan has {at_most}{percent(gap)} less {name} than this one."
    return None
