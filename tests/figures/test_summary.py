import pytest

import mirab
from mirab.figures.summary import summarise
from mirab.model.parse import parse_case
from mirab.words import number, percent
from tests.support.service import town_case


def summary_of(case, algorithm):
    return summarise(parse_case(case), mirab.optimize(case, algorithm))


def test_a_poor_plan_is_set_against_the_best():
    summary = summary_of(town_case(), "sop")
    assert summary.headline == "The best plan has 50% less squared deficit than this one."
    assert summary.sentences[:2] == [
        "It supplies 50% of all demand, and falls short in 1 of 2 months.",
        "The largest shortage is 31 MCM in 2001-02, 100% of that month's demand.",
    ]
    assert summary.demands.rows == [["town", "50%", "50%", "100%", "100%", "31"]]


def test_a_plan_that_misses_minimum_flows_claims_no_gap():
    lake = town_case()["reservoirs"][0] | {"min_flow": 10}
    summary = summary_of(town_case(reservoirs=[lake]), "sop")
    assert summary.headline == "This plan misses minimum flows that the best plan keeps."
    assert "Minimum flows are missed by 10 MCM in all." in summary.sentences
    assert "Gap" not in [figure.name for figure in summary.figures]


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (393422.31, "393,422"), (1000, "1,000"), (0.7315, "0.7315"), (-2.5, "-2.5")]
)
def test_numbers_keep_their_whole_part(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (1e-9, "under 0.001%"), (0.00052, "0.052%"), (0.99999, "over 99.9%"), (1, "100%")]
)
def test_shares_are_never_rounded_to_all_or_nothing(share, text):
    assert percent(share) == text
