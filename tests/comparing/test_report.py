import numpy as np
import pytest
from scipy import stats

from mirab.comparing.design import Design, Subject, Trial
from mirab.comparing.outcome import Outcome
from mirab.comparing.ranks import holm, rank
from mirab.comparing.report import report_on
from mirab.figures.comparison_tables import summarise_comparison


def report(values, problems=("caco/sphere",)):
    """`values` are by entry and seed, and the same on each problem."""
    subjects = [Subject(name=name, problem=name) for name in problems]
    design = Design(algorithms=list(values), seeds=max(map(len, values.values())), subjects=subjects).check()
    outcomes = {
        Trial(subject, entry, seed): Outcome(
            value=value, optimum=0, distance=value, gap=value, evaluations=9, seconds=1
        )
        for subject in range(len(subjects))
        for entry, found in enumerate(values.values())
        for seed, value in enumerate(found, start=1)
    }
    return design, report_on(design, outcomes)


def test_friedman_s_test_agrees_with_scipy_s_with_ties():
    distances = np.random.default_rng(1).integers(0, 4, (12, 4)) + np.array([0, 0, 1, 2.0])
    ranking, theirs = rank(distances, list("abcd"), by_seed=False), stats.friedmanchisquare(*distances.T)
    assert (ranking.statistic, ranking.p) == pytest.approx(tuple(theirs))
    assert [ranking.ranks[name] for name in "abcd"] == pytest.approx(stats.rankdata(distances, axis=1).mean(axis=0))


def test_pairs_by_hand():
    # With 3 entries and 8 blocks the standard error is 1/2, so one rank is z = 2 and two are z = 4.
    pairs = rank(np.tile([3.0, 1, 2], (8, 1)), list("abc"), by_seed=True).pairs
    assert [(pair.better, pair.worse) for pair in pairs] == [("b", "c"), ("b", "a"), ("c", "a")]
    assert [pair.p for pair in pairs] == pytest.approx([2 * 0.0455003, 3 * 0.0000633425, 2 * 0.0455003], rel=1e-5)
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_the_table_by_hand_leaves_out_an_invalid_trial_which_ranks_last():
    _, found = report({"de": [1, 3, None], "ga": [2, 4, 6]})
    assert found.rows[0].model_dump().items() >= {"trials": 3, "invalid": 1, "best": 1, "mean": 2, "gap": 2}.items()
    assert (found.rows[1].deviation, found.ranking.ranks) == (2, pytest.approx({"de": 4 / 3, "ga": 5 / 3}))


def test_errors_too_small_to_matter_are_ties():
    design, found = report({"de": [1e-30] * 10, "ga": [1e-9] * 10})
    assert (found.ranking.p, set(found.ranking.ranks.values())) == (1, {1.5})
    assert "do not tell the algorithms apart" in summarise_comparison(design, found).verdict


def on_a_system(objectives, bound):
    """The same objective on each of 20 seeds."""
    design = Design(algorithms=list(objectives), seeds=20, subjects=[Subject(name="Lake")]).check()
    outcomes = {
        Trial(0, entry, seed): Outcome(
            value=value, optimum=bound, distance=abs(value - bound), gap=0, evaluations=9, seconds=1
        )
        for entry, value in enumerate(objectives.values())
        for seed in range(1, 21)
    }
    return summarise_comparison(design, report_on(design, outcomes))


@pytest.mark.parametrize(("best", "bound"), [(4e5, 4e5), (7.4076849, 7.4), (-50, -50), (0, 0)])
def test_plans_that_differ_only_in_their_last_digits_are_tied(best, bound):
    summary = on_a_system({"uacor": best, "de": best * (1 + 1e-12), "random": best * (1 + 5e-7)}, bound)
    assert "they are all tied" in summary.verdict
    assert ([row[1:] for row in summary.ranks.rows], summary.pairs) == ([["2.00", ""]] * 3, None)


def test_tied_leaders_share_the_first_rank_and_a_small_real_difference_counts():
    summary = on_a_system({"uacor": 100.00001, "de": 100, "random": 100.0003}, 100)
    assert summary.verdict == "uacor and de share the first rank, and beat every other beyond chance."
    assert [row[:2] for row in summary.pairs.rows] == [["uacor", "random"], ["de", "random"]]


def test_only_seeds_that_all_have_finished_are_ranked():
    assert report({"de": [1, 1, 9], "ga": [2, 2]})[1].ranking.blocks == 2
    assert report({"de": [1, 1], "ga": [2]})[1].ranking is None


def test_with_enough_subjects_their_means_are_the_blocks():
    design, found = report({"de": [0.1, 0.1, 9], "ga": [2, 2, 2]}, [f"cec05/f{n}" for n in range(1, 7)])
    assert (found.ranking.by_seed, found.ranking.blocks) == (False, 6)
    assert summarise_comparison(design, found).verdict == "ga ranks first, and beats every other beyond chance."
