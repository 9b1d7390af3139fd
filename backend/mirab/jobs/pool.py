"""Workers inside the web server, for a machine with no broker."""

import logging
import threading

from mirab.jobs.worker import Worker
from mirab.store import queue
from mirab.store.database import Database

log = logging.getLogger(__name__)


class EmbeddedPool:
    def __init__(self, database: Database, size: int) -> None:
        self._worker = Worker(database)
        self._submitted = threading.Semaphore(0)
        self._threads = [threading.Thread(target=work, daemon=True) for work in [self._sweep, *[self._work] * size]]
        for thread in self._threads:
            thread.start()

    @property
    def compiling(self) -> bool:
        return self._worker.solvers.compiling

    def announce(self) -> None:
        self._submitted.release()

    def close(self) -> None:
        """Runs in hand go back to the queue, and start again with the server."""
        self._worker.stopping.set()
        self._submitted.release(len(self._threads))
        for thread in self._threads:
            thread.join()
        self._worker.solvers.close()

    def _work(self) -> None:
        while not self._worker.stopping.is_set():
            try:
                if self._worker.take_next():
                    continue
            except Exception:
                log.exception("A worker failed, and goes on")
            self._submitted.acquire(timeout=1)

    def _sweep(self) -> None:
        while not self._worker.stopping.wait(2):
            try:
                with self._worker.database.writing() as session:
                    queue.sweep(session)
            except Exception:
                log.exception("The sweep for lost runs failed, and goes on")
