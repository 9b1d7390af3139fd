"""The dual simplex method, with costs that are compared level by level.

Every column has two bounds, so any basis is dual feasible once each other column sits at the bound that its reduced
cost favours. The basis of the step before is therefore the start, and it is often the answer.
"""

from mirab.jit.kernels import inlined, inner
from mirab.simulation.allocator.arrays import Program
from mirab.simulation.allocator.basis import (
    NO_COST,
    NO_PIVOT,
    exchange,
    find_flows,
    find_row,
    push,
    reduced_cost,
    reprice,
)


@inner
def optimise(program: Program) -> None:
    """Leaves the best flows in `x`."""
    state, columns = program.state[0], program.columns
    if state["repriced"] or state["pivots"] > 50 + 4 * len(program.nodes):
        reprice(program)
    for index in range(len(columns) - 1):
        column = columns[index]
        column["x"] = column["upper"] if column["lead"] < 0.0 else column["lower"]
    allowed = 50 + 20 * len(columns)
    for _ in range(4):
        find_flows(program)
        root, state["largest"] = _worst(program), 0.0
        while root >= 0 and allowed > 0:
            _pivot(program, root)
            root, allowed = _worst(program), allowed - 1
        # A flow that was far larger than its node's on the way has cost digits, so the flows are found again.
        if state["largest"] < 1e13:
            return


@inlined
def _worst(program: Program) -> int:
    """The node whose column is furthest outside its bounds, or -1."""
    found, most = -1, 0.0
    for at in range(len(program.nodes) - 1):
        node = program.nodes[at]
        column = program.columns[node["column"]]
        beyond = max(column["lower"] - column["x"], column["x"] - column["upper"])
        if beyond > most and beyond > node["tolerance"]:
            found, most = at, beyond
    return found


@inner
def _pivot(program: Program, root: int) -> None:
    columns, state = program.columns, program.state[0]
    leaving = columns[program.nodes[root]["column"]]
    bound = leaving["lower"] if leaving["x"] < leaving["lower"] else leaving["upper"]
    excess = leaving["x"] - bound
    size, count = find_row(program, root)
    best, finest = -1, program.nodes[root]["tolerance"]
    for turn in range(count):
        index = program.touched[turn]
        column = columns[index]
        if column["basic"] or column["lower"] == column["upper"] or abs(column["alpha"]) < NO_PIVOT:
            continue
        helps = (column["alpha"] * excess > 0.0) == (column["x"] == column["lower"])
        if helps and (best < 0 or _is_cheaper(program, index, best)):
            best = index
    if best < 0:
        # Each node has a way to gain and to lose water, so what is left is rounding.
        leaving["lower"], leaving["upper"] = min(leaving["lower"], leaving["x"]), max(leaving["upper"], leaving["x"])
        return
    entering = columns[best]
    more = excess / entering["alpha"]
    push(program, best, more, False)
    entering["x"] += more
    leaving["x"] = bound
    finest = min(finest, program.nodes[entering["tail"]]["tolerance"], program.nodes[entering["head"]]["tolerance"])
    state["largest"] = max(state["largest"], max(abs(more), abs(excess)) / finest)
    exchange(program, root, best, size, count)


@inlined
def _is_cheaper(program: Program, index: int, other: int) -> bool:
    """Whether one column's reduced cost, for each unit of the leaving one, comes before another's."""
    one, two = program.columns[index], program.columns[other]
    if one["level"] != two["level"]:
        return bool(one["level"] > two["level"])
    first = (1.0 if one["lead"] > 0.0 else -1.0) / abs(one["alpha"])
    second = (1.0 if two["lead"] > 0.0 else -1.0) / abs(two["alpha"])
    for level in range(one["level"], program.prices.shape[1]):
        difference = reduced_cost(program, index, level) * first - reduced_cost(program, other, level) * second
        if abs(difference) > NO_COST * min(abs(first), abs(second)):
            return bool(difference < 0.0)
    return False
