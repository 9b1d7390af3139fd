"""Sharing within one level: the least Σ curvature × (x − aim)² / 2 of its members, as far as the levels before allow.

An active-set method that starts from the simplex's flows. The `loose` columns are members that are neither basic nor
at a bound. With u as the slopes that the basic members will have, Newton's step solves

    (1 / curvature of the basic + Σ alpha alphaᵀ / curvature of the loose) u
        = (x − aim) of the basic + Σ alpha × (x − aim) of the loose.
"""

import numpy as np

from mirab.arrays import Ints
from mirab.jit.kernels import inlined, inner
from mirab.simulation.allocator.arrays import Program
from mirab.simulation.allocator.basis import NO_PIVOT, exchange, find_row, push


@inner
def share(program: Program, level: int, members: Ints, first: int, end: int) -> bool:
    """Fixes the members at their shares. True if a later level may now have other flows to prefer."""
    columns, count = program.columns, 0
    for index in range(len(columns) - 1):
        column = columns[index]
        column["slot"], column["loose"] = -1, 0
        if not column["basic"] and column["level"] >= level and column["lower"] < column["upper"]:
            column["slot"], program.candidates[count], count = count, index, count + 1
    # `loose` is 1 for a member that is basic or at a bound, and 2 for one that is neither.
    for turn in range(first, end):
        column = columns[members[turn]]
        column["loose"] = column["curvature"] > 0.0 and column["lower"] < column["upper"]
    disturbed, rows = False, -1
    for _ in range(20 + 10 * count if count else 0):
        if rows < 0:
            rows = _find_rows(program, count)
        entering = _free_some(program, rows, count)
        if entering == -2:
            break
        while entering == -1 and rows >= 0:
            if not _newton(program, rows, count):
                break
            blocker = _advance(program, count, 1.0)
            if blocker < 0:
                break
            if columns[blocker]["basic"]:
                _replace(program, blocker, -1)
                disturbed, rows = True, _find_rows(program, count)
        if entering >= 0:
            disturbed, rows = True, -1 if _move_plain(program, entering, rows, count) else rows
    for turn in range(first, end):
        column = columns[members[turn]]
        column["lower"] = column["upper"] = column["x"]
    return disturbed


@inner
def _find_rows(program: Program, count: int) -> int:
    """For each basic member, the `alphas` of the candidates. Returns how many there are."""
    rows = 0
    for at in range(len(program.nodes) - 1):
        if program.columns[program.nodes[at]["column"]]["loose"]:
            for slot in range(count):
                program.alphas[rows, slot] = 0.0
            for turn in range(find_row(program, at)[1]):
                column = program.columns[program.touched[turn]]
                if column["slot"] >= 0 and abs(column["alpha"]) > NO_PIVOT:
                    program.alphas[rows, column["slot"]] = column["alpha"]
            program.rows[rows], rows = program.nodes[at]["column"], rows + 1
    return rows


@inner
def _free_some(program: Program, rows: int, count: int) -> int:
    """Returns -1 if members have to move, or else a column without curvature that should, or else -2."""
    columns, found, best = program.columns, -2, 0.0
    for row in range(rows):
        member = columns[program.rows[row]]
        program.slopes[row] = member["curvature"] * (member["x"] - member["aim"])
    for slot in range(count):
        column = columns[program.candidates[slot]]
        bend = column["curvature"] if column["loose"] else 0.0
        slope = bend * (column["x"] - column["aim"])
        size = abs(slope)
        for row in range(rows):
            alpha = program.alphas[row, slot]
            slope -= alpha * program.slopes[row]
            size += abs(alpha * program.slopes[row])
            bend += alpha * alpha * columns[program.rows[row]]["curvature"]
        if not (column["x"] < column["upper"] if slope < 0.0 else column["x"] > column["lower"]):
            continue
        finest = min(program.nodes[column["tail"]]["tolerance"], program.nodes[column["head"]]["tolerance"])
        if abs(slope) <= 1e-11 * size or abs(slope) <= 1e-3 * finest * bend:
            continue
        if column["loose"]:
            column["loose"], found = 2, -1
        elif found != -1 and abs(slope) > best:
            found, best, column["move"] = program.candidates[slot], abs(slope), -slope / bend
    return found


@inner
def _newton(program: Program, rows: int, count: int) -> bool:
    """Sets each candidate's `move`. False if none is loose."""
    columns, matrix, slopes, alphas, any_loose = program.columns, program.matrix, program.slopes, program.alphas, False
    for row in range(rows):
        member = columns[program.rows[row]]
        for other in range(row):
            matrix[row, other] = 0.0
        matrix[row, row], slopes[row] = 1.0 / member["curvature"], member["x"] - member["aim"]
    for slot in range(count):
        column = columns[program.candidates[slot]]
        any_loose |= column["loose"] == 2
        for row in range(rows if column["loose"] == 2 else 0):
            if alphas[row, slot] != 0.0:
                slopes[row] += alphas[row, slot] * (column["x"] - column["aim"])
                for other in range(row + 1):
                    matrix[row, other] += alphas[row, slot] * alphas[other, slot] / column["curvature"]
    _solve_symmetric(program, rows)
    for slot in range(count):
        column = columns[program.candidates[slot]]
        column["move"] = 0.0
        if column["loose"] == 2:
            slope = 0.0
            for row in range(rows):
                slope += alphas[row, slot] * slopes[row]
            column["move"] = column["aim"] - column["x"] + slope / column["curvature"]
    return any_loose


@inlined
def _solve_symmetric(program: Program, size: int) -> None:
    """By Cholesky's method, in place: `matrix` holds the lower triangle, and `slopes` the right side."""
    matrix, vector = program.matrix, program.slopes
    for row in range(size):
        least = 1e-15 * matrix[row, row]
        for other in range(row + 1):
            value = matrix[row, other]
            for inner_index in range(other):
                value -= matrix[row, inner_index] * matrix[other, inner_index]
            matrix[row, other] = value / matrix[other, other] if other < row else np.sqrt(max(value, least))
        for other in range(row):
            vector[row] -= matrix[row, other] * vector[other]
        vector[row] /= matrix[row, row]
    for row in range(size - 1, -1, -1):
        for other in range(row + 1, size):
            vector[row] -= matrix[other, row] * vector[other]
        vector[row] /= matrix[row, row]


@inner
def _advance(program: Program, count: int, length: float) -> int:
    """Takes so much of the candidates' `move`, or less if a column reaches a bound. Returns that column, or -1."""
    columns, nodes, largest, blocker = program.columns, program.nodes, 0.0, -1
    for at in range(len(nodes) - 1):
        columns[nodes[at]["column"]]["move"] = 0.0
    for slot in range(count):
        move = columns[program.candidates[slot]]["move"]
        if move != 0.0:
            push(program, program.candidates[slot], move, True)
            largest = max(largest, abs(move))
    for turn in range(count + len(nodes) - 1):
        index = program.candidates[turn] if turn < count else nodes[turn - count]["column"]
        column = columns[index]
        if abs(column["move"]) > (0.0 if turn < count else 1e-13 * largest):
            room = max(
                ((column["upper"] if column["move"] > 0.0 else column["lower"]) - column["x"]) / column["move"], 0.0
            )
            if room < length:
                length, blocker = room, index
    for turn in range(count + len(nodes) - 1):
        column = columns[program.candidates[turn] if turn < count else nodes[turn - count]["column"]]
        column["x"] += length * column["move"]
    if blocker >= 0:
        column = columns[blocker]
        column["x"], column["loose"] = (
            column["upper"] if column["move"] > 0.0 else column["lower"],
            min(column["loose"], 1),
        )
    return blocker


@inner
def _replace(program: Program, leaving: int, entering: int) -> None:
    """With no `entering` column given, it is the loose one that moves the leaving one most."""
    columns, column = program.columns, program.columns[leaving]
    root = column["tail"] if program.nodes[column["tail"]]["column"] == leaving else column["head"]
    size, count = find_row(program, root)
    most = 0.0
    for turn in range(count if entering < 0 else 0):
        other = columns[program.touched[turn]]
        if other["loose"] == 2 and abs(other["alpha"]) > NO_PIVOT and abs(other["alpha"] * other["move"]) >= most:
            entering, most = program.touched[turn], abs(other["alpha"] * other["move"])
    if entering < 0:
        # It moved only by rounding.
        column["lower"], column["upper"] = column["lower"] - abs(column["move"]), column["upper"] + abs(column["move"])
        return
    other = columns[entering]
    column["slot"], program.candidates[other["slot"]] = other["slot"], leaving
    other["slot"], other["loose"] = -1, min(other["loose"], 1)
    exchange(program, root, entering, size, count)


@inner
def _move_plain(program: Program, entering: int, rows: int, count: int) -> bool:
    """A column without curvature moves as far as it gains. True if the basis has changed."""
    columns, slot = program.columns, program.columns[entering]["slot"]
    for other in range(count):
        if other != slot:
            columns[program.candidates[other]]["move"] = 0.0
    blocker = _advance(program, count, 1.0)
    if blocker == entering:
        return False
    if blocker < 0:
        # It rests between its bounds, so it becomes basic, and a member becomes loose.
        most = 0.0
        for row in range(rows):
            if abs(program.alphas[row, slot]) > most:
                blocker, most = program.rows[row], abs(program.alphas[row, slot])
        columns[blocker]["loose"] = 2
    _replace(program, blocker, entering)
    return True
