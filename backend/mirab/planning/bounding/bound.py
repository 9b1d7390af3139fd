"""The bound itself: first by the envelopes, and then by each reservoir on its own, as far as the work allows."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mirab.network.plan import Plan
from mirab.planning.bounding.relaxation import Relaxation
from mirab.planning.bounding.site import Site
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.water import WaterProgram
from mirab.planning.exact.hydropower import LocalSearch
from mirab.planning.exact.optimum import ExactSolver

# The moves that dynamic programming keeps, for all the plants together: so many for each step squared, within limits.
_MOVES, _LEAST_MOVES, _MOST_MOVES = 50, 1_000, 200_000
# On a longer record the cells are too wide to gain on the envelopes.
_MOST_STEPS = 600
# The local search gets as many rounds as make so many arcs times steps. A network that gets none gets no cells.
_WORK, _MOST_ROUNDS = 10_000, 3
# Of a reservoir's range: how far from a good plan its storage may be in the program that prices the water.
_NEAR = 0.2


class PowerBound(NamedTuple):
    cost: float
    plan: Plan | None
    """The relaxation's own solution, if that is a true plan."""
    is_reached: bool


def power_bound(exact: ExactSolver) -> PowerBound:
    """For the plans that meet the aims before the objective as well as the best plan does."""
    program = exact.relaxation()
    network, sites = program.network, Site.all_in(program)
    relaxed = Relaxation(program.fork(), sites)
    bound = relaxed.bound
    is_exact = relaxed.errors.sum() <= 1e-8 * sum(np.abs(site.worth).sum() for site in sites)
    rounds = min(_WORK // (network.steps * len(network.arcs)), _MOST_ROUNDS)
    if rounds and network.steps <= _MOST_STEPS and not is_exact:
        with suppress(NoSolutionError):
            good = LocalSearch(network, program.limits, network.objective, exact.plan).improved(rounds)
            _widen_river(program)
            _tighten(relaxed, Relaxation(program, [_narrowed(program, site, good) for site in sites]))
    plan = None if program.curves.causes else relaxed.program.plan()
    return PowerBound(max(bound, relaxed.bound), plan, bool(is_exact and plan))


def _tighten(relaxed: Relaxation, near: Relaxation) -> None:
    """Caps each plant's earnings, at the prices of `near`."""
    errors, steps = relaxed.errors, relaxed.program.network.steps
    # By the square root, as a plant with a small error still needs enough cells to gain anything.
    shares = np.sqrt(errors) * (errors > 1e-3 * errors.sum())
    moves = np.clip(_MOVES * steps**2, _LEAST_MOVES, _MOST_MOVES) * shares / shares.sum()
    for index in np.flatnonzero(shares).tolist():
        relaxed.cap(index, near.prices(index), int(moves[index]))
    relaxed.solve()


def _widen_river(program: WaterProgram) -> None:
    """Where a limit on a reach and the range of a dam's outflow say the same, the price should fall on the dam's.

    Dynamic programming keeps that range anyway, so a price on it would only loosen the bound.
    """
    network = program.network
    for node, arc in enumerate(network.way_out):
        for columns, _ in program.flow[arc].terms[:1] if node not in network.storages else ():
            program.bounds[:, columns] += np.array([[-1e-6], [1e-6]]) * network.scales[node]


def _narrowed(program: WaterProgram, site: Site, plan: Plan) -> Site:
    """Near one plan the envelope is almost exact, and so are the prices."""
    room = _NEAR * np.ptp(site.storage) + 1e-6 * site.scale
    near = plan.storage[:, site.turbines.node] + np.array([[-room], [room]])
    program.require(program.storage[site.turbines.node], *near)
    program.require(program.outflow_of(site.turbines), *site.outflow)
    return replace(site, storage=np.clip(near, *site.storage))
