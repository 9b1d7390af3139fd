"""True plans by simulation, for the programs that need one to begin from. Numba is loaded only if one is asked for."""

import time
from collections.abc import Callable
from functools import cache, cached_property
from typing import TYPE_CHECKING

from mirab.jit.cache import ALLOCATOR, compiling, is_compiled
from mirab.model.parse import parse_case
from mirab.network.build import build_network
from mirab.network.plan import Limits, Plan
from mirab.network.table import ROUNDING, Network
from mirab.planning.progress import Listener, Progress
from mirab.simulation.policy import Policy, following, standard_policy

if TYPE_CHECKING:
    from mirab.simulation.operation import Outcome


def smallest_network() -> Network:
    """Enough to compile a kernel by."""
    reservoir = {"id": "reservoir", "min_storage": 0, "max_storage": 1, "initial_storage": 1}
    parts = {"reservoirs": [reservoir], "demands": [{"id": "town", "from": "reservoir"}]}
    return build_network(parse_case({"start": "2001-01", "months": 1, "tables": {"demand": {"town": [2]}}} | parts))


@cache
def _load_allocator() -> Callable[[Network, Policy], "Outcome"]:
    from mirab.simulation.operation import operate

    operate(network := smallest_network(), standard_policy(network))
    return operate


class Simulated:
    def __init__(self, network: Network, listen: Listener = lambda _: None) -> None:
        self._network, self._listen = network, listen
        self.waited = 0.0
        """The seconds that went into loading and compiling."""

    def under(self, policy: Policy) -> "Outcome":
        started = time.perf_counter()
        was_compiled = is_compiled(ALLOCATOR)
        with compiling(ALLOCATOR, lambda: self._listen(Progress("compiling"))):
            operate = _load_allocator()
        self.waited += time.perf_counter() - started
        if not was_compiled:
            self._listen(Progress("solving"))
        return operate(self._network, policy)

    @cached_property
    def standard_outcome(self) -> "Outcome":
        return self.under(standard_policy(self._network))

    @property
    def standard(self) -> Plan:
        """The standard policy's. It may break hard limits."""
        return self.standard_outcome.plan

    def keeps(self, limits: Limits) -> bool:
        """Whether the standard policy keeps the hard limits, and these floors."""
        outcome, rounding = self.standard_outcome, ROUNDING * self._network.scales
        plan = outcome.plan
        is_low = (plan.storage[1:] < limits.floor - rounding) | (plan.unmet_loss > limits.unmet_loss + rounding)
        return outcome.is_valid and not is_low.any()

    def following(self, plan: Plan) -> Plan:
        """As near to a plan as the true curves and spillways allow."""
        return self.under(following(self._network, plan)).plan
