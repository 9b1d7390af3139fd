"""The peer: a case's quadratic program, written for PIQP by hand with nothing of Mirab's solver.

It covers what Karkheh and Folsom need: the squared deficit, straight area curves, minimum flows and flood limits.
"""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import piqp
from scipy import sparse

from mirab import Case
from mirab.model.quantities import Quantities


@dataclass(frozen=True)
class BareQP:
    arguments: tuple[Any, ...]
    constant: float

    def solve(self) -> tuple[float, float]:
        """The optimum, and the seconds that PIQP took to set up and solve."""
        started = time.perf_counter()
        solver = piqp.SparseSolver()
        solver.setup(*self.arguments)
        if solver.solve() != piqp.PIQP_SOLVED:
            raise RuntimeError("PIQP found no optimum")
        return solver.result.info.primal_obj + self.constant, time.perf_counter() - started


def bare_qp(case: Case) -> BareQP:
    given, steps, nodes = Quantities(case), case.timeline.length, [node.id for node in case.nodes]
    same, wrap = sparse.eye_array(steps), sparse.eye_array(steps, k=steps - 1)
    arriving = {node: np.zeros(steps) for node in nodes}
    for river in case.inflows:
        arriving[river.to] += given.flow(case.tables.inflow[river.id])

    # One block of columns for each flow, storage and supply: its terms in each node's balance, bounds and weight.
    blocks: list[tuple[dict[str | None, Any], Any, Any, float]] = []
    for node in case.nodes:
        blocks.append(({node.id: same, node.to: -same}, given.flow(node.min_flow), given.flow(node.max_flow), 0.0))
    for lake in case.reservoirs:
        (low, small), (high, large) = given.area(lake) if lake.area else [(0.0, 0.0), (1.0, 0.0)]
        depth, slope = given.depth(case.tables.evaporation.get(lake.id, 0.0)), (large - small) / (high - low)
        arriving[lake.id] -= depth * (small - slope * low)
        before = sparse.eye_array(steps, k=-1) + wrap * (lake.initial_storage == "cyclic")
        if lake.initial_storage != "cyclic":
            arriving[lake.id][0] += lake.initial_storage * case.units.mcm * (1 - depth[0] * slope / 2)
        change = same - before + sparse.diags_array(depth * slope / 2) @ (same + before)
        blocks.append(({lake.id: change}, given.storage(lake.min_storage), given.storage(lake.max_storage), 0.0))
    for demand in case.demands:
        blocks.append(
            ({demand.source: same}, given.flow(0.0), given.flow(case.tables.demand[demand.id]), demand.weight)
        )

    balances = sparse.block_array([[terms.get(node) for terms, *_ in blocks] for node in nodes])
    lower, upper = (np.concatenate([block[side] for block in blocks]) for side in (1, 2))
    weight = np.repeat([block[3] for block in blocks], steps)
    wanted = np.where(weight > 0, upper, 0.0)
    costs = (sparse.csc_matrix(sparse.diags_array(2 * weight)), -2 * weight * wanted)
    equalities = (sparse.csc_matrix(balances), np.concatenate(list(arriving.values())))
    return BareQP((*costs, *equalities, None, None, None, lower, upper), float(weight @ wanted**2))
