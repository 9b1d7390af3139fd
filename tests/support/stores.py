"""A Redis and a PostgreSQL of the tests' own, on free loopback ports."""

import glob
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest
import redis

from tests.support.service import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def program(name):
    debian = sorted(glob.glob("/usr/lib/postgresql/*/bin"), reverse=True)  # noqa: PTH207
    found = shutil.which(name, path=os.pathsep.join([*debian, os.environ["PATH"]]))
    if not found or os.name == "nt":
        pytest.skip(f"{name} is not installed, or this is Windows")
    return found


class _Daemon:
    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def _await(self, connect, errors):
        def answers():
            assert self.process.poll() is None, "it ended as it started"
            try:
                return connect()
            except errors:
                return False

        eventually(answers)

    def restart(self):
        self.kill()
        self.start()


class Redis(_Daemon):
    def __init__(self):
        self.port, password = free_port(), uuid.uuid4().hex
        self.url = f"redis://:{password}@127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--requirepass", password]
        self.command = [program("redis-server"), *options]

    def start(self):
        """Always empty."""
        self.process = subprocess.Popen(self.command, cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL)
        self._await(self.client.ping, redis.RedisError)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)


class Postgres(_Daemon):
    def __init__(self):
        initdb, self.port = program("initdb"), free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="mirab-postgres-"))
        self.options = {"cwd": self.folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        # It refuses to run as root.
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")
            self.options["user"] = "nobody"
        options = ["-U", "mirab", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C"]
        subprocess.run([initdb, "-D", self.folder, *options], check=True, **self.options)

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder)

    def url(self, name):
        return f"postgresql://mirab@127.0.0.1:{self.port}/{name}"

    def start(self):
        # A zone other than UTC, to show that nothing depends on it.
        settings = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F", "-c", "timezone=Asia/Tehran"]
        self.process = subprocess.Popen([program("postgres"), "-D", self.folder, *settings], **self.options)
        self._await(lambda: not psycopg.connect(self.url("postgres")).close(), psycopg.OperationalError)

    def kill(self):
        """With no checkpoint, as in a crash."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)
