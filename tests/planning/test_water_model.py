"""Each clause of the model, on a case whose answer is worked out by hand."""

import pytest

import mirab
from tests.support.cases import case, lake


def near(expected):
    return pytest.approx(expected, abs=2e-3)


def test_31_units_for_two_equal_demands_of_31(plan):
    demands = [{"id": name, "from": "lake"} for name in "ab"]
    result = plan(case(inflow=[31], demands=demands, tables={"demand": {"a": [31], "b": [31]}}))
    assert result.supply == {"a": near([15.5]), "b": near([15.5])}


def test_deficits_go_inversely_with_weights(optimise):
    demands = [{"id": "a", "from": "lake", "weight": 3}, {"id": "b", "from": "lake"}]
    result = optimise(case(inflow=[20], demands=demands, tables={"demand": {"a": [20], "b": [20]}}))
    assert (result.supply, result.objective) == ({"a": near([15]), "b": near([5])}, near(300))


def test_a_plan_hedges_and_the_standard_policy_does_not(optimise):
    drought = case(inflow=[30, 0, 0], demand=[20, 20, 20])
    assert optimise(drought).supply["lake"] == near([10, 10, 10])
    standard = mirab.optimize(drought, "sop")
    assert (standard.supply["lake"], standard.gap) == (near([20, 10, 0]), near(1 - 300 / 500))


def test_evaporation_is_at_the_mean_storage(plan):
    # end = 50 − 10 − 0.5 × 0.1 × (50 + end) / 2
    lakes = [lake(initial_storage=50, area=[[0, 0], [100, 10]])]
    result = plan(case(demand=[10], lakes=lakes, tables={"evaporation": {"lake": [0.5]}}))
    assert result.storage["lake"] == near([50, 38.75 / 1.025])
    assert result.evaporation["lake"] == near([40 - 38.75 / 1.025])


def test_a_bent_area_curve_is_followed_and_is_level_beyond_its_ends(plan):
    lakes = [lake(initial_storage=90, area=[[0, 0], [20, 8], [60, 10]])]
    result = plan(case(demand=[10, 59.2], lakes=lakes, tables={"evaporation": {"lake": [0.2, -0.1]}}))
    # The second month's mean storage m solves 2m = 78 + 78 − 59.2 + 0.1 × (7 + 0.05 m).
    assert result.evaporation["lake"] == near([2, -0.1 * (7 + 0.05 * 97.5 / 1.995)])


def test_a_steep_foot_of_an_area_curve_is_no_fault(plan):
    lakes = [lake(initial_storage=50, min_storage=5, area=[[0, 0], [0.05, 1], [100, 1]])]
    result = plan(case(demand=[10], lakes=lakes, tables={"evaporation": {"lake": [0.2]}}))
    assert result.storage["lake"] == near([50, 39.8])


def test_a_return_flow_serves_the_demand_below(plan):
    demands = [
        {"id": "lake", "from": "lake", "return_to": "weir", "return_fraction": 0.5},
        {"id": "weir", "from": "weir"},
    ]
    result = plan(
        case(
            inflow=[10],
            demand={"lake": [10], "weir": [5]},
            lakes=[lake(to="weir")],
            junctions=[{"id": "weir"}],
            demands=demands,
        )
    )
    assert (result.objective, result.flow) == (near(0), {"lake": near([0]), "weir": near([0])})


def test_spill_is_reported_only_from_a_full_lake(plan):
    result = plan(case(inflow=[60, 80], demand=[10, 10]))
    assert (result.release["lake"], result.spill["lake"], result.storage["lake"]) == (
        near([10, 10]),
        near([0, 20]),
        near([0, 50, 100]),
    )


def test_supplies_pass_through_the_outlet(plan):
    assert plan(case(inflow=[50], demand=[30], lakes=[lake(max_release=12)])).supply["lake"] == near([12])


def test_a_list_of_twelve_starts_in_january_whatever_the_start(plan):
    lakes = [lake(initial_storage=50, max_storage=[20] + [100] * 11)]
    result = plan(case(demand=list(range(1, 13)), lakes=lakes, start="2001-11", months=3))
    assert (result.supply["lake"], result.storage["lake"]) == (near([11, 12, 1]), near([50, 39, 27, 20]))


def test_cyclic_storage_ends_where_it_began(optimise):
    result = optimise(case(inflow=[0, 30], demand=[20, 20], lakes=[lake(initial_storage="cyclic")]))
    assert result.supply["lake"] == near([15, 15])
    assert result.storage["lake"][0] == near(result.storage["lake"][-1])


def test_the_standard_policy_repeats_a_cyclic_record_until_its_ends_agree():
    result = mirab.optimize(case(inflow=[0, 30], demand=[20, 20], lakes=[lake(initial_storage="cyclic")]), "sop")
    assert result.storage["lake"] == near([10, 0, 10])


def test_the_final_storage_is_a_floor(optimise):
    assert optimise(case(demand=[30, 30], lakes=[lake(initial_storage=50, final_storage=20)])).supply["lake"] == near(
        [15, 15]
    )


def test_a_later_minimum_flow_comes_before_today_s_demand(optimise):
    result = optimise(case(demand=[30, 0], lakes=[lake(initial_storage=30, min_flow=[0, 25])]))
    assert (result.supply["lake"], result.min_flow_shortfall) == (near([5, 0]), 0)


def test_a_drought_that_misses_minimum_flows_succeeds_and_names_them(plan):
    result = plan(case(inflow=[4, 40], demand=[10, 10], lakes=[lake(min_flow=10)]))
    assert (result.min_flow_shortfall, result.supply["lake"], result.gap) == (near(6), near([0, 10]), 0)
    assert result.warnings == ["The minimum flow below 'lake' is missed by 6 MCM in all, in 2001-01."]


def test_no_gap_is_given_for_missing_a_flow_that_could_be_met():
    result = mirab.optimize(case(demand=[30, 0], lakes=[lake(initial_storage=30, min_flow=[0, 25])]), "sop")
    assert (result.gap, result.min_flow_shortfall, result.bound) == (None, near(25), near(625))


def test_a_negative_net_inflow_is_taken_from_storage(plan):
    assert plan(case(inflow=[20, -5], demand=[5, 5])).storage["lake"] == near([0, 15, 5])


def test_a_plan_keeps_the_minimum_storage_against_later_losses_and_the_standard_policy_cannot(optimise):
    losing = case(inflow=[0, -8], demand=[20, 20], lakes=[lake(initial_storage=20, min_storage=10)])
    assert optimise(losing).storage["lake"] == near([20, 19, 10])
    standard = mirab.optimize(losing, "sop")
    assert (standard.storage["lake"], standard.release["lake"]) == (near([20, 10, 2]), near([10, 0]))


def test_losses_never_take_a_lake_below_zero(plan):
    result = plan(case(inflow=[-8], demand=[5], lakes=[lake(initial_storage=3)]))
    assert (result.storage["lake"], result.unmet_loss) == (near([3, 0]), {"lake": near([5])})


def test_a_zero_demand_never_fails(plan):
    result = plan(case(inflow=[5, 5], demand=[0, 0]))
    assert (result.objective, result.gap, result.reliability["lake"].reliability) == (0, 0, 1)


def test_dates_after_2262(plan):
    assert plan(case(inflow=[5, 5], demand=[1, 1], start="2999-12")).months == ["2999-12", "3000-01"]


def test_a_river_with_no_reservoir(plan):
    result = plan(
        case(inflow={"weir": [10, 3]}, demand={"weir": [5, 5]}, lakes=[], junctions=[{"id": "weir", "min_flow": 1}])
    )
    assert result.supply["weir"] == near([5, 2])


def test_a_capacity_that_stands_for_no_limit_changes_nothing(plan):
    small, vast = (plan(case(demand=[31, 31], lakes=[lake(initial_storage=31, max_storage=top)])) for top in (40, 1e12))
    assert (vast.objective, vast.gap) == (near(small.objective), near(small.gap))


def test_squared_deviation_counts_releases_above_the_demand(optimise):
    flood = case(
        inflow=[60, 60], demand=[10, 20], lakes=[lake(max_storage=70, spill=False)], objective="squared_deviation"
    )
    result = optimise(flood)
    assert (result.release["lake"], result.objective) == (near([20, 30]), near(0.5))


def test_benefit_is_maximised(optimise):
    result = optimise(
        case(
            inflow=[10, 0, 0], lakes=[lake(max_release=6)], objective="benefit", tables={"benefit": {"lake": [1, 3, 2]}}
        )
    )
    assert (result.release["lake"], result.objective, result.bound) == (near([0, 6, 4]), near(26), near(26))


@pytest.mark.parametrize(
    ("limits", "words", "field"),
    [
        ({"spill": False, "max_release": 10}, "'lake' overflows by 35 MCM in 2001-02.* Set 'spill'", "spill"),
        ({"min_release": [8, 0]}, "'lake' falls 3 MCM short of its 'min_release' in 2001-01", "min_release"),
        ({"final_storage": 180, "max_storage": 200}, "'lake' ends 25 MCM below .* in 2001-02. Lower", "final_storage"),
    ],
)
def test_a_limit_that_cannot_hold_fails_the_run(plan, limits, words, field):
    with pytest.raises(mirab.InfeasibleError, match=words) as caught:
        plan(case(inflow=[5, 150] if "spill" not in limits else [5, 145], demand=[1, 1], lakes=[lake(**limits)]))
    assert caught.value.field == ("reservoirs", 0, field)


@pytest.mark.parametrize("algorithm", ["exact", "uacor"])
@pytest.mark.parametrize("inflow", [[20, -5, -30], [-5, -5]])
def test_a_cyclic_lake_that_loses_more_than_it_gains_ends_empty(algorithm, inflow):
    document = case(inflow=inflow, demand=[1] * 12, lakes=[lake(initial_storage="cyclic")])
    result = mirab.optimize(document, algorithm, evaluations=500)
    assert result.storage["lake"][-1] == pytest.approx(0, abs=1e-6)
    assert sum(result.unmet_loss["lake"]) == pytest.approx(-sum(inflow))


@pytest.mark.parametrize("unit", [1e-4, 1e5])
def test_a_last_storage_that_is_missed_only_by_rounding_is_no_fault(unit):
    lakes = [lake(max_storage=100 * unit, final_storage=(60 + 1e-7) * unit)]
    result = mirab.optimize(case(inflow=[10 * unit] * 6, demand=[5 * unit] * 6, lakes=lakes), "exact")
    assert result.storage["lake"][-1] == pytest.approx(60 * unit)
