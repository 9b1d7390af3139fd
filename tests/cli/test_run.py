import json

import pytest

from tests.support.daily import canal_case
from tests.support.service import ROOT, flood_case, mirab, town_case


def save(folder, case):
    path = folder / "case.json"
    path.write_text(json.dumps(case))
    return path


def test_json_is_all_that_is_printed(tmp_path):
    done = mirab("run", save(tmp_path, town_case()), "--algorithm", "exact", "--json")
    assert done.returncode == 0
    assert json.loads(done.stdout)["objective"] == pytest.approx(480.5)


def test_the_summary_gives_the_optimum_and_labels_synthetic_data(tmp_path):
    printed = mirab("run", "karkheh/synthetic", "--algorithm", "exact", cwd=tmp_path).stdout
    for words in ("This plan is optimal", "393,422.3", "Synthetic inflow", "Assumed layout", "Regions 4 to 6"):
        assert words in printed


def test_a_daily_system_is_summarised_in_its_units(tmp_path):
    printed = " ".join(mirab("run", save(tmp_path, canal_case()), "--algorithm", "exact").stdout.split())
    # Each day is 0.3 TAF short.
    for words in ("2001-01-30 to 2001-02-02, 4 days", "0.36 TAF²", "1: town 75%", "Mean flow (cfs)", "=Canal <b>"):
        assert words in printed
    assert "MCM" not in printed


def test_names_are_not_read_as_markup(tmp_path):
    case = town_case(name="[/bold] :smile:", demands=[{"id": "town", "from": "lake", "name": "[red]شهر"}])
    printed = mirab("run", save(tmp_path, case), "--algorithm", "exact").stdout
    assert "[/bold] :smile:" in printed
    assert "[red]شهر" in printed


def test_a_pipe_gets_utf_8_whatever_the_code_page(tmp_path):
    done = mirab("run", save(tmp_path, town_case(name="کرخه")), "--algorithm", "exact", PYTHONIOENCODING="ascii")
    assert "کرخه" in done.stdout


def test_a_terminal_gets_a_progress_bar_beside_clean_json(compiled):
    done = mirab("run", ROOT / "data/dez/synthetic.json", "--json", FORCE_COLOR="1", TERM="xterm", TTY_COMPATIBLE="1")
    assert "gap" in done.stderr
    assert json.loads(done.stdout)["algorithm"] == "uacor"


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        (town_case(months=3), [], "2001-03"),
        (flood_case(), [], "overflows by 81 MCM in 2001-02"),
        (town_case(), ["--algorithm", "exakt"], "Did you mean 'exact'"),
        (town_case(), ["--seed", "-1"], "seed"),
        (town_case(), ["--evaluations", "many"], "--evaluations"),
        (None, [], "Cannot read"),
    ],
)
def test_bad_input_exits_with_2_and_a_plain_message(tmp_path, case, options, words):
    done = mirab("run", save(tmp_path, case) if case else tmp_path / "absent.json", "--json", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr
