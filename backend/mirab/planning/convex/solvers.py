"""HiGHS for linear programs, and PIQP for quadratic ones. Both get a program whose numbers are near 1."""

from dataclasses import dataclass

import highspy
import numpy as np
import piqp
from scipy import sparse

from mirab.arrays import Floats
from mirab.errors import SolverError

# Three times what a program with a solution usually takes.
_TENTATIVE_ITERATIONS = 75
# A tolerance, and whether each step is refined.
_QUADRATIC_TRIES = ((1e-11, False), (1e-10, True), (1e-9, True), (1e-8, True))
# A tolerance, and whether to presolve. Presolve can misjudge a program whose limits are just what is attainable.
_LINEAR_TRIES = ((1e-10, "on"), (1e-9, "off"), (1e-8, "on"))
_CHOICES = {"output_flag": False, "solver": "simplex", "dual_feasibility_tolerance": 1e-9, "small_matrix_value": 1e-12}


class NoSolutionError(SolverError):
    def __init__(self) -> None:
        super().__init__(
            "No plan was found, although no limit is known to prevent one. Check the case for numbers that are "
            "many orders of magnitude apart, or try the algorithm 'sop'."
        )


@dataclass(frozen=True)
class Problem:
    """ranges[0] ≤ matrix @ x ≤ ranges[1], and bounds[0] ≤ x ≤ bounds[1]."""

    matrix: sparse.csr_array
    ranges: Floats
    bounds: Floats
    tentative: bool = False
    """It may well have no solution, so one short try is enough."""


@dataclass(frozen=True)
class Answer:
    x: Floats
    prices: Floats
    """By row: positive where the lower end of its range binds, and negative where the upper one does."""
    gap: float = 0.0
    """How far above the optimum its cost may be."""
    slackness: float = 0.0
    """The part of that which falls to one bound."""


def solve_linear(problem: Problem, gradient: Floats) -> Answer:
    matrix = problem.matrix
    sizes = (*matrix.shape[::-1], matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    vectors = [np.ascontiguousarray(each) for each in (gradient, *problem.bounds, *problem.ranges)]
    entries = (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
    for tolerance, presolve in _LINEAR_TRIES[: 1 if problem.tentative else None]:
        solver = highspy.Highs()
        for name, value in (_CHOICES | {"presolve": presolve, "primal_feasibility_tolerance": tolerance}).items():
            solver.setOptionValue(name, value)
        solver.passModel(*sizes, *vectors, *entries, np.zeros(len(gradient), np.int32))
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            found = solver.getSolution()
            return Answer(np.array(found.col_value), np.array(found.row_dual))
    raise NoSolutionError


def solve_quadratic(problem: Problem, gradient: Floats, curvature: Floats) -> Answer:
    matrix, (low, high) = problem.matrix, problem.ranges
    equal = low == high
    for tolerance, refine in _QUADRATIC_TRIES[: 1 if problem.tentative else None]:
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_rel = tolerance
        settings.eps_duality_gap_abs = tolerance / 10
        settings.iterative_refinement_always_enabled = refine
        if problem.tentative:
            settings.max_iter = _TENTATIVE_ITERATIONS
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
        if solver.solve() == piqp.PIQP_SOLVED:
            found, prices = solver.result, np.zeros(len(low))
            prices[equal], prices[~equal] = -found.y, found.z_l - found.z_u
            return Answer(np.array(found.x), prices, abs(found.info.primal_obj - found.info.dual_obj), found.info.mu)
    raise NoSolutionError
