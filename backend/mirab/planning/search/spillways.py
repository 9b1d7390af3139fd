"""Spillways that flow only from a full storage. In each step, the storage either ends full or does not spill."""

from numpy.random import Generator

from mirab.jit.kernels import inlined, inner
from mirab.planning.search.allocation import TOLERANCE
from mirab.planning.search.window import Window, step_at


@inlined
def room_and_spill(window: Window, offset: int, storage: int) -> tuple[float, float]:
    """After the changes, and zero where they are only rounding."""
    volumes, changes = window.table.volumes[step_at(window, offset)], window.changes[offset]
    spillway, rounding = window.table.kinds[storage]["spillway"], 10 * TOLERANCE * window.table.kinds[storage]["size"]
    room = volumes[storage]["full"] - volumes[storage]["value"] - changes[storage]["change"]
    spill = volumes[spillway]["value"] + changes[spillway]["change"]
    return room if room > rounding else 0.0, spill if spill > rounding else 0.0


@inner
def decide(window: Window, offset: int, storage: int, ends_full: bool) -> bool:
    """Holds the storage at full, or its spill at zero. False if the limits do not allow that."""
    index = storage if ends_full else window.table.kinds[storage]["spillway"]
    volume, each = window.table.volumes[step_at(window, offset), index], window.changes[offset, index]
    change = volume["full"] - volume["value"] if ends_full else -volume["value"]
    rounding = 10 * TOLERANCE * window.table.kinds[storage]["size"]
    if not each["low"] - rounding / 2 <= change <= each["high"] + rounding / 2:
        return False
    each["low"] = each["high"] = each["change"] = min(max(change, each["low"]), each["high"])
    return True


@inlined
def keep_choices(window: Window, offset: int, other: int, rng: Generator) -> None:
    """As in the present plan, but the other way for the storage `other`. A full one with no spill may go either way."""
    for storage in range(len(window.table.kinds)):
        if window.table.kinds[storage]["spillway"] >= 0:
            room, spill = room_and_spill(window, offset, storage)
            ends_full = spill > 0.0 or (room == 0.0 and rng.random() < 0.5)
            if storage != other or not decide(window, offset, storage, not ends_full):
                decide(window, offset, storage, ends_full)


@inlined
def end_early_spills(window: Window, rng: Generator) -> bool:
    """Where a storage with room spills, the lesser of the two is the more likely to go. Returns whether any did."""
    found = False
    for offset in range(len(window.changes)):
        for storage in range(len(window.table.kinds)):
            if window.table.kinds[storage]["spillway"] >= 0:
                room, spill = room_and_spill(window, offset, storage)
                if room > 0.0 and spill > 0.0:
                    ends_full = rng.random() * (room + spill) > room
                    found |= decide(window, offset, storage, ends_full) or decide(
                        window, offset, storage, not ends_full
                    )
    return found
