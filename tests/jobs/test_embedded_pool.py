import pytest

from tests.support.service import ENDLESS, Server, eventually, has_ended, town_case


@pytest.fixture
def server(tmp_path, compiled):
    with Server(tmp_path, MIRAB_WORKERS="1") as running:
        yield running


def test_cancelling_frees_the_worker_and_a_cancelled_run_never_starts(api):
    karkheh = api.system_id("Karkheh")
    running, waiting = (api.submit(karkheh, evaluations=ENDLESS) for _ in range(2))
    last = api.submit(api.add_system(town_case()), algorithm="exact")
    api.searching(running)
    for run_id in (waiting, running):
        api.post(f"/runs/{run_id}/cancel")
    assert api.result(last)["objective"] == pytest.approx(480.5)
    assert api.read(f"/runs/{waiting}")["attempt"] == 0


def test_a_run_whose_solver_crashes_each_time_fails_and_says_why(server, api):
    run_id = api.submit(api.system_id("Karkheh"), evaluations=ENDLESS)
    for attempt in (1, 2, 3):
        api.searching(run_id, attempt)
        for solver in server.solvers():
            solver.kill()
    run = api.finish(run_id)
    assert run["status"] == "failed"
    assert "lost 3 times" in run["error"]


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_run_outlives_its_server_and_no_process_does(server, ending):
    systems = server.api.read("/systems")["items"]
    run_id = server.api.submit(systems[0]["id"], evaluations=ENDLESS)
    server.api.searching(run_id)
    solvers = server.solvers()
    getattr(server, ending)()
    eventually(lambda: all(map(has_ended, solvers)))

    server.start()
    assert server.api.searching(run_id, attempt=2)["status"] == "running"
    assert server.api.read("/systems")["items"] == systems
