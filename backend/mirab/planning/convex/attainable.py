"""Which limits can be kept at all. This looks at no objective.

In order of priority: losses are covered, minimum storages kept, hard limits held, and minimum flows met.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from mirab.arrays import Floats
from mirab.planning.breaches import refuse_breaches
from mirab.planning.convex.linearise import Goal, Solved, solve
from mirab.planning.convex.program import Linear, Solution
from mirab.planning.convex.water import Leeway, Limits, WaterProgram
from mirab.planning.network import Network
from mirab.planning.plan import ROUNDING, Plan


@dataclass(frozen=True)
class Attainable:
    network: Network
    limits: Limits
    """With the minimum flows that `witness` meets."""
    shortfall: float
    """The least total by which any plan misses the case's minimum flows."""
    known: Plan | None = None
    """The witness, if it had to be found already."""

    @classmethod
    def as_declared(cls, network: Network) -> Self:
        """The case's own limits, which nothing has yet shown to hold."""
        return cls(network, Limits.declared(network), 0.0)

    @cached_property
    def witness(self) -> Plan:
        """A plan that keeps the limits, and is good for nothing else."""
        return self.known or find_attainable(self.network).witness


def find_attainable(network: Network) -> Attainable:
    """Raises InfeasibleError where a hard limit cannot hold."""
    return _Settlement(network).settle()


class _Settlement:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.rounding = ROUNDING * network.scale / 10
        self.limits = Limits.declared(network)
        widest = np.array([network.area(node).areas.max() for node in network.nodes])
        losses = np.maximum(-network.inflow, 0) + np.maximum(network.depth, 0) * widest
        self.leeway = Leeway(
            under_floor=np.inf,
            unmet_loss=losses,
            shortfall=np.inf,
            under_release=np.inf,
            under_final=np.inf,
            overflow=np.where(network.spills, 0.0, np.inf),
        )
        self.solved: Solved = solve(network, self.limits, self.leeway, _every_slack, None)

    def settle(self) -> Attainable:
        # Upstream first: no lake goes below its own minimum for the sake of one further down.
        for stage in np.unique(self.network.stage):
            self._cover_losses(np.flatnonzero(self.network.stage == stage).tolist())
        self._hold_hard_limits()
        self.leeway = Leeway(shortfall=np.inf)
        if self._used(self.solved.program.shortfall).any():
            self._minimise(lambda program: program.minimise(program.shortfall))
        witness = self.solved.plan
        shortfall = self._clean(self.network.min_flow - witness.flow)
        limits = replace(self.limits, min_flow=np.maximum(self.network.min_flow - shortfall, 0.0))
        return Attainable(self.network, limits, float(shortfall.sum()), witness)

    def _cover_losses(self, nodes: list[int]) -> None:
        here = np.isin(self.network.nodes, nodes)

        def own(vectors: list[Linear]) -> list[Linear]:
            return [vectors[node] for node in nodes]

        def when_empty(program: WaterProgram) -> Solution:
            program.keep_least(own(program.unmet_loss))
            return program.minimise(program.storage[node] for node in nodes if node in program.storage)

        if self._used(own(self.solved.program.unmet_loss)).any():
            self._minimise(when_empty)
        unmet = self._used(self.solved.program.unmet_loss) * here
        self.limits = replace(self.limits, unmet_loss=self.limits.unmet_loss + unmet)
        self.leeway = replace(self.leeway, unmet_loss=np.where(here, 0.0, self.leeway.unmet_loss))

        if self._sunk()[:, nodes].any():
            self._minimise(lambda program: program.minimise(own(program.under_floor)))
        sunk = self._sunk() * here
        min_release = np.where((sunk > 0) | (unmet > 0), 0.0, self.limits.min_release)
        self.limits = replace(self.limits, floor=np.maximum(self.limits.floor - sunk, 0), min_release=min_release)
        self.leeway = replace(self.leeway, under_floor=np.where(here, 0.0, self.leeway.under_floor))

    def _hold_hard_limits(self) -> None:
        # Earlier months cost more, so that a breach is named in the month it becomes unavoidable.
        cost = np.linspace(3, 2, self.network.months)

        def breaches(program: WaterProgram) -> Solution:
            monthly = [vector * cost for vector in program.overflow + program.under_release]
            return program.minimise(monthly + program.under_final)

        program = self.solved.program
        if self._used(program.overflow + program.under_release).any() or self._under_final().any():
            self._minimise(breaches)
        program = self.solved.program
        refuse_breaches(
            self.network,
            {
                "overflow": self._used(program.overflow),
                "under_release": self._used(program.under_release),
                "under_final": self._under_final(),
            },
            under="Under any plan",
        )
        # What is missed by no more than rounding is not asked for again.
        final = np.minimum(self.limits.final_storage, self.solved.plan.storage[-1])
        self.limits = replace(self.limits, final_storage=final)

    def _minimise(self, goal: Goal) -> None:
        self.solved = solve(self.network, self.limits, self.leeway, goal, self.solved.plan)

    def _used(self, slacks: list[Linear]) -> Floats:
        return self._clean(self.solved.program.across(slacks, self.solved.solution.x))

    def _sunk(self) -> Floats:
        return self._clean(self.limits.floor - self.solved.plan.storage[1:])

    def _under_final(self) -> Floats:
        return self._clean(self.network.final_storage - self.solved.plan.storage[-1:])

    def _clean(self, volumes: Floats) -> Floats:
        return np.where(volumes > self.rounding / 100, volumes, 0.0)


def _every_slack(program: WaterProgram) -> Solution:
    """Zero where every limit can hold. The weights make it likely to be the final answer where not."""
    hard = program.under_floor + program.overflow + program.under_release + program.under_final
    weight = 10.0 * len(program.network.nodes)
    slacks = [vector * weight for vector in hard] + [vector * weight**2 for vector in program.unmet_loss]
    return program.minimise(slacks + program.shortfall)
