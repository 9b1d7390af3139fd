"""One run: from a case to an audited result."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from mirab.errors import InputError
from mirab.jit.cache import SEARCH, compiling
from mirab.model.case import Case
from mirab.model.parse import parse_case
from mirab.network.plan import Plan
from mirab.optimizers.methods import METHODS, Method
from mirab.optimizers.settings import Settings
from mirab.planning.algorithms import Formulation, RunSettings, Value, parse_settings
from mirab.planning.convex.start import find_start
from mirab.planning.describe import Making, audited_result
from mirab.planning.progress import Listener, Progress
from mirab.planning.result import Result
from mirab.planning.search.budget import Budget
from mirab.planning.search.scheme import MOST_COORDINATES
from mirab.planning.yardstick import Yardstick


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
    settings.check_takes(case)
    listen(Progress("bounding"))
    return _Run(case, settings, listen).result()


class _Run:
    def __init__(self, case: Case, settings: RunSettings, listen: Listener) -> None:
        self.started = time.perf_counter()
        self.settings, self.listen, self.yardstick = settings, listen, Yardstick(case, listen)
        self.cost, bound = self.yardstick.cost, self.yardstick.bound
        self.progress = Progress("solving", bound=self.cost.sign * bound if bound is not None else None)
        self.budget, self.making = Budget(settings.evaluations), Making(settings.algorithm, seed=settings.seed)
        self.method = METHODS.get(settings.algorithm)
        self.tuning = self.method and settings.tuning(in_windows=settings.formulation == "windows")
        if self.tuning:
            self.making.search = {"formulation": settings.formulation, "settings": self.tuning.model_dump()}

    def result(self) -> Result:
        plan = self._plan()
        self.listen(replace(self.progress, stage="auditing", fraction=1.0))
        self.making.evaluations = self.progress.evaluations
        result = audited_result(self.yardstick, plan, self.making)
        result.seconds = time.perf_counter() - self.started - self.yardstick.simulated.waited
        return result

    @contextmanager
    def _clock_stopped(self) -> Iterator[None]:
        paused = time.perf_counter()
        yield
        self.started += time.perf_counter() - paused

    @contextmanager
    def _loading(self, kernels: str) -> Iterator[None]:
        with self._clock_stopped(), compiling(kernels, lambda: self.listen(replace(self.progress, stage="compiling"))):
            yield
        self.listen(self.progress)

    def _plan(self) -> Plan:
        settings, method, tuning = self.settings, self.method, self.tuning
        if settings.algorithm == "exact":
            self.listen(self.progress)
            return self.yardstick.best_plan
        if not (method and tuning):
            self.listen(self.progress)
            return self.yardstick.simulated.standard_outcome.valid_plan("the standard operating policy")
        if settings.formulation == "direct":
            return self._search_directly(method, tuning)
        with self._loading(SEARCH):
            # Only now, since loading Numba takes far longer than all of `exact`.
            from mirab.optimizers.optimiser import Optimiser, kernels_of
            from mirab.planning.compiling import load_search
            from mirab.planning.search.driver import WindowSearch

            load_search()
        with self._loading(kernels_of(method, tuning)):
            optimiser = Optimiser(method, tuning, MOST_COORDINATES, settings.seed)
        start = find_start(self.yardstick.network, self.yardstick.simulated)
        return WindowSearch(start, optimiser, self.budget, self._report).run()

    def _search_directly(self, method: Method, tuning: Settings) -> Plan:
        with self._clock_stopped():
            from mirab.optimizers.optimiser import Optimiser, kernels_of
            from mirab.planning.search.direct import DEFAULT_EVALUATIONS, DirectSearch

        search, budget = DirectSearch(self.yardstick.exact.attainable), self.settings.evaluations or DEFAULT_EVALUATIONS
        if not search.box.size:
            return self.yardstick.exact.attainable.witness
        with self._loading(f"direct-{kernels_of(method, tuning)}"):
            optimiser = Optimiser(method, tuning, search.box.shape[1], self.settings.seed)
            search.pose(optimiser)

        def report() -> None:
            used = int(optimiser.state["used"])
            self.progress = replace(self.progress, fraction=used / budget, evaluations=used)
            self.listen(self.progress)

        plan, self.making.repaired = search.run(optimiser, budget, report)
        report()
        self.making.trace = [(used, self.cost.sign * cost) for used, cost in optimiser.trace()]
        return plan

    def _report(self, cost: float | None) -> None:
        evaluations = self.budget.used
        self.progress = replace(self.progress, fraction=self.budget.fraction, evaluations=evaluations)
        if cost is not None:
            bound = self.yardstick.bound
            gap = None if bound is None else self.yardstick.gap(self.cost, cost, bound)
            self.progress = replace(self.progress, objective=self.cost.sign * cost, gap=gap)
            # Points about 2% apart: even on a log axis, and few however long the run.
            if not self.making.trace or evaluations > 1.02 * self.making.trace[-1][0]:
                self.making.trace.append((evaluations, self.cost.sign * cost))
        self.listen(self.progress)
