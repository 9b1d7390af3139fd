"""Celery on Redis. A message carries only a run's id, and the runs table stays the truth."""

import logging
import queue
import threading
from typing import Any

import redis
from celery import Celery, signals

from mirab.jobs.worker import Worker

log = logging.getLogger(__name__)

# A run that has waited this long while a slot is free has lost its message, and is taken without one.
PATIENCE = 3.0

_TASK = "mirab.run"


def _celery(url: str) -> Celery:
    app = Celery("mirab", broker=url, set_as_current=False)
    app.conf.update(
        task_default_queue="mirab",
        accept_content=["json"],
        task_ignore_result=True,
        # Late acknowledgement would deliver a long run again and again. The lease covers a dead worker.
        task_acks_late=False,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        # Without these, a frozen Redis blocks for ever.
        broker_transport_options={"socket_timeout": 4, "socket_connect_timeout": 2, "socket_keepalive": True},
    )
    return app


class Broker:
    """The web server's side. It publishes from a thread, so that no request waits for Redis."""

    def __init__(self, url: str) -> None:
        self._app = _celery(url)
        self._probe = redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1, retry=None)
        self._app.conf.broker_transport_options["max_retries"] = 0
        self._outbox: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        threading.Thread(target=self._publish, daemon=True).start()

    def announce(self, run_id: int) -> None:
        self._outbox.put(run_id)

    def answers(self) -> bool:
        try:
            return bool(self._probe.ping())
        except redis.RedisError:
            return False

    def close(self) -> None:
        self._outbox.put(None)
        self._probe.close()

    def _publish(self) -> None:
        for run_id in iter(self._outbox.get, None):
            try:
                self._app.send_task(_TASK, [run_id])
            except Exception as error:
                log.warning("Run %d was not announced: %s", run_id, error, extra={"run_id": run_id})


def consume(url: str, worker: Worker, slots: int) -> None:
    """Until the process is told to end. Threads will do, as the computing is in solver processes."""
    app = _celery(url)

    def run(run_id: int) -> None:
        worker.take(run_id)

    def stop(**_: Any) -> None:
        worker.stop()

    app.task(name=_TASK)(run)
    signals.worker_shutting_down.connect(stop, weak=False)
    # With a receiver here, Celery leaves the logs as they are.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    apart = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    app.Worker(pool="threads", concurrency=slots, quiet=True, **apart).start()
