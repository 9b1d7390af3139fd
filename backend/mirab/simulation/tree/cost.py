"""What the step that has just been worked out costs."""

from mirab.jit.kernels import inner
from mirab.simulation.evaporation import curve_at
from mirab.simulation.tree.layout import System


@inner
def step_cost(system: System, step: int) -> float:
    cost = 0.0
    for demand in range(len(system.uses)):
        use = system.uses[demand]
        cost += use["deficit_weight"] * (system.demand[step, demand] - use["supply"]) ** 2
    policy = system.policy[0]
    if policy["costs_releases"]:
        for at in range(len(system.nodes)):
            node, cell = system.nodes[at], system.cells[step, at]
            release = min(node["outflow"], cell["max_release"])
            if cell["load_rate"] > 0.0:
                head = curve_at(system.pieces, node["first_head"], 0.5 * (node["start"] + node["storage"]))
                cost += 1.0 - min(max(cell["load_rate"] * release * head, 0.0), 1.0)
            is_full = node["storage"] >= cell["ceiling"] - policy["rounding"]
            if node["spills"] and is_full and cell["benefit"] <= 0.0:
                best = cell["target"] if node["deviation_weight"] > 0.0 else 0.0
                release = min(max(best, node["drawn"], cell["min_release"]), release)
            cost += node["deviation_weight"] * (release - cell["target"]) ** 2 - cell["benefit"] * release
    return cost
