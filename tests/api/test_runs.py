import json

import pytest

import mirab
from tests.support import service
from tests.support.service import ENDLESS, ROOT, flood_case, town_case
from tests.support.stack import on_both_stacks

pytestmark = on_both_stacks


def test_a_run_is_queued_and_ends_in_a_result(api):
    system = api.add_system(town_case())
    answer = api.post("/runs", json={"system_id": system, "algorithm": "exact"})
    assert (answer.status_code, answer.json()["status"]) == (202, "queued")
    run_id = answer.json()["id"]
    assert api.result(run_id)["supply"]["town"] == pytest.approx([15.5, 15.5])

    run = api.read(f"/runs/{run_id}")
    assert run["objective"] == pytest.approx(480.5)
    assert (run["version"], run["progress"]["fraction"], run["error"]) == (mirab.__version__, 1, None)
    assert run["created_at"] <= run["started_at"] <= run["finished_at"]
    assert api.read(f"/runs/{run_id}/case") == api.read(f"/systems/{system}/case")
    assert api.read("/runs", system_id=system)["items"] == [run]
    assert api.read("/runs", system_id=system, status="failed")["items"] == []


def test_a_seed_gives_one_result_from_python_the_command_line_and_the_api(api):
    path = ROOT / "data/karkheh/synthetic.json"
    in_python = mirab.optimize(mirab.load_case(path), seed=7, evaluations=2000).model_dump(mode="json")
    printed = json.loads(service.mirab("run", path, "--seed", 7, "--evaluations", 2000, "--json").stdout)
    served = api.result(api.submit(api.system_id("Karkheh"), seed=7, evaluations=2000))
    for result in (in_python, printed, served):
        del result["seconds"]
    assert in_python == printed == served
    assert (served["seed"], served["evaluations"]) == (7, 2000)


def test_a_running_search_shows_progress_and_can_be_cancelled(api):
    run_id = api.submit(api.system_id("Karkheh"), evaluations=ENDLESS)
    progress = api.searching(run_id)["progress"]
    assert progress["message"] == "Planning"
    assert progress["bound"] == pytest.approx(393_422.31)
    assert api.get(f"/runs/{run_id}/result").status_code == 409

    assert api.post(f"/runs/{run_id}/cancel").json()["status"] == "cancelled"
    assert "cancelled" in api.get(f"/runs/{run_id}/result").json()["detail"]


def test_cancelling_a_finished_run_changes_nothing(api):
    run = api.finish(api.submit(api.add_system(town_case()), algorithm="sop"))
    assert api.post(f"/runs/{run['id']}/cancel").json() == run


def test_a_limit_that_cannot_hold_fails_the_run_and_says_why(api):
    run = api.finish(api.submit(api.add_system(flood_case())))
    assert (run["status"], run["attempt"]) == ("failed", 1)
    assert "reservoir 'lake' overflows by 81 MCM in 2001-02" in run["error"]


@pytest.mark.parametrize(
    ("settings", "field", "words"),
    [
        ({"algorithm": "uacr"}, "algorithm", "Did you mean 'uacor'"),
        ({"seed": -1}, "seed", "greater than or equal to 0"),
        ({"evaluations": 0}, "evaluations", "greater than or equal to 1"),
        ({"sead": 1}, "sead", "sead"),
        ({"system_id": 999}, "system_id", "There is no system 999"),
    ],
)
def test_a_faulty_order_names_its_field_and_queues_nothing(api, settings, field, words):
    before = api.read("/runs")["total"]
    answer = api.post("/runs", json={"system_id": 1} | settings)
    assert answer.status_code == 422
    (fault,) = answer.json()["detail"]
    assert fault["loc"] == ["body", field]
    assert words in fault["msg"]
    assert api.read("/runs")["total"] == before


def test_a_repeated_submit_with_its_key_gets_the_same_run(api):
    def send(key, seed):
        order = {"system_id": 2, "algorithm": "exact", "seed": seed}
        return api.post("/runs", json=order, headers={"Idempotency-Key": key})

    first, again, other = send("a", 1), send("a", 1), send("b", 1)
    assert again.status_code == 202
    assert first.json()["id"] == again.json()["id"] != other.json()["id"]
    assert send("a", 2).status_code == 409
