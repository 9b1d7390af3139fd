"""The service's health, and what it offers."""

from typing import Literal

from fastapi import APIRouter, Response

from mirab import __version__
from mirab.api.callers import VIEWERS
from mirab.api.context import ServiceNeeded
from mirab.api.schemas import Items, Schema
from mirab.planning.algorithms import ALGORITHMS, Algorithm
from mirab.store.database import OUTAGES
from mirab.store.workers import living

router = APIRouter(tags=["Service"])


class Health(Schema):
    status: Literal["ok", "degraded", "down"]
    """Degraded: runs are accepted and kept, but the broker is down or no worker is alive."""
    version: str
    database: Literal["ok", "down"]
    broker: Literal["ok", "down", "unused"]
    workers: int
    """How many are alive."""
    compiling: bool
    """True while every worker compiles the solver, which happens once for an installation."""


@router.get("/health", responses={503: {"model": Health, "description": "The database is down."}})
def get_health(service: ServiceNeeded, response: Response) -> Health:
    """200 while it can take work."""
    try:
        with service.database.reading() as session:
            workers = living(session)
    except OUTAGES:
        workers, response.status_code = None, 503
    broker = service.broker_answers()
    return Health(
        status="down" if workers is None else "ok" if workers and broker is not False else "degraded",
        version=__version__,
        database="down" if workers is None else "ok",
        broker="unused" if broker is None else "ok" if broker else "down",
        workers=len(workers or []),
        compiling=bool(workers) and all(worker.compiling for worker in workers or []),
    )


@router.get("/algorithms", dependencies=[VIEWERS])
def list_algorithms() -> Items[Algorithm]:
    """The default comes first."""
    return Items(items=list(ALGORITHMS.values()))
