"""Faults of the Celery stack, each caused for real."""

import signal

import psycopg
import pytest

from mirab.jobs.broker import Broker
from tests.support.service import ENDLESS, eventually, mirab
from tests.support.stack import start_stack

# Long enough to be caught running.
LONG = 500_000


@pytest.fixture(scope="module")
def stack(tmp_path_factory, postgres, compiled):
    with start_stack(tmp_path_factory.mktemp("faults"), postgres, workers=2) as running:
        yield running


def submit(api, **settings):
    return api.submit(api.system_id("Dez"), **settings)


def holder_of(stack, run_id):
    def holds(worker):
        return any(entry.get("run_id") == run_id for entry in worker.log_entries())

    return next(filter(holds, stack.workers))


def messages_sent(stack):
    return stack.redis.client.info("commandstats").get("cmdstat_lpush", {}).get("calls", 0)


def test_runs_travel_through_redis_and_the_server_computes_none(stack, api):
    before = messages_sent(stack)
    assert api.result(submit(api, algorithm="exact"))["gap"] == 0
    eventually(lambda: messages_sent(stack) == before + 1 and not stack.redis.client.llen("mirab"))
    assert stack.server.solvers() == []
    assert stack.health().items() >= {"status": "ok", "database": "ok", "broker": "ok", "workers": 2}.items()
    assert mirab("worker", "--check", **stack.workers[0].environment).returncode == 0


def test_a_message_that_comes_again_runs_nothing_again(stack, api):
    run_id, broker, before = submit(api, evaluations=LONG), Broker(stack.redis.url), messages_sent(stack)
    for reached in (api.searching, api.finish):
        reached(run_id)
        broker.announce(run_id)
    eventually(lambda: messages_sent(stack) >= before + 2 and not stack.redis.client.llen("mirab"))
    broker.close()
    assert api.read(f"/runs/{run_id}").items() >= {"status": "succeeded", "attempt": 1}.items()


@pytest.mark.parametrize(("harm", "mend"), [("kill", "start"), ("freeze", "thaw")])
def test_runs_go_on_while_redis_is_away_and_messages_once_it_is_back(stack, api, harm, mend):
    getattr(stack.redis, harm)()
    try:
        assert stack.health().items() >= {"status": "degraded", "broker": "down"}.items()
        assert api.result(submit(api, algorithm="exact"))["gap"] == 0
    finally:
        getattr(stack.redis, mend)()
    eventually(lambda: stack.health()["broker"] == "ok")
    before = messages_sent(stack)
    assert api.result(submit(api, algorithm="exact"))["gap"] == 0
    eventually(lambda: messages_sent(stack) > before and not stack.redis.client.llen("mirab"))


def test_queued_runs_outlive_a_redis_that_restarts_empty(stack, api):
    blocking = [submit(api, evaluations=ENDLESS) for _ in stack.workers]
    for run_id in blocking:
        api.searching(run_id)
    waiting = [submit(api, algorithm="exact") for _ in range(6)]
    eventually(lambda: stack.redis.client.llen("mirab"))
    stack.redis.restart()
    for run_id in blocking:
        api.post(f"/runs/{run_id}/cancel")
    assert [api.result(run_id)["gap"] for run_id in waiting] == [0] * 6


def test_a_result_waits_for_postgresql_to_come_back(stack, api, postgres):
    run_id = submit(api, evaluations=LONG)
    api.searching(run_id)
    postgres.kill()
    try:
        health = api.get("/health")
        assert (health.status_code, health.json()["database"]) == (503, "down")
        assert api.get("/runs").status_code == 503
        holder_of(stack, run_id).wait_for_output(f"Run {run_id} waits for the database")
    finally:
        postgres.start()
    assert api.finish(run_id).items() >= {"status": "succeeded", "attempt": 1}.items()


def test_a_run_goes_on_while_the_server_is_dead(stack, api):
    run_id = submit(api, evaluations=LONG)
    api.searching(run_id)
    stack.server.kill()
    holder_of(stack, run_id).wait_for_output(f"Run {run_id} succeeded")
    stack.server.start()
    assert api.result(run_id)["evaluations"] == LONG


def test_a_frozen_worker_s_run_moves_and_is_stored_once(stack, api):
    run_id = submit(api, evaluations=LONG)
    api.searching(run_id)
    frozen = holder_of(stack, run_id)
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        run = api.finish(run_id)
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    assert (run["status"], run["attempt"]) == ("succeeded", 2)

    frozen.wait_for_output(f"Run {run_id} was cancelled, or given to another worker")
    assert api.read(f"/runs/{run_id}") == run
    with psycopg.connect(stack.server.environment["MIRAB_DATABASE_URL"]) as connection:
        assert connection.execute("SELECT count(*) FROM results WHERE run_id = %s", [run_id]).fetchone() == (1,)
