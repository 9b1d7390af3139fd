"""What holds for embedded workers and for Celery's alike. Each stack has one worker with one slot."""

import pytest

from tests.support.service import ENDLESS, eventually, has_ended, town_case
from tests.support.stack import on_both_stacks

pytestmark = on_both_stacks


@pytest.fixture
def endless(api):
    run_id = api.submit(api.system_id("Karkheh"), evaluations=ENDLESS)
    api.searching(run_id)
    yield run_id
    api.post(f"/runs/{run_id}/cancel")


def test_cancelling_ends_the_solver_and_a_cancelled_run_never_starts(stack, api, endless):
    waiting = api.submit(api.system_id("Karkheh"), evaluations=ENDLESS)
    last = api.submit(api.add_system(town_case()), algorithm="exact")
    (solver,) = stack.solvers()
    for run_id in (waiting, endless):
        api.post(f"/runs/{run_id}/cancel")
    assert api.result(last)["objective"] == pytest.approx(480.5)
    assert has_ended(solver)
    assert api.read(f"/runs/{waiting}")["attempt"] == 0


def test_a_run_that_crashes_each_time_fails_and_says_why(stack, api, endless):
    for attempt in (1, 2, 3):
        api.searching(endless, attempt)
        for solver in stack.solvers():
            solver.kill()
    run = api.finish(endless)
    assert (run["status"], run["attempt"]) == ("failed", 3)
    assert "lost 3 times" in run["error"]


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_run_outlives_its_worker_and_no_process_does(stack, api, endless, ending):
    (worker,), solvers = stack.workers, stack.solvers()
    getattr(worker, ending)()
    eventually(lambda: all(map(has_ended, solvers)))
    worker.start()
    assert api.searching(endless, attempt=2)["status"] == "running"


def test_the_log_follows_a_run_by_its_id(stack, api):
    run_id = api.submit(api.add_system(town_case()), algorithm="exact")

    def messages():
        entries = [entry for process in {stack.server, *stack.workers} for entry in process.log_entries()]
        return {entry["message"] for entry in entries if entry.get("run_id") == run_id}

    eventually(lambda: f"Run {run_id} succeeded" in messages())
    assert messages() == {f"Run {run_id} {event}" for event in ("was submitted", "started", "succeeded")}
