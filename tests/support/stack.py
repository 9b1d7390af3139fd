"""A whole installation: embedded workers on SQLite, or Celery workers on Redis and PostgreSQL."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import pytest

from tests.support.service import Command, Server, Worker, eventually
from tests.support.stores import Redis

on_both_stacks = pytest.mark.parametrize("stack", ["embedded", "celery"], indirect=True)


@dataclass
class Stack:
    server: Server
    # The processes that hold runs; with embedded workers, the server.
    workers: list[Command]
    redis: Redis | None = None

    @property
    def api(self):
        return self.server.api

    def health(self):
        return self.api.get("/health").json()

    def solvers(self):
        return [solver for worker in self.workers for solver in worker.solvers()]


@contextmanager
def start_stack(folder, postgres=None, workers=1, **environment):
    with ExitStack() as running:
        if postgres is None:
            server = running.enter_context(Server(folder, MIRAB_WORKERS=str(workers), **environment))
            yield Stack(server, [server])
            return
        redis = running.enter_context(Redis())
        urls = {"MIRAB_DATABASE_URL": postgres.new_database(), "MIRAB_BROKER_URL": redis.url}
        # Workers first, with only the two URLs and a folder of their own.
        homes = [str(folder / f"worker-{index}") for index in range(workers)]
        started = [running.enter_context(Worker(folder, MIRAB_HOME=home, **urls)) for home in homes]
        stack = Stack(running.enter_context(Server(folder, **urls, **environment)), started, redis)
        eventually(lambda: stack.health()["workers"] == workers)
        yield stack
