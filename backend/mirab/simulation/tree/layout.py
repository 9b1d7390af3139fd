"""The tree as the compiled simulation reads it."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.network.table import ROUNDING
from mirab.simulation.evaporation import PIECE, pieces_of
from mirab.simulation.tree.river_tree import NOWHERE, RiverTree

# The state is that of the step being worked out, in which scenarios differ. `kept` is the water that stays in a
# reservoir before evaporation, and the three fields after it are what that is at each level. A rule keeps a `buffer`
# above the floor and `headroom` below the ceiling, has `asked` for a release whatever the demand, and has `withheld`
# some of a demand. While unused water is offered to those demands, each keeps what it was `granted`, and the storages
# are `held`.
NODE_STATE = "storage start arriving drawn outflow flow kept at_floor at_reserve at_top held"
USE_STATE, FEEDER_STATE, USER_STATE = "supply cap withheld granted", "spare", "start end most"
NODE = record(
    "to is_reservoir spills first_piece first_head first_feeder end_feeder first_user end_own_user end_user",
    f"deviation_weight first_storage buffer headroom asked share {NODE_STATE}",
)
CELL = record("", "depth floor ceiling min_release max_release min_flow target benefit load_rate")
USE = record("source return_to", f"return_fraction deficit_weight {USE_STATE}")
FEEDER = record("reservoir", f"tier {FEEDER_STATE}")
USER = record("demand returns_aside", f"saving rate {USER_STATE}")
POLICY = record("costs_releases hedges", "rounding")


class System(NamedTuple):
    policy: Records
    """One record."""
    nodes: Records
    cells: Records
    """By step and node."""
    uses: Records
    """By demand."""
    inflow: Floats
    """By step and node."""
    demand: Floats
    """By step and demand."""
    give: Floats
    """The same: the MCM by which a supply falls for each unit of price. So equal weights lose equal shares."""
    pieces: Records
    """The area curves and the head curves, one after another."""
    feeders: Records
    """For each node, the reservoirs above it. `tier` counts the reservoirs in between."""
    users: Records
    """For each node, the demands at and above it. `saving` is what the node gains for each MCM they forgo."""


def lay_out(tree: RiverTree) -> System:
    nodes = np.zeros(len(tree.nodes), NODE)
    for name in ("to", "is_reservoir", "spills"):
        nodes[name] = getattr(tree, name)
    nodes["deviation_weight"] = tree.deviation_weight
    nodes["first_storage"] = np.where(tree.cyclic, tree.max_storage[-1], tree.initial_storage)

    cells = np.zeros(tree.inflow.shape, CELL)
    cells["depth"], cells["floor"], cells["ceiling"] = tree.depth, tree.min_storage, tree.max_storage
    cells["floor"][-1] = np.maximum(cells["floor"][-1], tree.final_storage)
    cells["min_release"], cells["max_release"] = tree.min_release, tree.max_release
    cells["min_flow"], cells["target"], cells["benefit"] = tree.min_flow, tree.target, tree.benefit

    uses = np.zeros(len(tree.supplies), USE)
    for name in ("source", "return_to", "return_fraction"):
        uses[name] = getattr(tree, name)
    uses["deficit_weight"] = tree.deficit_weight

    pieces: list[tuple[float, float, float]] = []
    feeders: list[tuple[int, int, float]] = []
    users: list[tuple[float, ...]] = []
    for node, entry in zip(tree.nodes, nodes, strict=True):
        entry["first_piece"], entry["first_feeder"], entry["first_user"] = len(pieces), len(feeders), len(users)
        pieces += pieces_of(tree.area(node))
        if turbines := tree.turbines.get(node):
            entry["first_head"], cells["load_rate"][:, node] = len(pieces), turbines.load_rate
            pieces += pieces_of(turbines.head)
        feeders += _feeders(tree, node)
        users += _users(tree, node)
        entry["end_feeder"], entry["end_user"] = len(feeders), len(users)
        entry["end_own_user"] = entry["first_user"] + len(tree.demands_at(node))

    policy = np.zeros(1, POLICY)
    policy["costs_releases"] = tree.on_releases
    policy["rounding"] = ROUNDING * tree.scale / 100
    return System(
        policy,
        nodes,
        cells,
        uses,
        np.ascontiguousarray(tree.inflow),
        np.ascontiguousarray(tree.demand),
        np.ascontiguousarray(tree.demand / tree.weight),
        np.array(pieces, PIECE),
        np.array(feeders, FEEDER),
        np.array(users, USER),
    )


def _feeders(tree: RiverTree, node: int) -> list[tuple[int, int, float]]:
    passes = tree.drains_through
    above = tree.is_reservoir & passes[:, node]
    above[node] = False
    return [
        (reservoir, int((passes[reservoir] & above).sum()) - 1, 0.0) for reservoir in np.flatnonzero(above).tolist()
    ]


def _users(tree: RiverTree, node: int) -> list[tuple[float, ...]]:
    passes, users = tree.drains_through, list[tuple[float, ...]]()
    above = np.flatnonzero(passes[tree.source, node]).tolist()
    for demand in sorted(above, key=lambda demand: bool(tree.source[demand] != node)):
        source, back = tree.source[demand], tree.return_to[demand]
        inside = back != NOWHERE and passes[back, node]
        # Aside: into a reach whose step is already worked out, and which the saved water does not pass.
        aside = back != NOWHERE and back < node and not passes[source, back]
        users.append((demand, aside, 1 - tree.return_fraction[demand] * inside, 0, 0, 0, 0))
    return users
