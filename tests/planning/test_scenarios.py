"""The simulation in lanes, against the same source compiled for one scenario."""

from dataclasses import replace

import numpy as np
import pytest

from mirab.hydrology.reliability import relative_deficit
from mirab.model.parse import parse_case
from mirab.model.rule import Rule
from mirab.planning.network import build_network
from mirab.planning.rules import Operator, operation_for
from mirab.planning.simulation.ensemble import SERIES, Scenarios
from tests.support.networks import random_network


def some_rule(case):
    lake = case.reservoirs[0]
    middle = float(np.max(lake.max_storage) + lake.min_storage) / 2
    rationing = {"demands": [case.demands[0].id], "reservoirs": [lake.id], "trigger": middle, "cut": 0.4}
    return Rule.model_validate(
        {"rationing": [rationing], "reservoirs": {lake.id: {"reserve": 0.9 * middle, "release": 3}}}
    )


@pytest.mark.parametrize("seed", range(30))
def test_each_scenario_is_exactly_what_it_is_alone_on_any_number_of_cores(seed):
    case = parse_case(random_network(seed, months=48, hard=seed % 2 == 1, curved=seed % 3 == 0))
    network, rule, random = build_network(case), some_rule(case) if seed % 5 else Rule(), np.random.default_rng(seed)
    inflows = np.array([random.permutation(network.inflow) for _ in range(37)])
    factors = random.uniform(0.2, 1.8, (37, 2))
    found = [Scenarios(operation_for(network, rule), inflows, factors, SERIES, threads) for threads in (1, 3)]
    outcomes = [scenarios.simulate() for scenarios in found]
    series = [[scenarios.series(name) for name in SERIES] for scenarios in found]
    operator = Operator(replace(network, demand=network.demand.copy()), rule, lambda _: None)
    for member, (inflow, (wetter, thirstier)) in enumerate(zip(inflows, factors, strict=True)):
        operator.system.inflow[:], operator.system.demand[:] = wetter * inflow, thirstier * network.demand
        alone = operator.simulate()
        for outcome, kept in zip(outcomes, series, strict=True):
            for together, single in zip(kept, (alone.storage[1:], alone.flow, alone.supply), strict=True):
                assert np.array_equal(together[member], single)
            assert outcome.supplied[member] == pytest.approx(alone.supply.sum())
            assert outcome.short[member] == relative_deficit(thirstier * network.demand, alone.supply).any(axis=1).sum()
