"""The release's plans under `exact`, `sop` and rules. Run by make_fixtures.py. The networks are synthetic."""

import gzip
import itertools
import json
import sys
from pathlib import Path

import numpy as np

from mirab import InfeasibleError, optimize
from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.parse import parse_case
from tests.support.networks import random_network
from tests.support.service import mirab
from tests.support.studies import study, with_plants

HARD, CURVED = {"hard": True}, {"curved": True}
NETWORKS = {
    "squared_deficit": [{}] * 6 + [HARD] * 6 + [CURVED, CURVED, HARD | CURVED],
    "squared_deviation": [{}, {}, HARD, CURVED],
    "benefit": [{}, {}, HARD, CURVED],
    "power_deficit": [{}, {}, HARD],
}
# Hard networks: three that `sop` can run, one that no plan can, and two whose limits take foresight.
PICKED_SEEDS = (16, 17, 19, 39, 51, 57)
TRACE = 1e-7


def cases():
    for name in shipped_names():
        yield name, load_shipped(name).document()
    kinds = [(objective, options) for objective, each in NETWORKS.items() for options in each]
    for seed, (objective, options) in enumerate(kinds, 1):
        case = random_network(seed, objective=objective, months=(24, 30, 36)[seed % 3], **options)
        # A rule's curves go by the calendar, so not every record starts in January.
        case["start"] = "2001-10" if seed % 4 == 0 else case["start"]
        yield "-".join([objective, *options, str(seed)]), with_plants(case) if objective == "power_deficit" else case
    for seed in PICKED_SEEDS:
        yield f"squared_deficit-hard-{seed}", random_network(seed, hard=True, months=24)


def rounded(series):
    return {name: [float(f"{value:.10g}") for value in values] for name, values in series.items()}


def simulated(result):
    figures = {"objective": result.objective, "min_flow_shortfall": result.min_flow_shortfall}
    return figures | {"storage": rounded(result.storage), "supply": rounded(result.supply)}


def optimal(case):
    result = optimize(case, "exact")
    figures = result.model_dump(include={"objective", "bound", "bound_is_optimum", "min_flow_shortfall"})
    if case["objective"] == "squared_deficit" and result.bound_is_optimum:
        figures["supply"] = rounded(result.supply)
    return figures


def or_refusal(make):
    try:
        return make()
    except InfeasibleError as error:
        return {"infeasible": error.field, "message": str(error)}


def way_down(case, node):
    below = {each["id"]: each.get("to") for each in case["reservoirs"] + case.get("junctions", [])}
    way = [node]
    while below[way[-1]]:
        way.append(below[way[-1]])
    return way


def random_rule(case, rng, highest_trigger):
    """`highest_trigger` is a share of the active storage."""
    low = {lake["id"]: np.max(lake["min_storage"]) for lake in case["reservoirs"]}
    high = {lake["id"]: np.min(lake["max_storage"]) for lake in case["reservoirs"]}
    inflow = {each["id"]: (each["to"], np.mean(case["tables"]["inflow"][each["id"]])) for each in case["inflows"]}

    def curve(least, most, start=0.0, span=1.0):
        """One value for the year, or twelve."""
        wave = 0.5 + 0.5 * np.sin(2 * np.pi * (np.arange(12) + rng.integers(12)) / 12)
        share = rng.random() if rng.random() < 0.4 else wave
        return np.round(start + span * (least + (most - least) * share), 2).tolist()

    groups, guides = {}, {}
    for demand in case.get("demands", []):
        above = tuple(lake for lake in low if demand["from"] in way_down(case, lake))
        if rng.random() < 0.75:
            groups.setdefault(above or tuple(low), []).append(demand["id"])
    rationing = []
    for lakes, demands in groups.items():
        bottom, top = (sum(limit[lake] for lake in lakes) for limit in (low, high))
        trigger = curve(highest_trigger / 2, highest_trigger, bottom, top - bottom)
        group = {"demands": demands, "reservoirs": list(lakes), "trigger": trigger, "cut": curve(0.15, 0.5)}
        rationing.append(group | {"gradual": bool(rng.random() < 0.5)})
    for lake in low:
        natural = sum(max(mean, 0) for node, mean in inflow.values() if lake in way_down(case, node))
        active = low[lake], high[lake] - low[lake]
        curves = {
            "reserve": curve(0.05, 0.3, *active),
            "top": curve(0.7, 0.95, *active),
            "release": curve(0.05, 0.4, span=natural),
            "share": curve(0.5, 3),
        }
        guides[lake] = {name: values for name, values in curves.items() if rng.random() < 0.5}
    return {"format": 1, "rationing": rationing, "reservoirs": guides}


def hedging(result):
    """By month: whether the rule withholds some supply, and whether it does while water for it leaves unused.

    That is water which passes the demand's node, and is above the minimum flow of every reach from there on.
    """
    case, plan = result.case, result.plans["rule"]
    expand, nodes, document = case.horizon.expand, {node.id: node for node in case.nodes}, case.document()
    trace = TRACE * max(max(series) for series in (*plan.storage.values(), *plan.flow.values()))
    hedges, wastes = np.zeros((2, case.months), bool)
    for group in result.rule.rationing:
        storage = np.sum([plan.storage[lake][:-1] for lake in group.reservoirs], axis=0)
        in_force = (storage < expand(group.trigger)) & (np.array(expand(group.cut)) > 0)
        for demand in (each for each in case.demands if each.id in group.demands):
            short = in_force & (np.subtract(expand(case.tables.demand[demand.id]), plan.supply[demand.id]) > trace)
            way = way_down(document, demand.source)
            spare = np.min([np.subtract(plan.flow[node], expand(nodes[node].min_flow or 0.0)) for node in way], axis=0)
            if (outlet := getattr(nodes[demand.source], "max_release", None)) is not None:
                drawn = np.sum([plan.supply[each.id] for each in case.demands if each.source == demand.source], axis=0)
                spare = np.minimum(spare, expand(outlet) - drawn)
            hedges |= short
            wastes |= short & (spare > trace)
    return hedges, wastes


def under_rule(case, rule):
    result = study("rule", case, rule=rule)
    if "rule" not in result.plans:
        return {"breaks_a_limit": next(words for words in result.warnings if words.startswith("Under the rule"))}
    hedges, wastes = hedging(result)
    first = int(wastes.argmax()) if wastes.any() else None
    plan = result.plans["rule"]
    return simulated(plan) | {
        "hedged_months": int(hedges.sum()),
        "first_waste": first if first is None else {"index": first, "month": plan.months[first]},
    }


def chosen_rule(case, seed, wasteful):
    """Of some random rules, the first that hedges, and wastes water or not as is asked. Or else the nearest to it."""
    # Where a cyclic plan's supplies return, mending a late month could move its first storages too.
    cyclic = any(lake["initial_storage"] == "cyclic" for lake in case["reservoirs"])
    wasteful &= not (cyclic and any(demand.get("return_to") for demand in case["demands"]))
    rng, tried = np.random.default_rng(seed), []
    for _ in range(40):
        rule = random_rule(case, rng, 0.95 if wasteful else rng.uniform(0.2, 0.8))
        found = {"rule": rule} | or_refusal(lambda rule=rule: under_rule(case, rule))
        waste = found.get("first_waste")
        as_asked = bool(waste and waste["index"] >= 6) if wasteful else not waste
        merits = ("objective" in found, as_asked, not waste, found.get("hedged_months", 0) >= 3)
        if "infeasible" in found or (merits[0] and as_asked and (merits[3] or not case.get("demands"))):
            return found
        tried.append((merits, found))
    return max(tried, key=lambda each: each[0])[1]


def side_by_side(case):
    ways = [way_down(case, lake["id"]) for lake in case["reservoirs"]]
    return any(a[-1] == b[-1] and a[0] not in b and b[0] not in a for a, b in itertools.combinations(ways, 2))


def check_variety(frozen):
    every = [each["case"] for each in frozen.values()]
    rules = [each["rule"] for each in frozen.values() if "objective" in each["rule"]]
    guides = [guide for each in rules for guide in each["rule"]["reservoirs"].values()]
    counts = {
        "cyclic": sum(case["reservoirs"][0]["initial_storage"] == "cyclic" for case in every),
        "side by side": sum(map(side_by_side, every)),
        "return flows": sum(any("return_to" in demand for demand in case.get("demands", [])) for case in every),
        "refused by exact": sum("infeasible" in each["exact"] for each in frozen.values()),
        "refused by sop": sum("infeasible" in each["sop"] for each in frozen.values()),
        "rules that hedge": sum(each["hedged_months"] > 0 for each in rules),
        "rules that waste": sum(each["first_waste"] is not None for each in rules),
    } | {curve: sum(curve in guide for guide in guides) for curve in ("reserve", "top", "release", "share")}
    print(f"{len(every)} cases, {len(rules)} plans under rules: {counts}")
    assert all(counts.values()), counts
    assert len(rules) - counts["rules that waste"] >= len(every) / 2


def main(folder):
    frozen = {}
    for index, (name, case) in enumerate(cases()):
        parse_case(case)
        frozen[name] = {
            "case": case,
            "exact": or_refusal(lambda case=case: optimal(case)),
            "sop": or_refusal(lambda case=case: simulated(optimize(case, "sop"))),
            "rule": chosen_rule(case, index, wasteful=index % 3 == 2),
        }
    check_variety(frozen)
    file = folder / "karkheh_rule.json"
    mirab("rule", "karkheh/synthetic", "--train-until", "1984-08", "--output", file).check_returncode()
    from_file = under_rule(frozen["karkheh/synthetic"]["case"], json.loads(file.read_bytes()))
    document = {"cases": frozen, "rule_file": from_file}
    (folder / "plans.json.gz").write_bytes(gzip.compress(json.dumps(document).encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
