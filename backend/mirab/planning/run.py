"""One run: from a case to an audited result."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from mirab import __version__
from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.hydrology.reliability import assess
from mirab.kernel_cache import SIMULATION, compiling
from mirab.model.case import Case
from mirab.model.parse import parse_case
from mirab.optimizers.methods import METHODS, Method
from mirab.optimizers.optimiser import Optimiser, kernels_of
from mirab.optimizers.settings import Settings
from mirab.planning.algorithms import Formulation, RunSettings, Value, parse_settings
from mirab.planning.audit import audit
from mirab.planning.compiling import load_simulation
from mirab.planning.convex.attainable import find_attainable
from mirab.planning.exact import ExactSolver
from mirab.planning.network import build_network
from mirab.planning.notices import plan_warnings
from mirab.planning.objective import cost_of
from mirab.planning.plan import ROUNDING, Plan, open_water_loss, split_outflow
from mirab.planning.progress import Listener, Progress
from mirab.planning.result import Convergence, Result, Series
from mirab.planning.search.budget import Budget
from mirab.planning.search.direct import DEFAULT_EVALUATIONS, DirectSearch
from mirab.planning.search.driver import WindowSearch
from mirab.planning.search.scheme import MOST_COORDINATES
from mirab.planning.sop import standard_policy
from mirab.words import number


def optimize(
    case: Case,
    algorithm: str = "uacor",
    seed: int = 1,
    evaluations: int | None = None,
    *,
    formulation: Formulation = "windows",
    settings: Mapping[str, Value] | None = None,
) -> Result:
    """Plan a system's releases. The same arguments always give the same plan.

    Raises `InputError` for a faulty case or setting, and `InfeasibleError` where a limit cannot hold.
    """
    chosen = parse_settings(
        algorithm=algorithm, seed=seed, evaluations=evaluations, formulation=formulation, settings=settings or {}
    )
    if not isinstance(case, Case | dict):
        raise InputError(f"optimize needs a case, not {type(case).__name__}. Read one with mirab.load_case(path).")
    # Checked again, because a case can be edited after it is loaded.
    return run_case(parse_case(case.document() if isinstance(case, Case) else case), chosen, lambda _: None)


def run_case(case: Case, settings: RunSettings, listen: Listener) -> Result:
    listen(Progress("bounding"))
    return _Run(case, settings, listen).result()


class _Run:
    def __init__(self, case: Case, settings: RunSettings, listen: Listener) -> None:
        self.started = time.perf_counter()
        self.case, self.settings, self.listen = case, settings, listen
        self.network = build_network(case)
        self.cost = cost_of(self.network)
        self.attainable = find_attainable(self.network)
        self.exact = ExactSolver(self.network, self.attainable)
        self.progress = Progress("solving", bound=self.cost.sign * self.exact.bound.cost)
        self.budget = Budget(settings.evaluations)
        self.trace: list[tuple[int, float]] = []
        self.repaired, self.method = 0.0, METHODS.get(settings.algorithm)
        self.tuning = self.method and settings.tuning(in_windows=settings.formulation == "windows")

    def result(self) -> Result:
        plan = self._plan().without_noise(self.network.scale)
        self.listen(replace(self.progress, stage="auditing", fraction=1.0))
        result = self._describe(plan)
        audit(self.case, result)
        return result

    @contextmanager
    def _loading(self, kernels: str) -> Iterator[None]:
        """The clock stands still meanwhile."""
        paused = time.perf_counter()
        with compiling(kernels, lambda: self.listen(replace(self.progress, stage="compiling"))):
            yield
        self.started += time.perf_counter() - paused
        self.listen(self.progress)

    def _plan(self) -> Plan:
        settings, method, tuning = self.settings, self.method, self.tuning
        if settings.algorithm == "exact":
            self.listen(self.progress)
            return self.exact.plan()
        if method and tuning and settings.formulation == "direct":
            return self._search_directly(method, tuning)
        with self._loading(SIMULATION):
            load_simulation()
        if not (method and tuning):
            return standard_policy(self.network)
        with self._loading(kernels_of(method, tuning)):
            optimiser = Optimiser(method, tuning, MOST_COORDINATES, settings.seed)
        return WindowSearch(self.network, self.attainable).run(optimiser, self.budget, self._report)

    def _search_directly(self, method: Method, tuning: Settings) -> Plan:
        search, budget = DirectSearch(self.network, self.attainable), self.settings.evaluations or DEFAULT_EVALUATIONS
        if not search.box.size:
            return self.attainable.witness
        with self._loading(f"direct-{kernels_of(method, tuning)}"):
            optimiser = Optimiser(method, tuning, search.box.shape[1], self.settings.seed)
            search.pose(optimiser)

        def report() -> None:
            used = int(optimiser.state["used"])
            self.progress = replace(self.progress, fraction=used / budget, evaluations=used)
            self.listen(self.progress)

        plan, self.repaired = search.run(optimiser, budget, report)
        report()
        self.trace = [(used, self.cost.sign * cost) for used, cost in optimiser.trace()]
        return plan

    def _report(self, cost: float | None) -> None:
        evaluations = self.budget.used
        self.progress = replace(self.progress, fraction=self.budget.fraction, evaluations=evaluations)
        if cost is not None:
            self.progress = replace(self.progress, objective=self.cost.sign * cost, gap=self._gap(cost))
            # Points about 2% apart: even on a log axis, and few however long the run.
            if not self.trace or evaluations > 1.02 * self.trace[-1][0]:
                self.trace.append((evaluations, self.cost.sign * cost))
        self.listen(self.progress)

    def _gap(self, cost: float) -> float:
        bound = self.exact.bound.cost
        distance, size = abs(cost - bound), max(abs(cost), abs(bound))
        return 0.0 if distance <= 1e-7 * size + 1e-9 * self.cost.typical(self.network.scale) else distance / size

    def _describe(self, plan: Plan) -> Result:
        network, rounding = self.network, ROUNDING * self.network.scale
        outflows = split_outflow(network, plan, may_bypass=self.settings.algorithm != "sop")
        cost = self.cost.total(network.demand - plan.supply, outflows.release)
        missed = network.min_flow - plan.flow
        shortfall = float(missed.sum(where=missed > rounding))
        warnings = plan_warnings(network, plan, outflows)
        if self.repaired:
            warnings.append(
                f"The best point of the search broke limits by {number(self.repaired)} MCM in all. "
                "This is the nearest plan that keeps them."
            )

        gap: float | None = self._gap(cost)
        bound = min(self.exact.bound.cost, cost) if gap == 0 else self.exact.bound.cost
        excess = shortfall - self.attainable.shortfall
        if excess > 100 * rounding + 1e-7 * shortfall:
            gap = None
            warnings.append(f"No gap is given, as {number(excess)} MCM of the missed minimum flows could be met.")
        elif cost < bound:
            gap = None
            warnings.append("No gap is given: this plan gains by breaking limits that the best plan keeps.")
        elif gap and not self.exact.bound.attained:
            warnings.append(
                "A lake's area curve is not straight, so the bound comes from a relaxation that no plan may "
                "reach. The true distance from the best plan is at most the gap."
            )

        # A lake that runs dry evaporates only what it has.
        evaporation = open_water_loss(network, plan.storage)
        spared = np.minimum(plan.unmet_loss, np.maximum(evaporation, 0.0))
        unmet_loss = plan.unmet_loss - spared
        objective, evaluations = self.cost.sign * cost + 0.0, self.progress.evaluations
        trace = [*(point for point in self.trace if point[0] < evaluations), (evaluations, objective)]
        demands = {name: network.demand_ids.index(name) for name in (d.id for d in self.case.demands)}
        lakes = [lake.id for lake in self.case.reservoirs]
        return Result(
            objective=objective,
            bound=self.cost.sign * bound + 0.0,
            gap=gap,
            bound_is_optimum=self.exact.bound.attained or gap == 0,
            min_flow_shortfall=shortfall,
            algorithm=self.settings.algorithm,
            formulation=self.settings.formulation if self.method else None,
            settings=self.tuning.model_dump() if self.tuning else {},
            repaired=self.repaired,
            seed=self.settings.seed,
            evaluations=evaluations,
            seconds=time.perf_counter() - self.started,
            version=__version__,
            months=network.horizon.labels,
            storage=self._series(plan.storage, lakes),
            release=self._series(outflows.release, lakes),
            spill=self._series(outflows.spill, lakes),
            evaporation=self._series(evaporation - spared, lakes),
            supply={name: plan.supply[:, d].tolist() for name, d in demands.items()},
            flow=self._series(plan.flow, [node.id for node in self.case.nodes]),
            unmet_loss=self._series(
                unmet_loss, [network.node_ids[n] for n in network.nodes if unmet_loss[:, n].max() > rounding]
            ),
            reliability={name: assess(network.demand[:, d], plan.supply[:, d]) for name, d in demands.items()},
            convergence=Convergence(evaluations=[point[0] for point in trace], objective=[p[1] for p in trace]),
            warnings=warnings,
        )

    def _series(self, by_node: Floats, names: list[str]) -> Series:
        return {name: (by_node[:, self.network.node_ids.index(name)] + 0.0).tolist() for name in names}
