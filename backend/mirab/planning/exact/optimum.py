"""The best plan, by the programs that are generated from the network."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from mirab.network.plan import Limits, Plan
from mirab.network.table import ROUNDING, Network
from mirab.planning.convex.attainable import Attainable, find_attainable, with_declared_flows
from mirab.planning.convex.holding import hold_back
from mirab.planning.convex.linearise import Solved, descend, is_better, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.ties import break_ties, stored_rank
from mirab.planning.convex.water import WaterProgram
from mirab.planning.exact.bounds import relaxed_bounds, with_aims_held
from mirab.planning.exact.branching import branch
from mirab.planning.exact.order import Order, rank_of
from mirab.planning.simulated import Simulated


class ExactSolver:
    """Raises InfeasibleError where a hard limit cannot hold."""

    def __init__(self, network: Network, simulated: Simulated) -> None:
        self._network, self._simulated = network, simulated
        self._found: Attainable | None = None
        try:
            self._solve(Limits.declared(network))
        except NoSolutionError:
            self._found = find_attainable(network, simulated)
            self._solve(with_declared_flows(network, self._found.limits))

    def _solve(self, limits: Limits) -> None:
        network = self._network
        self.order = order = Order(network, limits)
        self._best = self._relaxed = relaxed = order.attempt(Pieces())
        self.bounds, self.causes = order.bounds, relaxed.program.curves.causes
        """For each priority, and for the objective unless power counts; and why they may be out of reach."""
        self.unproven = [0.0, 0.0]
        """Of the best plan's shortfall of minimum flows and its flood excess, what no bound shows to be unavoidable."""
        if self._is_true(relaxed):
            self.causes = []
            return
        self._best = solve(network, order.attempt, relaxed.plan, self._true_plans)
        if is_better(relaxed.rank, self._best.rank):
            self._try_from(self._simulated.standard)
        self._best, least = branch(order, relaxed, self._best)
        # The ranks begin with the two totals of flow. Each bound holds only if the aims before it are no better.
        last = 1 + len(order.costs)
        if is_better(least[:last], self._best.rank[:last]):
            self.bounds = relaxed_bounds(order, relaxed, self._best)
        elif least is not relaxed.rank:
            self.bounds = order.costs_at(least)
        self.bounds = list(map(min, self.bounds, order.costs_at(self._best.rank)))
        if is_better(least[:2], self._best.rank[:2]):
            first = int(not is_better(least[:1], self._best.rank[:1]))
            self.unproven[first] = (self._best.rank[first] - least[first]) * network.scale
        if not is_better(least, self._best.rank):
            self.causes = []

    @staticmethod
    def _is_true(solved: Solved) -> bool:
        curves = solved.program.curves
        if not curves.causes or curves.pieces.pinned:
            return True
        is_near = curves.follows_curves(solved.plan) and solved.program.avoid_early_spill()
        return is_near and curves.follows_curves(solved.plan)

    def _true_plans(self, last: Plan | None) -> Iterator[Plan]:
        yield self._simulated.following(last or self._best.plan)
        yield self._simulated.standard
        if self._found:
            yield self._found.witness

    def _try_from(self, plan: Plan) -> None:
        """A local best may be worse than the standard policy. One that begins from that policy is not."""
        if is_better(rank_of(self._network, plan), self._best.rank):
            with suppress(NoSolutionError):
                other = descend(self._network, self.order.attempt, plan)
                self._best = other if is_better(other.rank, self._best.rank) else self._best

    def relaxation(self) -> WaterProgram:
        """A new program that admits every plan which meets the aims as well as the best one. Ask before `plan`."""
        return with_aims_held(self.order, self._relaxed, self._best)

    @property
    def least_missed(self) -> list[float]:
        """The best plan's shortfall of minimum flows, and its flow above the flood limits."""
        return [share * self._network.scale for share in self._best.rank[:2]]

    @cached_property
    def attainable(self) -> Attainable:
        """It owes nothing to the objective, so a search may see it."""
        if self._found is None and max(self._best.rank[:2]) <= ROUNDING / 1000:
            return Attainable.as_declared(self._network)
        return self._found or find_attainable(self._network, self._simulated)

    @cached_property
    def plan(self) -> Plan:
        """Of those that are as good, the one that moves least through links and keeps the most in store."""
        if fuller := hold_back(self._best.program):
            return fuller
        plan, program = self._best.plan, self._best.program
        with suppress(NoSolutionError):
            break_ties(program)
            return program.plan() if self._is_true(self._best) else self._tidy_again(plan)
        return plan

    def _tidy_again(self, plan: Plan) -> Plan:
        """Fuller storages lie on other pieces of their curves."""

        def attempt(pieces: Pieces) -> Solved:
            solved = self.order.attempt(pieces)
            break_ties(solved.program)
            return Solved(solved.program, [*solved.rank, stored_rank(self._network, solved.plan)])

        tidy = solve(self._network, attempt, self._best.plan, lambda _: iter([plan]))
        return plan if is_better(self._best.rank, tidy.rank[:-1]) else tidy.plan
