"""The release's database, its backup, and its answers about them. Run by make_fixtures.py. The data is synthetic."""

import base64
import gzip
import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np

from tests.support import service
from tests.support.service import ENDLESS, PASSWORD, Server, flood_case, mirab, town_case

# A worker signs with the name of its host.
service.MIRAB[2:] = ["-c", "import socket; socket.gethostname = lambda: 'server'; import mirab.cli; mirab.cli.main()"]

ROLES = ("admin", "engineer", "viewer")
RULE = {
    "rationing": [{"demands": ["farms"], "reservoirs": ["upper", "lower"], "trigger": 90, "cut": 0.3}],
    "reservoirs": {"upper": {"reserve": 20, "top": [100] * 6 + [115] * 6, "release": 2, "share": 2}},
}


def river(seed, months, mean):
    season = 1 + 0.8 * np.sin(2 * np.pi * np.arange(months) / 12)
    return (mean * season * np.random.default_rng(seed).lognormal(-0.1, 0.45, months)).round(1).tolist()


def valley(**changes):
    """It has every field of a case."""
    upper = {"id": "upper", "name": "Upper lake", "to": "weir", "min_storage": 10, "initial_storage": 80}
    upper |= {
        "max_storage": [110] * 3 + [120] * 9,
        "final_storage": 20,
        "max_release": 60,
        "area": [[0, 1], [120, 6]],
        "level": [[0, 100], [40, 130], [120, 150]],
        "plant": {"capacity_mw": 6, "efficiency": 0.9, "tailwater": 90, "plant_factor": 0.8},
    }
    lower = {"id": "lower", "min_storage": 5, "max_storage": 60, "initial_storage": 30, "min_flow": 1}
    lower |= {"spill": False, "min_release": 0.1, "max_release": 200}
    return {
        "name": "Valley",
        "description": "Two lakes and a weir.",
        "start": "2001-01",
        "months": 120,
        "reservoirs": [upper, lower],
        "junctions": [{"id": "weir", "to": "lower", "min_flow": 2}],
        "inflows": [{"id": "river", "to": "upper"}, {"id": "brook", "to": "weir"}],
        "demands": [
            {"id": "town", "from": "upper", "weight": 3, "return_to": "weir", "return_fraction": 0.4},
            {"id": "farms", "name": "=Farms, east", "from": "lower"},
        ],
        "tables": {
            "inflow": {"river": river(1, 120, 20), "brook": river(2, 120, 4)},
            "evaporation": {"upper": [0.02, 0.03, 0.06, 0.1, 0.15, 0.2, 0.22, 0.2, 0.14, 0.08, 0.03, -0.01]},
            "demand": {"town": [8] * 12, "farms": [0, 0, 5, 15, 30, 40, 45, 40, 25, 8, 0, 0]},
            "benefit": {"upper": [1, 1, 1, 1, 2, 2, 3, 3, 2, 1, 1, 1]},
        },
        "provenance": [{"status": "synthetic", "covers": ["inflow", "demand"], "note": "Made up."}],
    } | changes


def persian():
    return {
        "name": "سد آزمایشی 'O\\N' %s",
        "calendar": "solar_hijri",
        "start": "1380-07",
        "months": 24,
        "objective": "squared_deviation",
        "reservoirs": [{"id": "lake", "name": "سد", "min_storage": 5, "max_storage": 50, "initial_storage": "cyclic"}],
        "inflows": [{"id": "river", "to": "lake"}],
        "demands": [{"id": "town", "from": "lake"}],
        "tables": {"inflow": {"river": river(3, 24, 10)}, "demand": {"town": [11] * 12}},
    }


def sent(response):
    assert response.is_success, response.text
    return response.json()["id"]


def dated(year, values, gaps=()):
    rows = [f"{year + n // 12}-{n % 12 + 1:02},{'' if n in gaps else value}\n" for n, value in enumerate(values)]
    return "month,river (MCM)\n" + "".join(rows)


def add_datasets(admin, system):
    def add(table, content, **fields):
        return sent(admin.upload("/datasets", content, system_id=system, table=table, **fields))

    column = {"series": {"river": "river"}}
    first = dated(2001, river(4, 24, 18), gaps=(7, 8))
    flows = add(
        "inflow", first, file_name="gauge.csv", options=column, name="Gauge", status="synthetic", note="Made up."
    )
    later, mended = dated(2003, river(5, 12, 18)).encode("utf-16"), dated(2001, [25.5, 31.5])
    sent(admin.upload(f"/datasets/{flows}/versions", later, "2003.csv", column | {"fill": "linear"}))
    sent(admin.upload(f"/datasets/{flows}/versions", mended, "mended.csv", column | {"replace": True}, note="Mended."))
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    year = "month;town\n" + "".join(f"{month};{7 + n % 3},5\n" for n, month in enumerate(months))
    demand = add("demand", year, file_name="town.csv", options={"unit": "MCM"}, status="assumed")
    days = np.arange("2001-01-01", "2002-01-01", dtype="datetime64[D]")
    pan = "date,upper\n" + "".join(f"{day},{1 + n // 30 % 6}\n" for n, day in enumerate(days))
    depth = add("evaporation", pan, file_name="pan.csv", options={"unit": "mm", "mean_year": True}, status="synthetic")
    spare = dated(1990, river(6, 24, 3), gaps=(14,))
    options = {"series": {"brook": "river"}, "fill": "monthly_mean"}
    add("inflow", spare, options=options, name="Never used", status="synthetic")
    return flows, demand, depth


def fill(server):
    """Everything that needs a worker. It leaves a run under way."""
    admin, engineer, _ = clients = [server.add_user(role, role) for role in ROLES]
    for name in ("viewer", "nobody"):
        assert server.client().post("/auth/sign-in", json={"name": name, "password": "wrong"}).status_code == 401

    system = engineer.add_system(valley(description="A first draft.", months=60))
    sent(admin.post(f"/systems/{system}/versions?base=1", json=valley(objective="benefit")))
    sent(engineer.post(f"/systems/{system}/versions?base=2", json=valley()))
    town, flood, solar = (engineer.add_system(case) for case in (town_case(), flood_case(), persian()))
    power = admin.add_system(valley(name="Valley, for power", months=12, objective="power_deficit"))
    flows, demand, depth = add_datasets(admin, system)
    from_dataset = town_case(name="Town, from a dataset", tables={"demand": {"dataset": demand}})
    engineer.add_system(from_dataset)

    short = {"start": "2001-01", "months": 24}
    base = engineer.submit(system, algorithm="exact", name="Base", **short)
    changes = [
        {"kind": "inflow", "factor": 0.8},
        {"kind": "demand", "factor": 1.1, "element": "town"},
        {"kind": "capacity", "element": "upper", "value": 100},
        {"kind": "min_flow", "element": "weir", "value": 3},
        {"kind": "remove_dam", "element": "lower"},
    ]
    datasets = [{"dataset": flows, "version": 2}, {"dataset": demand}, {"dataset": depth}]
    what_if = {"system_id": system, "algorithm": "exact", "name": "Drier", "based_on": base, "changes": changes}
    keyed = {
        "/runs": what_if | {"datasets": datasets, "start": "2001-04", "months": 30},
        "/studies/yield": {"system_id": system, "reservoir": "upper", "target": 15, "reliability": 0.9},
    }
    keyed = [{"path": path, "key": f"key of {path}", "order": order} for path, order in keyed.items()]
    for each in keyed:
        each["id"] = sent(engineer.post(each["path"], json=each["order"], headers={"Idempotency-Key": each["key"]}))
    # A gap in the ids, which must not be handed out again.
    engineer.delete(f"/runs/{engineer.submit(town, algorithm='exact')}").raise_for_status()
    for run in [
        engineer.submit(system, algorithm="sop", system_version=1, **short),
        engineer.submit(system, algorithm="exact", system_version=2, **short),
        engineer.submit(system, seed=2, evaluations=3000, **short),
        engineer.submit(town, algorithm="de", formulation="direct", settings={"population": 10}, evaluations=500),
        engineer.submit(solar, algorithm="exact", name="آزمایش"),
        admin.submit(power, algorithm="exact"),
        admin.submit(admin.system_id("Dez"), algorithm="exact"),
    ]:
        admin.result(run)
    assert admin.finish(engineer.submit(flood, algorithm="exact"))["status"] == "failed"

    engineer.study("rule", system_id=system, months=48, train_until="2003-12", rule=RULE, evaluations=500)
    engineer.study("rule", system_id=system, rule=RULE, changes=changes[:1], datasets=[{"dataset": flows}], **short)
    outlook = {"system_id": system, "month": "2011-03", "storages": {"upper": 60, "lower": 20}, "horizon": 6}
    engineer.study("outlook", rule=RULE, **outlook)
    engineer.study("outlook", traces=[{"river": river(n, 6, 20), "brook": [2] * 6} for n in range(3)], **outlook)
    engineer.study("stress", system_id=system, rule=RULE, years=10, inflow_factors=[0.8, 1], demand_factors=[1, 1.2])
    engineer.study("tradeoff", system_id=system, points=3, months=12)
    engineer.study("values", system_id=system, **short)
    failing = sent(engineer.post("/studies/values", json={"system_id": flood}))

    terms = {"seeds": 2, "evaluations": 300, "dimensions": 2, "system_ids": [town], "problems": [a_problem(admin)]}
    entries = ["uacor", {"algorithm": "de", "formulation": "direct", "settings": {"population": 10}, "label": "Small"}]
    compared = engineer.compare(name="Two methods", algorithms=entries, tolerance=1e-9, **terms)
    assert admin.comparison(compared)["status"] == "succeeded"
    assert (
        admin.comparison(admin.compare(algorithms=["exact"], seeds=1, system_ids=[town, flood]))["status"] == "failed"
    )
    assert admin.read(f"/studies/{failing}")["status"] == "failed"

    karkheh = admin.system_id("Karkheh")
    cancelled = engineer.submit(karkheh, evaluations=ENDLESS)
    engineer.searching(cancelled)
    sent(engineer.post(f"/runs/{cancelled}/cancel"))
    running = engineer.submit(karkheh, evaluations=ENDLESS, name="Endless")
    engineer.searching(running)
    tokens = {role: client.headers["Authorization"].split()[1] for role, client in zip(ROLES, clients, strict=True)}
    ids = {"system": system, "town": town, "running": running}
    return {"password": PASSWORD, "tokens": tokens, "keyed": keyed, "ids": ids}


def a_problem(api):
    return next(each["name"] for each in api.read("/problems")["items"] if each["name"].endswith("/sphere"))


def leave_waiting(engineer, ids):
    """With no worker."""
    ids["queued_run"] = engineer.submit(ids["town"], algorithm="exact")
    ids["queued_study"] = sent(engineer.post("/studies/values", json={"system_id": ids["town"]}))
    study = sent(engineer.post("/studies/yield", json={"system_id": ids["system"]}))
    sent(engineer.post(f"/studies/{study}/cancel"))
    ids["cancelled_comparison"] = engineer.compare(algorithms=["exact", "sop"], seeds=1, system_ids=[ids["town"]])
    sent(engineer.post(f"/comparisons/{ids['cancelled_comparison']}/cancel"))


def routes(api):
    """The public ones, and those that serve people."""
    public = ["/users", "/tokens", "/auth/me", "/systems", "/datasets", "/runs", "/studies", "/comparisons"]
    public += ["/runs?status=failed", "/runs?algorithm=sop", "/runs?search=drier", "/runs?limit=2&offset=1"]
    public += ["/studies?kind=rule"]
    pages, succeeded = [], []

    def add(routes, path, *ends):
        routes += [f"{path}{end}" for end in ends]

    for system in api.read("/systems")["items"]:
        path = f"/systems/{system['id']}"
        add(public, path, *(f"/case?version={n + 1}" for n in range(system["version"])))
        if system["shipped"]:
            add(pages, path, "", "/versions", "/case", "/schematic")
        else:
            add(public, path, "", "/versions", "/case", "/rule")
            add(pages, path, "/schematic", "/charts", "/template")
            public += [f"/{kind}?system_id={system['id']}" for kind in ("runs", "studies", "datasets")]
    for dataset in api.read("/datasets")["items"]:
        public.append(path := f"/datasets/{dataset['id']}")
        for version in dataset["versions"]:
            add(public, f"{path}/versions/{version['version']}", "", "/original")
            add(pages, f"{path}/versions/{version['version']}", "/overview")
    for run in api.read("/runs")["items"]:
        add(public, path := f"/runs/{run['id']}", "", "/case", "/sources", "/result")
        if run["status"] == "succeeded":
            succeeded.append(run["id"])
            add(public, path, "/result.csv")
            add(pages, path, "/summary", "/explanation", "/charts", "/schematic", "/result.xlsx", "/report")
    first, second = sorted(succeeded)[:2]
    pages += [f"/runs/side-by-side?run={first}&run={second}"]
    add(pages, f"/runs/{second}", "/charts?view=annual", "/charts?view=duration")
    for study in api.read("/studies")["items"]:
        add(public, path := f"/studies/{study['id']}", "", "/sources", "/result")
        if study["status"] == "succeeded":
            add(public, path, *{"rule": ["/rule"], "stress": ["/inflows.csv"]}.get(study["kind"], []))
            add(pages, path, "/report", *(f"/plans/{plan}" for plan in list(api.read(f"{path}/result")["plans"])[-1:]))
    for comparison in api.read("/comparisons")["items"]:
        add(public, path := f"/comparisons/{comparison['id']}", "", "/result", "/result.csv", "/trials.csv")
        add(pages, path, "/summary", *(f"/charts?subject={n}" for n in range(len(comparison["subjects"]))))
    return public, pages


def answer(api, path):
    response = api.get(path)
    assert response.status_code in (200, 409), (path, response.text)
    if response.status_code != 200:
        return {"status": response.status_code}
    if path.endswith("/original"):
        return {"status": 200, "base64": base64.b64encode(response.content).decode()}
    return {"status": 200} | ({"csv": response.text} if path.endswith(".csv") else {"json": response.json()})


def check_rows(database):
    with closing(sqlite3.connect(database)) as rows:
        tables = [name for (name,) in rows.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        counts = {table: rows.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in tables}
        print(counts)
        assert all(counts.values())
        assert rows.execute("SELECT count(DISTINCT status), count(DISTINCT study) FROM runs").fetchone() == (5, 6)
        assert rows.execute("SELECT DISTINCT host FROM workers").fetchall() == [("server",)]


def main(folder):
    scratch = Path.cwd()
    with Server(scratch, MIRAB_WORKERS="1") as server:
        frozen = fill(server)
        # As in a crash, so that the worker's row and its run stay.
        server.kill()
    with Server(scratch, MIRAB_WORKERS="0") as server:
        leave_waiting(server.client(frozen["tokens"]["engineer"]), frozen["ids"])
        admin = server.client(frozen["tokens"]["admin"])
        public, frozen["pages"] = routes(admin)
        frozen["answers"] = {path: answer(admin, path) for path in public}
        for path in frozen["pages"]:
            admin.get(path).raise_for_status()
        mirab("backup", "backup.zip", **server.environment).check_returncode()
    check_rows(database := scratch / "home" / "mirab.db")

    restored = {"MIRAB_DATABASE_URL": f"sqlite:///{scratch / 'restored.db'}"}
    mirab("restore", "backup.zip", **restored).check_returncode()
    with Server(scratch, MIRAB_WORKERS="0", **restored) as server:
        admin = server.client(frozen["tokens"]["admin"])
        again = {path: answer(admin, path) for path in public}
    frozen["answers_once_restored"] = {path: each for path, each in again.items() if each != frozen["answers"][path]}
    print(
        f"{len(public)} answers, {len(frozen['pages'])} pages; restoring changes {[*frozen['answers_once_restored']]}"
    )

    shutil.copyfile("backup.zip", folder / "backup.zip")
    (folder / "mirab.db.gz").write_bytes(gzip.compress(database.read_bytes(), mtime=0))
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(frozen).encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
