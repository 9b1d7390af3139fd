"""A worker: the same inside the web server and under Celery."""

import logging
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Select

from mirab.jobs.attempt import Attempt
from mirab.jobs.solver import Solvers
from mirab.store import queue, workers
from mirab.store.database import OUTAGES, Database, cause_of

log = logging.getLogger(__name__)

# After an outage or a sleep, live workers get this many seconds to renew their leases before any is taken back.
_GRACE = 3


class Worker:
    def __init__(self, database: Database, slots: int, patience: float = 0.0) -> None:
        """It takes the runs that `take` names, and on its own any that has waited for `patience` seconds."""
        self._database, self._size, self._patience = database, slots, patience
        self._id, self._solvers = uuid.uuid4().hex, Solvers()
        self._slots, self._submitted = threading.Semaphore(slots), threading.Semaphore(0)
        self._stopping = threading.Event()
        self._sign()
        self._threads = [threading.Thread(target=job, daemon=True) for job in [self._keep_watch, *[self._work] * slots]]
        for thread in self._threads:
            thread.start()

    def announce(self, run_id: int) -> None:
        self._submitted.release()

    def take(self, run_id: int) -> None:
        """Does nothing if the run is no longer queued, so a message may come twice."""
        self._work_from(queue.waiting(run_id=run_id))

    def stop(self) -> None:
        """Runs in hand go back to the queue."""
        self._stopping.set()
        self._submitted.release(self._size)

    def close(self) -> None:
        self.stop()
        for thread in self._threads:
            thread.join()
        self._solvers.close()
        with _surviving(), self._database.writing() as session:
            workers.sign_off(session, self._id)

    def _work(self) -> None:
        while not self._stopping.is_set():
            self._work_from(queue.waiting(self._patience))
            self._submitted.acquire(timeout=0.5)

    def _work_from(self, wanted: Select[int]) -> None:
        """A slot that has ended one run goes straight on to the next."""
        with self._slots, _surviving():
            while not self._stopping.is_set() and (lease := self._claim(wanted)):
                with self._solvers.borrow() as solver:
                    Attempt(self._database, lease, self._stopping).run(solver)
                wanted = queue.waiting()

    def _claim(self, wanted: Select[int]) -> queue.Lease | None:
        with self._database.writing() as session:
            return queue.claim(session, wanted)

    def _keep_watch(self) -> None:
        last_contact = steady_since = time.time()
        while not self._stopping.wait(1):
            with _surviving():
                self._sign()
                if time.time() - last_contact > _GRACE:
                    steady_since = time.time()
                last_contact = time.time()
                if last_contact - steady_since >= _GRACE:
                    self._sweep()

    def _sign(self) -> None:
        with self._database.writing() as session:
            workers.sign(session, self._id, socket.gethostname(), self._size, self._solvers.compiling)

    def _sweep(self) -> None:
        with self._database.writing() as session:
            lost = queue.sweep(session)
        for run_id in lost:
            log.warning("Run %d was lost: its worker went silent", run_id, extra={"run_id": run_id})


@contextmanager
def _surviving() -> Iterator[None]:
    """Nothing ends a worker's threads. A run that this drops comes back when its lease runs out."""
    try:
        yield
    except OUTAGES as error:
        log.warning("The database does not answer: %s", cause_of(error))
    except Exception:
        log.exception("A worker met a fault, and goes on")
