"""No plan beats the bound where power counts. Each part of the proof is tried alone, as slack would hide an error."""

import numpy as np
import pytest

import mirab
from mirab.files.shipped import load_shipped
from mirab.model.parse import parse_case
from mirab.network.build import build_network
from mirab.planning.bounding.cells import Prices, most_earned
from mirab.planning.bounding.envelope import add_load
from mirab.planning.bounding.site import Site, exchange_of
from mirab.planning.exact.optimum import ExactSolver
from mirab.planning.simulated import Simulated
from mirab.planning.yardstick import Yardstick
from tests.support.basins import made_awkward
from tests.support.cases import daily, lake
from tests.support.hydropower import hydropower_basin, random_plant


def solver_of(document):
    network = build_network(parse_case(document))
    return ExactSolver(network, Simulated(network))


def valid_plans(program, rng, count):
    """Corners of a convex network's plans, and points between them. Each is left as the program's solution."""
    points = []
    for _ in range(count):
        vectors = [flow * rng.normal(0.1, 1, program.network.steps) for flow in program.flow]
        # A price on a loop with no capacity must not be negative.
        vectors += [
            flow * 10.0
            for flow, arc in zip(program.flow, program.network.arcs, strict=True)
            if arc.reluctance and np.isinf(arc.most).any()
        ]
        program.minimise(program.terms(vectors))
        points.append(program.x)
    for point in (*points, *rng.dirichlet(np.full(count, 0.5), count) @ points):
        program.x = point
        yield program.plan()


@pytest.mark.parametrize("seed", range(16))
def test_every_valid_plan_keeps_the_ranges_the_envelope_and_the_limit_on_earnings(seed):
    document, rng = hydropower_basin(seed, steps=5, convex=True), np.random.default_rng(seed)
    program = solver_of(document).relaxation()
    sites, network = Site.all_in(program), program.network
    prices = [
        Prices(*rng.uniform(-0.2, 1, (2, 5)) * np.abs(site.worth).max() / site.scale, 0.1 * site.reservoir.cyclic)
        for site in sites
    ]
    most = [most_earned(site, price, 500) for site, price in zip(sites, prices, strict=True)]
    for plan in valid_plans(program, rng, 3):
        held = program.fork()
        held.bounds[:] = program.x
        earnings = [add_load(held, site) * site.worth for site in sites]
        held.minimise(held.terms(each * -1.0 for each in earnings))
        for site, price, limit, claimed in zip(sites, prices, most, earnings, strict=True):
            earned, noise = site.worth * site.turbines.load_in(plan.flow, plan.storage), 1e-7 * np.abs(site.worth).max()
            outflow, exchange = (
                site.turbines.outflow_in(plan.flow),
                exchange_of(program, site.turbines).value(program.x),
            )
            storage = plan.storage[:, site.turbines.node]
            for value, ends in ((outflow, site.outflow), (exchange, site.exchange), (storage, site.storage)):
                assert value == pytest.approx(np.clip(value, *ends), abs=1e-8 * network.scale)
            assert (claimed.value(held.x) >= earned - noise).all()
            assert earned.sum() + price.outflow @ outflow - price.exchange @ exchange <= limit + noise


def tiny_cascade(seed, dams):
    rng, names = np.random.default_rng(seed), ["upper", "lower"][:dams]
    lakes = [
        lake(name, max_storage=30, initial_storage=float(rng.uniform(0, 30)), spill=False) | random_plant(rng, 30, 8)
        for name in names
    ]
    lakes[0] |= {"to": "lower"} if dams == 2 else {}
    steps = 4 - dams
    prices = {name: rng.uniform(-20, 80, steps).tolist() for name in names}
    inflow = {name: rng.uniform(0, 12, steps).tolist() for name in names}
    return daily(steps, inflow=inflow, lakes=lakes, objective="net_benefit", tables={"price": prices})


def by_brute_force(document, points):
    """The best of all plans on a grid of the shares of its water that each dam keeps, by the manual's formulas."""
    steps, dams = document["steps"], document["reservoirs"]
    grids = iter(np.meshgrid(*[np.linspace(0, 1, points)] * (steps * len(dams)), sparse=True))
    total, from_above = 0.0, [0.0] * steps
    for dam in dams:
        start, plant = dam["initial_storage"], dam["plant"]
        tailwater = plant["tailwater"] if isinstance(plant["tailwater"], list) else [[0, plant["tailwater"]]]
        for step in range(steps):
            water = start + document["tables"]["inflow"][dam["id"]][step] + from_above[step]
            end = next(grids) * np.minimum(water, dam["max_storage"])
            release = water - end
            head = np.interp((start + end) / 2, *np.transpose(dam["level"])) - np.interp(
                release, *np.transpose(tailwater)
            )
            flow = np.minimum(release, plant.get("max_turbine_flow", [np.inf])[0]) / 0.0864
            power = np.clip(0.00981 * plant["efficiency"] * flow * head, 0, plant["capacity_mw"])
            total = total + 24 * power * document["tables"]["price"][dam["id"]][step]
            start, from_above[step] = end, release
    return total.max()


@pytest.mark.parametrize("seed", range(12))
def test_for_one_reservoir_the_bound_is_just_above_brute_force(seed):
    document = tiny_cascade(seed, 1)
    best, result = by_brute_force(document, 101), mirab.optimize(document, "exact")
    assert best - 1e-6 <= result.bound <= best + 0.02 * abs(best) + 1e-6
    assert result.gap < 0.005


@pytest.mark.parametrize("seed", range(12))
def test_for_two_reservoirs_brute_force_never_beats_the_bound(seed):
    document = tiny_cascade(seed, 2)
    assert by_brute_force(document, 31) <= -Yardstick(parse_case(document)).bound + 1e-6


@pytest.mark.parametrize("seed", range(100, 112))
def test_on_any_network_the_best_plan_has_a_gap_and_a_loose_bound_says_so(seed):
    document = hydropower_basin(seed, steps=4)
    result = mirab.optimize(made_awkward(document, seed) if seed % 4 == 0 else document, "exact")
    assert result.gap is not None
    assert result.gap == 0 or any("The bound may be out of reach" in each for each in result.warnings)
    assert not result.bound_is_optimum or result.gap < 1e-5


def test_the_cascade_s_plan_is_within_half_a_percent_of_its_bound():
    result = mirab.optimize(load_shipped("velmar/cascade"), "exact")
    assert result.objective < result.bound < 1.005 * result.objective
    assert sum(result.pump_energy["pumps"]) > 0
    assert not result.bound_is_optimum
    assert "because power is flow times head, which is not convex" in result.warnings[0]
