"""Minimising a user's Python function."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult

from mirab.arrays import Floats
from mirab.errors import InputError, suggest
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.optimizers.search import MOST_CONSTRAINTS


def minimize(
    function: Callable[[Floats], float],
    bounds: Sequence[Sequence[float]] | Bounds,
    algorithm: str = "uacor",
    seed: int = 1,
    evaluations: int | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    constraints: Callable[[Floats], ArrayLike] | None = None,
    x0: ArrayLike | None = None,
) -> OptimizeResult:
    """The best of exactly `evaluations` calls of `function`, all within `bounds`: a (lower, upper) pair a variable.

    The budget is by default 10,000 for each variable. `constraints` gives numbers that have to be zero or more,
    and `x0` is the first point tried. The result has SciPy's `x`, `fun`, `nfev`, `success`, `message` and `maxcv`.
    """
    if not isinstance(algorithm, str) or algorithm not in METHODS:
        raise InputError(
            f"{algorithm!r} cannot minimise a function. {suggest(str(algorithm), METHODS)}", ("algorithm",)
        )
    box, method = _box(bounds), METHODS[algorithm]
    budget = _whole("evaluations", 10_000 * box.shape[1] if evaluations is None else evaluations, 1)
    optimiser = Optimiser(method, method.settings(settings or {}), box.shape[1], _whole("seed", seed, 0))
    search, state = optimiser.search, optimiser.state
    # Copies, since a function may keep or change what it is given.
    point = search.point.copy

    def value(_: int) -> float:
        answer = function(point())
        return answer if type(answer) is float else _number(answer)

    def value_with_margins(place: int) -> float:
        assert constraints
        answer, margins = value(place), np.ravel(np.asarray(constraints(point()), dtype=float))
        if len(margins) > MOST_CONSTRAINTS:
            raise InputError(f"There can be at most {MOST_CONSTRAINTS} constraints. Give the least of several as one.")
        search.margins[: len(margins)], state["constraints"] = margins, len(margins)
        return answer

    optimiser.pose_in_python(value_with_margins if constraints else value)
    optimiser.prepare(box, budget, None if x0 is None else _start(x0, box))
    optimiser.run()
    violation, fun = float(state["violation"]), float(state["best_raw_value"])
    fault = "No point met the constraints." if violation else "" if fun < np.inf else "No point had a finite value."
    result = OptimizeResult()
    result.update(x=search.best.copy(), fun=fun, nfev=int(state["used"]), maxcv=violation)
    result.update(success=not fault, message=fault or "The budget is spent.")
    return result


def _box(bounds: Any) -> Floats:
    try:
        pairs = np.column_stack([bounds.lb, bounds.ub]) if isinstance(bounds, Bounds) else list(bounds)
        box = np.array(pairs, dtype=float).T
    except (TypeError, ValueError):
        box = np.empty(0)
    if box.ndim != 2 or len(box) != 2 or not box.size:
        raise InputError(
            "'bounds' needs a (lower, upper) pair for each variable, as in [(-5, 5), (0, 1)].", ("bounds",)
        )
    for index, (lower, upper) in enumerate(box.T.tolist()):
        if not -1e100 <= lower <= upper <= 1e100:
            message = (
                f"The bounds of variable {index} are ({lower:g}, {upper:g}). They must be finite, the lower first."
            )
            raise InputError(message, ("bounds", index))
    return box


def _start(x0: ArrayLike, box: Floats) -> Floats:
    start = np.ravel(np.asarray(x0, dtype=float))
    if start.shape != box[0].shape or not ((box[0] <= start) & (start <= box[1])).all():
        raise InputError(f"'x0' needs {box.shape[1]} numbers, each within its bounds.", ("x0",))
    return start


def _whole(name: str, value: Any, least: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not least <= float(value) < 2**53
        or float(value) % 1
    ):
        raise InputError(f"'{name}' is {value!r}. It must be a whole number, {least} or more.", (name,))
    return int(float(value))


def _number(answer: Any) -> float:
    if isinstance(answer, float):
        return answer
    try:
        return float(np.asarray(answer).item())
    except (TypeError, ValueError):
        raise InputError(f"The function must return one number, but returned {answer!r:.60}.", ("function",)) from None
