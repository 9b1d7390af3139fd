"""What routes ask for: the running service, the request's body, and the slice of a list."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from fastapi import Depends, Query, Request

from mirab.jobs.worker import Worker
from mirab.settings import Limits, Settings
from mirab.store.database import Database
from mirab.store.lookup import Slice
from mirab.store.tables import LARGEST_ID

if TYPE_CHECKING:
    from mirab.jobs.broker import Broker


@dataclass(frozen=True)
class Service:
    database: Database
    limits: Limits
    runner: "Broker | Worker | None"

    def announce(self, run_id: int) -> None:
        if self.runner:
            self.runner.announce(run_id)

    def broker_answers(self) -> bool | None:
        return None if self.runner is None or isinstance(self.runner, Worker) else self.runner.answers()


def start_runner(settings: Settings, database: Database) -> "Broker | Worker | None":
    if not settings.broker_url:
        return Worker(database, settings.workers) if settings.workers else None
    # Celery is slow to load, and a single user's server does without it.
    from mirab.jobs.broker import Broker

    return Broker(settings.broker_url)


async def _service(request: Request) -> Service:
    service: Service = request.state.service
    return service


async def _slice(
    limit: Annotated[int, Query(ge=1, le=500)] = 100, offset: Annotated[int, Query(ge=0, le=LARGEST_ID)] = 0
) -> Slice:
    return Slice(limit, offset)


async def _body(request: Request) -> bytes:
    return await request.body()


ServiceNeeded = Annotated[Service, Depends(_service)]
SliceNeeded = Annotated[Slice, Depends(_slice)]
RawBody = Annotated[bytes, Depends(_body)]
