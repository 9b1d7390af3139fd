"""Each clause of format 2, on a case whose answer is worked out by hand. Flows are in MCM a day."""

import itertools

import numpy as np
import pytest

import mirab
from mirab.figures.standing import headline
from mirab.model.parse import parse_case
from mirab.network.build import build_network
from mirab.network.plan import Limits
from mirab.planning.audit import AuditError, audit
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.exact.order import Order
from tests.support.cases import daily, lake
from tests.support.studies import study

TOWN = [{"id": "town"}]


def near(expected):
    return pytest.approx(expected, abs=1e-6)


@pytest.fixture(params=["exact", "sop"])
def either(request):
    return lambda document: mirab.optimize(document, request.param)


def exact(document):
    return mirab.optimize(document, "exact")


def sop(document):
    return mirab.optimize(document, "sop")


def test_a_result_names_its_steps_and_is_in_mcm_for_each(either):
    document = daily(2, demand={"lake": 10}, lakes=[lake(initial_storage=100)], step="week", units={"flow": "m3/s"})
    result = either(document)
    assert (result.steps, result.supply["lake"]) == (["2001-01-01", "2001-01-08"], near([6.048] * 2))
    assert "months" not in result.model_dump()


def test_a_loss_is_taken_after_the_minimum_flow_is_measured(either):
    dam = lake(initial_storage=100, to="town", loss=0.2, min_flow=12)
    result = either(daily(2, demand={"town": [8, 16]}, lakes=[dam], junctions=TOWN))
    assert (result.flow["lake"], result.flow["town"]) == (near([12, 20]), near([1.6, 0]))


def test_a_town_two_days_downstream_is_served_from_the_third_day(either):
    dam = lake(initial_storage=100, to="town", lag_days=2, initial_flow=4)
    result = either(daily(6, demand={"town": 10}, lakes=[dam], junctions=TOWN))
    assert (result.supply["town"], result.release["lake"]) == (near([4, 4, 10, 10, 10, 10]), near([10] * 4 + [0] * 2))


def test_water_arrives_evenly_over_the_same_span_that_much_later(either):
    junctions = [{"id": "spring", "to": "town", "lag_days": 1.25, "initial_flow": 4, "loss": 0.5}, *TOWN]
    result = either(daily(4, inflow={"spring": [8, 0, 16, 0]}, lakes=[], junctions=junctions))
    assert result.flow["town"] == near([2, 0.5 + 3, 1, 6])


def test_a_travel_time_of_days_between_months_of_different_lengths(either):
    junctions = [{"id": "spring", "to": "town", "lag_days": 30}, *TOWN]
    result = either(daily(3, inflow={"spring": [1, 2, 0]}, lakes=[], junctions=junctions, step="month"))
    # January's 31 arrive from the 31st on, and February's 56 from 3 March.
    assert result.flow["town"] == near([1, 28, 2 + 56])


@pytest.mark.parametrize("lag", [0.1, 0.5, 0.9, 1.5, 2.2, 3.7])
def test_the_standard_policy_settles_on_a_steady_release_whatever_the_travel_time(lag):
    dam = lake(initial_storage=900, max_storage=900, to="town", lag_days=lag)
    result = sop(daily(30, inflow={"town": 3}, demand={"town": 10}, lakes=[dam], junctions=TOWN))
    assert result.supply["town"][4:] == near([10] * 26)
    assert result.release["lake"][14:24] == near([7] * 10)


def test_an_upper_reservoir_releases_in_time_for_a_lower_one_that_runs_out():
    dams = [lake("upper", initial_storage=100, to="lake", lag_days=2), lake(initial_storage=35)]
    result = sop(daily(8, demand={"lake": 10}, lakes=dams))
    assert (result.supply["lake"], result.release["upper"]) == (near([10] * 8), near([0, 5, 10, 10, 10, 10, 0, 0]))


def test_a_link_draws_beside_the_outlet_and_never_below_the_minimum(either):
    dam, canal = lake(initial_storage=30, min_storage=10, max_release=0), {"id": "canal", "from": "lake", "to": "town"}
    result = either(daily(1, demand={"town": 50}, lakes=[dam], junctions=TOWN, links=[canal | {"loss": 0.1}]))
    assert (result.link_flow, result.supply, result.release) == (
        {"canal": near([20])},
        {"town": near([18])},
        {"lake": [0]},
    )


def test_wells_give_only_what_the_reservoir_cannot(either):
    wells = {"id": "wells", "to": "town", "capacity": 4}
    result = either(
        daily(1, demand={"town": 10}, lakes=[lake(initial_storage=7, to="town")], junctions=TOWN, links=[wells])
    )
    assert (result.link_flow["wells"], result.objective) == (near([3]), 0)


def test_a_two_way_canal_carries_water_one_way_only(either):
    links = [{"id": "east", "from": "a", "to": "b"}, {"id": "west", "from": "b", "to": "a"}]
    result = either(daily(2, demand={"b": [6, 0]}, lakes=[lake("a", initial_storage=50), lake("b")], links=links))
    assert result.link_flow == {"east": near([6, 0]), "west": near([0, 0])}


def test_an_export_gets_its_minimum_flow_before_a_demand(either):
    treaty = {"id": "treaty", "from": "lake", "min_flow": 6}
    result = either(daily(1, demand={"lake": 10}, lakes=[lake(initial_storage=10)], links=[treaty]))
    assert (result.link_flow["treaty"], result.supply["lake"]) == (near([6]), near([4]))


def two_users(first, second, **fields):
    demands = [{"id": "city", "from": "lake"} | first, {"id": "farm", "from": "lake"} | second]
    return daily(demands=demands, **fields)


def test_a_priority_is_strict_over_the_whole_period():
    tables = {"demand": {"city": 10, "farm": 10}}
    document = two_users({"priority": 1}, {"weight": 1e6}, steps=3, lakes=[lake(initial_storage=36)], tables=tables)
    best, standard = exact(document), sop(document)
    assert (best.supply["city"], best.supply["farm"]) == ([10] * 3, near([2] * 3))
    assert (best.by_priority, best.gap, best.objective) == ({"1": 0}, 0, pytest.approx(192e6))
    assert (standard.supply["city"], standard.supply["farm"]) == (near([10, 10, 0]), near([10, 6, 0]))
    assert (standard.by_priority, standard.gap) == ({"1": near(100)}, 1)


def test_within_a_priority_the_deficits_are_equal(either):
    tables = {"demand": {"city": 10, "farm": 30}}
    result = either(
        two_users({"priority": 2}, {"priority": 2}, steps=1, lakes=[lake(initial_storage=30)], tables=tables)
    )
    assert (result.supply, result.by_priority) == ({"city": near([5]), "farm": near([25])}, {"2": near(50)})


def test_a_first_priority_below_a_drawn_down_reservoir_comes_before_a_later_one_above_it():
    dam = lake(initial_storage=10, min_storage=10, area=[[0, 10]])
    demands = [{"id": "city", "from": "lake", "priority": 1}, {"id": "farm", "from": "weir", "priority": 2}]
    tables = {"demand": {"city": 5, "farm": 20}, "evaporation": {"lake": [0.1]}}
    junctions = [{"id": "weir", "to": "lake"}]
    result = sop(daily(1, inflow={"weir": 10}, lakes=[dam], junctions=junctions, demands=demands, tables=tables))
    assert result.supply == {"city": near([5]), "farm": near([4])}


def test_proportional_deficits_are_equal_shares(either):
    tables = {"demand": {"city": 10, "farm": 30}}
    document = two_users(
        {}, {}, steps=1, lakes=[lake(initial_storage=30)], tables=tables, objective="proportional_deficit"
    )
    assert (either(document).supply, either(document).objective) == (
        {"city": near([7.5]), "farm": near([22.5])},
        near(2.5),
    )


def test_net_benefit_pumps_only_where_that_pays(either):
    wells = {"id": "wells", "to": "lake", "capacity": 20, "cost": 3}
    tables = {"demand": {"city": 10, "farm": 10}}
    fields = {"lakes": [lake(initial_storage=4)], "links": [wells], "objective": "net_benefit"}
    result = either(two_users({"value": 5}, {"value": 2}, steps=1, tables=tables, **fields))
    assert (result.link_flow["wells"], result.supply["farm"], result.objective) == (near([6]), near([0]), near(32))


def test_net_benefit_sells_energy_when_it_is_dearest():
    dam = lake(initial_storage=8.64, level=[[0, 150]], plant={"capacity_mw": 500, "efficiency": 1, "tailwater": 50})
    result = exact(daily(3, lakes=[dam], objective="net_benefit", tables={"price": {"lake": [20, 50, -5]}}))
    # 100 m³/s through 100 m make 98.1 MW.
    assert (result.release["lake"], result.objective) == (near([0, 8.64, 0]), pytest.approx(98.1 * 24 * 50))
    assert (result.bound, result.gap) == (pytest.approx(result.objective), 0)


def test_a_plan_makes_room_for_a_flood_and_the_standard_policy_holds_what_it_can():
    document = daily(3, inflow={"lake": [0, 0, 90]}, lakes=[lake(initial_storage=60, max_flow=20)])
    best, standard = exact(document), sop(document)
    assert (best.flow["lake"], best.flood_excess) == (near([10, 20, 20]), 0)
    assert (standard.flow["lake"], standard.flood_excess, standard.gap) == (near([0, 0, 50]), near(30), None)
    assert "above its flood limit by 30 MCM in all, on 2001-01-03" in standard.warnings[0]


def test_a_flood_limit_gives_way_to_a_minimum_flow_and_comes_before_a_demand(either):
    dam, junctions = lake(initial_storage=90, to="town", max_flow=5), [{"id": "town", "min_flow": [8, 0]}]
    result = either(daily(2, demand={"town": 20}, lakes=[dam], junctions=junctions))
    assert (result.flow["lake"], result.flood_excess, result.supply["town"]) == (near([8, 5]), near(3), near([0, 5]))


def test_a_flood_control_diagram_is_followed_from_day_to_day(either):
    dam = lake(initial_storage=100, max_storage={"01-01": 100, "01-05": 60, "12-01": 100})
    assert either(daily(5, lakes=[dam])).storage["lake"] == near([100, 100, 90, 80, 70, 60])


def test_an_outlet_passes_what_its_curve_allows_at_the_mean_storage(either):
    # release = (100 + 100 − release) / 2 × 0.5
    result = either(daily(1, demand={"lake": 90}, lakes=[lake(initial_storage=100, outlet=[[0, 0], [100, 50]])]))
    assert result.release["lake"] == near([40])


def test_a_spillway_flows_once_the_reservoir_is_full(either):
    dam = lake(initial_storage=90, max_release=2, spill="when_full", to="town")
    result = either(daily(2, inflow={"lake": [0, 30]}, demand={"town": 10}, lakes=[dam], junctions=TOWN))
    assert (result.flow["lake"], result.storage["lake"]) == (near([2, 18]), near([90, 88, 100]))
    assert (result.spill["lake"][0], result.objective) == (0, near(64))
    assert result.spill["lake"][1] >= 16


@pytest.mark.parametrize("seed", [11, 22, 30, 35])
def test_exact_finds_the_best_steps_in_which_to_be_full(seed):
    rng = np.random.default_rng(seed)
    inflow, demand = rng.uniform(0, 40, 6).round().tolist(), rng.uniform(5, 30, 6).round().tolist()
    dam = lake(to="town", max_storage=50, initial_storage=int(rng.integers(10, 50)), spill="when_full")
    dam["max_release"] = int(rng.integers(4, 18))
    document = daily(6, inflow={"lake": inflow}, demand={"town": demand}, lakes=[dam], junctions=TOWN)
    network, costs = build_network(parse_case(document)), []
    for choice in itertools.product([1, -1], repeat=6):
        try:
            decided = np.repeat(np.array(choice)[:, None], len(network.nodes), axis=1)
            plan = Order(network, Limits.declared(network)).attempt(Pieces(decided=decided, pinned=True)).plan
        except NoSolutionError:
            continue
        costs.append(network.objective.total(plan.flow, plan.storage))
    result = exact(document)
    assert (result.objective, result.gap) == (near(min(costs)), 0)


def test_a_rule_does_not_hedge_while_spill_could_serve_the_demand():
    dam = lake(initial_storage=40, max_storage=[50, 50, 50])
    rule = {"rationing": [{"demands": ["town"], "reservoirs": ["lake"], "trigger": 50, "cut": 0.5, "gradual": False}]}
    canal = {"id": "canal", "from": "lake", "to": "town"}
    document = daily(3, inflow={"lake": [0, 22, 0]}, demand={"town": 10}, lakes=[dam], junctions=TOWN, links=[canal])
    result = study("rule", document, rule=rule).plans["rule"]
    assert (result.supply["town"], result.flow["lake"]) == (near([5, 7, 10]), near([0, 0, 0]))


def test_a_shortage_is_shared_with_the_worth_of_a_return_flow_in_view():
    demands = [
        {"id": "city", "from": "lake", "return_to": "town", "return_fraction": 0.5},
        {"id": "farm", "from": "lake"},
    ]
    demands.append({"id": "town", "from": "town"})
    tables = {"demand": {"city": 10, "farm": 10, "town": 10}}
    result = sop(daily(1, lakes=[lake(initial_storage=10)], junctions=TOWN, demands=demands, tables=tables))
    # The least (10 − city)² + city² + (10 − city / 2)².
    assert result.supply["city"] == near([20 / 3])


def test_a_limit_that_cannot_hold_is_named_in_the_system_s_units(either):
    dam = lake(initial_storage=100, spill=False, max_release=1000)
    document = daily(2, inflow={"lake": [1000, 6000]}, lakes=[dam], units={"volume": "taf", "flow": "cfs"})
    with pytest.raises(mirab.InfeasibleError, match=r"'lake' overflows by 9\.91736 TAF on 2001-01-02"):
        either(document)


def test_the_direct_formulation_refuses_priorities_and_windows_take_them():
    tables = {"demand": {"city": 8, "farm": 8}}
    document = two_users({"priority": 1}, {}, steps=1, tables=tables) | {"reservoirs": [lake(initial_storage=10)]}
    with pytest.raises(mirab.InputError, match=r"'direct' does not take priorities yet.* 'windows'") as caught:
        mirab.optimize(document, formulation="direct")
    assert caught.value.field == ("formulation",)
    assert mirab.optimize(document).supply == {"city": near([8]), "farm": near([2])}


def test_the_direct_formulation_plans_a_canal_with_a_travel_time():
    canal = {"id": "canal", "from": "lake", "to": "town", "lag_days": 1, "loss": 0.5, "capacity": 30}
    document = daily(3, demand={"town": 10}, lakes=[lake(initial_storage=20)], junctions=TOWN, links=[canal])
    result = mirab.optimize(document, "cma-es", evaluations=20_000, formulation="direct")
    assert (result.objective, result.bound) == (pytest.approx(150, rel=1e-3), near(150))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"link_flow": {"canal": [3, 2]}}, "link flow of 'canal'"),
        ({"link_flow": {"canal": [1, 2]}}, "balance"),
        ({"flood_excess": 5}, "exceeds flood limits"),
        ({"by_priority": {"1": 0}}, "priority 1"),
        (
            {"spill": {"lake": [1, 0]}, "flow": {"lake": [2, 0], "town": [0, 1]}, "storage": {"lake": [50, 46, 44]}},
            "with room",
        ),
    ],
)
def test_the_audit_checks_the_new_elements(changes, words):
    dam = lake(initial_storage=50, to="town", lag_days=1, max_release=1, spill="when_full", max_flow=9)
    demands, canal = [{"id": "town", "from": "town", "priority": 1}], {"id": "canal", "from": "lake", "to": "town"}
    fields = {
        "junctions": TOWN,
        "demands": demands,
        "links": [canal | {"capacity": 2}],
        "tables": {"demand": {"town": 9}},
    }
    case = parse_case(daily(2, lakes=[dam], **fields))
    result = exact(case)
    assert result.supply["town"] == near([2, 3])
    with pytest.raises(AuditError, match=words):
        audit(case, result.model_copy(update=changes))


def test_a_weir_is_served_while_a_receding_flood_passes_it(either):
    junctions = [{"id": "spring", "to": "weir", "lag_days": 0.8, "initial_flow": 200}, {"id": "sea"}]
    junctions.append({"id": "weir", "to": "sea", "lag_days": 1})
    document = daily(4, inflow={"spring": [200, 100, 40, 20]}, demand={"weir": 10}, lakes=[], junctions=junctions)
    assert either(document).supply["weir"] == near([10] * 4)


@pytest.mark.parametrize("step", ["day", "dekad", "week", "month"])
@pytest.mark.parametrize("lag", [0.3, 0.5, 0.7, 1.2, 1.5, 2.9])
def test_the_standard_policy_meets_needs_that_rise_and_fall_whatever_the_travel_time(step, lag):
    rng, days = np.random.default_rng(1), {"day": 1, "dekad": 10, "week": 7, "month": 30}[step]
    wanted, least = rng.uniform(0, 10, (2, 20)).round(1).tolist()
    dam = lake(initial_storage=1e5, max_storage=1e5, to="town", lag_days=lag * days, initial_flow=20)
    town = {"id": "town", "min_flow": least}
    result = sop(daily(20, demand={"town": wanted}, lakes=[dam], junctions=[town], step=step))
    assert (result.objective, result.min_flow_shortfall) == near((0, 0))


def test_a_far_reservoir_takes_over_from_a_near_one():
    dams = [lake("near", initial_storage=50, to="town", lag_days=0.5, initial_flow=10)]
    dams.append(lake("far", initial_storage=100, to="town", lag_days=2.5))
    assert sop(daily(12, demand={"town": 10}, lakes=dams, junctions=TOWN)).supply["town"] == near([10] * 12)


@pytest.mark.parametrize("seed", range(10))
def test_a_single_user_on_a_slow_river_gets_all_that_reaches_it(seed):
    rng = np.random.default_rng(seed)
    junctions = [{"id": f"j{n}", "to": f"j{n + 1}", "lag_days": rng.uniform(0, 2)} for n in range(5)] + [{"id": "j5"}]
    inflow = {"j0": rng.lognormal(2.5, 1, 30).tolist()}
    result = sop(daily(30, inflow=inflow, demand={"j3": 15}, lakes=[], junctions=junctions))
    assert np.minimum(15 - np.array(result.supply["j3"]), result.flow["j3"]) == near([0] * 30)


def test_a_rule_sends_spill_through_a_slow_canal_before_it_hedges():
    dams, canal = [lake(initial_storage=100), lake("dry", to="town")], {"id": "canal", "from": "lake", "to": "town"}
    rule = {"rationing": [{"demands": ["town"], "reservoirs": ["dry"], "trigger": 90, "cut": 0.5, "gradual": False}]}
    fields = {"lakes": dams, "junctions": TOWN, "links": [canal | {"lag_days": 2}]}
    result = study("rule", daily(6, inflow={"lake": 30}, demand={"town": 10}, **fields), rule=rule).plans["rule"]
    assert result.supply["town"] == near([0, 0, 10, 10, 10, 10])


@pytest.mark.parametrize(
    "below",
    [
        {"lakes": [lake("town", initial_storage=100, spill=False, max_release=5)]},
        {"lakes": [], "junctions": [{"id": "town", "max_flow": 5}]},
    ],
)
def test_a_rule_draws_a_reservoir_down_only_as_fast_as_limits_days_below_allow(below):
    dam = lake(initial_storage=50, max_storage=900, to="town", lag_days=2)
    document = daily(6, inflow={"lake": 20}, **below | {"lakes": [dam, *below["lakes"]]})
    result = study("rule", document, rule={"reservoirs": {"lake": {"top": 50}}}).plans["rule"]
    assert result.flow["lake"] == near([5] * 6)


def test_water_that_could_earn_its_benefit_without_end_is_refused(either):
    fields = {"junctions": TOWN, "links": [{"id": "pump", "from": "town", "to": "lake"}], "objective": "benefit"}
    with pytest.raises(mirab.InputError, match=r"Link 'pump' can bring the release of 'lake' back.* 'capacity'"):
        either(daily(2, lakes=[lake(to="town")], tables={"benefit": {"lake": 1}}, **fields))


def test_a_spillway_does_not_flow_early_to_cover_a_loss_below(either):
    dam = lake(initial_storage=50, to="town", max_release=0, spill="when_full")
    result = either(daily(1, inflow={"town": [-3]}, lakes=[dam], junctions=TOWN))
    assert (result.spill["lake"], result.unmet_loss) == ([0], {"town": near([3])})


def test_a_reservoir_is_drawn_down_through_its_outlet_long_before_a_flood():
    dam = lake(initial_storage=100, max_release=2, max_flow=20, spill="when_full")
    result = exact(daily(400, inflow={"lake": [1] * 350 + [90] + [1] * 49}, lakes=[dam]))
    assert (result.flood_excess, result.gap, result.bound_is_optimum) == (0, 0, True)


def test_a_shortfall_that_is_not_proven_to_be_the_least_is_not_called_optimal():
    dam = lake(initial_storage=60, max_release=8, min_flow=15, spill="when_full")
    inflow = np.random.default_rng(0).lognormal(2, 1, 400).round().tolist()
    case = parse_case(daily(400, inflow={"lake": inflow}, lakes=[dam]))
    result = exact(case)
    assert not result.bound_is_optimum
    assert "It is not proven that no plan does better" in result.warnings[-1]
    assert headline(case, result) == "This is the best plan that was found, but it is not proven to be optimal."
