"""The network as the compiled simulation reads it."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.planning.area import AreaCurve
from mirab.planning.convex.water import Limits
from mirab.planning.network import NOWHERE, Network
from mirab.planning.objective import cost_of
from mirab.planning.plan import ROUNDING

# A row of controls holds these for each node in turn, then one cut for each demand:
#   PRICE     what water is worth here, above its worth at the next node down
#   RELEASE   a release beyond the target, or else an offer of water to the lakes below
#   SHARE     how eagerly a lake answers a call, among lakes with the same price
#   RESERVE   storage held back, and HEADROOM room kept free, beyond the envelopes
#   YIELD     how far below its top a lake starts to offer water to the lakes below
PRICE, RELEASE, SHARE, RESERVE, HEADROOM, YIELD = range(6)
CONTROLS_PER_NODE = 6
# The state is that of the month being worked out, in which scenarios differ. `kept` is the water that stays in a lake
# before evaporation, and the three fields after it are what that is at each level. `least` and `most` are its range
# before others call on the lake, and `offered` is what the lake would hand down.
# `bid` is the price of the first lake at or below the node. A rule has `asked` for a release whatever the demand, and
# has `withheld` some of a demand.
NODE_STATE = "storage start arriving drawn outflow flow kept at_floor at_reserve at_top offered least most"
USE_STATE, FEEDER_STATE, USER_STATE = "supply cap withheld", "spare", "start end most"
NODE = record(
    "to is_lake spills cyclic first_piece first_head first_feeder end_feeder first_user end_own_user end_user",
    f"deviation_weight share first_storage price bid floor ceiling asked {NODE_STATE}",
)
CELL = record("", "depth floor ceiling reserve top min_release max_release min_flow target benefit load_rate")
USE = record("source return_to", f"return_fraction deficit_weight {USE_STATE}")
PIECE = record("", "end slope intercept")
FEEDER = record("lake", f"tier {FEEDER_STATE}")
USER = record("demand returns_inside returns_aside", f"saving rate {USER_STATE}")
# Only in a search, which sees ahead, do lakes make up each other's losses and hand water down unasked.
POLICY = record("month by_release costs_releases calls_upstream searching has_obstacles", "rounding")


class System(NamedTuple):
    controls: Floats
    """By month. All zeros meets demand while water lasts."""
    policy: Records
    """One record. Its `month` is the address of the compiled month."""
    nodes: Records
    cells: Records
    """By month and node."""
    uses: Records
    """By demand."""
    inflow: Floats
    """By month and node."""
    demand: Floats
    """By month and demand."""
    give: Floats
    """The same: the MCM by which a supply falls for each unit of price."""
    pieces: Records
    """The area curves and the head curves, one after another."""
    feeders: Records
    """For each node, the lakes above it. `tier` counts the lakes in between."""
    users: Records
    """For each node, the demands at and above it. `saving` is what the node gains for each MCM they forgo."""


def lay_out(network: Network, limits: Limits) -> System:
    """A system that keeps no reserve and no headroom, and rations as the squared deficit would."""
    cost = cost_of(network)
    nodes = np.zeros(len(network.nodes), NODE)
    for name in ("to", "is_lake", "spills", "cyclic"):
        nodes[name] = getattr(network, name)
    nodes["deviation_weight"] = cost.deviation_weight
    nodes["share"] = (network.max_storage - network.min_storage).mean(axis=0) + ROUNDING * network.scale
    nodes["first_storage"] = np.where(network.cyclic, network.max_storage[-1], network.initial_storage)

    cells = np.zeros(network.inflow.shape, CELL)
    cells["depth"], cells["floor"] = network.depth, limits.floor
    cells["floor"][-1] = np.maximum(limits.floor[-1], limits.final_storage)
    cells["reserve"] = cells["floor"]
    cells["ceiling"] = cells["top"] = limits.ceiling(network)
    cells["min_release"], cells["max_release"] = limits.min_release, network.max_release
    cells["min_flow"], cells["target"], cells["benefit"] = limits.min_flow, cost.target, cost.benefit

    uses = np.zeros(len(network.demand_ids), USE)
    for name in ("source", "return_to", "return_fraction"):
        uses[name] = getattr(network, name)
    uses["deficit_weight"] = cost.deficit_weight

    pieces: list[tuple[float, float, float]] = []
    feeders: list[tuple[int, int, float]] = []
    users: list[tuple[float, ...]] = []
    for node, entry in zip(network.nodes, nodes, strict=True):
        entry["first_piece"], entry["first_feeder"], entry["first_user"] = len(pieces), len(feeders), len(users)
        pieces += _pieces(network.area(node))
        for turbines in (each for each in cost.turbines if each.lake == node):
            entry["first_head"], cells["load_rate"][:, node] = len(pieces), turbines.load_rate
            pieces += _pieces(turbines.head)
        feeders += _feeders(network, node)
        users += _users(network, node)
        entry["end_feeder"], entry["end_user"] = len(feeders), len(users)
        entry["end_own_user"] = entry["first_user"] + len(network.demands_at(node))

    policy = np.zeros(1, POLICY)
    policy["costs_releases"] = cost.on_releases
    policy["rounding"] = ROUNDING * network.scale / 100
    controls = np.zeros((network.months, CONTROLS_PER_NODE * len(nodes) + len(uses)))
    return System(
        controls,
        policy,
        nodes,
        cells,
        uses,
        np.ascontiguousarray(network.inflow + limits.unmet_loss),
        np.ascontiguousarray(network.demand),
        np.ones(network.demand.shape) / network.weight,
        np.array(pieces, PIECE),
        np.array(feeders, FEEDER),
        np.array(users, USER),
    )


def _pieces(curve: AreaCurve) -> list[tuple[float, float, float]]:
    return list(zip([*curve.knots[1:-1], np.inf], curve.slopes, curve.intercepts, strict=True))


def _feeders(network: Network, node: int) -> list[tuple[int, int, float]]:
    passes = network.drains_through
    above = network.is_lake & passes[:, node]
    above[node] = False
    return [(lake, int((passes[lake] & above).sum()) - 1, 0.0) for lake in np.flatnonzero(above).tolist()]


def _users(network: Network, node: int) -> list[tuple[float, ...]]:
    passes, users = network.drains_through, list[tuple[float, ...]]()
    above = np.flatnonzero(passes[network.source, node]).tolist()
    for demand in sorted(above, key=lambda demand: bool(network.source[demand] != node)):
        source, back = network.source[demand], network.return_to[demand]
        inside = back != NOWHERE and passes[back, node]
        # Aside: into a reach whose month is already worked out, and which the saved water does not pass.
        aside = back != NOWHERE and back < node and not passes[source, back]
        users.append((demand, inside, aside, 1 - network.return_fraction[demand] * inside, 0, 0, 0, 0))
    return users
