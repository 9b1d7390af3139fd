import numpy as np
import pytest

import mirab
from mirab.model.parse import parse_case
from tests.support.networks import random_network

KINDS = [
    {},
    {"hard": True},
    {"curved": True},
    {"objective": "squared_deviation"},
    {"objective": "benefit", "hard": True},
]


def check_balances_and_limits(case, result):
    def monthly(values):
        return np.array(case.horizon.expand(values))

    def total(series):
        return sum(np.sum(values) for values in series)

    tolerance = 1e-4
    consumed = sum((1 - (d.return_fraction or 0)) * sum(result.supply[d.id]) for d in case.demands)
    gained = sum(storage[-1] - storage[0] for storage in result.storage.values())
    left = total(result.flow[node.id] for node in case.nodes if node.to is None)
    entered = total(map(monthly, case.tables.inflow.values())) + total(result.unmet_loss.values())
    assert entered == pytest.approx(consumed + gained + left + total(result.evaporation.values()), abs=1e-3)
    for demand in case.demands:
        supply = np.array(result.supply[demand.id])
        assert ((supply >= 0) & (supply <= monthly(case.tables.demand[demand.id]) + tolerance)).all()
    for lake in case.reservoirs:
        end, release = np.array(result.storage[lake.id][1:]), np.array(result.release[lake.id])
        assert ((end >= 0) & (end <= monthly(lake.max_storage) + tolerance)).all()
        assert (release[end < monthly(lake.min_storage) - tolerance] <= tolerance).all()
        assert (release <= (lake.max_release or np.inf) + tolerance).all()
        assert lake.spill or not any(result.spill[lake.id])


@pytest.mark.parametrize("seed", range(60))
def test_every_plan_balances_and_none_beats_the_bound(seed):
    case = parse_case(random_network(seed, months=36, **KINDS[seed % len(KINDS)]))
    outcomes = {}
    for algorithm in ("exact", "uacor", "sop"):
        try:
            outcomes[algorithm] = mirab.optimize(case, algorithm, evaluations=1000)
        except mirab.InfeasibleError:
            continue
    assert ("exact" in outcomes) == ("uacor" in outcomes)
    sign = -1 if case.objective == "benefit" else 1
    for algorithm, result in outcomes.items():
        check_balances_and_limits(case, result)
        assert result.gap is not None or algorithm == "sop"
        if algorithm == "uacor" and result.bound_is_optimum:
            assert result.gap < 1e-5
        if result.gap is not None:
            bound = outcomes["exact"].bound
            assert sign * result.objective >= sign * bound - 1e-6 * (abs(bound) + 1)


@pytest.mark.parametrize("seed", range(1003, 1015))
def test_uacor_reaches_the_optimum(seed):
    assert mirab.optimize(random_network(seed)).gap == 0


@pytest.mark.parametrize("algorithm", ["exact", "uacor", "sop"])
def test_the_order_of_nodes_changes_nothing(algorithm):
    case = random_network(4, months=24)
    for lake in case["reservoirs"]:
        lake.pop("final_storage", None)
    backwards = case | {group: case[group][::-1] for group in ("reservoirs", "junctions", "inflows", "demands")}
    first, second = (mirab.optimize(each, algorithm, evaluations=500) for each in (case, backwards))
    assert first.model_dump(exclude={"seconds"}) == second.model_dump(exclude={"seconds"})


def test_the_trace_never_worsens_and_another_seed_gives_another_path():
    first, second = (mirab.optimize(random_network(1006), seed=seed, evaluations=101) for seed in (1, 2))
    assert first.convergence.objective[2] != pytest.approx(second.convergence.objective[2], rel=1e-6)
    assert (first.evaluations, first.convergence.evaluations[-1]) == (101, 101)
    assert first.convergence.objective[-1] == first.objective
    assert (np.diff(first.convergence.objective) <= 1e-6).all()


@pytest.mark.parametrize("seed", [388, 414, 532, 590])
def test_weights_may_differ_a_millionfold(seed):
    case = random_network(seed, months=36)
    for demand, weight in zip(case["demands"], [0.001, 1, 1000, 0.1, 30, 0.01, 1], strict=False):
        demand["weight"] = weight
    assert mirab.optimize(case, "exact").gap < 1e-5
