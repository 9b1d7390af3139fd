"""The best plans that can be found where power counts. Head times release is not convex, so nothing here is proven."""

from collections.abc import Callable, Sequence

import numpy as np

from mirab.arrays import Floats
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.linearise import solve
from mirab.planning.convex.program import Linear, Solution
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, WaterProgram
from mirab.planning.network import Network
from mirab.planning.plan import Plan
from mirab.planning.power import Turbines, turbines_of

_MOST_ROUNDS = 40
_GRID, _CORRIDOR = 200, 15
# Finite, so that a path remains where a solver's rounding has left the known one just outside a limit.
_FORBIDDEN = 1e6


def loads(network: Network, turbines: Sequence[Turbines], plan: Plan) -> list[Floats]:
    """With all the outflow through the outlet that it can take."""
    release = np.minimum(plan.flow + network.by_source(plan.supply), network.max_release)
    return [each.load_in(release, plan.storage) for each in turbines]


def improve_locally(
    network: Network, attainable: Attainable, plan: Plan, worth: Sequence[Floats], weights: Floats
) -> Plan:
    """Least Σ weights × deficit² − Σ worth × load, by convex programs that each hold near the plan before."""
    turbines = turbines_of(network)

    def cost(plan: Plan) -> float:
        gained = sum((each * load).sum() for each, load in zip(worth, loads(network, turbines, plan), strict=True))
        return float((weights * (network.demand - plan.supply) ** 2).sum() - gained)

    def goal(program: WaterProgram) -> Solution:
        sums = []
        for each, its_worth in zip(turbines, worth, strict=True):
            room = reach * np.ptp(each.head.knots)
            program.require(program.storage[each.lake] - plan.storage[:, each.lake], -room, room)
            sums.append(_load_near(program, each, plan) * -its_worth)
        squares = [deficit * np.sqrt(weight) for deficit, weight in zip(program.deficit, weights, strict=True)]
        unit = weights.max(initial=0.0) * network.scale**2 + max(each.max() for each in worth)
        return program.minimise(sums, squares, unit)

    reach, least = 1.0, cost(plan)
    for _ in range(_MOST_ROUNDS):
        try:
            trial = solve(network, attainable.limits, Leeway(), goal, plan).plan
        except NoSolutionError:
            break
        if (gain := least - cost(trial)) > 0:
            plan, least = trial, least - gain
        if gain <= 1e-5 * abs(least) and (reach := reach / 4) < 1e-4:
            break
    return plan


def _load_near(program: WaterProgram, turbines: Turbines, plan: Plan) -> Linear:
    network, lake = program.network, turbines.lake
    mean = (plan.storage[:-1, lake] + plan.storage[1:, lake]) / 2
    outflow = plan.flow[:, lake] + network.by_source(plan.supply)[:, lake]
    head, slope = turbines.head.at(mean), turbines.head.slopes[turbines.head.piece(mean)]
    rise = ((program.storage[lake][:-1] + program.storage[lake][1:]) * 0.5 - mean) * slope
    fall = program.add_release(lake, np.zeros(network.months)) * np.maximum(head, 0.0)
    fall += rise * (np.minimum(outflow, network.max_release[:, lake]) * (head > 0))
    # As a volume at the highest head, since the program scales all its variables alike.
    per_volume: Floats = turbines.load_rate * turbines.head.areas.max()
    useful = program.monthly(-np.inf, 1 / per_volume)
    program.require(fall * (1 / turbines.head.areas.max()) - useful, lower=0.0)
    return useful * per_volume


def best_storages(network: Network, attainable: Attainable, known: Plan) -> Floats:
    """Dynamic programming for a single reservoir: on a grid, and then in ever narrower corridors around the best path.

    `known` is valid, so there is always a path. A cyclic lake keeps its first storage.
    """
    [turbines], limits = turbines_of(network), attainable.limits
    lake, area = turbines.lake, network.area(turbines.lake)
    natural = (network.inflow + limits.unmet_loss) @ network.drains_through
    below = (limits.min_flow - natural + natural[:, [lake]])[:, network.drains_through[lake]]
    least = np.maximum(below.max(axis=1), limits.min_release[:, lake])
    outlet, rounding = network.max_release[:, lake], 1e-9 * network.scale
    most = np.full(network.months, np.inf) if network.spills[lake] else outlet

    def idle(month: int, start: Floats, end: Floats) -> Floats:
        mean = (start + end) / 2
        outflow = start + natural[month, lake] - end - network.depth[month, lake] * area.at(mean)
        allowed = (outflow >= least[month] - rounding) & (outflow <= most[month] + rounding)
        return np.where(allowed, 1 - turbines.load(np.minimum(outflow, outlet[month]), mean, month), _FORBIDDEN)

    path = known.storage[:, lake]
    low, high = np.append(path[0], limits.floor[:, lake]), np.append(path[0], network.max_storage[:, lake])
    low[-1] = max(low[-1], network.final_storage[lake])
    if network.cyclic[lake]:
        low[-1] = high[-1] = path[-1]
    path, best = _shortest_path(np.column_stack([np.linspace(low, high, _GRID).T, path]), idle)
    width = 10 * np.ptp([low, high]) / _GRID
    while width > 1e-6 * network.scale:
        corridor = np.clip(path[:, None] + np.linspace(-width, width, _CORRIDOR), low[:, None], high[:, None])
        path, cost = _shortest_path(corridor, idle)
        width, best = width / (1 if cost < best - 1e-5 * best else 2), cost
    return path


def _shortest_path(states: Floats, cost: Callable[[int, Floats, Floats], Floats]) -> tuple[Floats, float]:
    totals, choices = np.zeros(states.shape[1]), []
    for month in range(len(states) - 1):
        ways = totals[:, None] + cost(month, states[month, :, None], states[month + 1])
        choices.append(ways.argmin(axis=0))
        totals = ways.min(axis=0)
    path = [int(totals.argmin())]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return states[np.arange(len(states)), path[::-1]], float(totals.min())
