"""Seeing one run through, from its claim to its stored end."""

import logging
import threading
import time
from collections.abc import Callable

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from mirab.jobs.messages import Crash, Failure, Task
from mirab.jobs.solver import Solver, Solvers
from mirab.planning.progress import Progress
from mirab.planning.result import Result
from mirab.store import queue
from mirab.store.database import Database
from mirab.store.queue import Lease

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_HEARTBEATS = 0.25

Ending = Callable[[Session], None]


class Worker:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.solvers = Solvers()
        self.stopping = threading.Event()

    def take_next(self) -> bool:
        """False if no run is waiting."""
        with self.database.reading() as session:
            if not queue.has_queued(session):
                return False
        with self.database.writing() as session:
            lease = queue.claim(session)
        if lease is None:
            return False
        with self.solvers.borrow() as solver:
            solver.start(Task(lease.case, lease.settings))
            ending = self._follow(lease, solver)
            if ending:
                self._store(ending)
        return True

    def _follow(self, lease: Lease, solver: Solver) -> Ending | None:
        progress, due = None, 0.0
        while not self.stopping.is_set():
            match solver.receive(0.05):
                case Result() as result:
                    return lambda session: queue.succeed(session, lease, result)
                case Failure(reason, traceback):
                    log.warning("Run %d failed: %s\n%s", lease.run_id, reason, traceback)
                    return lambda session: queue.fail(session, lease, reason)
                case Crash(cause):
                    log.warning("Run %d was lost: %s", lease.run_id, cause)
                    return lambda session: queue.lose(session, lease, cause)
                case Progress() as latest:
                    progress = latest
            if time.monotonic() >= due:
                if not self._renew(lease, progress):
                    return None
                due = time.monotonic() + _SECONDS_BETWEEN_HEARTBEATS
        return lambda session: queue.hand_back(session, lease)

    def _renew(self, lease: Lease, progress: Progress | None) -> bool:
        try:
            with self.database.writing() as session:
                return queue.renew(session, lease, progress)
        except SQLAlchemyError:
            return True  # The database may be back before the run ends.

    def _store(self, ending: Ending) -> None:
        with self.database.writing() as session:
            ending(session)
