import json

from tests.support.service import Command, eventually, mirab


def test_a_killed_comparison_resumes_and_gives_the_same_table(tmp_path):
    arguments = ("compare", "caco/rastrigin", "-a", "de,pso", "--seeds=8", "--evaluations=300000", "--json")
    with Command(tmp_path, *arguments, "--workers=1") as first:
        eventually(lambda: any(journal.read_text().count("\n") > 1 for journal in tmp_path.glob("home/comparisons/*")))
        first.kill()
    resumed, fresh = (mirab(*arguments, **first.environment) for _ in range(2))
    assert ("Resuming" in resumed.stderr, "Resuming" in fresh.stderr) == (True, False)
    means = [[(row["trials"], row["mean"]) for row in json.loads(done.stdout)["rows"]] for done in (resumed, fresh)]
    assert means[0] == means[1]


def test_the_summary_labels_synthetic_data_and_the_table_is_saved(tmp_path):
    done = mirab(
        "compare",
        "dez/synthetic",
        "-a",
        "de,sop",
        "--formulation=both",
        "--seeds=2",
        "--evaluations=200",
        "--output",
        tmp_path / "t.csv",
    )
    assert all(words in done.stdout for words in ("Synthetic inflow", "de (direct)", "Friedman")), done.stderr
    assert (tmp_path / "t.csv").read_text(encoding="utf-8-sig").count("Synthetic inflow") == 3


def test_a_misspelt_setting_exits_with_2():
    done = mirab("compare", "caco", "-a", "de:scael=0.8")
    assert (done.returncode, "Did you mean 'scale'" in done.stderr) == (2, True)


def test_what_can_be_used_is_listed():
    assert "life-cycle" in mirab("algorithms").stdout
    assert "elitist" in mirab("algorithms", "caco").stdout
    assert "acde/pumping" in mirab("problems").stdout
