"""The parts of the balances that are not linear: bent area curves, ratings, and power."""

import numpy as np

from mirab.arrays import Records
from mirab.jit.kernels import inlined, inner
from mirab.planning.search.window import Window, step_at


@inner
def follow_curves(window: Window, offset: int, settle: bool) -> None:
    """Replaces each curve by its tangent at the step's changes.

    With `settle`, each volume that is the lesser of two, such as a plant's load, first gets its true value.
    """
    table, step, changes = window.table, step_at(window, offset), window.changes
    window.frame[0]["work"] += 10 * len(table.curves)
    for index in range(len(table.curves)):
        curve = table.curves[index]
        storage, has_earlier = curve["storage"], step > 0 or curve["cyclic"]
        start_moves = has_earlier and (offset > 0 or window.frame[0]["cyclic"])
        start = table.volumes[step - 1, storage]["value"] if has_earlier else curve["initial"]
        mean = 0.5 * (start + table.volumes[step, storage]["value"])
        raised = 0.5 * (
            changes[offset, storage]["change"] + (changes[offset - 1, storage]["change"] if start_moves else 0)
        )
        before, _ = _on_curve(table.pieces, curve["pieces"], mean)
        height, slope = _on_curve(table.pieces, curve["pieces"], mean + raised)
        side, drop, beyond = 0.0, 0.0, 0.0
        if curve["bend"] >= 0:
            side, drop, knot = _nearest_bend(window, offset, index, mean, settle)
            beyond = changes[offset, curve["bend"]]["change"]
            # The curve goes on straight, and the volume beyond the bend takes back what that adds.
            if (mean <= knot) != (mean + raised <= knot):
                height, slope = height + drop * abs(mean + raised - knot), slope + drop * side
            height -= drop * beyond
        factor = table.curve_steps[step, index]["factor"]
        error = factor * (height - before)
        if curve["flow"] >= 0:
            factor, error = _follow_power(window, offset, index, before, height, settle)
        elif curve["spare"] >= 0 and settle:
            spare = changes[offset, curve["spare"]]
            spare["wish"] = error - changes[offset, curve["release"]]["change"]
            spare["change"] = min(max(spare["wish"], spare["low"]), spare["high"])
        window.balances[offset, curve["balance"]]["offset"] = error - factor * (slope * raised - drop * beyond)
        window.shares[offset, curve["by_end"]] = table.shares[step, curve["by_end"]] + 0.5 * factor * slope
        if start_moves:
            entry = curve["by_start"]
            window.shares[offset - 1, entry] = table.shares[step - 1, entry] + 0.5 * factor * slope
        if curve["bend"] >= 0:
            window.shares[offset, curve["by_bend"]] = -factor * drop
            window.shares[offset, curve["bend_by_end"]] = 0.5 * side
            if start_moves:
                window.shares[offset - 1, curve["bend_by_start"]] = 0.5 * side


@inlined
def _nearest_bend(window: Window, offset: int, index: int, mean: float, settle: bool) -> tuple[float, float, float]:
    """Of a downward bend: its side of `mean`, by how much the slope drops, and its storage. A simulation needs none."""
    curve, pieces = window.table.curves[index], window.table.pieces
    is_ignored = settle or window.table.volumes[step_at(window, offset), curve["bend"]]["frozen"]
    piece, side, drop, knot = curve["pieces"], 0.0, 0.0, np.inf
    while pieces[piece]["end"] < np.inf and not is_ignored:
        here, end = pieces[piece]["slope"] - pieces[piece + 1]["slope"], pieces[piece]["end"]
        if here > 0.0 and abs(end - mean) < abs(knot - mean):
            side, drop, knot = 1.0 if mean <= end else -1.0, here, end
        piece += 1
    near, far = window.changes[offset, curve["bend"] - 1], window.changes[offset, curve["bend"]]
    near["high"], far["low"] = abs(knot - mean), 0.0
    if settle:
        near["wish"] = near["change"] = far["wish"] = far["change"] = 0.0
    return side, drop, knot


@inlined
def _follow_power(
    window: Window, offset: int, index: int, before: float, head: float, settle: bool
) -> tuple[float, float]:
    """Takes the heads above the lowest tailwater. Returns the load for each metre, and the balance's offset."""
    table, step, changes = window.table, step_at(window, offset), window.changes
    curve, given = table.curves[index], table.curve_steps[step, index]
    flow, release, outflow, added, rise = curve["flow"], curve["release"], 0.0, 0.0, 0.0
    if settle and flow != release:
        _split(window, offset, flow, table.volumes[step, release]["value"] + changes[offset, release]["change"])
    if curve["rise"] >= 0:
        for arc in (release, curve["spill"]):
            if arc >= 0:
                outflow, added = outflow + table.volumes[step, arc]["value"], added + changes[offset, arc]["change"]
        before -= _on_curve(table.pieces, curve["rise"], outflow * given["per_volume"])[0]
        risen, rise = _on_curve(table.pieces, curve["rise"], (outflow + added) * given["per_volume"])
        head, rise = head - risen, rise * given["per_volume"]
    passed, more = table.volumes[step, flow]["value"], changes[offset, flow]["change"]
    per_volume, per_metre = given["factor"] * max(head, 0.0), given["factor"] * (passed + more) * (head > 0.0)
    for entry in (curve["by_release"], curve["by_spill"]):
        if entry >= 0:
            window.shares[offset, entry] = -per_metre * rise
    window.shares[offset, curve["by_flow"]] = per_volume - per_metre * rise * (flow == release)
    if settle:
        _split(window, offset, curve["load"], per_volume * (passed + more))
    return per_metre, (per_volume - given["factor"] * max(before, 0.0)) * passed + per_metre * rise * added


@inlined
def _on_curve(pieces: Records, piece: int, at: float) -> tuple[float, float]:
    """The value and the slope."""
    while at > pieces[piece]["end"]:
        piece += 1
    return pieces[piece]["intercept"] + pieces[piece]["slope"] * at, pieces[piece]["slope"]


@inner
def _split(window: Window, offset: int, part: int, whole: float) -> None:
    """Into a part up to its limit, and the rest, which is the next volume."""
    volumes = window.table.volumes[step_at(window, offset)]
    taken = min(whole, volumes[part]["upper"])
    for index, value in ((part, taken), (part + 1, whole - taken)):
        each = window.changes[offset, index]
        each["wish"] = each["change"] = value - volumes[index]["value"]
        each["low"], each["high"] = min(each["low"], each["change"]), max(each["high"], each["change"])
