"""Ten times the months, and ten times the reservoirs, against Karkheh itself."""

import resource
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

import mirab
from benchmarks.simulation import shuffled_years, simulation, tree_of
from benchmarks.timing import distance_of, in_turn, karkheh
from mirab import Case
from mirab.model.parse import parse_case

TIMES = 10


def reordered(document: dict[str, Any], seed: int) -> dict[str, list[float]]:
    """The synthetic inflows, from another year on, so that their droughts stay whole."""
    shift = 12 * int(np.random.default_rng(seed).integers(document["months"] // 12)) if seed else 0
    return {name: np.roll(flows, shift).tolist() for name, flows in document["tables"]["inflow"].items()}


def longer() -> Case:
    document = karkheh().document()
    laps = [reordered(document, seed) for seed in range(TIMES)]
    document["tables"]["inflow"] = {name: [flow for lap in laps for flow in lap[name]] for name in laps[0]}
    return parse_case(document | {"months": TIMES * document["months"]})


def wider() -> Case:
    """Ten such basins on one river: each one's last dam lets its water into the next one's."""
    one, groups = karkheh().document(), ("reservoirs", "junctions", "inflows", "demands")
    whole: dict[str, Any] = one | {group: [] for group in groups} | {"tables": {table: {} for table in one["tables"]}}
    for basin in range(TIMES):
        for group in groups:
            for element in one[group]:
                links = {key: f"{element[key]}_{basin}" for key in ("id", "to", "from") if key in element}
                if group == "reservoirs" and "to" not in element and basin + 1 < TIMES:
                    links["to"] = f"{element['id']}_{basin + 1}"
                whole[group].append(element | links)
        for table, series in (one["tables"] | {"inflow": reordered(one, basin)}).items():
            whole["tables"][table] |= {f"{name}_{basin}": values for name, values in series.items()}
    return parse_case(whole)


def work_on(case: Case, task: str) -> Callable[[], object]:
    if task == "exact":
        return partial(mirab.optimize, case, "exact")
    tree = tree_of(case)
    return simulation(tree, shuffled_years(tree), threads=1).simulate


def memory(case: Case, task: str) -> tuple[float, float]:
    """In a new process: its peak in MB, and how much of that a year of the same system does not need."""

    def peak_after(each: Case) -> float:
        work_on(each, task)()
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000

    before = peak_after(karkheh().model_copy(update={"months": 12}))
    return (peak := peak_after(case)), peak - before


def main() -> None:
    cases = {"Karkheh": karkheh(), "10 times the months": longer(), "10 times the reservoirs": wider()}
    for task in ("exact", "simulation"):
        seconds = in_turn(*(work_on(case, task) for case in cases.values()), rounds=9)
        with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as fresh:
            peaks = list(fresh.map(partial(memory, task=task), cases.values()))
        for name, time, (peak, added) in zip(cases, seconds, peaks, strict=True):
            print(
                f"{task}, {name}: {1000 * time:.1f} ms ({time / seconds[0]:.1f} times), a peak of {peak:.0f} MB "
                f"({peak / peaks[0][0]:.1f} times), {added:.0f} MB for the work ({added / peaks[0][1]:.1f} times)",
                flush=True,
            )
    results = [[mirab.optimize(case, seed=seed) for case in cases.values()] for seed in (11, 12, 13)]
    seconds = np.median([[result.seconds for result in row] for row in results], axis=0).tolist()
    for name, runs, time in zip(cases, zip(*results, strict=True), seconds, strict=True):
        print(f"uacor, {name}: gap {max(map(distance_of, runs)):.1e} in {time:.1f} s ({time / seconds[0]:.0f} times)")
