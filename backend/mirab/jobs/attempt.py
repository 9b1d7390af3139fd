"""Seeing one claimed run through to its stored end."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from mirab.comparing.outcome import Outcome
from mirab.jobs.messages import Crash, Failure, Task
from mirab.jobs.solver import Solver
from mirab.planning.progress import Progress
from mirab.planning.result import Result
from mirab.store import queue
from mirab.store.database import OUTAGES, Database, cause_of
from mirab.store.queue import Lease
from mirab.studies.results import StudyResult

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_HEARTBEATS = 0.25
_NOT_OURS = "was cancelled, or given to another worker"


@dataclass(frozen=True)
class Attempt:
    database: Database
    lease: Lease
    stopping: threading.Event

    def run(self, solver: Solver) -> None:
        self._log(logging.INFO, "started")
        solver.start(Task(self.lease.case, self.lease.settings, self.lease.study))
        progress, started = None, time.monotonic()
        due = started + _SECONDS_BETWEEN_HEARTBEATS
        while not self.stopping.is_set():
            match solver.receive(0.05):
                case Result() | Outcome() | StudyResult() as result:
                    return self._end(logging.INFO, "succeeded", lambda s: queue.succeed(s, self.lease, result))
                case Failure(reason, traceback):
                    return self._fail(reason, traceback)
                case Crash(cause):
                    return self._end(logging.WARNING, f"was lost: {cause}", lambda s: queue.lose(s, self.lease, cause))
                case Progress() as latest:
                    # A user waits for the first sign of the search.
                    due = 0.0 if latest.evaluations and not (progress and progress.evaluations) else due
                    progress = latest
            if progress and progress.stage == "compiling":
                started = time.monotonic()
            if (limit := self.lease.time_limit) and time.monotonic() - started > limit:
                return self._fail(
                    f"The run passed the time limit of {limit:,.0f} seconds (MIRAB_MAX_RUN_SECONDS). "
                    "Give it fewer evaluations or steps."
                )
            if time.monotonic() >= due:
                if not self._renew(progress):
                    return self._log(logging.INFO, _NOT_OURS)
                due = time.monotonic() + _SECONDS_BETWEEN_HEARTBEATS
        return self._end(logging.INFO, "goes back to the queue", lambda s: queue.hand_back(s, self.lease))

    def _renew(self, progress: Progress | None) -> bool:
        try:
            with self.database.writing() as session:
                return queue.renew(session, self.lease, progress)
        except SQLAlchemyError:
            return True  # The database may be back before the run ends.

    def _fail(self, reason: str, traceback: str = "") -> None:
        level = logging.ERROR if traceback else logging.INFO
        self._end(level, f"failed: {reason}\n{traceback}", lambda session: queue.fail(session, self.lease, reason))

    def _end(self, level: int, words: str, ending: Callable[[Session], bool]) -> None:
        """Waits for the database. To repeat an ending is safe, because the first gives up the lease."""
        while True:
            try:
                with self.database.writing() as session:
                    held = ending(session)
            except OUTAGES as error:
                self._log(logging.WARNING, f"waits for the database: {cause_of(error)}")
                if self.stopping.wait(0.5):
                    return None
            else:
                return self._log(level, words) if held else self._log(logging.INFO, _NOT_OURS)

    def _log(self, level: int, words: str) -> None:
        fields = {"run_id": self.lease.run_id, "attempt": self.lease.attempt}
        log.log(level, "Run %d %s", self.lease.run_id, words, extra=fields)
