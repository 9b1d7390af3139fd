from itertools import pairwise

import pytest

import mirab
from mirab.files.shipped import load_shipped
from mirab.planning.audit import AuditError, audit
from tests.support.cases import case, lake
from tests.support.networks import random_network
from tests.support.records import record
from tests.support.studies import study, with_plants

PLANT = {"capacity_mw": 10, "efficiency": 0.8, "tailwater": 50, "plant_factor": 0.5}


def test_power_and_energy_by_hand_under_any_objective():
    # February 2000 has 29 days, so this is 5 m³/s. The mean storage is 50, and the head 100 m.
    volume = 5 * 29 * 0.0864
    dam = lake(initial_storage=50 + volume / 2, level=[[0, 100], [100, 200]], plant=PLANT)
    document = case(demand=[volume], lakes=[dam], start="2000-02")
    result = mirab.optimize(document, "sop")
    assert (result.power, result.energy) == ({"lake": [pytest.approx(7.848)]}, {"lake": [pytest.approx(2.731104)]})
    result.energy["lake"][0] *= 1.01
    with pytest.raises(AuditError, match="power of 'lake'"):
        audit(mirab.Case.model_validate(document), result)


def test_a_full_lake_s_overflow_goes_through_its_turbines_up_to_their_capacity():
    dam = lake(initial_storage=100, max_release=60, level=[[0, 150]], plant=PLANT)
    result = mirab.optimize(case(inflow=[80], demand=[1], lakes=[dam]), "sop")
    assert (result.release["lake"], result.spill["lake"], result.power["lake"]) == ([60], [20], [10])


@pytest.mark.parametrize(("name", "reference"), [("dez/hydropower", 9.26503), ("dez/hydropower_60.json", 7.40768)])
def test_dez_by_dynamic_programming_and_by_the_colony(name, reference):
    dez = mirab.load_case(record(name)) if name.endswith("json") else load_shipped(name)
    best = mirab.optimize(dez, "exact")
    assert (best.objective, best.reference) == pytest.approx((reference, reference), abs=1e-5)
    assert 0.995 * reference < best.bound < reference
    assert best.gap == pytest.approx(1 - best.bound / best.objective)
    assert all(mirab.optimize(dez, seed=seed).objective == pytest.approx(reference, abs=1e-5) for seed in (1, 2, 3))


@pytest.mark.parametrize("seed", range(5))
def test_on_any_network_two_unrelated_methods_nearly_agree(seed):
    document = with_plants(random_network(seed, months=24, objective="power_deficit", curved=seed == 4))
    local, colony = mirab.optimize(document, "exact"), mirab.optimize(document)
    assert colony.objective == pytest.approx(local.objective, rel=0.002)
    assert mirab.optimize(document, "de", evaluations=500, formulation="direct").objective > local.objective


def test_one_reservoir_among_junctions_keeps_the_minimum_flows_below_it():
    dam = lake(initial_storage=30, to="town", level=[[0, 60], [100, 200]], plant=PLANT)
    junctions = [{"id": "spring", "to": "lake"}, {"id": "town", "min_flow": 6}]
    document = case(
        inflow={"spring": [9, 0, 30, 2], "town": [1, 1, 1, 1]},
        lakes=[dam],
        junctions=junctions,
        objective="power_deficit",
    )
    best = mirab.optimize(document, "exact")
    assert min(best.flow["town"]) >= 6 - 1e-6
    assert (
        best.objective == pytest.approx(best.reference) == pytest.approx(mirab.optimize(document).objective, rel=1e-6)
    )


@pytest.mark.parametrize("document", [load_shipped("dez/hydropower"), with_plants(random_network(1, months=24))])
def test_along_the_curve_energy_costs_supply(document):
    result = study("tradeoff", document, points=5)
    assert len(result.points) == 5
    assert all(a.energy < b.energy and a.squared_deficit < b.squared_deficit for a, b in pairwise(result.points))
    assert result.points[0].squared_deficit == pytest.approx(mirab.optimize(result.case, "exact").objective, rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "needs a power plant"),
        ({"plant": PLANT}, "no 'level' curve"),
        ({"plant": PLANT, "level": [[0, 9]]}, "no head"),
    ],
)
def test_a_plant_that_cannot_work_is_refused(fields, words):
    with pytest.raises(mirab.InputError, match=words):
        mirab.optimize(case(inflow=[1], lakes=[lake(**fields)], objective="power_deficit"))
