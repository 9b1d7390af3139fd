"""HiGHS for linear programs, and PIQP for quadratic ones."""

from dataclasses import dataclass

import highspy
import numpy as np
import piqp
from scipy import sparse

from mirab.arrays import Floats
from mirab.errors import SolverError

# Three times what a program with a solution usually takes.
_TENTATIVE_ITERATIONS = 75
# A tolerance, whether each step is refined, and whether the cost is scaled by its middle weight and not its largest.
_QUADRATIC_TRIES = (
    (1e-11, False, False),
    (1e-10, True, False),
    (1e-10, True, True),
    (1e-9, True, False),
    (1e-8, True, True),
)


class NoSolutionError(SolverError):
    pass


@dataclass(frozen=True)
class Problem:
    """ranges[0] ≤ matrix @ x ≤ ranges[1], and bounds[0] ≤ x ≤ bounds[1]."""

    matrix: sparse.csr_array
    ranges: Floats
    bounds: Floats
    tentative: bool = False
    """It may well have no solution, so one short try is enough."""


@dataclass(frozen=True)
class Vertex:
    """A price is positive where the lower end of a range binds, and negative where the upper one does."""

    x: Floats
    column_prices: Floats
    row_prices: Floats


def solve_linear(problem: Problem, gradient: Floats) -> Vertex:
    matrix = problem.matrix
    sizes = (*matrix.shape[::-1], matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    vectors = [np.ascontiguousarray(each) for each in (gradient, *problem.bounds, *problem.ranges)]
    entries = (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
    # Presolve can misjudge a program whose limits were set to just what is attainable.
    for tolerance, presolve in ((1e-10, "on"), (1e-9, "off"), (1e-8, "on"))[: 1 if problem.tentative else None]:
        solver = highspy.Highs()
        options = {"output_flag": False, "solver": "simplex", "presolve": presolve}
        options |= {"primal_feasibility_tolerance": tolerance, "dual_feasibility_tolerance": 1e-9}
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(*sizes, *vectors, *entries, np.zeros(len(gradient), np.int32))
        solver.run()
        if (status := solver.getModelStatus()) == highspy.HighsModelStatus.kOptimal:
            found = solver.getSolution()
            return Vertex(np.array(found.col_value), np.array(found.col_dual), np.array(found.row_dual))
    raise NoSolutionError(f"The linear solver found no plan: {solver.modelStatusToString(status)}.")


def solve_quadratic(problem: Problem, gradient: Floats, curvature: Floats) -> tuple[Floats, float, Floats]:
    """The solution, how far above the optimum its cost may be, and the rows' prices."""
    matrix, (low, high) = problem.matrix, problem.ranges
    equal = low == high
    for tolerance, refine, centred in _QUADRATIC_TRIES[: 1 if problem.tentative else None]:
        unit = np.sqrt(curvature.max() * curvature[curvature > 0].min()) if centred else 1.0
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_rel = tolerance
        settings.eps_duality_gap_abs = tolerance / 10
        settings.iterative_refinement_always_enabled = refine
        if problem.tentative:
            settings.max_iter = _TENTATIVE_ITERATIONS
        solver.setup(
            sparse.csc_matrix(sparse.diags_array(curvature / unit)),
            gradient / unit,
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
            return np.array(found.x), unit * abs(found.info.primal_obj - found.info.dual_obj), unit * row_prices
    raise NoSolutionError(f"The quadratic solver found no plan: {status.name}.")
