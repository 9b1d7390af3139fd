import json

import pytest

import mirab
from mirab.files.shipped import load_shipped
from mirab.optimizers.methods import METHODS
from tests.support.cases import case, lake
from tests.support.daily import US_UNITS, stepped
from tests.support.service import ROOT, town_case
from tests.support.stack import on_both_stacks
from tests.support.tables import lines

pytestmark = on_both_stacks


def test_the_shipped_systems_are_loaded_and_labelled(api):
    karkheh, dez, *_ = api.read("/systems")["items"]
    assert (karkheh["name"], karkheh["start"], karkheh["end"]) == ("Karkheh", "1954-09", "2001-08")
    assert dez["name"] == "Dez"
    assert "Synthetic inflow" in [label["text"] for label in karkheh["sources"]]


def test_a_system_comes_back_from_the_database_as_it_went_in(api):
    case = mirab.load_case(ROOT / "data/karkheh/synthetic.json").document() | {"name": 'سد کرخه <b>&"=1+1'}
    answer = api.post("/systems", json=case)
    assert answer.status_code == 201
    assert api.read(f"/systems/{answer.json()['id']}/case") == case


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_is_read_however_it_was_saved(api, encoding):
    body = json.dumps(town_case(name="Zürich"), ensure_ascii=False).encode(encoding)
    assert api.post("/systems", content=body).json()["name"] == "Zürich"


LAKE = town_case()["reservoirs"][0]


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"tables": {"demand": {"town": [31, None]}}}, ["tables", "demand", "town", 1], ["town", "2001-02", "Fill"]),
        ({"tables": {"demand": {"town": [float("nan"), 1]}}}, ["tables", "demand", "town", 0], ["2001-01", "gap"]),
        ({"months": 3}, ["tables", "demand", "town"], ["town", "2001-03"]),
        ({"tables": {"demand": "demand.csv"}}, ["tables", "demand"], ["path", "inline"]),
        ({"reservoirs": [LAKE | {"initial_storage": 41}]}, ["reservoirs", 0, "initial_storage"], ["lake", "Lower"]),
        ({"reservoirs": [LAKE | {"to": "lake"}]}, ["reservoirs", 0, "to"], ["loop", "lake"]),
        ({"reservoirs": [LAKE | {"min_flw": 1}]}, ["reservoirs", 0, "min_flw"], ["Did you mean 'min_flow'"]),
        ({"name": "a\0b"}, ["name"], ["control character"]),
    ],
)
def test_a_faulty_case_gets_one_message_and_is_not_stored(api, changes, field, words):
    before = api.read("/systems")["total"]
    answer = api.post("/systems", content=json.dumps(town_case(**changes)))
    assert answer.status_code == 422
    (fault,) = answer.json()["detail"]
    assert fault["loc"] == ["body", *field]
    assert all(word in fault["msg"] for word in words), fault["msg"]
    assert api.read("/systems")["total"] == before


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"null", b"\xff\xfe\x00", b'{"\\ud800": 1}', b"[" * 100_000])
def test_a_body_that_is_no_case_gets_422(api, body):
    assert api.post("/systems", content=body).status_code == 422


def test_lists_are_paged(api):
    everything = api.read("/systems")
    page = api.read("/systems", limit=2, offset=1)
    assert page["items"] == everything["items"][1:3]
    assert page["total"] == len(everything["items"])
    assert api.get("/systems?limit=0").status_code == 422


@pytest.mark.parametrize("path", ["/systems/999", "/systems/nope", f"/runs/{10**30}", "/runs/-1/result"])
def test_an_unknown_id_gets_404(api, path):
    answer = api.get(path)
    assert answer.status_code == 404
    assert answer.json()["detail"].startswith("There is no")


@pytest.fixture
def example(api):
    return api.system_id("Corvane Valley")


def refusal(answer):
    assert answer.status_code == 422, answer.text
    [fault] = answer.json()["detail"]
    return fault["loc"][1:], fault["msg"]


def test_a_system_says_what_it_is_and_what_takes_it(api, example):
    daily, karkheh = api.read(f"/systems/{example}"), api.read("/systems/1")
    time = {"format": 2, "step": "day", "steps": 1461, "start": "2001-10-01", "end": "2005-09-30", "months": 48}
    assert daily.items() >= (time | {"link_count": 2}).items()
    assert daily["algorithms"] == {"exact": [], "sop": []} | {name: ["windows"] for name in METHODS}
    assert ("windows" in daily["refusals"], "priorities" in daily["refusals"]["direct"]) == (False, True)
    assert daily["units"] == US_UNITS | {"volume_label": "TAF", "flow_label": "cfs"}
    assert ("stress" in daily["studies"], "steps other than months" in daily["refusals"]["stress"]) == (False, True)
    assert karkheh.items() >= {"format": 1, "step": "month", "steps": 564, "months": 564, "refusals": {}}.items()
    assert (karkheh["algorithms"]["uacor"], len(karkheh["studies"])) == (["windows", "direct"], 6)


def test_the_daily_example_rations_by_priority_uses_its_links_and_holds_most_of_its_flood(api, example):
    result, cfs = api.result(api.submit(example, algorithm="sop")), 0.0024465755455488
    assert (result["bound"], result["bound_by_priority"]["1"]) == pytest.approx((13.338, 0), abs=1e-3)
    assert [max(result["link_flow"][link]) / cfs for link in ("canal", "wells")] == pytest.approx([750, 60])
    assert 0 < result["by_priority"]["1"] < result["by_priority"]["2"] / 5
    # Without the reservoir, 162 MCM would be above the channel's capacity.
    assert (result["min_flow_shortfall"], 0 < result["flood_excess"] < 20) == (0, True)


def test_a_case_comes_back_whole_from_its_versions_and_its_runs(api):
    first = load_shipped("corvane/daily").document()
    first["reservoirs"][0] |= {
        "level": [[0, 500]],
        "plant": {"capacity_mw": 9, "efficiency": 1, "tailwater": 0, "plant_factor": 1},
    }
    second = first | {"tables": first["tables"] | {"price": {"corvane": 40}}}
    system = api.add_system(first)
    api.post(f"/systems/{system}/versions?base=1", json=second).raise_for_status()
    assert [api.read(f"/systems/{system}/case", version=number) for number in (1, 2)] == [first, second]
    used = api.read(f"/runs/{api.submit(system, algorithm='exact', steps=3)}/case")
    assert (used["links"], used["tables"]["price"]) == (second["links"], {"corvane": 40})


def test_what_does_not_take_the_system_is_refused_at_once(api, example):
    field, words = refusal(api.post("/runs", json={"system_id": example, "formulation": "direct"}))
    assert (field, "priorities" in words, "'windows'" in words) == (["formulation"], True, True)
    entries = ["de", {"algorithm": "de", "formulation": "direct"}]
    field, words = refusal(api.post("/comparisons", json={"system_ids": [1, example], "algorithms": entries}))
    assert (field, words.startswith("Corvane Valley: The formulation 'direct'")) == (
        ["algorithms", 1, "formulation"],
        True,
    )
    assert "does not take" in refusal(api.post("/studies/stress", json={"system_id": example}))[1]


def test_the_default_search_and_random_search_plan_the_daily_example(api, example):
    for order, name in (({}, "uacor"), ({"algorithm": "random"}, "random")):
        result = api.result(api.submit(example, start="2004-06-01", steps=120, **order))
        assert (result["algorithm"], result["formulation"], result["gap"]) == (name, "windows", 0)
    assert result["settings"] == {}
    order = {"system_id": example, "algorithm": "random", "settings": {"ants": 4}}
    field, words = refusal(api.post("/runs", json=order))
    assert (field[0], "no settings" in words) == ("settings", True)


def test_a_run_takes_days_a_dataset_and_a_change_in_the_system_s_units(api):
    system = api.add_system(stepped(steps=90, units=US_UNITS, demand={"lake": [80] * 12}, lakes=[lake(max_storage=0)]))
    dataset = api.add_dataset(system, "inflow", lines("month,Q (cfs)", "2001-01,100", "2001-02,50"))
    order = {"datasets": [{"dataset": dataset}], "changes": [{"kind": "min_flow", "element": "lake", "value": 30}]}
    run = api.submit(system, algorithm="exact", start="2001-01-31", steps=2, **order)
    result = api.result(run)
    assert (result["steps"], "months" in result) == (["2001-01-31", "2001-02-01"], False)
    assert result["supply"]["lake"] == pytest.approx([70 * 0.00244657555, 20 * 0.00244657555], rel=1e-5)
    assert api.read(f"/runs/{run}").items() >= {"start": "2001-01-31", "steps": 2, "months": None}.items()
    assert "inflow is given for each month, and is spread evenly" in result["warnings"][0]


@pytest.mark.parametrize("name", ["dataset", "file"])
def test_an_id_is_not_taken_for_a_dataset_or_a_file(api, name):
    tables = {"inflow": {name: 1}}
    document = json.dumps(stepped(inflows=[{"id": name, "to": "lake"}], tables=tables))
    system = api.post("/systems/files", files=[("files", ("case.json", document))]).raise_for_status().json()["id"]
    assert api.read(f"/systems/{system}/case")["tables"]["inflow"] == {name: 1}


def test_one_dated_year_is_not_repeated(api):
    rows = lines(
        "month,lake (MCM)", *(f"{2001 + (month < 10)}-{month:02d},{month}" for month in (10, 11, 12, *range(1, 10)))
    )
    document = case(inflow=[0] * 12, start="2001-10", tables={"inflow": "year.csv"})
    files = [("files", ("case.json", json.dumps(document))), ("files", ("year.csv", rows))]
    from_file = api.post("/systems/files", files=files).json()["id"]
    dataset = api.add_dataset(from_file, "inflow", rows)
    for system in (from_file, api.add_system(document | {"tables": {"inflow": {"dataset": dataset}}})):
        field, words = refusal(api.post("/runs", json={"system_id": system, "start": "2015-10", "months": 12}))
        assert (field, "in 2015-10. Choose a period within 2001-10 to 2002-09" in words) == (["start"], True)
        run = api.submit(system, algorithm="exact", start="2001-12", months=2)
        assert api.read(f"/runs/{run}/case")["tables"]["inflow"] == {"lake": [12, 1]}
