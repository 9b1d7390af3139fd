"""Solver processes, from the worker's side.

A run is computed in a process apart from the one that holds its lease. So a long native call cannot stall
the heartbeat, a crash takes nothing else with it, and any stage can be cancelled at once.
"""

import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from mirab.jit.cache import is_compiled
from mirab.jobs.messages import Crash, Reply, Task, read_messages
from mirab.planning.progress import Progress


class Solver:
    def __init__(self, *options: str) -> None:
        command = [sys.executable, "-P", "-m", "mirab.jobs.solver_main", *options]
        # In a group of its own, so that Ctrl+C reaches only the parent.
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._busy = False
        threading.Thread(target=self._collect, daemon=True).start()

    @property
    def idle(self) -> bool:
        return not self._busy and self._process.poll() is None

    def start(self, task: Task) -> None:
        self._busy = True
        # In a thread, as the pipe blocks until a new process has loaded its libraries.
        threading.Thread(target=self._send, args=(task,), daemon=True).start()

    def receive(self, seconds: float) -> Reply | None:
        try:
            reply = self._replies.get(timeout=seconds)
        except queue.Empty:
            return None
        self._busy = isinstance(reply, Progress)
        return reply

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _send(self, task: Task) -> None:
        assert self._process.stdin
        # If the process is dead, `_collect` says so.
        with suppress(OSError, ValueError):
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()

    def _collect(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            for reply in read_messages(pipe):
                self._replies.put(reply)
        code = self._process.wait()
        ending = f"was ended by signal {-code}" if code < 0 else f"ended with code {code}"
        self._replies.put(Crash(f"its solver process {ending}"))


class Solvers:
    """Keeps a process warm, and starts more only when runs overlap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle = [Solver()]
        # Compiling has a process of its own, so that cancelling a run does not waste it.
        self._compiler = None if is_compiled() else Solver("--compile")

    @property
    def compiling(self) -> bool:
        return self._compiler is not None and self._compiler.idle

    @contextmanager
    def borrow(self) -> Iterator[Solver]:
        with self._lock:
            solver = self._idle.pop() if self._idle else Solver()
        solver = _usable(solver)
        try:
            yield solver
        finally:
            solver = _usable(solver)
            with self._lock:
                self._idle.append(solver)

    def close(self) -> None:
        with self._lock:
            for solver in filter(None, [*self._idle, self._compiler]):
                solver.stop()


def _usable(solver: Solver) -> Solver:
    if solver.idle:
        return solver
    solver.stop()
    return Solver()
