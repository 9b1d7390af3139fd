"""`mirab worker`."""

import logging
import socket
import time
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from mirab.cli.storage import open_database
from mirab.errors import InputError, MirabError
from mirab.logs import start_logging
from mirab.settings import Settings

if TYPE_CHECKING:
    from mirab.store.database import Database

log = logging.getLogger(__name__)


def worker(
    concurrency: Annotated[int | None, typer.Option(min=1, help="Runs at once. By default, MIRAB_WORKERS.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Only find whether a worker is alive on this host.")] = False,
) -> None:
    """Compute runs for a server, as a Celery worker."""
    settings = Settings.from_environment()
    if not settings.broker_url:
        raise InputError("A worker needs MIRAB_BROKER_URL and MIRAB_DATABASE_URL, set as for the server.")
    with open_database(migrated=False) as database:
        if check:
            return _check(database)
        from mirab.jobs.broker import PATIENCE, consume
        from mirab.jobs.worker import Worker

        start_logging()
        _await_schema(database)
        slots = concurrency or settings.workers or 1
        with closing(Worker(database, slots, PATIENCE)) as running:
            print(f"The worker is ready, for {slots} at once (Ctrl+C stops it)", flush=True)
            return consume(settings.broker_url, running, slots)


def _await_schema(database: "Database") -> None:
    """A worker never migrates: it might be newer than the server."""
    from mirab.store.database import OUTAGES, cause_of
    from mirab.store.migrate import is_current

    reported = ""
    while True:
        try:
            if is_current(database):
                return
            cause = "it is not migrated. Run `mirab migrate`, or start the server"
        except OUTAGES as error:
            cause = cause_of(error)
        if cause != reported:
            log.warning("Waiting for the database %s: %s", database, cause)
        reported = cause
        time.sleep(1)


def _check(database: "Database") -> None:
    from mirab.store.workers import living

    with database.reading() as session:
        if socket.gethostname() not in [sign.host for sign in living(session)]:
            raise MirabError("No worker is alive on this host.")
