"""Plans between the best supply and the most energy."""

import math
import time
from itertools import pairwise
from typing import NamedTuple

from mirab.model.case import Case
from mirab.network.cost import Cost
from mirab.network.plan import Plan
from mirab.planning.describe import Making, audited_result
from mirab.planning.exact.hydropower import LocalSearch
from mirab.planning.progress import Listener, Progress
from mirab.planning.yardstick import Yardstick
from mirab.studies.orders import TradeoffOrder
from mirab.studies.results import TradeoffPoint, TradeoffResult

# At each end the other aim counts this little: enough to choose among equals.
_SLIGHT = 1e-5


class _Point(NamedTuple):
    deficit: float
    energy: float
    plan: Plan
    seconds: float


def trade_off(case: Case, order: TradeoffOrder, listen: Listener) -> TradeoffResult:
    case = case.model_copy(update={"objective": "squared_deficit"})
    yardstick = Yardstick(case, listen)
    network, turbines, deficits = yardstick.network, yardstick.network.turbines, yardstick.cost
    no_supply = float(sum(weight @ demand**2 for weight, demand in deficits.squares.values()))
    full_load = float(sum(each.full_energy.sum() for each in turbines))

    def best_at(price: float, start: Plan) -> _Point:
        """`price` is the squared deficit that one GWh is worth."""
        started, cost = (
            time.perf_counter(),
            Cost(deficits.squares, loads=[(each, price * each.full_energy) for each in turbines]),
        )
        plan = LocalSearch(network, yardstick.exact.order.limits, cost, start).improved()
        energy = sum(each.load_in(plan.flow, plan.storage) @ each.full_energy for each in turbines)
        return _Point(deficits.total(plan.flow, plan.storage), float(energy), plan, time.perf_counter() - started)

    def beats(one: _Point, other: _Point) -> bool:
        return bool(one.deficit <= other.deficit + 1e-9 * no_supply and one.energy >= other.energy - 1e-6 * full_load)

    def front(points: list[_Point]) -> list[_Point]:
        kept: list[_Point] = []
        for point in points:
            if not any(beats(other, point) for other in kept):
                kept = [*(other for other in kept if not beats(point, other)), point]
        return sorted(kept, key=lambda point: point.deficit)

    first = best_at(_SLIGHT * no_supply / full_load, yardstick.best_plan)
    points, tried = (
        front([first, best_at(no_supply / full_load / _SLIGHT**0.5, first.plan)]),
        set[tuple[float, float]](),
    )
    # Each new plan is the best at the price of the chord across the widest gap.
    while len(points) < order.points and len(tried) < 3 * order.points:
        listen(Progress("studying", len(points) / order.points))
        spans = points[-1].deficit - points[0].deficit, points[-1].energy - points[0].energy
        gaps = [(a, b) for a, b in pairwise(points) if (a.deficit, b.deficit) not in tried]
        if not gaps:
            break
        a, b = max(
            gaps,
            key=lambda gap: math.hypot(
                (gap[1].deficit - gap[0].deficit) / spans[0], (gap[1].energy - gap[0].energy) / spans[1]
            ),
        )
        tried.add((a.deficit, b.deficit))
        points = front([*points, best_at((b.deficit - a.deficit) / (b.energy - a.energy), a.plan)])

    plans = {
        str(n): audited_result(yardstick, point.plan, Making("tradeoff", point.seconds))
        for n, point in enumerate(points, start=1)
    }
    figures = [
        TradeoffPoint(
            plan=name,
            squared_deficit=plan.objective,
            supplied=sum(map(sum, plan.supply.values())) / sum(demand.sum() for _, demand in deficits.squares.values()),
            energy=12 * sum(map(sum, plan.energy.values())) / network.steps,
        )
        for name, plan in plans.items()
    ]
    return TradeoffResult(points=figures, plans=plans, case=case)
