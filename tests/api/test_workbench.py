from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.service import ENDLESS, eventually, has_ended, town_case
from tests.support.stack import on_both_stacks

pytestmark = on_both_stacks


def wanting(demand):
    return town_case(tables={"demand": {"town": [demand, demand]}})


def test_saving_makes_a_version_and_old_runs_keep_theirs(api):
    system = api.add_system(town_case())
    old = api.submit(system, algorithm="exact")
    assert api.post(f"/systems/{system}/versions?base=1", json=town_case()).json()["version"] == 1
    assert api.post(f"/systems/{system}/versions?base=1", json=wanting(20.5)).json()["version"] == 2
    runs = [old, api.submit(system, algorithm="exact"), api.submit(system, algorithm="exact", system_version=1)]
    assert [api.result(run)["objective"] for run in runs] == pytest.approx([480.5, 50, 480.5])
    assert [api.read(f"/runs/{run}")["system_version"] for run in runs] == [1, 2, 1]
    assert api.read(f"/systems/{system}/case", version=1) == api.read(f"/runs/{old}/case")
    assert [each["changes"] for each in api.read(f"/systems/{system}/versions")["items"]] == [
        ["town: demand: 372 MCM a year → 246 MCM a year (−33.87%)"],
        [],
    ]
    assert api.read(f"/systems/{system}/versions", limit=1)["items"][0]["changes"]
    assert "no version 3" in api.post("/runs", json={"system_id": system, "system_version": 3}).text


def test_of_editors_who_save_at_once_only_one_succeeds(api):
    system = api.add_system(town_case())
    with ThreadPoolExecutor(6) as together:
        answers = list(
            together.map(lambda n: api.post(f"/systems/{system}/versions?base=1", json=wanting(n)), range(6))
        )
    statuses = [answer.status_code for answer in answers]
    assert sorted(statuses) == [201] + [409] * 5
    assert api.read(f"/systems/{system}/case")["tables"]["demand"]["town"] == [statuses.index(201)] * 2


def test_a_faulty_version_and_a_shipped_system_are_refused(api):
    system = api.add_system(town_case())
    assert api.post(f"/systems/{system}/versions?base=1", json=town_case(months=3)).status_code == 422
    assert api.read(f"/systems/{system}")["version"] == 1
    assert "Make a copy" in api.post("/systems/1/versions?base=1", json=town_case()).text
    assert api.delete("/systems/1").status_code == 409


def test_a_what_if_changes_one_run_and_is_labelled(api):
    system = api.add_system(town_case())
    run = api.submit(system, algorithm="exact", changes=[{"kind": "capacity", "element": "lake", "value": 22}])
    assert api.result(run)["objective"] == pytest.approx(800)
    [label] = api.read(f"/runs/{run}/summary")["labels"]
    assert label["note"] == "What if: lake holds 22 MCM in place of 40. It starts full."
    assert api.result(api.submit(system, algorithm="exact"))["objective"] == pytest.approx(480.5)
    refused = api.post("/runs", json={"system_id": system, "changes": [{"kind": "remove_dam", "element": "lak"}]})
    assert refused.json()["detail"][0]["loc"] == ["body", "changes", 0]
    assert "Did you mean 'lake'?" in refused.text


def test_runs_are_found_by_their_words_and_wildcards_are_text(api):
    system = api.add_system(town_case(name="Überlingen"))
    plain, odd = (api.submit(system, algorithm=a, name=n) for a, n in (("sop", "Dry year"), ("exact", "50%_ کرخه")))

    def found(**query):
        return [run["id"] for run in api.read("/runs", system_id=system, **query)["items"]]

    assert [found(search=words) for words in ("YEAR dry", "%", "کرخه", "überlingen", "wet")] == [
        [plain],
        [odd],
        [odd],
        [odd, plain],
        [],
    ]
    assert found(algorithm="sop") == [plain]
    api.patch(f"/runs/{plain}", json={"name": "Wet"}).raise_for_status()
    assert found(search="wet") == [plain]


def test_deleting_frees_what_a_run_held(api):
    system = api.add_system(town_case())
    dataset = api.add_dataset(system, "demand", "month,MCM\n2001-01,5\n2001-02,5\n")
    base, twin = (api.submit(system, algorithm="sop", datasets=[{"dataset": dataset}]) for _ in range(2))
    child, study = api.submit(system, algorithm="sop", based_on=base), api.study("values", system_id=system)
    comparison = api.compare(system_ids=[system], algorithms=["sop", "exact"], seeds=1)
    assert "still has 3 runs, 1 study, 2 comparison trials and 1 dataset" in api.delete(f"/systems/{system}").text
    assert api.delete(f"/runs/{base}").status_code == 204
    assert (api.get(f"/runs/{base}").status_code, api.read(f"/runs/{child}")["based_on"]) == (404, None)
    assert api.result(twin)["supply"] == {"town": [5, 5]}
    rest = (
        f"/runs/{twin}",
        f"/runs/{child}",
        f"/studies/{study}",
        f"/comparisons/{comparison}",
        f"/datasets/{dataset}",
        f"/systems/{system}",
    )
    assert [api.delete(path).status_code for path in rest] == [204] * 6


def test_deleting_a_run_that_is_under_way_stops_it(stack, api):
    run = api.submit(1, evaluations=ENDLESS)
    api.searching(run)
    solvers = stack.solvers()
    api.delete(f"/runs/{run}").raise_for_status()
    eventually(lambda: any(map(has_ended, solvers)))
    assert api.result(api.submit(api.add_system(town_case()), algorithm="exact"))["objective"] == pytest.approx(480.5)
