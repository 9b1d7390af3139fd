"""Many scenarios under one rule: several in each instruction, and on every core."""

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records
from mirab.cores import cores
from mirab.hydrology.reliability import LEAST_FAILURE
from mirab.jit.kernels import inlined, kernel
from mirab.jit.lanes import LANES, floats_of, in_lanes, lane_array, where, widened
from mirab.jit.reference import by_reference
from mirab.simulation.tree.layout import FEEDER_STATE, NODE_STATE, USE_STATE, USER_STATE
from mirab.simulation.tree.operation import Operation, apply_rule
from mirab.simulation.tree.step import run_step

SERIES = ("storage", "flow", "supply")
# The volume supplied, and the steps with a shortage and with a missed minimum flow. Then, for each node, the steps in
# which it misses its least release.
_SUPPLIED, _SHORT, _FLOW_MISSED, _TALLIES = range(4)
# A limit is missed by more than so many times the simulation's rounding.
_TOLERANCE = 1e4


class _Work(NamedTuple):
    """Scenarios are in blocks, of as many as there are lanes. The first axis of a lane array is the block."""

    operation: Operation
    shared_inflow: Floats
    own_inflow: Records
    """Where it has any steps, it takes the place of the shared one."""
    demand: Floats
    factors: Records
    """On inflow, and on demand."""
    tolerance: float
    tallies: Records
    storage: Records
    """This and the next two have no steps unless they are asked for."""
    flow: Records
    supply: Records


class Scenarios:
    def __init__(
        self, operation: Operation, inflow: Floats, factors: Floats, keep: Collection[str] = (), threads: int = 0
    ) -> None:
        """`inflow` is by scenario, unless they share it, and by step and node. `factors` holds each scenario's on
        inflow and on demand. `keep` names some of `SERIES`.
        """
        system, self._count = operation.system, len(factors)
        (steps, nodes), self._blocks = system.cells.shape, -(-self._count // LANES)
        shared, own = (inflow, np.empty((1, 0, nodes))) if inflow.ndim == 2 else (np.empty((0, nodes)), inflow)
        widths = {name: len(system.uses) if name == "supply" else nodes for name in SERIES}
        work = _Work(
            operation,
            np.ascontiguousarray(shared, float),
            self._to_lanes(own),
            system.demand,
            self._to_lanes(factors),
            _TOLERANCE * system.policy[0]["rounding"],
            lane_array(self._blocks, _TALLIES + nodes),
            *(lane_array(self._blocks, steps * (name in keep), width) for name, width in widths.items()),
        )
        self._works = [
            work._replace(operation=_in_lanes(operation)) for _ in range(min(threads or cores(), self._blocks))
        ]
        self._pool = ThreadPoolExecutor(len(self._works))

    def simulate(self, report: Callable[[float], None] = lambda _: None) -> Floats:
        """Returns the tallies, by scenario across. `report` gets the share that is done."""
        waiting, first = iter(range(self._blocks)), self._works[0]

        def take_blocks(work: _Work) -> None:
            for block in waiting:
                _simulate(work, block)
                if work is first:
                    report((block + 1) / self._blocks)

        others = [self._pool.submit(take_blocks, work) for work in self._works[1:]]
        try:
            take_blocks(first)
        finally:
            # After an interruption, the other threads find no more to do.
            list(waiting)
        for other in others:
            other.result()
        return self._from_lanes(first.tallies).T

    def series(self, name: str) -> Floats:
        """One that was kept: by scenario, step, and node or demand. A storage is that at the step's end."""
        return self._from_lanes(getattr(self._works[0], name))

    def _to_lanes(self, by_scenario: Floats) -> Records:
        """The last block is filled up with the last scenario."""
        array = lane_array(self._blocks, *by_scenario.shape[1:])
        members = np.minimum(np.arange(self._blocks * LANES), len(by_scenario) - 1).reshape(-1, LANES)
        floats_of(array)[:] = np.moveaxis(by_scenario[members], 1, -1)
        return array

    def _from_lanes(self, array: Records) -> Floats:
        return np.moveaxis(floats_of(array), -1, 1).reshape(self._blocks * LANES, *array.shape[1:])[: self._count]


def _in_lanes(operation: Operation) -> Operation:
    """With a state of its own. What changes from step to step is one row, which every step shares."""
    system = operation.system

    def every_step(row: Records) -> Records:
        return np.lib.stride_tricks.as_strided(row, (max(len(system.cells), 2), len(row)), (0, row.itemsize))

    return operation._replace(
        system=system._replace(
            inflow=every_step(lane_array(len(system.nodes))),
            demand=every_step(lane_array(len(system.uses))),
            nodes=widened(system.nodes, NODE_STATE),
            uses=widened(system.uses, USE_STATE),
            feeders=widened(system.feeders, FEEDER_STATE),
            users=widened(system.users, USER_STATE),
        )
    )


@kernel
def _simulate(whole: _Work, block: int) -> None:
    _simulate_block(in_lanes(by_reference(whole)), block)


@inlined
def _simulate_block(work: _Work, block: int) -> None:
    system = work.operation.system
    for at in range(len(system.nodes)):
        system.nodes[at]["storage"] = system.nodes[at]["first_storage"]
    for tally in range(work.tallies.shape[1]):
        work.tallies[block, tally] = 0.0
    for step in range(len(system.cells)):
        for at in range(len(system.nodes)):
            inflow = work.own_inflow[block, step, at] if work.own_inflow.shape[1] else work.shared_inflow[step, at]
            system.inflow[step, at] = inflow * work.factors[block, 0]
        for demand in range(len(system.uses)):
            system.demand[step, demand] = work.demand[step, demand] * work.factors[block, 1]
        apply_rule(work.operation, step)
        run_step(system, step)
        _write(work, block, step)


@inlined
def _write(work: _Work, block: int, step: int) -> None:
    system, tallies = work.operation.system, work.tallies[block]
    short, missed, supplied = False, False, 0.0
    for demand in range(len(system.uses)):
        supply, wanted = system.uses[demand]["supply"], system.demand[step, demand]
        supplied += supply
        short |= wanted - supply > LEAST_FAILURE * wanted
        if work.supply.shape[1]:
            work.supply[block, step, demand] = supply
    for at in range(len(system.nodes)):
        node, cell = system.nodes[at], system.cells[step, at]
        missed |= node["flow"] < cell["min_flow"] - work.tolerance
        if cell["min_release"] > 0.0:
            tallies[_TALLIES + at] += where(node["outflow"] < cell["min_release"] - work.tolerance, 1.0, 0.0)
        if work.storage.shape[1] and node["is_reservoir"]:
            work.storage[block, step, at] = node["storage"]
        if work.flow.shape[1]:
            work.flow[block, step, at] = node["flow"]
    tallies[_SUPPLIED] += supplied
    tallies[_SHORT] += where(short, 1.0, 0.0)
    tallies[_FLOW_MISSED] += where(missed, 1.0, 0.0)
