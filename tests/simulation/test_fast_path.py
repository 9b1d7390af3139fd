"""The tree kernel in its vector lanes, against the allocator."""

import numpy as np
import pytest

from mirab.model.parse import parse_case
from mirab.model.rule import Rule
from mirab.network.build import build_network
from mirab.simulation.ensemble import InLanes, OneByOne, ensemble_for, fast_path
from mirab.simulation.policy import RESERVE, policy_of
from mirab.simulation.tree.rules import operation_for
from mirab.simulation.tree.scenarios import SERIES, Scenarios
from tests.support.basins import random_basin
from tests.support.networks import random_network, random_rule


def tree_and_policy(seed, *, returns):
    document = random_network(seed, months=48, hard=seed % 2 == 1, curved=seed % 3 == 0)
    for demand in () if returns else document["demands"]:
        demand |= {"return_to": None, "return_fraction": None}
    # An ensemble lets floods pass every dam, and has no end to aim at.
    for reservoir in document["reservoirs"]:
        reservoir |= {"spill": True, "final_storage": None}
    network = build_network(parse_case(document))
    return network, policy_of(network, Rule.model_validate(random_rule(document, seed) if seed % 5 else {}))


def scenarios(network, seed, count):
    random = np.random.default_rng(seed)
    return np.array([random.permutation(network.inflow) for _ in range(count)]), random.uniform(0.2, 1.8, (count, 2))


@pytest.mark.parametrize("seed", range(60))
def test_it_gives_the_allocator_s_storages_and_flows(seed):
    network, policy = tree_and_policy(seed, returns=False)
    inflows, factors = scenarios(network, seed, 20)
    fast, slow = ensemble_for(network, policy), OneByOne(network, policy)
    assert isinstance(fast, InLanes)
    shown = [index for index, arc in enumerate(network.arcs) if arc.role in ("reach", "supply")]
    traces = inflows * factors[:, :1, None]
    (storage, flow), (expected_storage, expected_flow) = (each.follow(traces, lambda _: None) for each in (fast, slow))
    # Nothing says whether a rule's buffer zone should refill a reservoir that losses have taken below its minimum.
    is_low = (expected_storage < network.stored(lambda each: each.floor) - 1e-9).any(axis=2)
    is_unique = ~np.logical_or.accumulate(is_low & policy.guides[..., RESERVE].any(), axis=1)
    assert is_unique.sum() > 50
    np.testing.assert_allclose(storage[is_unique], expected_storage[is_unique], 0, 1e-7 * network.scale)
    np.testing.assert_allclose(flow[is_unique][:, shown], expected_flow[is_unique][:, shown], 0, 1e-7 * network.scale)
    if not is_unique.all():
        return
    counts, expected = (each.tally(network.inflow, factors, lambda _: None) for each in (fast, slow))
    for name in ("supplied", "short", "flow_missed", "release_missed"):
        np.testing.assert_allclose(getattr(counts, name), getattr(expected, name), 1e-8, err_msg=name)


@pytest.mark.parametrize("seed", range(12))
def test_each_scenario_is_exactly_what_it_is_alone_on_any_number_of_cores(seed):
    network, policy = tree_and_policy(seed, returns=True)
    tree, (inflows, factors) = fast_path(network, approximate=True), scenarios(network, seed, 37)

    def simulated(members, threads):
        found = Scenarios(
            operation_for(tree, policy), inflows[members][..., tree.places], factors[members], SERIES, threads
        )
        return [found.simulate().T, *(found.series(name) for name in SERIES)]

    one, three = (simulated(slice(None), threads) for threads in (1, 3))
    for member in range(0, 37, 3):
        for alone, *together in zip(simulated([member], 1), one, three, strict=True):
            assert all(np.array_equal(each[member], alone[0]) for each in together)


def test_any_other_network_gets_the_allocator():
    with_returns = tree_and_policy(4, returns=True)
    basin = build_network(parse_case(random_basin(1, step="month")))
    assert isinstance(ensemble_for(*with_returns), OneByOne)
    assert fast_path(basin, approximate=True) is None
