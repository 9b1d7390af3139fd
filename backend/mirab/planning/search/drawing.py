"""Drawing a window: its steps, its levers and its blocks."""

from numpy.random import Generator

from mirab.arrays import Floats
from mirab.jit.kernels import inner, routine
from mirab.planning.search.scheme import MOST_MOVES, Scheme
from mirab.planning.search.window import FIRST, MEAN, Window, roughness


@routine
def draw_steps(scheme: Scheme, window: Window, rng: Generator) -> None:
    frame, steps = window.frame[0], len(window.controls)
    length = min(int(scheme.shortest * (scheme.longest / scheme.shortest) ** rng.random()), steps)
    first = _draw_step(scheme, window, rng) - int(rng.random() * length)
    end = first + length
    if rng.random() < scheme.snapping:
        first, end = _snap(window, first, length // 2), _snap(window, end, length // 2)
        end = min(max(end, first + 1), first + steps)
    cyclic = False
    for node in window.system.nodes:
        cyclic = cyclic or node["cyclic"] != 0
    if not cyclic:
        first, end = min(max(first, 0), steps - 1), max(min(end, steps), 1)
    frame["first"], frame["length"] = first % steps, max(end - first, 1)

    frame["follows_end"], frame["start_reservoir"] = False, -1
    if cyclic and (first <= 0 or end >= steps or rng.random() < 24 / (24 + steps - end)):
        frame["follows_end"] = rng.random() < 0.5
        reservoir = int(rng.random() * len(window.system.nodes))
        frame["follower"] = reservoir if window.system.nodes[reservoir]["cyclic"] and rng.random() < 0.7 else -1
        if window.system.nodes[reservoir]["cyclic"] and rng.random() < 0.5:
            last = window.system.cells[-1, reservoir]
            frame["start_reservoir"] = reservoir
            frame["start_reach"] = (last["ceiling"] - last["floor"]) * 0.001 ** rng.random()


@routine
def _draw_step(scheme: Scheme, window: Window, rng: Generator) -> int:
    """Any step, but often one that misses a limit, or one where windows have gained of late."""
    missed = window.record.missed
    step = int(rng.random() * len(missed))
    if not window.frame[0]["valid"] and rng.random() < 0.7:
        for offset in range(len(missed)):
            if missed[(step + offset) % len(missed)] > 0.0:
                return (step + offset) % len(missed)
    if rng.random() < scheme.focus:
        for _ in range(3):
            other = int(rng.random() * len(missed))
            if window.promise[other] > window.promise[step]:
                step = other
    return step


@inner
def _snap(window: Window, step: int, within: int) -> int:
    """The nearest step in which a reservoir reaches or leaves a limit: only there does the best price jump."""
    for turn in range(2 * within + 1):
        near = step + (turn + 1) // 2 * (1 if turn % 2 else -1)
        if near == 0 or near == len(window.controls):
            return near
        if 0 < near < len(window.controls):
            for at in range(len(window.system.nodes)):
                stays = _at_limit(window, near - 1, at) and _at_limit(window, near + 1, at)
                if _at_limit(window, near, at) and not stays:
                    return near
    return step


@inner
def _at_limit(window: Window, step: int, at: int) -> bool:
    cell, storage = window.system.cells[max(step - 1, 0), at], window.record.storage[step, at]
    margin = 0.002 * (cell["ceiling"] - cell["floor"])
    return bool(storage < cell["reserve"] + margin or storage > cell["top"] - margin)


@routine
def draw_moves(scheme: Scheme, window: Window, highest_rank: int, rng: Generator, box: Floats) -> int:
    """Choose the levers and their blocks. Fills in the box of the optimiser's coordinates, and returns their number."""
    frame, dimensions = window.frame[0], 0
    frame["moves"] = 1
    while frame["moves"] < MOST_MOVES and rng.random() < scheme.another_move:
        frame["moves"] += 1
    frame["levels_to"] = (FIRST if rng.random() < scheme.to_an_end else MEAN) + (rng.random() < 0.5)
    frame["spelt_out"] = window.system.policy[0]["by_release"] != 0 and rng.random() < 0.4
    amplitude = 0.1 ** (scheme.decades * rng.random())
    for index in range(frame["moves"]):
        move = window.moves[index]
        for _ in range(20):
            move["lever"] = _draw_lever(scheme, window, rng)
            if window.levers[move["lever"]]["rank"] <= highest_rank:
                break
        move["amplitude"] = window.levers[move["lever"]]["reach"] * amplitude
        move["first_coordinate"], move["level_coordinate"] = dimensions, -1
        if frame["length"] > 1 and rng.random() < scheme.transfer:
            _draw_transfer(window, index, rng)
            dimensions += 1
            continue
        dimensions += _draw_blocks(scheme, window, index, rng)
        levels = rng.random() < scheme.levelling
        if levels and rng.random() < scheme.by_roughness:
            rough = roughness(window, window.arms[window.levers[move["lever"]]["first_arm"]]["column"])
            move["amplitude"] = rough * 0.1 ** (1.5 * rng.random()) if rough > 0.0 else move["amplitude"]
        if levels:
            move["level_coordinate"] = dimensions
            dimensions += 1
    if frame["start_reservoir"] >= 0:
        frame["start_coordinate"] = dimensions
        dimensions += 1

    for coordinate in range(dimensions):
        box[0, coordinate], box[1, coordinate] = -1.0, 1.0
    for index in range(frame["moves"]):
        if window.moves[index]["level_coordinate"] >= 0:
            box[0, window.moves[index]["level_coordinate"]] = 0.0
    return dimensions


@routine
def _draw_lever(scheme: Scheme, window: Window, rng: Generator) -> int:
    """Mostly in proportion to recent gains."""
    levers, total = window.levers, 0.0
    for lever in levers:
        total += lever["gain"] / (lever["tries"] + 1.0)
    if total > 0.0 and rng.random() >= scheme.any_lever:
        total *= rng.random()
        for index in range(len(levers)):
            total -= levers[index]["gain"] / (levers[index]["tries"] + 1.0)
            if total < 0.0:
                return index
    return int(rng.random() * len(levers))


@routine
def _draw_blocks(scheme: Scheme, window: Window, move: int, rng: Generator) -> int:
    first, length = window.frame[0]["first"], window.frame[0]["length"]
    block = window.block[move]
    for offset in range(length):
        block[offset] = 0
    for _ in range(int(rng.random() * scheme.most_blocks)):
        edge = int(rng.random() * length)
        if rng.random() < scheme.snapping:
            edge = _snap(window, first + edge, length // 4) - first
        if 0 < edge < length and block[edge] == block[edge - 1]:
            for offset in range(edge, length):
                block[offset] += 1
    ramp = block[length - 1] == 0 and length > 3 and rng.random() < scheme.ramp
    for offset in range(length):
        window.slope[move, offset] = 2 * offset / (length - 1) - 1 if ramp else 1.0
    return int(block[length - 1] + 1)


@routine
def _draw_transfer(window: Window, move: int, rng: Generator) -> None:
    """One coordinate, which moves water between the window's first steps and its last."""
    length = window.frame[0]["length"]
    head = int((length - 0.001) ** rng.random())
    tail = int((length - head + 0.999) ** rng.random())
    if rng.random() < 0.5:
        head, tail = tail, head
    for offset in range(length):
        window.block[move, offset] = 0
        window.slope[move, offset] = min(head, tail) * ((offset < head) / head - (offset >= length - tail) / tail)
