"""100 scenarios of Karkheh under the standard policy, against Pywr."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.timing import in_turn, karkheh, require_same
from mirab import Case
from mirab.arrays import Floats
from mirab.cores import cores
from mirab.network.build import build_network
from mirab.simulation.ensemble import fast_path
from mirab.simulation.policy import standard_policy
from mirab.simulation.tree.river_tree import RiverTree
from mirab.simulation.tree.rules import operation_for
from mirab.simulation.tree.scenarios import Scenarios

SCENARIOS = 100
# So that both sides are timed over about as long.
REPEATS = 500


def tree_of(case: Case) -> RiverTree:
    tree = fast_path(build_network(case))
    assert tree is not None
    return tree


def shuffled_years(tree: RiverTree, count: int = SCENARIOS) -> Floats:
    """By scenario, month and node: the record's years in other orders."""
    years, random = tree.inflow.reshape(-1, 12, len(tree.nodes)), np.random.default_rng(1)
    return np.array([random.permutation(years).reshape(tree.inflow.shape) for _ in range(count)])


def simulation(tree: RiverTree, traces: Floats, threads: int) -> Scenarios:
    """It records every storage and supply, as the peer does. Neither side is timed while it is set up."""
    factors = np.ones((len(traces), 2))
    return Scenarios(
        operation_for(tree, standard_policy(tree.network)), traces, factors, ("storage", "supply"), threads
    )


def pywr_model(case: Case, tree: RiverTree, traces: Floats, solver: str) -> tuple[Any, list[Any], list[Any]]:
    """The model, and its recorders of storages and of supplies. A day stands for a month, so that flows are volumes."""
    import pandas
    from pywr import nodes, parameters, recorders
    from pywr.core import Model, Scenario
    from pywr.domains.river import Catchment
    from pywr.parameters import Polynomial1DParameter

    days = pandas.date_range("2001-01-01", periods=tree.steps)
    model = Model(start=days[0], end=days[-1], timestep=1, solver=solver)
    scenario = Scenario(model, "inflow", size=len(traces))

    def monthly(values: Floats) -> Any:
        return parameters.ArrayIndexedParameter(model, np.ascontiguousarray(values))

    names = list(tree.network.place)
    places, storages, supplies = [], [], []
    for at, name in enumerate(names):
        if not tree.is_reservoir[at]:
            places.append(nodes.Link(model, name))
            continue
        # Upstream lakes are kept fullest, as in Mirab.
        limits = {"min_volume": tree.min_storage[0, at], "max_volume": tree.max_storage[0, at]}
        lake = nodes.Storage(
            model, name, **limits, initial_volume=limits["max_volume"], cost=-1 - tree.network.height[tree.places[at]]
        )
        (low, small), (high, large) = tree.network.storages[tree.places[at]].area
        slope = (large - small) / (high - low)
        area = Polynomial1DParameter(model, np.array([small - slope * low, slope]), storage_node=lake)
        loss = parameters.AggregatedParameter(model, [area, monthly(tree.depth[:, at])], agg_func="product")
        lake.connect(nodes.Output(model, f"{name} evaporation", max_flow=loss, cost=-10_000))
        places.append(lake)
        storages.append(recorders.NumpyArrayStorageRecorder(model, lake))
    sea = nodes.Output(model, "sea")
    for at, (name, place) in enumerate(zip(names, places, strict=True)):
        inflow = parameters.ArrayIndexedScenarioParameter(model, scenario, np.ascontiguousarray(traces[:, :, at].T))
        Catchment(model, f"{name} inflow", flow=inflow).connect(place)
        below = places[tree.to[at]] if tree.to[at] >= 0 else sea
        if least := tree.min_flow[0, at]:
            gauge = nodes.PiecewiseLink(
                model, name=f"{name} gauge", nsteps=2, max_flows=[least, None], costs=[-1000, 0]
            )
            gauge.connect(below)
            below = gauge
        place.connect(below)
    for index, name in enumerate(tree.network.by_role("supply")):
        demand = nodes.Output(model, name, max_flow=monthly(tree.demand[:, index]), cost=-100)
        places[tree.source[index]].connect(demand)
        supplies.append(recorders.NumpyArrayNodeRecorder(model, demand))
    model.setup()
    return model, storages, supplies


def main() -> None:
    case = karkheh()
    tree = tree_of(case)
    traces = shuffled_years(tree)
    peers = {solver: pywr_model(case, tree, traces, solver) for solver in ("glpk", "glpk-edge")}
    ours = [simulation(tree, traces, threads) for threads in (1, cores())]

    def often(scenarios: Scenarios) -> Callable[[], object]:
        return lambda: [scenarios.simulate() for _ in range(REPEATS)]

    *theirs, one, every = in_turn(*(model.run for model, *_ in peers.values()), *map(often, ours), rounds=5)
    series = {name: ours[0].series(name) for name in ("storage", "supply")}
    for _, storages, supplies in peers.values():
        # Pywr's linear program shares out a shortage otherwise, and takes a lake's area at the month's start.
        for name, recorders, share in (("supply", supplies, 0.002), ("storage", storages, 0.005)):
            totals = np.sum([each.data for each in recorders], axis=(0, 1))
            require_same(f"all {name}", series[name].sum(), totals.sum(), share)
            for own, other in zip(series[name].sum(axis=(1, 2)), totals, strict=True):
                require_same(f"a scenario's {name}", own, other, 4 * share)
    for solver, seconds in zip(peers, theirs, strict=True):
        print(f"Pywr with {solver}: {1000 * seconds / SCENARIOS:.1f} ms a scenario")
    for name, seconds in (("One core", one / REPEATS), (f"{cores()} cores", every / REPEATS)):
        ratios = " and ".join(f"{peer / seconds:,.0f}" for peer in theirs)
        print(f"{name}: {1e6 * seconds / SCENARIOS:.1f} µs a scenario, {ratios} times as fast")

    def whole_of_ours() -> object:
        scenarios = simulation(tree, traces, cores())
        return scenarios.simulate(), scenarios.series("storage"), scenarios.series("supply")

    own, other = in_turn(whole_of_ours, lambda: pywr_model(case, tree, traces, "glpk-edge")[0].run())
    print(f"With each side's set-up, and the series copied out: {other / own:,.0f} times as fast")
