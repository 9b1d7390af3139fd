"""A small algebra for writing down sparse linear and quadratic programs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mirab.arrays import Flags, Floats, Ints
from mirab.planning.convex.solvers import Problem, solve_linear, solve_quadratic

Values = Floats | float


@dataclass(frozen=True)
class Linear:
    """A vector whose entry i is constant[i] + Σ coefficients[i] × x[columns[i]] over its terms."""

    constant: Floats
    terms: tuple[tuple[Ints, Floats], ...] = ()

    def __add__(self, other: "Linear | Values") -> "Linear":
        if isinstance(other, Linear):
            return Linear(self.constant + other.constant, self.terms + other.terms)
        return Linear(self.constant + other, self.terms)

    def __sub__(self, other: "Linear | Values") -> "Linear":
        return self + other * -1.0

    def __mul__(self, factor: Values) -> "Linear":
        return Linear(self.constant * factor, tuple((at, by * factor) for at, by in self.terms))

    def __getitem__(self, rows: slice | Ints) -> "Linear":
        return Linear(self.constant[rows], tuple((at[rows], by[rows]) for at, by in self.terms))

    def value(self, x: Floats) -> Floats:
        return sum((by * x[at] for at, by in self.terms), self.constant)


@dataclass(frozen=True)
class Solution:
    x: Floats
    cost: float
    bound: float
    """The dual's value: no feasible point costs less."""
    row_prices: Floats
    """By how much the cost rises with the end of each row's range that binds."""
    column_prices: Floats
    """The same for the variables' bounds: positive at a lower one, and negative at an upper one."""

    def prices_of(self, variables: Linear) -> Floats:
        return self.column_prices[variables.terms[0][0]] if variables.terms else np.zeros_like(variables.constant)


class _Ranges:
    """Lower and upper ends. They come a few at a time, and are joined only when they are read."""

    def __init__(self) -> None:
        self.count = 0
        self._parts = [np.empty((2, 0))]

    def add(self, ends: Floats) -> Ints:
        self._parts.append(ends)
        self.count += ends.shape[1]
        return np.arange(self.count - ends.shape[1], self.count)

    @property
    def ends(self) -> Floats:
        if len(self._parts) > 1:
            self._parts = [np.hstack(self._parts)]
        return self._parts[0]


class Program:
    """Variables and rows are volumes. The solvers see them in units of `scale`."""

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self.tentative = False
        """Whether it may well have no solution."""
        self._columns, self._rows = _Ranges(), _Ranges()
        self._entries: list[tuple[Ints, Ints, Floats]] = [(np.arange(0), np.arange(0), np.zeros(0))]

    def variables(self, count: int, lower: Values, upper: Values) -> Linear:
        bounds = np.empty((2, count))
        bounds[0], bounds[1] = lower, upper
        if (bounds[0] == bounds[1]).all():
            return Linear(bounds[0])
        return Linear(np.zeros(count), ((self._columns.add(bounds), np.ones(count)),))

    def require(self, vector: Linear, lower: Values = -np.inf, upper: Values = np.inf) -> Ints:
        """Returns the rows."""
        rows = self._rows.add(np.array([lower - vector.constant, upper - vector.constant]))
        self._entries += [(rows, at, by) for at, by in vector.terms]
        return rows

    def cap_total(self, vectors: Sequence[Linear], upper: float) -> None:
        room = upper - sum(vector.constant.sum() for vector in vectors)
        row = self._rows.add(np.array([[-np.inf], [room]]))
        self._entries += [(row.repeat(len(at)), at, by) for vector in vectors for at, by in vector.terms]

    def distance(self, difference: Linear) -> Linear:
        """The absolute value, wherever it is minimised."""
        over, under = (self.variables(len(difference.constant), 0.0, np.inf) for _ in range(2))
        self.require(difference - over + under, 0.0, 0.0)
        return over + under

    def minimise(self, sums: Iterable[Linear], squares: Iterable[Linear] = (), unit: float = 0.0) -> Solution:
        """Minimise the sum of the entries of `sums` and of the squared entries of `squares`.

        A squared vector has at most one term. `unit` is a typical cost; by default, a typical volume.
        """
        gradient, curvature, offset = self._cost(sums, squares)
        scale, unit = self._scale, unit or self._scale
        matrix = self._matrix()
        problem, free, binding = self._problem(matrix)
        x, slack, prices = self._columns.ends[0].copy(), 0.0, np.zeros(len(binding))
        if curvature[free].any():
            found, slack, prices[binding] = solve_quadratic(
                problem, gradient[free] * scale / unit, curvature[free] * scale**2 / unit
            )
            x[free] = found * scale
        elif free.any():
            vertex = solve_linear(problem, gradient[free] * scale / unit)
            x[free], prices[binding] = vertex.x * scale, vertex.row_prices
        x = np.clip(x, *self._columns.ends)
        cost = float(offset + gradient @ x + curvature @ x**2 / 2)
        prices *= unit / scale
        return Solution(x, cost, cost - slack * unit, prices, gradient + curvature * x - matrix.T @ prices)

    def keep_least(self, sums: Iterable[Linear]) -> None:
        """Leave only the points at which `sums` is least, by closing every range that has a price there.

        A cap on the sum says the same, but leaves a sliver in which interior-point solvers fail.
        """
        problem, free, binding = self._problem(self._matrix())
        vertex = solve_linear(problem, self._cost(sums, ())[0][free])
        for ranges, among, prices in (
            (self._columns.ends, free, vertex.column_prices),
            (self._rows.ends, binding, vertex.row_prices),
        ):
            at_lower, at_upper = np.flatnonzero(among)[prices > 1e-9], np.flatnonzero(among)[prices < -1e-9]
            ranges[1, at_lower], ranges[0, at_upper] = ranges[0, at_lower], ranges[1, at_upper]

    def _cost(self, sums: Iterable[Linear], squares: Iterable[Linear]) -> tuple[Floats, Floats, float]:
        gradient, curvature, offset = np.zeros_like(self._columns.ends[0]), np.zeros_like(self._columns.ends[0]), 0.0
        for vector in sums:
            offset += vector.constant.sum()
            for at, by in vector.terms:
                np.add.at(gradient, at, by)
        for vector in squares:
            offset += (vector.constant**2).sum()
            for at, by in vector.terms:
                gradient[at] += 2 * by * vector.constant
                curvature[at] += 2 * by**2
        return gradient, curvature, offset

    def _matrix(self) -> sparse.csr_array:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        return sparse.csr_array((values, (rows, columns)), shape=(self._rows.count, self._columns.count))

    def _problem(self, matrix: sparse.csr_array) -> tuple[Problem, Flags, Flags]:
        """The scaled program, and which of the columns and rows are in it."""
        bounds = self._columns.ends / self._scale
        free = bounds[0] < bounds[1]
        ranges = self._rows.ends / self._scale - matrix @ np.where(free, 0.0, bounds[0])
        binding = np.isfinite(ranges).any(axis=0)
        return Problem(matrix[binding][:, free], ranges[:, binding], bounds[:, free], self.tentative), free, binding
