"""Methods from libraries. They run in Python, and evaluate through the same compiled gate as the others."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import optimize

from mirab.arrays import Floats
from mirab.optimizers.search import Search
from mirab.optimizers.settings import Gradient, Settings

Evaluate = Callable[[Floats], float]

# Libraries do sums with values, so they get none above this.
_LARGEST = 1e30
# The budget ends them, or else a step that gains nothing.
_SLSQP: dict[str, Any] = {"method": "SLSQP", "options": {"ftol": 1e-14, "maxiter": 1000}}
_L_BFGS_B: dict[str, Any] = {
    "method": "L-BFGS-B",
    "options": {"ftol": 1e-15, "gtol": 0, "maxiter": 10**9, "maxfun": 10**9},
}


class _UnitBox:
    """The problem in coordinates that run from 0 to 1 over the box, less those that cannot move."""

    def __init__(self, search: Search, evaluate: Evaluate) -> None:
        self._evaluate, dimensions = evaluate, search.state[0]["dimensions"]
        self._lower, upper = search.box[:, :dimensions]
        self._free = np.flatnonzero(upper > self._lower)
        self._width = (upper - self._lower)[self._free]
        self.lowest, self.highest = (self.inside(bound) for bound in search.bounds)

    def inside(self, point: Floats) -> Floats:
        shares: Floats = (point[self._free] - self._lower[self._free]) / self._width
        return shares

    def __call__(self, shares: Floats, *_: object) -> float:
        point = self._lower.copy()
        point[self._free] += shares * self._width
        value = self._evaluate(point)
        return max(value, -_LARGEST) if value < _LARGEST else _LARGEST * float(np.log10(min(value, 1e300)))


def refine_by_powell(search: Search, evaluate: Evaluate, _: Settings) -> None:
    problem = _UnitBox(search, evaluate)
    start = problem.inside(search.local)
    if len(start):
        # SciPy's bounded line search leaves the neighbourhood, so the gate keeps the bounds instead.
        directions = max(search.state[0]["local_step"], 1e-12) * np.eye(len(start))
        optimize.minimize(problem, start, method="Powell", options={"direc": directions, "ftol": 1e-15})


def refine_by_bobyqa(search: Search, evaluate: Evaluate, _: Settings) -> None:
    import nlopt

    problem = _UnitBox(search, evaluate)
    start = np.clip(problem.inside(search.local), problem.lowest, problem.highest)
    if not len(start):
        return
    solver, faults = nlopt.opt(nlopt.LN_BOBYQA, len(start)), list[BaseException]()

    def objective(shares: Floats, _gradient: Floats) -> float:
        # An exception must not pass through the library.
        try:
            return problem(shares)
        except BaseException as fault:
            faults.append(fault)
            solver.force_stop()
            return 0.0

    solver.set_min_objective(objective)
    solver.set_lower_bounds(problem.lowest)
    solver.set_upper_bounds(problem.highest)
    solver.set_initial_step(float(np.clip(search.state[0]["local_step"], 1e-10, 0.4)))
    solver.set_xtol_abs(1e-15)
    with suppress(nlopt.RoundoffLimited, nlopt.ForcedStop):
        solver.optimize(start)
    if faults:
        raise faults[0]


def run_gradient(search: Search, evaluate: Evaluate, settings: Settings) -> None:
    """L-BFGS-B, or with constraints SLSQP. After the start, it begins again from random points."""
    assert isinstance(settings, Gradient)
    state, problem = search.state[0], _UnitBox(search, evaluate)
    start = problem.inside(search.start) if state["has_start"] else search.rng.random(len(problem.lowest))
    bounds, known = optimize.Bounds(problem.lowest, problem.highest), dict[bytes, Floats]()

    def outputs(shares: Floats) -> Floats:
        """The value whether or not the constraints hold, and then their margins."""
        if (key := shares.tobytes()) not in known:
            known.clear()
            value = problem(shares)
            value = state["raw_value"] if state["constraints"] else value
            known[key] = np.nan_to_num([value, *search.margins[: state["constraints"]]], nan=_LARGEST)
        return known[key]

    def slopes(shares: Floats) -> Floats:
        if (key := b"slopes" + shares.tobytes()) not in known:
            here, rows = outputs(shares), []
            for j in range(len(shares)):
                moved = shares.copy()
                step = settings.difference * (1 if shares[j] + settings.difference <= problem.highest[j] else -1)
                moved[j] += step
                rows.append((outputs(moved) - here) / step)
            known[key], known[shares.tobytes()] = np.array(rows).T, here
        return known[key]

    # A little inside, as SLSQP may end just outside.
    inside = {"type": "ineq", "fun": lambda x: outputs(x)[1:] - 1e-9, "jac": lambda x: slopes(x)[1:].copy()}
    problem_parts: dict[str, Any] = {"fun": lambda x: outputs(x)[0], "jac": lambda x: slopes(x)[0].copy()}
    while True:
        known.clear()
        has_constraints = len(outputs(start)) > 1
        if len(start):
            method = _SLSQP | {"constraints": inside} if has_constraints else _L_BFGS_B
            optimize.minimize(x0=start, bounds=bounds, **problem_parts, **method)
        start = search.rng.random(len(start))
