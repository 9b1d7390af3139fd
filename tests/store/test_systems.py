import pytest

from mirab import InputError
from mirab.files.shipped import load_shipped
from mirab.model.parse import parse_case, parse_frame
from mirab.planning.algorithms import RunSettings
from mirab.settings import Limits, Settings
from mirab.store import systems
from mirab.store.backup import back_up, restore
from mirab.store.limits import check_size
from mirab.store.runs import Submitter, input_of, submit_run
from mirab.store.tables import Run, System
from tests.support.cases import lake
from tests.support.daily import stepped

PLANT = {"level": [[0, 10]], "plant": {"capacity_mw": 1, "efficiency": 1, "tailwater": 0}}


def test_every_form_of_table_comes_back_from_a_backup_to_the_last_digit(database, tmp_path):
    tables = {
        "inflow": {"lake": 0.1 + 0.2},
        "price": {"lake": {"10-01": 5, "01-01": 9}},
        "benefit": {"lake": [1, 2, 3]},
    }
    case = parse_case(stepped("month", units={}, tables=tables, lakes=[lake(**PLANT)]))
    with database.writing() as session:
        systems.add_system(session, case)
    back_up(database, tmp_path / "backup.zip")
    restore(database, tmp_path / "backup.zip", replace=True)
    with database.reading() as session:
        assert systems.case_of(session.get(System, 1)).document() == case.document()
    assert (case.format, case.steps) == (2, 3)


def test_a_shipped_system_that_has_changed_gets_a_new_version_and_its_runs_keep_their_inputs(database):
    present, earlier = load_shipped("dez/synthetic"), load_shipped("dez/synthetic")
    earlier.reservoirs[0].max_release = 900.0
    with database.writing() as session:
        submit_run(session, systems.add_system(session, earlier, "dez/synthetic"), RunSettings(), Submitter())
    for _ in range(2):
        with database.writing() as session:
            systems.add_shipped_systems(session)
    with database.reading() as session:
        dez, *others = session.query(System).order_by(System.id)
        assert (dez.version, {each.version for each in others}) == (2, {1})
        assert others[-1].name == "Velmar cascade (synthetic)"
        assert (systems.case_of(dez), systems.version_of(session, dez, 1).case) == (present, earlier)
        assert input_of(session, session.get(Run, 1)) == earlier


def refusal(limits, document):
    try:
        check_size(limits, document, parse_frame(document).timeline)
    except InputError as error:
        return str(error).partition("(MIRAB_MAX_")[2].partition(")")[0]
    return None


def test_a_century_of_days_on_karkheh_is_within_the_limits():
    karkheh = load_shipped("karkheh/synthetic").document() | {"months": None}
    century = karkheh | {"step": "day", "steps": 36_525, "units": {"flow": "m3/s"}}
    assert refusal(Limits(), century) is None
    assert refusal(Limits(), century | {"steps": 2_000_000}) == "STEPS"
    assert refusal(Limits(), century | {"links": [{}] * 50}) == "ELEMENT_STEPS"


@pytest.mark.parametrize(
    ("setting", "step", "steps", "refused_by"),
    [
        ("MONTHS=12", "month", 13, "MONTHS"),
        ("MONTHS=12", "day", 365, None),
        ("MONTHS=12", "day", 366, "MONTHS"),
        ("MONTHS=50000", "month", 50_000, None),
        ("STEPS=50000", "month", 50_000, None),
        ("STEPS=12", "month", 13, "STEPS"),
        ("ELEMENT_MONTHS=300", "month", 151, "ELEMENT_MONTHS"),
        ("ELEMENT_STEPS=300", "day", 151, "ELEMENT_STEPS"),
    ],
)
def test_limits_in_months_and_in_steps_both_hold(monkeypatch, setting, step, steps, refused_by):
    monkeypatch.setenv(*f"MIRAB_MAX_{setting}".split("="))
    assert refusal(Settings.from_environment().limits, stepped(step, steps)) == refused_by
