"""Aims in a strict order: each is minimised, and only the points at which it is least are kept for the next.

A solver resolves only so many digits. So within one aim, terms that are too small to be seen beside the largest are
solved again on their own, with the large ones held.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.program import Program, Solution, Terms
from mirab.planning.convex.solvers import NoSolutionError

# Of the largest term: a linear one that is smaller gets a solve of its own, and a price that is smaller is none.
_UNSEEN, _NO_PRICE = 1e-5, 1e-8
# Of a variable's size: how well a squared one has to be known.
_RESOLVED = 1e-5


class Settled(NamedTuple):
    cost: float
    bound: float


class OrderedProgram(Program):
    def __init__(self) -> None:
        super().__init__()
        self._traces: tuple[Flags, Floats] | None = None

    def settle(self, sums: Iterable[Linear], squares: Iterable[Linear] = ()) -> Settled:
        """Minimise, and keep only the points that are as good."""
        terms = self.terms(sums, squares)
        return self._settle_squares(terms) if terms.weight[self.free].any() else self._settle_sum(terms)

    def hold(self, vectors: Iterable[Linear]) -> None:
        """Their variables stay as they are in the last solution."""
        for vector in vectors:
            for at, _ in vector.terms:
                self.bounds[:, at] = self.x[at]

    def traces_in(self, vector: Linear) -> Flags:
        """Where it misses its aim by so little that it may be the solver's doing."""
        if self._traces is None or not vector.terms:
            return np.zeros(len(vector.constant), bool)
        return self._traces[0][vector.terms[0][0]]

    def minimise(self, terms: Terms) -> Solution:
        """An interior-point solver stops short of an aim that nothing competes with, and leaves a trace.

        Those aims can nearly always be met, so the next solve is first tried with them held there.
        """
        if self._traces is not None and self._traces[0].any():
            (traces, aim), bounds = self._traces, self.bounds.copy()
            self.bounds[:, traces], self.tentative, self._traces = aim[traces], True, None
            try:
                return super().minimise(terms)
            except NoSolutionError:
                self.bounds[:], self.tentative, self._traces = bounds, False, (traces, aim)
                self.remove_traces()
        return super().minimise(terms)

    def remove_traces(self) -> None:
        """By a linear program, as far as they can be."""
        if self._traces is None:
            return
        (traces, aim), self._traces = self._traces, None
        if traces.any():
            towards = traces * np.sign(self.x - aim) / self.sizes
            with suppress(NoSolutionError):
                self.minimise(replace(self.terms([]), price=towards))
            self.move_to(np.where(traces & (np.abs(self.x - aim) <= 1e-10 * self.sizes), aim, self.x))
            self.bounds[:, traces] = self.x[traces]

    @property
    def free(self) -> Flags:
        """A trace is not free to serve a later aim."""
        free: Flags = self.bounds[0] < self.bounds[1]
        return free if self._traces is None else free & ~self._traces[0]

    def _settle_sum(self, terms: Terms) -> Settled:
        counted = terms.price != 0
        if self.solved and (self.x == np.where(terms.price > 0, *self.bounds))[counted].all():
            self.bounds[:, counted] = self.x[counted]
        solution = None if self.solved else self._minimise_and_close(terms)
        while (left := counted & self.free).any():
            if solution:
                left &= self.importance(terms) < _UNSEEN * solution.unit
            if not left.any():
                break
            solution = self._minimise_and_close(terms.only(left))
        cost = terms.value(self.x)
        return Settled(cost, cost)

    def _minimise_and_close(self, terms: Terms) -> Solution:
        """Closes every range that has a price. A cap on the sum would leave a sliver, in which solvers fail."""
        solution = self.minimise(terms)
        self._close(solution, _NO_PRICE)
        return solution

    def _close(self, solution: Solution, least_price: float) -> None:
        for ends, value, prices, sizes in (
            (self.bounds, self.x, solution.column_prices, solution.sizes),
            (self.ranges, self.matrix @ self.x, solution.row_prices, solution.row_sizes),
        ):
            price, distance = (
                np.abs(prices) * sizes / solution.unit,
                np.abs(value - np.where(prices > 0, *ends)) / sizes,
            )
            binds = (price > least_price) & (distance < np.minimum(1e-3 * price, 1e-8))
            ends[:, binds] = value[binds]

    def _settle_squares(self, terms: Terms) -> Settled:
        given, waiting = self.bounds.copy(), self.free & (terms.weight > 0)
        held, bound = np.zeros_like(waiting), -np.inf if terms.price.any() else terms.value(np.clip(terms.aim, *given))
        solution = self.minimise(terms)
        while True:
            bound = max(bound, self._bound_of(terms, solution, held, given))
            error = np.sqrt(max(solution.slackness, 1e-17 * solution.unit) / np.where(waiting, terms.weight, 1.0))
            seen = (error <= _RESOLVED * self.series_sizes) | (self.importance(terms) >= 1e-2 * solution.unit)
            decided = self._decide_unseen(terms, solution, waiting & ~seen)
            self._keep(terms, waiting & seen, 30 * error + 1e-8 * self.series_sizes)
            held, waiting = held | (waiting & seen) | decided, waiting & ~seen & ~decided
            if not waiting.any():
                self._close(solution, 1e-6)
                break
            try:
                solution = self._price_traces(terms, self.minimise(terms.only(~held)), held, given)
            except NoSolutionError:
                self.bounds[:, waiting] = self.x[waiting]
                break
        cost = terms.value(self.x)
        return Settled(cost, min(bound, cost))

    def _price_traces(self, terms: Terms, solution: Solution, held: Flags, given: Floats) -> Solution:
        """What looked like a trace may be a true deficit, which only the prices of the smaller terms can show."""
        x, bounds, met = self.x, self.bounds.copy(), held & (self.x == terms.aim)
        best = np.where(met, self._best_at(terms, self.matrix.T @ solution.row_prices, met, given), x)
        if terms.weight @ (best - x) ** 2 <= 1e-8 * terms.value(x):
            return solution
        self.bounds[:, met], self.tentative = best[met], True
        with suppress(NoSolutionError):
            other = self.minimise(terms.only(~held))
            if terms.value(self.x) < terms.value(x):
                return other
        self.bounds[:] = bounds
        self.move_to(x)
        return solution

    @staticmethod
    def _best_at(terms: Terms, price: Floats, columns: Flags, bounds: Floats) -> Floats:
        """Where each of these squared variables costs least, at that price."""
        best: Floats = np.clip(terms.aim + price / (2 * np.where(columns, terms.weight, 1.0)), *bounds)
        return best

    def _keep(self, terms: Terms, columns: Flags, trace: Floats) -> None:
        """They stay as they are, but one that misses its aim by a trace may still move towards it."""
        aim = np.clip(terms.aim, *self.bounds)
        traces = columns & (self.x != aim) & (np.abs(self.x - aim) <= trace)
        self.bounds[:, columns] = np.sort([self.x, np.where(traces, aim, self.x)], axis=0)[:, columns]
        self._traces = traces, aim

    def _decide_unseen(self, terms: Terms, solution: Solution, columns: Flags) -> Flags:
        """A variable that is too small to show in any balance would get its aim for free, even where water is dear."""
        if not columns.any():
            return columns
        matrix, row_sizes = self.matrix, solution.row_sizes
        shows = (abs(matrix).T @ (1 / row_sizes)) * self.sizes > 1e-8
        price = matrix.T @ (solution.row_prices * (np.abs(solution.row_prices) * row_sizes > 1e-5 * solution.unit))
        decided: Flags = columns & ~shows & (price != 0)
        if decided.any():
            self.move_to(np.where(decided, self._best_at(terms, price, decided, self.bounds), self.x))
            self.bounds[:, decided] = self.x[decided]
        return decided

    def _bound_of(self, terms: Terms, solution: Solution, held: Flags, given: Floats) -> float:
        """By the solution's prices, with the variables that it held set free within their `given` bounds."""
        bound = terms.value(self.x) - (solution.cost - solution.bound)
        if held.any():
            price, x, aim = self.matrix.T @ solution.row_prices, self.x, terms.aim
            best = np.where(held, self._best_at(terms, price, held, given), x)
            bound -= float(terms.weight @ ((x - aim) ** 2 - (best - aim) ** 2) - price @ (x - best))
        return bound
