"""Prometheus metrics, and a log line for each change or fault. Figures on runs come from the database."""

import logging
import time
from typing import get_args

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    REGISTRY,
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
)
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mirab.api.callers import VIEWERS
from mirab.api.context import ServiceNeeded
from mirab.store import queue
from mirab.store.tables import Status
from mirab.store.workers import living

log = logging.getLogger(__name__)
router = APIRouter(tags=["Service"], dependencies=[VIEWERS])

# By the route's name, not its path, so that callers cannot make labels.
_REQUESTS = Counter("mirab_http_requests", "Requests answered", ["route", "status"])
_SECONDS = Histogram("mirab_http_request_seconds", "Time to answer", ["route"], buckets=(0.01, 0.05, 0.25, 1, 5))


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(service: ServiceNeeded) -> Response:
    with service.database.reading() as session:
        (runs, losses, waited), workers = queue.statistics(session), living(session)
    registry = CollectorRegistry()
    by_status = Gauge("mirab_runs", "Stored runs", ["status"], registry=registry)
    for status in get_args(Status):
        by_status.labels(status).set(runs.get(status, 0))
    for name, meaning, value in (
        ("lost_attempts", "Attempts of stored runs that crashed or went silent", losses),
        ("longest_wait_seconds", "How long the oldest queued run has waited", waited),
        ("workers", "Workers alive", len(workers)),
        ("worker_slots", "Runs that they can compute at once", sum(worker.slots for worker in workers)),
        ("broker_up", "Whether the broker answers", service.broker_answers()),
    ):
        if value is not None:
            Gauge(f"mirab_{name}", meaning, registry=registry).set(value)
    return Response(generate_latest(REGISTRY) + generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


class Observer:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        status, started = 500, time.perf_counter()

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            return await self.app(scope, receive, note_status)
        finally:
            route = getattr(scope.get("route"), "name", None) or "other"
            _REQUESTS.labels(route, status).inc()
            _SECONDS.labels(route).observe(time.perf_counter() - started)
            if scope["method"] not in ("GET", "HEAD") or status >= 500:
                user = getattr(scope["state"].get("caller"), "name", None)
                fields = {"method": scope["method"], "path": scope["path"], "status": status, "user": user}
                log.info("Request answered", extra=fields)
