import json

import pytest

from mirab.files.shipped import load_shipped
from tests.support.reading import Reading
from tests.support.service import ENDLESS, eventually, mirab
from tests.support.stack import on_both_stacks

STORAGES = {"sazbon": 900, "mashoureh": 400, "karkheh": 2000}
STUDIES = [
    ("rule", "dez/synthetic", {"train_until": "2004-03", "evaluations": 500, "seed": 2}, []),
    (
        "outlook",
        "karkheh/synthetic",
        {"month": "2026-12", "storages": STORAGES},
        [f"--storage={k}={v}" for k, v in STORAGES.items()],
    ),
    ("stress", "karkheh/synthetic", {"years": 20}, []),
    ("yield", "dez/synthetic", {"capacity": 900}, []),
    ("tradeoff", "dez/hydropower", {"points": 3}, []),
    ("values", "dez/synthetic", {}, []),
]


@on_both_stacks
@pytest.mark.parametrize(("kind", "name", "order", "flags"), STUDIES)
def test_each_kind_gives_the_same_as_its_command(api, kind, name, order, flags):
    study = api.study(kind, system_id=api.system_id(load_shipped(name).name), **order)
    flags = flags + [f"--{key.replace('_', '-')}={value}" for key, value in order.items() if key != "storages"]
    ours, theirs = api.read(f"/studies/{study}/result"), json.loads(mirab(kind, name, *flags, "--json").stdout)
    for plan in (*ours["plans"].values(), *theirs["plans"].values()):
        plan["seconds"] = 0
    assert ours == theirs
    assert "Synthetic inflow" in [label["text"] for label in api.read(f"/studies/{study}/report")["labels"]]
    assert all(api.read(f"/studies/{study}/plans/{plan}")["sections"] for plan in ours["plans"])
    assert api.read("/studies", kind=kind)["items"][0]["id"] == study
    assert (api.read("/runs")["total"], api.get(f"/runs/{study}/result").status_code) == (0, 404)


@on_both_stacks
def test_an_impossible_request_is_refused_at_once_and_a_long_one_can_be_cancelled(api):
    [fault] = api.post("/studies/rule", json={"system_id": 2, "train_until": "2006-01"}).json()["detail"]
    assert (fault["loc"], "validate" in fault["msg"]) == (["body", "train_until"], True)
    study = api.post("/studies/rule", json={"system_id": 2, "train_until": "2004-03", "evaluations": ENDLESS}).json()[
        "id"
    ]
    eventually(lambda: api.read(f"/studies/{study}")["progress"]["evaluations"])
    assert api.post(f"/studies/{study}/cancel").json()["status"] == "cancelled"
    assert api.get(f"/studies/{study}/report").status_code == 409


@on_both_stacks
def test_synthetic_inflows_are_labelled_and_read_back(api):
    study = api.study("stress", system_id=1, years=20)
    content = api.get(f"/studies/{study}/inflows.csv").content
    assert "Synthetic inflow" in content.decode().splitlines()[0]
    made = api.read(f"/studies/{study}/result")["synthetic_inflow"]
    assert [series.values for series in Reading(content).found] == list(made.values())


def test_a_saved_rule_serves_the_other_commands(tmp_path):
    rule, traces = tmp_path / "rule.json", tmp_path / "traces.csv"
    fitted = mirab("rule", "dez/synthetic", "--train-until=2004-03", "--evaluations=2000", "--output", rule)
    assert all(words in fitted.stdout for words in ("Standard policy", "Hedging trigger", "Synthetic inflow"))
    traces.write_text("month,wet,dry\n2026-07,300,100\n2026-08,300,100\n")
    today = ("--month=2026-07", "--storage=dez=1500", "--horizon=2", "--traces", traces, "--unit=MCM", "--json")
    hedged, plain = (
        json.loads(mirab("outlook", "dez/synthetic", *today, *flags).stdout) for flags in (["--rule", rule], [])
    )
    assert (hedged["traces"], hedged["advice"]["inflow"]) == (2, {"dez_inflow": 200})
    assert hedged["advice"]["supply"]["irrigation"] < plain["advice"]["supply"]["irrigation"]
    refused = mirab("outlook", "dez/synthetic", "--month=2026-12", "--storage=dez=9000")
    assert (refused.returncode, "above its capacity" in refused.stderr) == (2, True)
