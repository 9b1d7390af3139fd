"""Sharing out water by its value: Newton's method finds the value at each node at which every balance holds."""

import numpy as np

from mirab.jit.kernels import inlined, inner
from mirab.planning.search.factor import Factor, decompose, substitute
from mirab.planning.search.window import Window, step_at

# As a share of a balance's size.
TOLERANCE = 1e-11
_MOST_TRIALS = 12
# A volume counts as about to leave its limit within this share of the mean error.
_NEAR = 0.3


@inner
def allocate(window: Window, factor: Factor, first: int, most_rounds: int, remember: bool) -> bool:
    """For the factor's steps from `first` on. Earlier changes and later values stay as they are.

    Returns whether the balances hold. With `remember`, the table keeps the values.
    """
    last, frame = first + len(factor.slots), window.frame[0]
    for _ in range(most_rounds):
        if largest_error(window, first, last) <= TOLERANCE:
            return True
        frame["rounds"] += remember
        frame["work"] += 6 * (last - first) * len(window.table.kinds) + len(factor.values)
        _find_rises(window, factor, first)
        if not _move(window, first, last, _spread(window, first, last), remember):
            return False
    return largest_error(window, first, last) <= TOLERANCE


@inner
def largest_error(window: Window, first: int, last: int) -> float:
    table, changes, balances, largest = window.table, window.changes, window.balances, 0.0
    window.frame[0]["work"] += (last - first) * len(table.kinds)
    for step in range(first, last):
        for index in range(len(table.sizes)):
            balances[step, index]["error"] = balances[step, index]["offset"]
        for index in range(len(table.entries)):
            entry = table.entries[index]
            left = step - entry["delay"]
            if left >= 0 or (left == -1 and window.frame[0]["cyclic"]):
                arriving = window.shares[left, index] * changes[left, entry["volume"]]["change"]
                balances[step, entry["balance"]]["error"] += arriving
        for index in range(len(table.sizes)):
            error = abs(balances[step, index]["error"]) / table.sizes[index]
            largest = largest if error <= largest else error if error == error else np.inf
    return largest


@inner
def _find_rises(window: Window, factor: Factor, first: int) -> None:
    """A volume at a limit counts a little, and more if it is about to leave it. So many can leave in one round."""
    table, count, error = window.table, len(window.table.sizes), 0.0
    for offset in range(len(factor.slots)):
        for index in range(count):
            error += abs(window.balances[first + offset, index]["error"]) / table.sizes[index]
    error = min(error / len(factor.work), 1.0)
    for at in range(len(factor.values)):
        factor.values[at] = 0.0
    for offset in range(len(factor.slots)):
        step = first + offset
        for index in range(len(table.kinds)):
            each, near = window.changes[step, index], _NEAR * error * table.kinds[index]["size"]
            lead = near / (near + abs(each["wish"] - each["change"]))
            each["lead"] = each["give"] * lead if each["low"] < each["high"] else 0.0
        for index in range(len(factor.pairs)):
            pair = factor.pairs[index]
            shares = window.shares[step, pair["one"]] * window.shares[step, pair["other"]] * pair["times"]
            factor.values[factor.slots[offset, index]] += shares * window.changes[step, pair["volume"]]["lead"]
    decompose(factor)
    for offset in range(len(factor.slots)):
        for index in range(count):
            factor.work[factor.place[offset * count + index]] = -window.balances[first + offset, index]["error"]
    substitute(factor)
    for offset in range(len(factor.slots)):
        for index in range(count):
            window.balances[first + offset, index]["rise"] = factor.work[factor.place[offset * count + index]]


@inlined
def _spread(window: Window, first: int, last: int) -> float:
    """Sets what each volume gains by the rises. Returns Σ rise × error, which the best move brings to zero."""
    table, changes, slope = window.table, window.changes, 0.0
    wraps = window.frame[0]["cyclic"] and last - first == len(changes)
    for step in range(first, last):
        for index in range(len(table.kinds)):
            changes[step, index]["gain"] = 0.0
        for index in range(len(table.entries)):
            entry = table.entries[index]
            arrival = step + entry["delay"]
            if arrival < last or (wraps and arrival == last):
                rise = window.balances[arrival if arrival < last else 0, entry["balance"]]["rise"]
                changes[step, entry["volume"]]["gain"] += window.shares[step, index] * rise
        for index in range(len(table.sizes)):
            slope += window.balances[step, index]["rise"] * window.balances[step, index]["error"]
    return slope


@inlined
def _move(window: Window, first: int, last: int, slope: float, remember: bool) -> bool:
    """As far along the rises as gains. False if there is no end to that, so that the balances cannot hold."""
    table, changes = window.table, window.changes
    length, short, far = 1.0, 0.0, np.inf
    if not slope < 0.0:
        return False
    for trial in range(_MOST_TRIALS):
        found, curvature, next_bend = slope, 0.0, np.inf
        for step in range(first, last):
            for index in range(len(table.kinds)):
                each = changes[step, index]
                rate = each["gain"] * each["give"]
                wish = each["wish"] + length * rate
                change = min(max(wish, each["low"]), each["high"])
                found += each["gain"] * (change - each["change"])
                if change == wish:
                    curvature += each["gain"] * rate
                elif (change - wish) * rate > 0.0 and each["low"] < each["high"]:
                    next_bend = min(next_bend, (change - wish) / rate)
        if 0.6 * slope <= found <= -0.3 * slope or trial == _MOST_TRIALS - 1:
            break
        if found < 0.0:
            short = length
            if curvature == 0.0 and next_bend == np.inf:
                return False
        else:
            far = length
        length += -found / curvature if curvature > 0.0 else next_bend * 1.001
        if far == np.inf:
            length = min(length, 30.0 * short + next_bend)
        elif not short < length < far:
            length = np.sqrt(max(short, 1e-3 * far) * far)
    for step in range(first, last):
        for index in range(len(table.kinds)):
            each = changes[step, index]
            each["wish"] += length * each["gain"] * each["give"]
            each["change"] = min(max(each["wish"], each["low"]), each["high"])
        for index in range(len(table.sizes) * remember):
            table.values[step_at(window, step), index] += length * window.balances[step, index]["rise"]
    return True
