"""The basis of a network with gains: each node owns one column, and these form trees.

A tree ends at the outside, or in a loop that gains or loses water. So the flows follow by handing each node's water to
its parent, and the prices by π = cost / own + passes × π of the parent. A column's reduced cost is
cost − π of its tail + gain × π of its head.
"""

from mirab.jit.kernels import inlined, inner
from mirab.simulation.allocator.arrays import Program

# Costs and gains are near 1, so less than this is rounding.
NO_COST, NO_PIVOT = 1e-10, 1e-9


@inlined
def _attach(program: Program, at: int, index: int) -> None:
    node, column = program.nodes[at], program.columns[index]
    node["column"], column["basic"] = index, True
    if column["tail"] == at:
        node["parent"], node["own"], node["passes"] = column["head"], 1.0, column["gain"]
    else:
        node["parent"], node["own"], node["passes"] = column["tail"], -column["gain"], 1.0 / max(column["gain"], 1e-300)


@inner
def _close_loop(program: Program, start: int) -> bool:
    """False if one round neither gains nor loses."""
    nodes, at, share = program.nodes, program.nodes[start]["parent"], program.nodes[start]["passes"]
    while at != start:
        at, share = nodes[at]["parent"], share * nodes[at]["passes"]
    if abs(1.0 - share) < NO_PIVOT / 10:
        return False
    while True:
        nodes[at]["loop"], at = 1.0 / (1.0 - share), nodes[at]["parent"]
        if at == start:
            return True


@inner
def reset(program: Program) -> None:
    """To the basis of the last columns, one for each node, which are fixed at zero."""
    count, first = len(program.nodes) - 1, len(program.columns) - len(program.nodes)
    for column in program.columns:
        column["basic"] = False
    for at in range(count):
        _attach(program, at, first + at)
        program.nodes[at]["loop"] = 0.0
    program.state[0]["reordered"] = True


@inner
def _sort(program: Program) -> None:
    """The nodes on loops come last."""
    nodes, order, count, done = program.nodes, program.order, len(program.nodes) - 1, 0
    for node in nodes:
        node["children"] = 0
    for at in range(count):
        nodes[nodes[at]["parent"]]["children"] += 1
    for start in range(count):
        at = start
        while at < count and nodes[at]["children"] == 0:
            order[done], done, nodes[at]["children"] = at, done + 1, -1
            at = nodes[at]["parent"]
            nodes[at]["children"] -= 1
    for at in range(count if done < count else 0):
        if nodes[at]["children"] > 0:
            order[done], done = at, done + 1
    program.state[0]["reordered"] = False


@inner
def reprice(program: Program) -> None:
    """From the beginning: after a change of gains or costs, and before rounding has added up."""
    nodes, prices, costs, sound = program.nodes, program.prices, program.costs, True
    for at in range(len(nodes) - 1):
        _attach(program, at, nodes[at]["column"])
        sound &= abs(nodes[at]["own"]) > NO_PIVOT
    for at in range(len(nodes) - 1):
        if sound and nodes[at]["loop"] != 0.0:
            sound &= _close_loop(program, at)
    if not sound:
        reset(program)
    _sort(program)
    for turn in range(len(nodes) - 2, -1, -1):
        at = program.order[turn]
        node = nodes[at]
        for level in range(prices.shape[1]):
            price, other, share = costs[node["column"], level] / node["own"], node["parent"], node["passes"]
            if node["loop"] == 0.0:
                price += share * prices[other, level]
            else:
                while other != at:
                    price += share * costs[nodes[other]["column"], level] / nodes[other]["own"]
                    other, share = nodes[other]["parent"], share * nodes[other]["passes"]
                price *= node["loop"]
            prices[at, level] = price
    for index in range(len(program.columns) - 1):
        _classify(program, index)
    program.state[0]["repriced"], program.state[0]["pivots"] = False, 0


@inlined
def reduced_cost(program: Program, index: int, level: int) -> float:
    column, prices = program.columns[index], program.prices
    return float(
        program.costs[index, level] - prices[column["tail"], level] + column["gain"] * prices[column["head"], level]
    )


@inlined
def _classify(program: Program, index: int) -> None:
    column, levels = program.columns[index], program.prices.shape[1]
    column["level"], column["lead"] = levels, 0.0
    for level in range(0 if column["basic"] else levels):
        cost = reduced_cost(program, index, level)
        if abs(cost) > NO_COST:
            column["level"], column["lead"] = level, cost
            return


@inner
def find_flows(program: Program) -> None:
    """The basic columns' flows, from the nodes' water and the other columns' flows."""
    nodes, columns = program.nodes, program.columns
    if program.state[0]["reordered"]:
        _sort(program)
    for node in nodes:
        node["left"] = node["water"]
    for index in range(len(columns) - len(nodes)):
        column = columns[index]
        if column["x"] != 0.0 and not column["basic"]:
            nodes[column["tail"]]["left"] -= column["x"]
            nodes[column["head"]]["left"] += column["gain"] * column["x"]
    looped = len(program.order)
    for turn in range(len(program.order)):
        node = nodes[program.order[turn]]
        if node["loop"] == 0.0:
            columns[node["column"]]["x"] = node["left"] / node["own"]
            nodes[node["parent"]]["left"] += node["passes"] * node["left"]
        else:
            columns[node["column"]]["x"], looped = 0.0, min(looped, turn)
    for turn in range(looped, len(program.order)):
        _hand_on(program, program.order[turn], nodes[program.order[turn]]["left"], False)


@inner
def _hand_on(program: Program, start: int, water: float, as_move: bool) -> None:
    nodes, at, end = program.nodes, start, len(program.nodes) - 1
    while at != end:
        node = nodes[at]
        if node["loop"] != 0.0 and end == len(nodes) - 1:
            water, end = water * node["loop"], at
        if as_move:
            program.columns[node["column"]]["move"] += water / node["own"]
        else:
            program.columns[node["column"]]["x"] += water / node["own"]
        at, water = node["parent"], water * node["passes"]


@inlined
def push(program: Program, index: int, more: float, as_move: bool) -> None:
    """What the basic columns must carry for `more` in another one: added to their `x`, or to their `move`."""
    column = program.columns[index]
    _hand_on(program, column["tail"], -more, as_move)
    _hand_on(program, column["head"], column["gain"] * more, as_move)


@inner
def find_row(program: Program, root: int) -> tuple[int, int]:
    """How the column that a node owns answers the others: it falls by `alpha` for each unit of one of them.

    Only the columns that touch the node's branch matter. Returns the sizes of `branch` and of `touched`.
    """
    nodes, columns, state = program.nodes, program.columns, program.state[0]
    state["mark"] += 1
    program.branch[0], nodes[root]["rho"] = root, 1.0
    size, count, turn = 1, 0, 0
    while turn < size:
        at = program.branch[turn]
        node, turn = nodes[at], turn + 1
        for entry in range(node["first_entry"], node["end_entry"]):
            index = program.entries[entry]
            column = columns[index]
            if column["mark"] != state["mark"]:
                column["mark"], column["alpha"], program.touched[count], count = state["mark"], 0.0, index, count + 1
            leaves = column["tail"] == at
            column["alpha"] += node["rho"] if leaves else -column["gain"] * node["rho"]
            other = column["head"] if leaves else column["tail"]
            if nodes[other]["column"] == index and other != root:
                program.branch[size], nodes[other]["rho"], size = other, nodes[other]["passes"] * node["rho"], size + 1
    scale = 1.0 / columns[nodes[root]["column"]]["alpha"]
    for turn in range(size):
        nodes[program.branch[turn]]["rho"] *= scale
    for turn in range(count):
        columns[program.touched[turn]]["alpha"] *= scale
    return size, count


@inner
def exchange(program: Program, root: int, entering: int, size: int, count: int) -> None:
    """A column takes the place of the one that `root` owns. It must follow `find_row`."""
    nodes, columns, state = program.nodes, program.columns, program.state[0]
    column, has_tail, has_head = columns[entering], False, False
    for level in range(program.prices.shape[1]):
        cost = reduced_cost(program, entering, level)
        if abs(cost) > NO_COST:
            for turn in range(size):
                at = program.branch[turn]
                program.prices[at, level] += cost / column["alpha"] * nodes[at]["rho"]
    for turn in range(size):
        at = program.branch[turn]
        has_tail, has_head, nodes[at]["loop"] = has_tail or at == column["tail"], has_head or at == column["head"], 0.0

    # The way from the entering column to the root is turned round.
    columns[nodes[root]["column"]]["basic"] = False
    start = column["tail"] if has_tail and abs(nodes[column["tail"]]["rho"]) > 0.0 else column["head"]
    at, index = start, entering
    while True:
        parent, owned = nodes[at]["parent"], nodes[at]["column"]
        _attach(program, at, index)
        if at == root:
            break
        at, index = parent, owned
    if has_tail and has_head:
        _close_loop(program, start)
    for turn in range(count):
        _classify(program, program.touched[turn])
    state["reordered"] = True
    state["pivots"] += 1
