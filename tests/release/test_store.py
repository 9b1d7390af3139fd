"""The release's database and backup open, and answer as they did. Later versions may add to an answer."""

import base64
import csv
import io

import pytest

from tests.release.frozen import FIXTURES, document, unpacked
from tests.support.service import Server, eventually, mirab, town_case

FROZEN = document("answers")
ANSWERS, IDS, TOKENS = FROZEN["answers"], FROZEN["ids"], FROZEN["tokens"]
# A shipped system may get a new version, which can change all else about it.
LASTING = ("id", "shipped", "owner", "created_at")


def losses(found, expected, where):
    """What `found` lacks of `expected`, or has with another value."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for name, value in expected.items():
            yield from losses(found[name], value, f"{where}.{name}") if name in found else [f"{where}.{name} is gone"]
    elif isinstance(expected, list) and isinstance(found, list) and len(found) == len(expected):
        for index, pair in enumerate(zip(found, expected, strict=True)):
            yield from losses(*pair, f"{where}[{index}]")
    elif found != expected and not (isinstance(expected, float) and found == pytest.approx(expected, rel=1e-9)):
        yield f"{where} is {found!r:.200}, and was {expected!r:.200}"


def columns(text):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    header, *rows = (row for row in csv.reader(io.StringIO(text.removeprefix("\ufeff"))) if not row[0].startswith("#"))
    assert all(len(row) == len(header) for row in rows)
    return {name: [value(row[index]) for row in rows] for index, name in enumerate(header)}


def losses_at(api, path, expected):
    response = api.get(path)
    if response.status_code != expected["status"]:
        yield f"{path} answers {response.status_code}, and answered {expected['status']}"
    elif path == "/systems":
        found = {system["id"]: system for system in response.json()["items"]}
        for system in expected["json"]["items"]:
            lasting = {name: system[name] for name in LASTING} if system["shipped"] else system
            yield from losses(found.get(system["id"]), lasting, f"{path}[{system['id']}]")
    elif "json" in expected:
        yield from losses(response.json(), expected["json"], path)
    elif "csv" in expected:
        yield from losses(columns(response.text), columns(expected["csv"]), path)
    elif "base64" in expected:
        yield from losses(response.content, base64.b64decode(expected["base64"]), path)


def assert_answers(server, answers):
    api = server.client(TOKENS["admin"])
    lost = [loss for path, expected in answers.items() for loss in losses_at(api, path, expected)]
    assert not lost, "\n".join(lost[:40])


def old_database(folder):
    (folder / "old.db").write_bytes(unpacked("mirab.db"))
    return f"sqlite:///{folder / 'old.db'}"


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """With no worker, so that queued and running jobs stay as they are."""
    folder = tmp_path_factory.mktemp("upgraded")
    with Server(folder, MIRAB_DATABASE_URL=old_database(folder), MIRAB_WORKERS="0") as server:
        yield server


def test_the_database_migrates_and_gives_the_same_answers(upgraded):
    assert_answers(upgraded, ANSWERS)


def test_old_rows_still_have_their_pages(upgraded):
    api = upgraded.client(TOKENS["viewer"])
    assert {path: status for path in FROZEN["pages"] if (status := api.get(path).status_code) != 200} == {}


@pytest.mark.parametrize("role", TOKENS)
def test_old_passwords_and_tokens_still_work(upgraded, role):
    browser = upgraded.client()
    assert browser.get("/auth/me").status_code == 401
    browser.post("/auth/sign-in", json={"name": role, "password": FROZEN["password"]}).raise_for_status()
    for api in (browser, upgraded.client(TOKENS[role])):
        assert api.read("/auth/me").items() >= {"name": role, "role": role}.items()


@pytest.mark.parametrize("keyed", FROZEN["keyed"], ids=lambda keyed: keyed["path"])
def test_an_old_idempotency_key_gets_its_old_job(upgraded, keyed):
    api = upgraded.client(TOKENS["engineer"])
    response = api.post(keyed["path"], json=keyed["order"], headers={"Idempotency-Key": keyed["key"]})
    assert response.raise_for_status().json()["id"] == keyed["id"]


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_backup_restores_and_gives_the_same_answers(kind, request, tmp_path):
    on_disk = f"sqlite:///{tmp_path / 'restored.db'}"
    url = on_disk if kind == "sqlite" else request.getfixturevalue("postgres").new_database()
    done = mirab("restore", FIXTURES / "backup.zip", MIRAB_DATABASE_URL=url)
    assert done.returncode == 0, done.stderr
    with Server(tmp_path, MIRAB_DATABASE_URL=url, MIRAB_WORKERS="0") as server:
        assert_answers(server, ANSWERS | FROZEN["answers_once_restored"])
        api = server.client(TOKENS["engineer"])
        system = api.add_system(town_case())
        assert system > max(each["id"] for each in ANSWERS["/systems"]["json"]["items"])
        assert api.submit(system) > IDS["queued_study"]


def test_waiting_jobs_are_done_and_old_systems_run_again(tmp_path, compiled):
    with Server(tmp_path, MIRAB_DATABASE_URL=old_database(tmp_path)) as server:
        api = server.client(TOKENS["engineer"])
        assert api.post(f"/runs/{IDS['running']}/cancel").json()["status"] == "cancelled"

        assert api.result(IDS["queued_run"])["objective"] == pytest.approx(480.5)
        study = f"/studies/{IDS['queued_study']}"
        eventually(lambda: api.read(study)["finished_at"])
        assert api.read(f"{study}/result")["objective"] == pytest.approx(480.5)
        api.post(f"/comparisons/{IDS['cancelled_comparison']}/resume").raise_for_status()
        assert api.comparison(IDS["cancelled_comparison"])["status"] == "succeeded"

        # Between them, these use earlier versions, each kind of dataset, a period and each kind of change.
        old_runs = ANSWERS[f"/runs?system_id={IDS['system']}"]["json"]["items"]
        for old in (run for run in old_runs if run["algorithm"] in ("exact", "sop")):
            order = {name: old[name] for name in ("algorithm", "system_version", "start", "months", "changes")}
            order["datasets"] = [{"dataset": each["dataset"], "version": each["version"]} for each in old["datasets"]]
            run = api.submit(IDS["system"], **order)
            case, result = (ANSWERS[f"/runs/{old['id']}/{part}"]["json"] for part in ("case", "result"))
            assert list(losses(api.read(f"/runs/{run}/case")["tables"], case["tables"], "tables")) == []
            assert api.result(run)["objective"] == pytest.approx(result["objective"], rel=1e-6)
