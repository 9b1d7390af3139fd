"""Turbine flow limits, tailwater curves, pumps, cascades and prices, on cases that can be solved by hand."""

import csv
import json

import numpy as np
import pytest

import mirab
from mirab.figures.result_sheets import result_csv
from mirab.figures.summary import summarise
from mirab.files.shipped import load_shipped
from mirab.model.case_warnings import case_warnings
from mirab.model.features import features_of
from mirab.model.parse import parse_case
from mirab.model.period import document_for
from mirab.model.units import FOOT
from mirab.network.build import build_network
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.audit import AuditError, audit
from mirab.planning.search.direct import DirectSearch
from mirab.planning.yardstick import Yardstick
from mirab.simulation.ensemble import fast_path
from tests.support.cases import case, daily, lake
from tests.support.studies import study

# One MCM that falls one metre makes so many MWh.
MWH = 2.725
PLANT = {"capacity_mw": 5000, "efficiency": 1, "tailwater": 50}
PUMP = {"id": "pump", "from": "pool", "to": "lake", "capacity": 10, "pump": {"lift": 100, "efficiency": 0.8}}


def dam(name="lake", plant=(), **fields):
    return lake(name, **{"level": [[0, 150]], "plant": PLANT | dict(plant)} | fields)


def selling(prices, *lakes, **fields):
    tables = {
        "price": {
            each["id"]: prices for each in (*lakes, *fields.get("links", ())) if "level" in each or "pump" in each
        }
    }
    return daily(len(prices), lakes=list(lakes), objective="net_benefit", tables=tables, **fields)


def pumped_storage(prices, **pump):
    return selling(prices, dam(to="pool"), lake("pool", initial_storage=10), links=[PUMP | pump])


def test_release_above_the_turbine_limit_makes_no_power():
    document = selling([20, 50, 30], dam(plant={"max_turbine_flow": [9, 6, 3]}, initial_storage=10))
    result = mirab.optimize(document, "exact")
    assert result.release["lake"] == pytest.approx([1, 6, 3])
    assert result.objective == pytest.approx(100 * MWH * (20 + 300 + 90))
    assert (result.gap, result.bound_is_optimum, result.warnings) == (0, True, [])
    document["reservoirs"][0] |= {"min_release": [0, 10, 0]}
    assert mirab.optimize(document, "sop").energy["lake"] == pytest.approx([0, 0.6 * MWH, 0])


@pytest.mark.parametrize(("inflow", "head"), [(4, 100), (10, 95), (30, 80), (90, 70)])
def test_release_and_spill_together_raise_the_tailwater(inflow, head):
    curve = [[5, 50], [15, 60], [45, 80]]
    full = dam(plant={"tailwater": curve}, initial_storage=100, max_release=4)
    document = daily(1, inflow=[inflow], lakes=[full])
    result = mirab.optimize(document, "sop")
    assert result.energy["lake"] == pytest.approx([4 * head * MWH / 1000])
    result.energy["lake"][0] *= 1.0001
    with pytest.raises(AuditError, match="power of 'lake'"):
        audit(parse_case(document), result)


def test_a_rising_tailwater_spreads_the_release():
    # The head is 100 − release, so the marginal earnings 30 × (100 − 2a) and 20 × (100 − 2b) are equal at 30 and 20.
    plant = {"tailwater": [[0, 50], [100, 150]]}
    result = mirab.optimize(selling([30, 20], dam(plant=plant, initial_storage=50)), "exact")
    assert result.release["lake"] == pytest.approx([30, 20], abs=0.05)
    assert result.objective == pytest.approx(MWH * (30 * 30 * 70 + 20 * 20 * 80), rel=1e-6)
    assert result.objective <= result.bound < 1.001 * result.objective


def test_a_cascade_holds_water_between_its_plants_and_spills_at_a_negative_price():
    document = selling([40, -10, 10], dam(to="low", initial_storage=10, min_flow=[0, 2, 0]), dam("low"))
    document["tables"]["price"]["low"] = [5, -10, 30]
    result = mirab.optimize(document, "exact")
    assert (result.release["lake"], result.spill["lake"]) == (pytest.approx([8, 0, 0]), pytest.approx([0, 2, 0]))
    assert result.release["low"] == pytest.approx([0, 0, 10])
    assert (result.objective, result.gap) == (pytest.approx(100 * MWH * (8 * 40 + 10 * 30)), 0)


def test_a_cascade_under_power_deficit_uses_its_water_twice():
    plant = {"capacity_mw": 10 * 100 * MWH / 24}
    lakes = [dam(plant=plant, to="low", initial_storage=15), dam("low", plant)]
    result = mirab.optimize(daily(2, lakes=lakes, objective="power_deficit"), "exact")
    assert (result.objective, result.bound) == pytest.approx((1, 1))


@pytest.mark.parametrize(("prices", "pumped"), [([10, 50], 10), ([41, 50], 0), ([-10, 50], 10)])
def test_a_pump_runs_when_the_later_price_pays_for_its_losses(prices, pumped):
    document = pumped_storage(prices, capacity=[10, 0])
    result = mirab.optimize(document, "exact")
    assert result.pump_energy == {"pump": pytest.approx([pumped * 125 * MWH / 1000, 0])}
    assert result.objective == pytest.approx(pumped * MWH * (100 * prices[1] - 125 * prices[0]), abs=1e-6)
    assert result.gap == 0


def test_pumping_is_audited_and_summarised():
    system = parse_case(pumped_storage([10, 50]))
    result = mirab.optimize(system, "exact")
    sentences = " ".join(summarise(system, result).sentences)
    assert "Its pumps use" in sentences
    assert "energy earns 136,250 and pumping costs 34,06" in sentences
    result.pump_energy["pump"][0] *= 0.999
    with pytest.raises(AuditError, match="pumping energy of 'pump'"):
        audit(system, result)


def test_lift_and_tailwater_are_in_the_level_unit():
    document = pumped_storage([10, 50]) | {"units": {"flow": "MCM/d", "level": "ft"}}
    document["reservoirs"][0]["plant"]["tailwater"] = [[0, 50], [10, 60]]
    assert mirab.optimize(document, "exact").objective == pytest.approx(10 * MWH * FOOT * (90 * 50 - 125 * 10))


def test_a_pump_that_makes_energy_from_nothing_or_pays_nothing_gets_a_warning():
    document = pumped_storage([10, 50], pump={"lift": 64, "efficiency": 0.8})
    [warning] = case_warnings(parse_case(document))
    assert "'pump' makes energy from nothing" in warning
    assert "125% of the energy" in warning
    del document["reservoirs"][0]["to"]
    assert case_warnings(parse_case(document)) == []
    del document["tables"]["price"]["pump"]
    assert "its energy costs nothing" in case_warnings(parse_case(document))[0]


@pytest.mark.parametrize(
    ("plant", "field", "words"),
    [
        ({"tailwater": []}, ("tailwater",), "'tailwater' is empty. Give [outflow, level] points"),
        ({"tailwater": [[0, 50], [9, 49]]}, ("tailwater", 1), "by rising outflow, with no fall in level"),
        ({"tailwater": [[5, 50], [5, 51]]}, ("tailwater", 1), "out of order"),
        ({"tailwater": [[0, 150], [9, 151]]}, ("tailwater",), "there is no head"),
        ({"tailwater": [50, 51]}, ("tailwater", 0), "point 1 of 'tailwater' is 50, but must be an [outflow, level]"),
        ({"tailwater": [[50]]}, ("tailwater", 0, 1), "must be an [outflow, level] pair"),
        ({"tailwater": [[-1, 50]]}, ("tailwater", 0, 0), "must be at least 0"),
        ({"tailwater": "low"}, ("tailwater",), "must be a level, or a list of [outflow, level] points"),
        ({"max_turbine_flow": -1}, ("max_turbine_flow",), "must be at least 0"),
        ({"max_turbine_flow": "x"}, ("max_turbine_flow",), "must be a number, a list of numbers, or points"),
        ({"max_turbine_flow": [1, None, 1]}, ("max_turbine_flow", 1), "'max_turbine_flow' on 2001-01-02 has a gap"),
        ({"max_turbine_flow": [1, 2]}, ("max_turbine_flow",), "has 2 values, so it has none for 2001-01-03"),
    ],
)
def test_an_error_in_a_plant_is_named(plant, field, words):
    with pytest.raises(mirab.InputError) as error:
        parse_case(selling([1, 1, 1], dam(plant=plant)))
    assert error.value.field == ("reservoirs", 0, "plant", *field)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"pump": None}, "Link 'pump' has a price for its energy, but no 'pump'"),
        ({"pump": {"lift": 5}}, "'pump' has no 'efficiency'"),
        ({"pump": {"lift": 0, "efficiency": 1}}, "'pump.lift' is 0, but must be above 0"),
        ({"pump": {"lift": 5, "efficiency": 85}}, "write 85% as 0.85"),
        ({"pump": {"lifts": 5, "efficiency": 1}}, "unknown field 'lifts'. Did you mean 'lift'"),
        ({"capacity": None}, "negative on 2001-01-02, so pumping earns money, but it has no 'capacity'"),
    ],
)
def test_an_error_in_a_pump_is_named(link, words):
    with pytest.raises(mirab.InputError) as error:
        parse_case(pumped_storage([1, -1], **link))
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("plant", "features"),
    [
        ({}, []),
        ({"max_turbine_flow": 5}, ["turbine flow limits"]),
        ({"tailwater": [[0, 1], [9, 2]]}, ["tailwater curves"]),
    ],
)
def test_the_new_fields_need_format_2_and_the_allocator(plant, features):
    system = parse_case(case(inflow=[1], lakes=[dam(plant=plant)], objective="power_deficit"))
    assert (system.format, features_of(system)) == (1 + len(features), features)
    assert system.document()["reservoirs"][0]["plant"] == PLANT | {"plant_factor": 1} | plant
    assert (fast_path(build_network(system)) is None) == bool(features)
    assert "pump_energy" not in mirab.optimize(system, "exact").model_dump()


def test_a_shorter_period_cuts_the_turbine_limit_too():
    system = parse_case(selling([1, 2, 3], dam(plant={"max_turbine_flow": [7, 8, 9]})))
    assert document_for(system, system.timeline.part(1, 2), [])["reservoirs"][0]["plant"]["max_turbine_flow"] == [8, 9]


def test_the_direct_formulation_gives_a_plan_its_true_cost():
    document = load_shipped("velmar/cascade").document()
    document["reservoirs"][2]["max_release"] = 60
    document["reservoirs"][1]["plant"]["tailwater"].pop()
    yardstick = Yardstick(parse_case(document))
    network = yardstick.network
    search = DirectSearch(yardstick.exact.attainable)
    optimiser = Optimiser(METHODS["de"], METHODS["de"].settings({}), search.box.shape[1], 1)
    search.pose(optimiser)
    for plan in (yardstick.best_plan, yardstick.simulated.standard):
        point = np.column_stack(
            [plan.storage[1:, list(network.storages)], plan.flow[:, network.by_role("link")["pumps"]]]
        )
        cost = optimiser.value_at(point.ravel())
        assert cost == pytest.approx(network.objective.total(search.variables.flow, plan.storage))
    assert cost < 0


def test_energy_is_traded_against_supply_within_the_turbine_limit():
    plant = {"capacity_mw": 5, "max_turbine_flow": 10, "tailwater": [[0, 50], [50, 55]]}
    result = study("tradeoff", case(inflow=[30, 0, 0], demand=[30, 0, 0], lakes=[dam(plant=plant)]), points=2)
    assert [point.energy for point in result.points] == pytest.approx(
        [4 * 10 * 97 * MWH / 1000, 4 * 30 * 99 * MWH / 1000], rel=1e-3
    )


def test_a_pump_s_price_comes_from_a_file_and_its_energy_goes_into_one(tmp_path):
    document = pumped_storage([0, 0])
    document["tables"]["price"] = "price.csv"
    (tmp_path / "price.csv").write_text("date,lake,pump\n2001-01-01,10,8\n2001-01-02,50,50\n")
    (tmp_path / "case.json").write_text(json.dumps(document))
    system = mirab.load_case(tmp_path / "case.json")
    result = mirab.optimize(system, "exact")
    assert result.objective == pytest.approx(10 * MWH * (100 * 50 - 125 * 8))
    rows = csv.DictReader(result_csv(system, result).decode("utf-8-sig").splitlines())
    assert [float(row["pumping energy pump (GWh)"]) for row in rows] == pytest.approx([1.25 * MWH, 0])
