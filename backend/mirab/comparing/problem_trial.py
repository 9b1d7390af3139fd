"""One optimiser on one test problem."""

import time
from typing import Any

from mirab.comparing.outcome import Outcome
from mirab.jit.cache import compiling
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser, kernels_of
from mirab.optimizers.search import INFEASIBLE
from mirab.planning.algorithms import RunSettings
from mirab.planning.progress import Listener, Progress
from mirab.problems.instance import instance_of


def run_problem(document: dict[str, Any], settings: RunSettings, listen: Listener) -> Outcome:
    method, tuning, budget = METHODS[settings.algorithm], settings.tuning(in_windows=False), settings.evaluations or 1
    part = f"{document['problem'].replace('/', '-')}-{kernels_of(method, tuning)}"
    with compiling(part, lambda: listen(Progress("compiling"))):
        instance = instance_of(document["problem"], document["dimensions"])
        optimiser = Optimiser(method, tuning, len(instance.best_point), settings.seed)
        instance.pose(optimiser)
        optimiser.value_at(instance.box[0])
    problem, state = instance.problem, optimiser.state
    optimiser.prepare(instance.box, budget, bounded=problem.bounded)
    if document["tolerance"] is not None:
        state["target"] = problem.least + document["tolerance"]
    started = time.perf_counter()
    optimiser.run_watched(lambda: listen(Progress("solving", state["used"].item() / budget, state["used"].item())))
    seconds = time.perf_counter() - started

    trace = [(used, max(value - problem.least, 0.0)) for used, value in optimiser.trace() if value < INFEASIBLE * 1e-20]
    distance = trace[-1][1] if trace else None
    return Outcome(
        value=problem.value(state["best_value"]) if trace else None,
        optimum=problem.optimum,
        distance=distance,
        gap=distance,
        evaluations=state["used"].item(),
        seconds=seconds,
        point=optimiser.search.best.tolist() if len(instance.best_point) <= 10 else None,
        trace=trace,
    )
