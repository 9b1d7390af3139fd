"""An optimiser made ready for a problem, from Python's side."""

import ctypes
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.jit.callbacks import address_of, call_at, place_of
from mirab.jit.kernels import kernel
from mirab.jit.reference import by_reference
from mirab.optimizers.methods import Method
from mirab.optimizers.search import MOST_CONSTRAINTS, STATE, Search, evaluate_start
from mirab.optimizers.settings import Colony, Settings

_LOCAL_SEARCHES = {
    "mtsls1": "mtsls.refine_by_coordinates",
    "cma-es": "cma.refine_by_cma",
    "powell": "libraries.refine_by_powell",
    "bobyqa": "libraries.refine_by_bobyqa",
}
# These two keep matrices over all pairs of variables.
_MOST_DIMENSIONS = {"powell": 2000, "bobyqa": 200}
_MARKS = 100
_MOST_CELLS = 200_000_000
# Compiled code passes a second argument, which C lets the callee ignore.
_Callback = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)
_Gate = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int64)


class SpentError(Exception):
    """The only way to stop a library in the middle of an iteration."""


def kernels_of(method: Method, settings: Settings) -> str:
    """A name for what an optimiser has to compile."""
    local = settings.local_search if isinstance(settings, Colony) else ""
    return f"{method.routine}-{local}" if local in _LOCAL_SEARCHES else method.routine


class Optimiser:
    def __init__(self, method: Method, settings: Settings, dimensions: int, seed: int) -> None:
        """`dimensions` is the most that its problems will have."""
        self.settings, self._record = settings, settings.as_record()
        self._kept: list[Any] = []
        self._fault: BaseException | None = None
        if settings.points * dimensions > _MOST_CELLS:
            raise InputError(
                f"So large a population of {dimensions:,} variables would not fit in memory. Lower it.", ("settings",)
            )
        self.search = search = Search(
            np.zeros(1, STATE),
            np.random.default_rng(seed),
            bounds=np.zeros((2, dimensions)),
            box=np.zeros((2, dimensions)),
            start=np.zeros(dimensions),
            point=np.zeros(dimensions),
            margins=np.zeros(MOST_CONSTRAINTS),
            best=np.zeros(dimensions),
            local=np.zeros(dimensions),
            marks=np.full(_MARKS + 1, -1),
            trace=np.zeros(_MARKS + 1),
        )
        self.state = state = search.state[0]
        state["dimensions"], state["settings"] = dimensions, self._record.ctypes.data
        state["target"], state["local_value"] = np.nan, -np.inf
        state["optimiser"] = self._address(method.routine, self._record[0])
        if isinstance(settings, Colony) and (local := settings.local_search) in _LOCAL_SEARCHES:
            if dimensions > _MOST_DIMENSIONS.get(local, dimensions):
                message = (
                    f"The local search {local} takes at most {_MOST_DIMENSIONS[local]:,} variables, not {dimensions:,}."
                )
                raise InputError(f"{message} Choose another.", ("settings", "local_search"))
            state["local_search"] = self._address(_LOCAL_SEARCHES[local], 0)

    def pose(self, function: Callable[..., float], data: tuple[Any, ...]) -> None:
        """A compiled problem: a routine of the search and of a named tuple."""
        self.state["function"], self._data = address_of(function, self.search, data), data

    def pose_in_python(self, function: Callable[[int], float]) -> None:
        """It finds its point in the search, and needs no argument that it gets."""
        self.state["function"], self._data = self._callback(function), self.search

    def prepare(self, box: Floats, budget: int, start: Floats | None = None, *, bounded: bool = True) -> None:
        search, state = self.search, self.state
        search.box[:] = box
        search.bounds[:] = box if bounded else [[-np.inf], [np.inf]]
        if start is not None:
            search.start[:], state["has_start"] = start, True
        # Closer together in the first evaluations, so that they are even on a log axis.
        marks = np.unique(np.geomspace(1, budget, _MARKS).round())
        search.marks[: len(marks)] = marks
        state["budget"] = state["limit"] = budget
        state["best_value"] = np.inf

    def run(self) -> None:
        _launch(self.search, self._data, 0)
        self.check()

    def value_at(self, point: Floats) -> float:
        """Of the posed problem alone: it is not counted, kept or held to any bound."""
        self.search.point[:] = point
        return float(_launch(self.search, self._data, self.state["function"]))

    def run_watched(self, report: Callable[[], None]) -> None:
        """In another thread, so that this one can report and be interrupted."""
        thread = threading.Thread(target=_launch, args=(self.search, self._data, 0))
        thread.start()
        try:
            while thread.is_alive():
                thread.join(0.05)
                report()
        finally:
            self.state["stopped"] = True
            thread.join()
        self.check()

    def check(self) -> None:
        """Raise what a Python function has raised, which compiled code cannot pass on."""
        if self._fault:
            raise self._fault

    def trace(self) -> list[tuple[int, float]]:
        """The best value after so many evaluations."""
        search, state = self.search, self.state
        marked = zip(search.marks[: state["mark"]].tolist(), search.trace.tolist(), strict=False)
        return [
            *(point for point in marked if point[0] < state["used"]),
            (int(state["used"]), float(state["best_value"])),
        ]

    def _address(self, routine: str, second: Any) -> int:
        module, _, name = routine.partition(".")
        function = getattr(import_module(f"mirab.optimizers.{module}"), name)
        if module != "libraries":
            return address_of(function, self.search, second)
        gate, state, start = _Gate(address_of(evaluate_start, self.search, 0)), self.state, self.search.start

        def evaluate(place: int, point: Floats) -> float:
            used, start[: len(point)] = state["used"], point
            value: float = gate(place, 0)
            if state["used"] == used:
                raise SpentError
            return value

        def call(place: int) -> float:
            # A library's complaints about its own steps are no news to a user.
            with suppress(SpentError), np.errstate(all="ignore"):
                function(self.search, partial(evaluate, place), self.settings)
            return 0.0

        return self._callback(call)

    def _callback(self, function: Callable[[int], float]) -> int:
        def answers() -> Generator[float, int, None]:
            # A generator resumes within its `try`. A function would meet Ctrl+C before it got there.
            try:
                place = yield 0.0
                while True:
                    place = yield function(place)
            except GeneratorExit:
                return
            except BaseException as fault:
                self._fault, self.state["stopped"] = self._fault or fault, True
            while True:
                yield np.nan

        answering = answers()
        next(answering)
        self._kept.append(callback := _Callback(answering.send))
        return ctypes.cast(callback, ctypes.c_void_p).value or 0


@kernel
def _launch(whole_search: Search, whole_data: Any, function: int) -> float:
    """The optimiser; or if it is given, only the problem's function."""
    search = by_reference(whole_search)
    state = search.state[0]
    state["data"] = place_of(by_reference(whole_data))
    if function:
        return call_at(function, search, state["data"])
    return call_at(state["optimiser"], search, state["settings"])
