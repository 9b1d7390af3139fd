"""Solving a water program again and again, until its evaporation is the curved lakes' true one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.planning.convex.program import Solution
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import Leeway, Limits, Surfaces, WaterProgram
from mirab.planning.network import Network
from mirab.planning.plan import ROUNDING, Plan

Goal = Callable[[WaterProgram], Solution]

_AGREEMENT = ROUNDING / 100
_FREE_ROUNDS = 12
_PINNED_ROUNDS = 40


@dataclass(frozen=True)
class Solved:
    program: WaterProgram
    solution: Solution

    @property
    def plan(self) -> Plan:
        return self.program.plan(self.solution.x)


def solve(network: Network, limits: Limits, leeway: Leeway, goal: Goal, known: Plan | None) -> Solved:
    """The best plan for `goal`; with curved lakes, a local best. `known` is a plan that is valid here."""

    def attempt(near: dict[int, Floats], *, pinned: bool = False) -> Solved:
        program = WaterProgram(network, limits, leeway, Surfaces(near, pinned))
        return Solved(program, goal(program))

    start = _mean_storage(network, known)
    near = start
    try:
        for _ in range(_FREE_ROUNDS):
            solved = attempt(near)
            reached = _mean_storage(network, solved.plan)
            if _agrees(solved.program, near, reached):
                return solved
            near = reached
        best = attempt(near, pinned=True)
    except NoSolutionError:
        near = start
        best = attempt(near, pinned=True)

    # Pinned to its pieces, a plan is exact. Months that press against a knot try the piece beyond it.
    step = _AGREEMENT * network.scale
    for _ in range(_PINNED_ROUNDS):
        reached = _mean_storage(network, best.plan)
        near = {
            lake: reached[lake] + np.sign(reached[lake] - _piece_middle(best.program, lake, near[lake])) * step
            for lake in best.program.curves
        }
        try:
            solved = attempt(near, pinned=True)
        except NoSolutionError:
            break
        if solved.solution.cost >= best.solution.cost - 1e-7 * abs(best.solution.cost):
            break
        best = solved
    return best


def _mean_storage(network: Network, plan: Plan | None) -> dict[int, Floats]:
    mean = network.max_storage if plan is None else (plan.storage[:-1] + plan.storage[1:]) / 2
    return {lake: mean[:, lake] for lake in network.lakes}


def _piece_middle(program: WaterProgram, lake: int, near: Floats) -> Floats:
    curve = program.curves[lake]
    piece = curve.piece(near)
    return (curve.knots[piece] + curve.knots[piece + 1]) / 2


def _agrees(program: WaterProgram, near: dict[int, Floats], reached: dict[int, Floats]) -> bool:
    network = program.network
    for lake, curve in program.curves.items():
        piece = curve.piece(near[lake])
        error = curve.intercepts[piece] + curve.slopes[piece] * reached[lake] - curve.at(reached[lake])
        if np.abs(error * network.depth[:, lake]).max() > _AGREEMENT * network.scale:
            return False
    return True
