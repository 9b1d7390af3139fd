"""A comparison on this machine's cores, with no server. A journal lets an interrupted one resume."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from mirab import __version__
from mirab.comparing.design import Design, Trial
from mirab.comparing.outcome import Outcome
from mirab.errors import InputError
from mirab.jobs.messages import Crash, Failure, Task
from mirab.jobs.solver import Solver
from mirab.paths import home
from mirab.planning.result import Result


class LocalComparison:
    def __init__(self, design: Design, documents: Sequence[dict[str, Any]]) -> None:
        """`documents` has each subject's case, or what names its test problem."""
        self._design, self._documents = design, documents
        digest = hashlib.sha256(json.dumps([__version__, design.model_dump(mode="json"), documents]).encode())
        self._journal = home() / "comparisons" / f"{digest.hexdigest()[:24]}.jsonl"
        self.outcomes = _read(self._journal)
        self.faults: list[str] = []

    def run(self, processes: int, report: Callable[[], None]) -> None:
        waiting = [trial for trial in self._design.trials() if trial not in self.outcomes][::-1]
        with ExitStack() as stack:
            try:
                self._journal.parent.mkdir(parents=True, exist_ok=True)
                journal = stack.enter_context(self._journal.open("a", encoding="utf-8"))
            except OSError as error:
                raise InputError(
                    f"Cannot write {self._journal}: {error.strerror}. Set MIRAB_HOME to another folder."
                ) from None
            busy: dict[Solver, Trial] = {}
            idle: list[Solver] = []
            while waiting or busy:
                while waiting and len(busy) < processes:
                    if not idle:
                        idle.append(Solver())
                        stack.callback(idle[0].stop)
                    trial = busy[idle[-1]] = waiting.pop()
                    idle.pop().start(Task(self._documents[trial.subject], self._design.settings_of(trial).model_dump()))
                for solver, trial in list(busy.items()):
                    match solver.receive(0.005):
                        case Result() | Outcome() as reply:
                            self.outcomes[trial] = Outcome.of_result(reply) if isinstance(reply, Result) else reply
                            # On a new line, as an interruption may have cut the last one short.
                            line = json.dumps([vars(trial), self.outcomes[trial].model_dump(mode="json")])
                            print(f"\n{line}", end="", file=journal, flush=True)
                        case Failure(reason) | Crash(reason):
                            names = (
                                self._design.algorithms[trial.entry].label,
                                self._design.subjects[trial.subject].name,
                            )
                            self.faults.append(f"{names[0]} on {names[1]}: {reason}")
                        case _:
                            continue
                    del busy[solver]
                    idle += [solver] * solver.idle
                    report()

    def forget(self) -> None:
        self._journal.unlink(missing_ok=True)


def _read(journal: Path) -> dict[Trial, Outcome]:
    outcomes = {}
    for line in journal.read_bytes().splitlines() if journal.exists() else ():
        with suppress(ValueError, TypeError):
            trial, outcome = json.loads(line)
            outcomes[Trial(**trial)] = Outcome.model_validate(outcome)
    return outcomes
