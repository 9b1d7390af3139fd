"""A sparse linear or quadratic program, and one solve of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from mirab.arrays import Flags, Floats, Ints
from mirab.planning.convex.linear import Linear, Values
from mirab.planning.convex.solvers import Answer, NoSolutionError, Problem, solve_linear, solve_quadratic

# In its own sizes, a bound that is further away than this stands for no limit, and would only cost precision.
FAR = 1e6
_SMALL = 1e-3


@dataclass(frozen=True)
class Terms:
    """constant + Σ price × x + Σ weight × (x − aim)², over the variables."""

    price: Floats
    weight: Floats
    aim: Floats
    constant: float

    def value(self, x: Floats) -> float:
        return float(self.constant + self.price @ x + self.weight @ (x - self.aim) ** 2)

    def slope(self, x: Floats) -> Floats:
        return self.price + 2 * self.weight * (x - self.aim)

    def only(self, columns: Flags) -> Self:
        return replace(self, price=self.price * columns, weight=self.weight * columns)


@dataclass(frozen=True)
class Solution:
    cost: float
    bound: float
    """The dual's value: no feasible point costs less."""
    row_prices: Floats
    """By how much the cost rises with the end of each row's range that binds."""
    column_prices: Floats
    """The same for the variables' bounds: positive at a lower one, and negative at an upper one."""
    sizes: Floats
    """With `row_sizes` and `unit`: the volumes and the cost that the solver saw as 1."""
    row_sizes: Floats
    unit: float
    slackness: float
    """The cost that an interior-point solver may have left at each bound."""

    def prices_of(self, variables: Linear) -> Floats:
        return self.column_prices[variables.terms[0][0]] if variables.terms else np.zeros_like(variables.constant)


class _Table:
    """Rows of numbers that grow a few entries at a time, and are joined only when they are read."""

    def __init__(self, rows: int) -> None:
        self.count = 0
        self._parts = [np.empty((rows, 0))]

    def add(self, entries: Floats) -> Ints:
        self._parts.append(entries)
        self.count += entries.shape[1]
        return np.arange(self.count - entries.shape[1], self.count)

    @property
    def whole(self) -> Floats:
        if len(self._parts) > 1:
            self._parts = [np.hstack(self._parts)]
        return self._parts[0]


class Program:
    """Variables and rows are volumes. The solvers see each in units of its own size."""

    def __init__(self) -> None:
        self.tentative = False
        """Whether it may well have no solution."""
        self.any_optimum = False
        """Whether the answer to a linear program need not be a vertex."""
        self.x: Floats = np.empty(0)
        """The last solution. It stays feasible, as each row takes up what the solver has left of it."""
        self._solved = False
        self._columns, self._rows = _Table(4), _Table(2)
        self._entries: list[tuple[Ints, Ints, Floats]] = [(np.arange(0), np.arange(0), np.zeros(0))]
        self._joined: sparse.csr_array | None = None

    def variables(self, count: int, lower: Values, upper: Values, scale: float) -> Linear:
        """`scale` is a typical volume."""
        entries = np.empty((4, count))
        entries[0], entries[1] = lower, upper
        if not (width := entries[1] - entries[0]).any():
            return Linear(entries[0])
        entries[3] = min(scale, width.max())
        entries[2] = np.where(width > 0, np.minimum(scale, width), entries[3])
        self._joined, self._solved = None, False
        return Linear(np.zeros(count), ((self._columns.add(entries), np.ones(count)),))

    def require(self, vector: Linear, lower: Values = -np.inf, upper: Values = np.inf) -> Ints:
        """Returns the rows."""
        rows = self._rows.add(np.array([lower - vector.constant, upper - vector.constant]))
        self._entries += [(rows, at, by) for at, by in vector.terms]
        self._joined = None
        return rows

    def cap_total(self, vectors: Sequence[Linear], upper: float) -> None:
        room = upper - sum(vector.constant.sum() for vector in vectors)
        row = self._rows.add(np.array([[-np.inf], [room]]))
        self._entries += [(row.repeat(len(at)), at, by) for vector in vectors for at, by in vector.terms]
        self._joined = None

    def distance(self, difference: Linear, scale: float) -> Linear:
        """The absolute value, wherever it is minimised."""
        over, under = (self.variables(len(difference.constant), 0.0, np.inf, scale) for _ in range(2))
        self.require(difference - over + under, 0.0, 0.0)
        return over + under

    @property
    def bounds(self) -> Floats:
        return self._columns.whole[:2]

    def range_of(self, vector: Linear) -> Floats:
        """The lowest and the highest values that the bounds of its variables allow."""
        ends = np.array([vector.constant] * 2)
        for at, by in vector.terms:
            ends += np.sort(np.where(by != 0, self.bounds[:, at], 0.0) * by, axis=0)
        return ends

    @property
    def sizes(self) -> Floats:
        """By variable: its scale, or its range if that is smaller."""
        sizes: Floats = self._columns.whole[2]
        return sizes

    @property
    def series_sizes(self) -> Floats:
        """By variable, the largest size among those that were made with it."""
        sizes: Floats = self._columns.whole[3]
        return sizes

    @property
    def ranges(self) -> Floats:
        return self._rows.whole

    @property
    def free(self) -> Flags:
        free: Flags = self.bounds[0] < self.bounds[1]
        return free

    @property
    def matrix(self) -> sparse.csr_array:
        if self._joined is None:
            rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
            self._joined = sparse.csr_array((values, (rows, columns)), shape=(self._rows.count, self._columns.count))
            self._joined.eliminate_zeros()
        return self._joined

    def _row_sizes(self, sizes: Floats) -> Floats:
        """That of each row's largest term."""
        matrix, found = self.matrix, np.full(self._rows.count, sizes.max(initial=0.0) or 1.0)
        if (filled := np.diff(matrix.indptr) > 0).any():
            found[filled] = np.maximum.reduceat(np.abs(matrix.data) * sizes[matrix.indices], matrix.indptr[:-1][filled])
        return found

    def terms(self, sums: Iterable[Linear], squares: Iterable[Linear] = ()) -> Terms:
        """The sum of the entries of `sums`, and of the squared entries of `squares`.

        A squared vector has at most one term, and two squares of one variable have the same aim.
        """
        price, weight, aim = np.zeros((3, self._columns.count))
        constant = 0.0
        for vector in sums:
            constant += vector.constant.sum()
            for at, by in vector.terms:
                np.add.at(price, at, by)
        for vector in squares:
            if not vector.terms:
                constant += (vector.constant**2).sum()
            for at, by in vector.terms:
                weight[at] += by**2
                aim[at] = np.divide(-vector.constant, by, out=aim[at], where=by != 0)
        return Terms(price, weight, aim, constant)

    def origin(self, terms: Terms) -> Floats:
        """What each variable is measured from: its aim, where precision matters most, unless that is out of reach."""
        lowest, aim = np.clip(self.x if self._solved else 0.0, *self.bounds), np.clip(terms.aim, *self.bounds)
        return np.where((terms.weight > 0) & (np.abs(aim - lowest) < FAR * self.sizes), aim, lowest)

    def importance(self, terms: Terms) -> Floats:
        """By variable, the cost of moving it by its size."""
        moved: Floats = (np.abs(terms.slope(self.origin(terms))) + terms.weight * self.sizes) * self.sizes * self.free
        return moved

    def minimise(self, terms: Terms) -> Solution:
        importance, sizes, series_sizes = self.importance(terms), self.sizes, self.series_sizes
        unit = importance.max(initial=0.0) or 1.0
        # Where only small volumes count, the solver sees small moves from a feasible point, at their own size.
        if 0 < (largest := series_sizes[importance > 1e-3 * unit].max(initial=0.0)) < _SMALL * sizes.max(initial=0.0):
            if not self._solved:
                self.minimise(self.terms([]))
            sizes, series_sizes = np.minimum(sizes, largest), np.minimum(series_sizes, largest)
        matrix, free, origin, row_sizes = self.matrix, self.free, self.origin(terms), self._row_sizes(series_sizes)
        known = self.x if self._solved else origin
        ranges, moving = (self.ranges - matrix @ known - matrix @ (origin - known)) / row_sizes, matrix[:, free]
        varies = np.diff(moving.indptr) > 0
        if ((ranges[0] > 1e-9) | (ranges[1] < -1e-9))[~varies].any():
            raise NoSolutionError
        kept = varies & np.isfinite(ranges).any(axis=0)
        scaled, bounds = moving[kept], ((self.bounds - origin) / sizes)[:, free]
        scaled.data *= sizes[free][scaled.indices] / np.repeat(row_sizes[kept], np.diff(scaled.indptr))
        gradient, curvature = terms.slope(origin) * sizes / unit, 2 * terms.weight * sizes**2 / unit
        answer = _solve(
            Problem(scaled, ranges[:, kept], bounds, self.tentative, self.any_optimum), gradient[free], curvature[free]
        )

        x, prices = origin, np.zeros(len(kept))
        at_bounds = [answer.x <= bounds[0], answer.x >= bounds[1]]
        x[free] = np.select(at_bounds, list(self.bounds[:, free]), x[free] + answer.x * sizes[free])
        prices[kept] = answer.prices * unit / row_sizes[kept]
        self.move_to(np.clip(x, *self.bounds))
        cost, reduced = terms.value(self.x), terms.slope(self.x) - matrix.T @ prices
        return Solution(
            cost, cost - answer.gap * unit, prices, reduced, sizes, row_sizes, unit, answer.slackness * unit
        )

    @property
    def solved(self) -> bool:
        """Whether `x` holds every variable."""
        return self._solved

    def move_to(self, x: Floats) -> None:
        ranges, reached = self.ranges, self.matrix @ x
        equal = ranges[0] == ranges[1]
        ranges[0] = np.where(equal, reached, np.minimum(ranges[0], reached))
        ranges[1] = np.where(equal, reached, np.maximum(ranges[1], reached))
        self.x, self._solved, self.tentative = x, True, False


def _solve(problem: Problem, gradient: Floats, curvature: Floats) -> Answer:
    def attempt(given: Problem) -> Answer:
        return solve_quadratic(given, gradient, curvature) if is_curved else solve_linear(given, gradient)

    # The squares of a demand that is far beyond all the water are as good as straight.
    is_curved = curvature.max(initial=0.0) > 1e-9
    if not len(gradient):
        return Answer(gradient, np.zeros(0))
    near = [np.where(np.abs(ends) > FAR, [[-np.inf], [np.inf]], ends) for ends in (problem.bounds, problem.ranges)]
    near[1] = np.where(problem.ranges[0] == problem.ranges[1], problem.ranges, near[1])
    if (near[0] != problem.bounds).any() or (near[1] != problem.ranges).any():
        try:
            answer = attempt(replace(problem, bounds=near[0], ranges=near[1]))
            reached = (answer.x, problem.bounds), (problem.matrix @ answer.x, problem.ranges)
            if all(((low - 1 <= value) & (value <= high + 1)).all() for value, (low, high) in reached):
                return answer
        except NoSolutionError:
            if problem.tentative:
                raise
    return attempt(problem)
