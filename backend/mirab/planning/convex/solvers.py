"""HiGHS for linear programs, and PIQP for quadratic ones."""

from dataclasses import dataclass

import numpy as np
import piqp
from scipy import sparse
from scipy.optimize import linprog

from mirab.arrays import Floats
from mirab.errors import SolverError


class NoSolutionError(SolverError):
    pass


@dataclass(frozen=True)
class Problem:
    """ranges[0] ≤ matrix @ x ≤ ranges[1], and bounds[0] ≤ x ≤ bounds[1]."""

    matrix: sparse.csr_array
    ranges: Floats
    bounds: Floats


@dataclass(frozen=True)
class Vertex:
    """A price is positive where the lower end of a range binds, and negative where the upper one does."""

    x: Floats
    column_prices: Floats
    row_prices: Floats


def solve_linear(problem: Problem, gradient: Floats) -> Vertex:
    matrix, (low, high) = problem.matrix, problem.ranges
    equal = low == high
    above, below = ~equal & np.isfinite(low), ~equal & np.isfinite(high)
    # Presolve can misjudge a program whose limits were set to just what is attainable.
    for tolerance, presolve in ((1e-10, True), (1e-9, False), (1e-8, True)):
        answer = linprog(  # type: ignore[call-overload]  # The stubs know no sparse matrices.
            gradient,
            A_ub=sparse.vstack([-matrix[above], matrix[below]]),
            b_ub=np.concatenate([-low[above], high[below]]),
            A_eq=matrix[equal],
            b_eq=low[equal],
            bounds=problem.bounds.T,
            method="highs-ds",
            options={
                "presolve": presolve,
                "primal_feasibility_tolerance": tolerance,
                "dual_feasibility_tolerance": 1e-9,
            },
        )
        if answer.status == 0:
            row_prices = np.zeros(len(low))
            row_prices[equal] = answer["eqlin"].marginals
            row_prices[above] -= answer["ineqlin"].marginals[: above.sum()]
            row_prices[below] += answer["ineqlin"].marginals[above.sum() :]
            return Vertex(np.asarray(answer.x), answer["lower"].marginals + answer["upper"].marginals, row_prices)
    raise NoSolutionError(f"The linear solver found no plan: {answer.message}")


def solve_quadratic(problem: Problem, gradient: Floats, curvature: Floats) -> tuple[Floats, float, Floats]:
    """The solution, how far above the optimum its cost may be, and the rows' prices."""
    matrix, (low, high) = problem.matrix, problem.ranges
    equal = low == high
    for tolerance, refine in ((1e-11, False), (1e-10, True), (1e-9, True)):
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_rel = tolerance
        settings.eps_duality_gap_abs = tolerance / 10
        settings.iterative_refinement_always_enabled = refine
        solver.setup(
            sparse.csc_matrix(sparse.diags_array(curvature)),
            gradient,
            sparse.csc_matrix(matrix[equal]),
            low[equal],
            sparse.csc_matrix(matrix[~equal]),
            low[~equal],
            high[~equal],
            *np.ascontiguousarray(problem.bounds),
        )
        if (status := solver.solve()) == piqp.PIQP_SOLVED:
            found, row_prices = solver.result, np.zeros(len(low))
            row_prices[equal], row_prices[~equal] = -found.y, found.z_l - found.z_u
            return np.array(found.x), abs(found.info.primal_obj - found.info.dual_obj), row_prices
    raise NoSolutionError(f"The quadratic solver found no plan: {status.name}.")
