import pytest

import mirab
from mirab.figures.summary import summarise
from mirab.model.parse import parse_case
from mirab.words import number, percent
from tests.support.cases import case, lake
from tests.support.service import town_case


def summary_of(document, algorithm, **changes):
    return summarise(parse_case(document), mirab.optimize(document, algorithm).model_copy(update=changes))


def test_a_poor_plan_is_set_against_the_best():
    summary = summary_of(town_case(), "sop")
    assert summary.headline == "The best plan has 50% less squared deficit than this one."
    assert summary.sentences[:2] == [
        "It supplies 50% of all demand, and falls short in 1 of 2 months.",
        "The largest shortage is 31 MCM in 2001-02, 100% of that month's demand.",
    ]
    assert summary.demands.rows == [["town", "50%", "50%", "100%", "100%", "31"]]


def test_a_plan_that_misses_minimum_flows_claims_no_gap():
    reservoir = town_case()["reservoirs"][0] | {"min_flow": 10}
    summary = summary_of(town_case(reservoirs=[reservoir]), "sop")
    assert summary.headline == "This plan misses minimum flows that the best plan keeps."
    assert "Minimum flows are missed by 10 MCM in all." in summary.sentences
    assert "Gap" not in [figure.name for figure in summary.figures]


def test_an_exact_run_gives_the_reason_for_its_gap_and_no_advice():
    reservoir = lake(max_storage=10, initial_storage=9, area=[[0, 0], [1, 2], [5, 4], [10, 5]])
    document = case(inflow=[0] * 6, demand=[2] * 6, lakes=[reservoir], tables={"evaporation": {"lake": [0.25] * 12}})
    summary = summary_of(document, "exact")
    assert "optimal" not in summary.headline
    assert "because the bound comes from a relaxed problem" in summary.sentences[-2]
    assert "area curve" in summary.warnings[-1]
    assert "exact method" not in " ".join(summary.sentences)


@pytest.mark.parametrize("gap", [1e-9, 0.5, None])
def test_only_a_plan_without_a_gap_is_called_optimal(gap):
    summary = summary_of(town_case(), "exact", gap=gap)
    assert "optimal" not in summary.headline
    assert "exact method" not in " ".join(summary.sentences)


def test_a_gap_at_a_priority_is_not_put_down_to_the_objective():
    assert summary_of(town_case(demands=[{"id": "town", "from": "lake", "priority": 3}]), "sop").headline == (
        "For priority 3, the best plan has 50% less squared deficit than this one."
    )


def test_a_priority_that_could_be_met_in_full_is_named():
    demands = [{"id": "town", "from": "lake", "priority": 1}, {"id": "farms", "from": "lake"}]
    document = town_case(demands=demands, tables={"demand": {"town": [0, 31], "farms": [31, 0]}})
    assert summary_of(document, "sop").headline == "The best plan serves priority 1 in full, and this one does not."


def test_a_plan_that_floods_claims_no_gap():
    # The best plan makes room in the first month.
    document = case(inflow=[0, 15], lakes=[lake(max_storage=10, initial_storage=10, max_flow=10)])
    summary = summary_of(document, "sop")
    assert summary.headline == "This plan exceeds flood limits that the best plan keeps."
    assert "Flood limits are exceeded by 5 MCM in all." in summary.sentences


def test_priced_energy_is_summed_and_has_a_bound():
    plant = {"capacity_mw": 1, "efficiency": 1, "tailwater": 0}
    reservoir = lake(initial_storage=50, level=[[0, 100], [100, 101]], plant=plant)
    document = case(inflow=[0], lakes=[reservoir], objective="net_benefit", tables={"price": {"lake": 10}})
    summary = summary_of(document, "exact")
    assert summary.headline == "This plan is optimal: no plan does better."
    # 1 MW for the 744 hours of January.
    assert "In all, energy earns 7,440." in summary.sentences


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
