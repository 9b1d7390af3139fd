import pytest

from mirab import InputError
from mirab.files.reading.options import ReadOptions
from mirab.files.traces import read_traces
from mirab.model.months import Horizon, parse_month
from mirab.model.parse import parse_case
from tests.support.cases import case, lake
from tests.support.networks import random_network
from tests.support.studies import study

# Four years, which bring 0, 10, 20 and 90 MCM in each month.
TOWN = case(inflow=[flow for flow in (0, 10, 20, 90) for _ in range(12)], demand=[20] * 12, lakes=[lake(min_flow=5)])
TODAY = {"month": "2030-03", "storages": {"lake": 30}, "horizon": 3}


def test_the_record_s_years_by_hand():
    result = study("outlook", TOWN, **TODAY)
    assert (result.months, result.traces) == (["2030-03", "2030-04", "2030-05"], 4)
    # The traces end their months with 5, 0, 0; 15, 0, 0; 25, 20, 15; and 95, 100, 100.
    assert result.storage["lake"][50] == pytest.approx([30, 20, 10, 7.5])
    assert result.shortage_chance == {"lake": [0, 0.25, 0.5]}
    assert result.missed_flow_chance == {"lake": [0, 0, 0.25]}
    assert result.spill_chance == {"lake": [0, 0.25, 0.25]}
    advice = result.advice
    assert (advice.inflow, advice.supply, advice.release, advice.storage) == tuple(
        {"lake": x} for x in (15, 20, 25, 20)
    )


def test_a_rule_and_forecast_traces_take_the_record_s_place():
    rule = {"rationing": [{"demands": ["lake"], "reservoirs": ["lake"], "trigger": 40, "cut": 0.25, "gradual": False}]}
    result = study("outlook", TOWN, **TODAY, rule=rule, traces=[{"lake": [50, 0, 0, 7]}])
    assert (result.advice.supply, result.storage["lake"][5]) == ({"lake": 15}, [30, 60, 35, 15])


def test_twelve_months_keep_their_order_whatever_the_first():
    result = study(
        "outlook",
        TOWN | {"tables": TOWN["tables"] | {"demand": {"lake": list(range(1, 13))}}},
        **TODAY | {"horizon": 12},
    )
    assert result.advice.demand == {"lake": 3}


def test_a_dated_demand_gives_way_to_its_monthly_means_and_that_is_said():
    document = TOWN | {"tables": TOWN["tables"] | {"demand": {"lake": list(range(48))}}}
    later, inside = (study("outlook", document, **TODAY | {"month": month}) for month in ("2030-03", "2002-03"))
    assert (later.advice.demand, inside.advice.demand) == ({"lake": 20}, {"lake": 14})
    assert (later.warnings, inside.warnings) == (["Outside the record, the monthly means of demand are assumed."], [])


@pytest.mark.parametrize("seed", range(8))
def test_on_any_network_the_fan_stays_in_order_and_within_the_lake(seed):
    document = random_network(seed, months=120, hard=True)
    storages = {each["id"]: each["min_storage"] for each in document["reservoirs"]}
    result = study("outlook", document, month="2026-12", storages=storages, horizon=24)
    for each in parse_case(document).reservoirs:
        most = max(each.max_storage) if isinstance(each.max_storage, list) else each.max_storage
        for month in zip(*result.storage[each.id].values(), strict=True):
            assert 0 <= month[0] <= month[2] <= month[-1] <= most + 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"storages": {"lake": 101}}, "101 MCM is above its capacity of 100"),
        ({"storages": {}}, "'lake' has no storage"),
        ({"storages": {"lak": 1}}, "Did you mean 'lake'"),
        ({"storages": {"lake": -1}}, "greater than or equal to 0"),
        ({"horizon": 30}, "record is too short"),
        ({"traces": [{"lake": [1, 2]}]}, "Trace 1 has 2 months of 'lake', but needs 3"),
    ],
)
def test_an_impossible_request_says_why(changes, words):
    with pytest.raises(InputError, match=words):
        study("outlook", TOWN, **TODAY | changes)


def test_traces_from_a_file_go_to_the_inflow_that_their_heading_names():
    system = parse_case(case(inflow={"a": [0], "a_2": [0]}, lakes=[lake("a"), lake("a_2")]))
    period = Horizon(parse_month("2030-02"), 2)

    def read(text):
        return read_traces(text.encode(), ReadOptions(unit="MCM"), system, period)

    rows = "2030-01,9,9,9,9\n2030-02,1,2,3,4\n2030-03,5,6,7,8\n"
    assert read(f"month,a wet,a dry,a_2 wet,a_2 dry\n{rows}") == [
        {"a": [1, 5], "a_2": [3, 7]},
        {"a": [2, 6], "a_2": [4, 8]},
    ]
    with pytest.raises(InputError, match="3 for 'a', 1 for 'a_2'"):
        read(f"month,a wet,a dry,a mid,a_2 dry\n{rows}")
    with pytest.raises(InputError, match="no value for 2030-03"):
        read("month,a,a_2\n2030-02,1,2\n")


def test_a_least_release_that_cannot_be_made_is_named():
    document = TOWN | {"reservoirs": [lake(min_release=15)]}
    assert "cannot make its 'min_release' in up to 25% of the traces" in study("outlook", document, **TODAY).warnings[0]


def test_water_that_bypasses_the_outlet_of_a_low_lake_is_no_flood():
    result = study(
        "outlook", TOWN | {"reservoirs": [lake(min_flow=5, max_release=20)]}, **TODAY, traces=[{"lake": [9] * 3}]
    )
    assert (result.advice.spill, result.spill_chance) == ({"lake": 5}, {"lake": [0, 0, 0]})
    assert "needs a bypass" in result.warnings[0]


def test_a_month_of_the_other_calendar_is_refused():
    with pytest.raises(InputError, match=r"another calendar. This system's months are Solar Hijri"):
        study("outlook", TOWN | {"calendar": "solar_hijri", "start": "1390-01"}, **TODAY)


def test_a_count_of_the_rows_or_a_mean_is_no_trace():
    def read(text):
        return read_traces(text.encode(), ReadOptions(unit="MCM"), parse_case(TOWN), Horizon(parse_month("2030-02"), 4))

    assert read("lead,a,b\n1,5,7\n2,5,7\n3,5,7\n4,5,7\n") == [{"lake": [5] * 4}, {"lake": [7] * 4}]
    with pytest.raises(InputError, match="'mean' seems to sum up"):
        read("a,b,mean\n" + "5,7,6\n" * 4)
