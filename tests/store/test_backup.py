import zipfile

import pytest
from sqlalchemy import select, text

from mirab import InputError
from mirab.files.shipped import shipped_names
from mirab.model.parse import parse_case
from mirab.store.backup import back_up, restore
from mirab.store.migrate import migrate
from mirab.store.systems import add_shipped_systems, add_system
from mirab.store.tables import System
from tests.support.service import ENDLESS, Server, flood_case, mirab, town_case

FIRST_OWN = len(shipped_names()) + 1


def names(database):
    with database.reading() as session:
        return list(session.scalars(select(System.name)))


def add(database, name):
    with database.writing() as session:
        add_system(session, parse_case(town_case(name=name)))


def everything(api):
    paths = [
        "/systems",
        "/users",
        "/tokens",
        f"/systems/{FIRST_OWN}/case",
        "/runs/1",
        "/runs/1/result",
        "/runs/1/case",
        "/runs/2",
    ]
    paths += ["/datasets", "/datasets/1/versions/1"]
    return [api.get("/datasets/1/versions/1/original").content, *(api.read(path) for path in paths)]


def test_a_live_sqlite_store_moves_to_postgresql_and_back(tmp_path, postgres, compiled):
    with Server(tmp_path) as server:
        api = server.add_user("ann", "admin")
        token = api.headers["Authorization"].split()[1]
        town = api.add_system(town_case(name="کرخه 'O\\N' %s"))
        dataset = api.add_dataset(town, "demand", "month,MCM\n2001-01,5\n2001-02,6\n".encode("utf-16"))
        api.finish(api.submit(town, algorithm="exact", datasets=[{"dataset": dataset}]))
        api.finish(api.submit(api.add_system(flood_case())))
        api.searching(api.submit(1, evaluations=ENDLESS))
        before = everything(api)
        assert mirab("backup", tmp_path / "0.zip", **server.environment).returncode == 0

    for step, url in enumerate([postgres.new_database(), f"sqlite:///{tmp_path / 'again.db'}"]):
        assert mirab("restore", tmp_path / f"{step}.zip", MIRAB_DATABASE_URL=url).stderr == ""
        assert mirab("backup", tmp_path / f"{step + 1}.zip", MIRAB_DATABASE_URL=url).stderr == ""
        with Server(tmp_path, MIRAB_DATABASE_URL=url, MIRAB_WORKERS="0") as server:
            api = server.client(token)
            assert everything(api) == before
            assert api.read("/runs/3")["status"] == "queued"
            assert (api.add_system(town_case()), api.submit(1)) == (FIRST_OWN + 2, 4)


def test_restoring_over_work_needs_replace(database, tmp_path):
    add(database, "old")
    back_up(database, tmp_path / "backup.zip")
    add(database, "new")
    with pytest.raises(InputError, match="holds data already"):
        restore(database, tmp_path / "backup.zip", replace=False)
    assert names(database) == ["old", "new"]
    restore(database, tmp_path / "backup.zip", replace=True)
    assert names(database) == ["old"]


def test_the_shipped_systems_alone_are_no_obstacle(database, tmp_path):
    back_up(database, tmp_path / "backup.zip")
    with database.writing() as session:
        add_shipped_systems(session)
    restore(database, tmp_path / "backup.zip", replace=False)
    assert names(database) == []


def test_a_backup_of_an_older_schema_is_migrated_as_it_is_restored(empty_database, tmp_path):
    migrate(empty_database, "0001")
    with empty_database.writing() as session:
        session.execute(
            text("INSERT INTO systems (name, layout, created_at) VALUES ('old', '{}', '2001-01-01 00:00:00')")
        )
    back_up(empty_database, tmp_path / "backup.zip")
    restore(empty_database, tmp_path / "backup.zip", replace=True)
    assert names(empty_database) == ["old"]


def test_a_damaged_backup_changes_nothing(database, tmp_path):
    add(database, "kept")
    path = tmp_path / "backup.zip"
    back_up(database, path)
    whole = path.read_bytes()
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("notes.txt", "")
    for damaged in (whole[:-50], whole[:300] + bytes(40) + whole[340:], (tmp_path / "other.zip").read_bytes()):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            restore(database, path, replace=True)
    assert names(database) == ["kept"]


def test_a_backup_overwrites_nothing(database, tmp_path):
    (tmp_path / "notes.zip").write_text("notes")
    with pytest.raises(InputError, match="exists already"):
        back_up(database, tmp_path / "notes.zip")
    assert (tmp_path / "notes.zip").read_text() == "notes"
