import json

import pytest

import mirab
from tests.support.service import ROOT, town_case
from tests.support.stack import on_both_stacks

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
