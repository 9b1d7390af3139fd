"""HiGHS for linear programs, and PIQP for quadratic ones. Both get a program whose numbers are near 1."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
import piqp
from scipy import sparse

from mirab.arrays import Floats
from mirab.errors import SolverError

# Three times what a program with a solution usually takes.
_TENTATIVE_ITERATIONS = 75
# A tolerance, whether each step is refined, and how close to its bounds a step may go.
_QUADRATIC_TRIES = ((1e-11, False, 0.99), (1e-11, True, 0.9), (1e-10, True, 0.99))
_MOST_TANGENTS = 40
# The simplex's time grows faster than the number of steps, and that of an interior-point method does not.
_MOST_SIMPLEX_ROWS = 10_000
# A tolerance, and whether to presolve. Presolve can misjudge a program whose limits are just what is attainable.
_LINEAR_TRIES = ((1e-10, "on"), (1e-9, "off"), (1e-8, "on"), (5e-8, "off"))
_CHOICES = {"output_flag": False, "solver": "simplex", "dual_feasibility_tolerance": 1e-9, "small_matrix_value": 1e-12}
# Devex prices a network more cheaply than the default does.
_CHOICES |= {"simplex_dual_edge_weight_strategy": 1}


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
    any_optimum: bool = False
    """A linear program's answer need not be a vertex."""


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
    if problem.any_optimum and problem.matrix.shape[0] > _MOST_SIMPLEX_ROWS:
        with suppress(NoSolutionError):
            answer = solve_quadratic(replace(problem, tentative=True), gradient, 0 * gradient)
            at_bounds = list(np.abs(answer.x - problem.bounds) < 1e-10)
            return replace(answer, x=np.select(at_bounds, list(problem.bounds), answer.x))
    for tolerance, presolve in _LINEAR_TRIES[: 1 if problem.tentative else None]:
        if (vertex := _run(_simplex(problem, gradient, tolerance, presolve))) and _keeps_rows(problem, vertex.x):
            return vertex
    raise NoSolutionError


def _keeps_rows(problem: Problem, x: Floats) -> bool:
    """After presolve, HiGHS can call an answer optimal whose values do not add up."""
    reached, allowed = problem.matrix @ x, 1e-7 + 1e-13 * np.abs(x).max()
    return bool(((problem.ranges[0] - allowed <= reached) & (reached <= problem.ranges[1] + allowed)).all())


def _simplex(problem: Problem, gradient: Floats, tolerance: float, presolve: str) -> Any:
    matrix, solver = problem.matrix, highspy.Highs()
    sizes = (*matrix.shape[::-1], matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    vectors = [np.ascontiguousarray(each) for each in (gradient, *problem.bounds, *problem.ranges)]
    entries = (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
    for name, value in (_CHOICES | {"presolve": presolve, "primal_feasibility_tolerance": tolerance}).items():
        solver.setOptionValue(name, value)
    solver.passModel(*sizes, *vectors, *entries, np.zeros(len(gradient), np.int32))
    return solver


def _run(solver: Any) -> Answer | None:
    solver.run()
    status, info, found = solver.getModelStatus(), solver.getInfo(), solver.getSolution()
    # A chain of travel times can have such large prices that HiGHS doubts an answer whose errors are harmless.
    is_sound = found.value_valid and found.dual_valid and status == highspy.HighsModelStatus.kUnknown
    is_sound = is_sound and 0 <= info.max_primal_infeasibility <= 2e-8 and 0 <= info.max_dual_infeasibility <= 1e-7
    if status == highspy.HighsModelStatus.kOptimal or is_sound:
        return Answer(np.array(found.col_value), np.array(found.row_dual))
    return None


def _solve_by_tangents(problem: Problem, gradient: Floats, curvature: Floats) -> Answer:
    """Each square lies above its tangents, and gets one more wherever the simplex's answer falls short of it."""
    curved, (rows, count) = np.flatnonzero(curvature > 1e-12).astype(np.int32), problem.matrix.shape
    bend, heights, best = curvature[curved], count + np.arange(len(curved), dtype=np.int32), None
    solver, none = _simplex(problem, gradient, 1e-10, "off"), np.zeros(0, np.int32)
    solver.addCols(len(curved), np.ones(len(curved)), 0 * bend, bend * np.inf, 0, none, none, np.zeros(0))
    for _ in range(_MOST_TANGENTS):
        if (answer := _run(solver)) is None:
            break
        at = answer.x[curved]
        below = np.maximum(bend * at**2 / 2 - answer.x[count:], 0.0)
        best = Answer(answer.x[:count], answer.prices[:rows], float(below.sum()), max(below.max(), 1e-13))
        if not (cut := np.flatnonzero(below > 1e-13)).size:
            break
        # Times a thousand, since the simplex may leave a row short by its tolerance.
        columns = np.column_stack([heights, curved])[cut].ravel()
        values = 1e3 * np.column_stack([np.ones(len(at)), -bend * at])[cut].ravel()
        ends = -1e3 * (bend * at**2 / 2)[cut], np.full(len(cut), np.inf)
        solver.addRows(len(cut), *ends, len(values), 2 * np.arange(len(cut), dtype=np.int32), columns, values)
    if best is None:
        raise NoSolutionError
    return best


def _is_near_enough(info: Any, rows: int) -> bool:
    """PIQP can stall just short of its aim. On a long record more is allowed, since the simplex would take minutes."""
    residual, gap = (4e-8, 1e-8 + 1e-6 * abs(info.primal_obj)) if rows > 5 * _MOST_SIMPLEX_ROWS else (1e-11, 1e-8)
    return bool(info.iter > 0 and info.primal_res <= residual and info.dual_res <= 1e-8 and info.duality_gap <= gap)


def solve_quadratic(problem: Problem, gradient: Floats, curvature: Floats) -> Answer:
    matrix, (low, high) = problem.matrix, problem.ranges
    equal = low == high
    ranged = ~equal & np.isfinite(problem.ranges).any(axis=0)
    for tolerance, refine, stride in _QUADRATIC_TRIES[: 1 if problem.tentative else None]:
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_rel = tolerance
        settings.eps_duality_gap_abs = tolerance / 10
        settings.iterative_refinement_always_enabled, settings.tau = refine, stride
        if problem.tentative:
            settings.max_iter = _TENTATIVE_ITERATIONS
        solver.setup(
            sparse.csc_matrix(sparse.diags_array(curvature)),
            gradient,
            sparse.csc_matrix(matrix[equal]),
            low[equal],
            sparse.csc_matrix(matrix[ranged]),
            low[ranged],
            high[ranged],
            *np.ascontiguousarray(problem.bounds),
        )
        if solver.solve() == piqp.PIQP_SOLVED or _is_near_enough(solver.result.info, len(low)):
            found, prices = solver.result, np.zeros(len(low))
            prices[equal], prices[ranged] = -found.y, found.z_l - found.z_u
            info, bounded = found.info, np.isfinite(problem.bounds).sum() + np.isfinite(problem.ranges[:, ranged]).sum()
            return Answer(
                np.array(found.x), prices, max(abs(info.primal_obj - info.dual_obj), info.mu * bounded), info.mu
            )
    if problem.tentative:
        raise NoSolutionError
    # An interior-point method can stall where there is no interior. The simplex is slower, but does not.
    return _solve_by_tangents(problem, gradient, curvature)
