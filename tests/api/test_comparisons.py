import csv
import io
import json

import pytest

import mirab
from tests.support import service
from tests.support.problems import solve
from tests.support.service import ENDLESS, flood_case, town_case
from tests.support.stack import on_both_stacks

pytestmark = on_both_stacks


def table(api, path):
    return list(csv.DictReader(io.StringIO(api.get(path).content.decode("utf-8-sig"))))


def without_times(report):
    return [row | {"seconds": 0} for row in report["rows"]], report["ranking"]


def test_a_comparison_equals_single_runs_and_the_command_s(api, tmp_path):
    algorithms = ["de", {"algorithm": "ga", "settings": {"mutation": 0.5}}]
    terms = {"seeds": 3, "evaluations": 500, "dimensions": 4}
    comparison = api.compare(
        system_ids=[api.add_system(town_case())], problems=["caco/sphere"], algorithms=algorithms, **terms
    )
    assert api.comparison(comparison).items() >= {"status": "succeeded", "trials": 12, "succeeded": 12}.items()

    trials = {(t["subject"], t["algorithm"], t["seed"]): t for t in table(api, f"/comparisons/{comparison}/trials.csv")}
    assert float(trials["Town", "de", "2"]["value"]) == mirab.optimize(town_case(), "de", 2, 500).objective
    alone = solve("caco/sphere", "ga", 500, seed=3, dimensions=4, mutation=0.5)
    assert float(trials["caco/sphere", "ga (mutation=0.5)", "3"]["value"]) == alone.value

    (tmp_path / "town.json").write_text(json.dumps(town_case()))
    flags = [f"--{name}={value}" for name, value in terms.items()]
    done = service.mirab(
        "compare", tmp_path / "town.json", "caco/sphere", "-a", "de", "-a", "ga:mutation=0.5", *flags, "--json"
    )
    assert without_times(json.loads(done.stdout)) == without_times(api.read(f"/comparisons/{comparison}/result"))
    assert len(table(api, f"/comparisons/{comparison}/result.csv")) == 4
    assert api.read("/runs")["total"] == 0


def test_searches_that_all_reach_the_optimum_are_tied(api):
    order = {"system_ids": [api.system_id("Dez")], "algorithms": ["uacor", "random", "exact"], "evaluations": 2000}
    comparison = api.compare(**order, seeds=3)
    assert api.comparison(comparison)["succeeded"] == 9
    report = api.read(f"/comparisons/{comparison}/result")
    assert [row["gap"] for row in report["rows"]] == [0, 0, 0]
    assert (report["ranking"]["all_tied"], report["ranking"]["p"]) == (True, 1)


def test_it_outlives_a_killed_server_and_resumes_after_a_cancel(server):
    order = {"problems": ["caco/rastrigin"], "algorithms": ["de", "pso"], "seeds": 15, "evaluations": 300_000}
    comparison = server.api.compare(**order)
    server.api.comparison(comparison, lambda found: found["succeeded"])
    stopped = server.api.post(f"/comparisons/{comparison}/cancel").json()
    assert (stopped["status"], stopped["succeeded"] < 30) == ("cancelled", True)
    kept = table(server.api, f"/comparisons/{comparison}/trials.csv")
    server.api.post(f"/comparisons/{comparison}/resume").raise_for_status()
    server.kill()
    server.start()
    assert server.api.comparison(comparison)["succeeded"] == 30
    trials = table(server.api, f"/comparisons/{comparison}/trials.csv")
    assert len({(trial["algorithm"], trial["seed"]) for trial in trials}) == 30
    assert all(trial in trials for trial in kept)


def test_failed_trials_say_why_and_the_rest_stand(api):
    systems = [api.add_system(flood_case()), api.add_system(town_case())]
    ended = api.comparison(api.compare(system_ids=systems, algorithms=["exact", "sop"], seeds=1))
    assert (ended["status"], ended["succeeded"], ended["subjects"]) == ("failed", 2, ["Town", "Town (2)"])
    assert "overflows" in ended["errors"][0]


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"problems": []}, ["problems"], "nothing to compare on"),
        ({"problems": ["caco/spere"]}, ["problems"], "Did you mean 'caco/sphere'"),
        ({"problems": ["cec05"], "dimensions": 20}, ["dimensions"], "2, 10, 30 or 50"),
        ({"system_ids": [9999]}, ["system_ids"], "no system 9999"),
        ({"algorithms": ["exact"]}, ["algorithms", 0], "plans systems only"),
        ({"algorithms": ["de", "de"]}, ["algorithms", 1], "there twice"),
        (
            {"algorithms": [{"algorithm": "de", "settings": {"scale": 3}}]},
            ["algorithms", 0, "settings", "scale"],
            "'scale' is 3",
        ),
        ({"problems": ["cec05"], "seeds": 1000}, ["seeds"], "MIRAB_MAX_QUEUED_TRIALS"),
    ],
)
def test_a_faulty_order_names_its_field_and_stores_nothing(api, changes, field, words):
    before = api.read("/comparisons")["total"]
    [fault] = api.post("/comparisons", json={"problems": ["caco"], "algorithms": ["de"]} | changes).json()["detail"]
    assert (fault["loc"], words in fault["msg"]) == (["body", *field], True)
    assert api.read("/comparisons")["total"] == before


def test_a_run_takes_the_settings_that_the_api_publishes(api):
    published = next(each for each in api.read("/algorithms")["items"] if each["name"] == "caco")["settings"]
    order = {"algorithm": "caco", "formulation": "direct", "evaluations": 300}
    result = api.result(api.submit(api.add_system(town_case()), **order, settings={"elitist": False}))
    assert result["settings"] == {each["name"]: each["default"] for each in published} | {"elitist": False}
    assert result["objective"] == mirab.optimize(town_case(), **order, settings={"elitist": False}).objective
    [fault] = api.post("/runs", json={"system_id": 1, "evaluations": ENDLESS, "settings": {"ants": -1}}).json()[
        "detail"
    ]
    assert fault["loc"] == ["body", "settings", "ants"]
