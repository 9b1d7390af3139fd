"""The most that one reservoir can earn at given prices for water, by dynamic programming over cells of storage.

A move from a cell to a cell gets the most that any storages within the two could earn. So no plan earns more than the
best path. The cells on the most promising paths are halved, again and again.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.planning.bounding.site import Site

_MOST_HALVINGS, _MOST_STARTS = 13, 8
# Of what the plant could earn at full load. A halving that gains less is the last.
_CLOSE = 1e-7
# So many moves are worked out at once, which keeps the arrays in the processor's cache.
_BATCH = 16_384


class Prices(NamedTuple):
    """For each MCM, by step."""

    exchange: Floats
    """What the reservoir pays for the water that the network brings."""
    outflow: Floats
    """What it gets for its release and spill."""
    carry_over: float
    """What a cyclic reservoir pays for its initial storage, and gets for its last."""


@dataclass(frozen=True)
class _Moves:
    """Cells and moves are both in the order of their steps."""

    step: Ints
    """By cell, the step that begins in it."""
    low: Floats
    high: Floats
    start: Ints
    """By move, its first cell."""
    end: Ints

    def only(self, kept: Flags) -> "_Moves":
        start, end, used = self.start[kept], self.end[kept], np.zeros(len(self.step), bool)
        used[start] = used[end] = True
        place = np.cumsum(used) - 1
        return _Moves(self.step[used], self.low[used], self.high[used], place[start], place[end])

    def halved(self, narrowest: float) -> "_Moves":
        splits = self.high - self.low > narrowest
        middle = np.where(splits, (self.low + self.high) / 2, self.high)
        low, high = np.column_stack([self.low, middle]).ravel(), np.column_stack([middle, self.high]).ravel()
        start = (2 * self.start[:, None] + np.array([0, 0, 1, 1])).ravel()
        end = (2 * self.end[:, None] + np.array([0, 1, 0, 1])).ravel()
        exists = np.column_stack([np.ones_like(splits), splits]).ravel()
        kept = exists[start] & exists[end]
        return _Moves(self.step.repeat(2), low, high, start[kept], end[kept])


def most_earned(site: Site, prices: Prices, most_moves: int) -> float:
    """Of Σ worth × load + price × outflow − price × exchange. It keeps at most `most_moves` after each halving."""
    moves = _first_moves(site, most_moves)
    bound, dropped, close = np.inf, -np.inf, _CLOSE * np.abs(site.worth).sum()
    for halving in range(_MOST_HALVINGS):
        moves = moves.halved(1e-7 * site.scale)
        least, most = _outflows(site, moves)
        is_possible = least <= most + 1e-8 * site.scale
        moves, least, most = moves.only(is_possible), least[is_possible], most[is_possible]
        if len(least) <= most_moves and halving % 4 < 3:
            continue
        through = _best_through(moves, _earned(site, prices, moves, least, np.maximum(most, least)), len(site.worth))
        best = through.max(initial=-np.inf)
        before, bound = bound, min(bound, max(best, dropped))
        if not best > dropped or before - bound < close:
            break
        if len(through) > most_moves:
            dropped = max(dropped, np.partition(through, -most_moves - 1)[-most_moves - 1])
        moves = moves.only(through > dropped)
    # With no path at all, rounding has closed a range that was only just open.
    return float(bound) if bound > -np.inf else np.inf


def _first_moves(site: Site, most_moves: int) -> _Moves:
    """One cell for each step. A cyclic reservoir gets several such paths, each of which ends where it began."""
    steps = len(site.worth)
    paths = int(np.clip(most_moves // (50 * steps), 1, _MOST_STARTS)) if site.reservoir.cyclic else 1
    low, high = site.storage.repeat(paths, axis=1)
    if site.reservoir.cyclic:
        edges = np.linspace(low[0], high[0], paths + 1)
        low[:paths] = low[-paths:] = edges[:-1]
        high[:paths] = high[-paths:] = edges[1:]
    cells = np.arange(len(low))
    return _Moves(cells // paths, low, high, cells[:-paths], cells[paths:])


def _outflows(site: Site, moves: _Moves) -> tuple[Floats, Floats]:
    """By move, the least and the most that can leave by the dam."""
    step, start, end = moves.step[moves.start], moves.start, moves.end
    least = (site.inflow + site.exchange[0])[step] + moves.low[start] - moves.high[end]
    most = (site.inflow + site.exchange[1])[step] + moves.high[start] - moves.low[end]
    if site.reservoir.depth.any():
        losses = _losses(site, moves, slice(None))
        least, most = least - np.maximum(*losses), most - np.minimum(*losses)
    return np.maximum(least, site.outflow[0][step]), np.minimum(most, site.outflow[1][step])


def _losses(site: Site, moves: _Moves, part: slice) -> list[Floats]:
    start, end, area = moves.start[part], moves.end[part], site.reservoir.surface()
    depth = site.reservoir.depth[moves.step[start]]
    return [depth * area.at((each[start] + each[end]) / 2) for each in (moves.low, moves.high)]


def _earned(site: Site, prices: Prices, moves: _Moves, least: Floats, most: Floats) -> Floats:
    """By move. The balance turns the price of the exchange into prices on the outflow and on the two storages."""
    value = np.concatenate([[prices.carry_over], prices.exchange, [prices.carry_over]])
    change = np.diff(value)[moves.step]
    held = np.maximum(change * moves.low, change * moves.high)
    earned = held[moves.end] + np.where(moves.step == 0, held, 0.0)[moves.start]
    for part in (slice(first, first + _BATCH) for first in range(0, len(least), _BATCH)):
        start, end = moves.start[part], moves.end[part]
        step = moves.step[start]
        price, cost = prices.exchange[step], (prices.exchange - prices.outflow)[step]
        highest = site.turbines.head.at((moves.high[start] + moves.high[end]) / 2)
        made = _most_made(site, step, highest, cost, least[part], most[part])
        if (loses := site.worth[step] < 0).any():
            lowest = (moves.low[start] + moves.low[end])[loses] / 2
            made[loses] = _least_lost(site, step[loses], lowest, cost[loses], least[part][loses], most[part][loses])
        earned[part] += made + price * site.inflow[step]
        if site.reservoir.depth.any():
            earned[part] -= np.minimum(*(price * each for each in _losses(site, moves, part)))
    return earned


def _most_made(site: Site, step: Ints, head: Floats, cost: Floats, least: Floats, most: Floats) -> Floats:
    """The most of worth × load − cost × outflow. On each piece of the tailwater curve it is concave in the outflow."""
    turbines, curve = site.turbines, site.turbines.rise
    worth, rate, limit = np.maximum(site.worth, 0.0)[step], turbines.load_rate[step], site.most_turbined[step]
    paid, unit, best = np.maximum(cost, 0.0), turbines.per_flow_unit[step], np.full(len(step), -np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The head at which one more MCM earns just what it costs.
        even = np.where(worth > 0, paid / (worth * rate), np.inf)
        for first, last, slope, intercept in _pieces(site):
            free, fall = head - intercept, slope / unit
            if slope:
                full = 2 / (rate * (free + np.sqrt(free**2 - 4 * fall / rate)))
                wanted = np.fmin((free - even) / (2 * fall), np.where(free > 0, full, 0.0))
            else:
                wanted = np.where(free > even, 1 / (rate * free), 0.0)
            outflow = np.clip(np.clip(np.minimum(wanted, limit), first * unit, last * unit), least, most)
            net = head - curve.at(outflow / unit) if curve.values.any() else head
            best = np.maximum(best, worth * np.clip(rate * np.minimum(outflow, limit) * net, 0.0, 1.0) - paid * outflow)
    made: Floats = best - cost * np.where(cost < 0, most, 0.0)
    return made


def _pieces(site: Site) -> list[tuple[float, float, float, float]]:
    """Of the tailwater's rise, those that an outflow can reach: the two ends, the slope and the intercept."""
    curve = site.turbines.rise
    if not curve.values.any():
        return [(0.0, np.inf, 0.0, 0.0)]
    pieces = [*zip(curve.knots, curve.knots[1:], curve.slopes, curve.intercepts, strict=False)]
    pieces.append((curve.knots[-1], np.inf, 0.0, curve.values[-1]))
    largest = (site.most_turbined / site.turbines.per_flow_unit).max()
    return [piece for piece in pieces if piece[0] <= max(largest, 0.0)]


def _least_lost(site: Site, step: Ints, storage: Floats, cost: Floats, least: Floats, most: Floats) -> Floats:
    """The same where energy has a negative price. Only what the spillway cannot take passes the turbines."""
    turbines, forced, spare = site.turbines, np.maximum(site.release[0][step], 0.0), site.spill[1][step]
    last = np.where(np.isfinite(most), most, least)
    best = np.where(np.isinf(most) & (cost < 0), np.inf, -np.inf)
    for outflow in (least, np.clip(forced + spare, least, last), last):
        load = turbines.load(np.maximum(outflow - spare, forced), most, storage, step)
        best = np.maximum(best, site.worth[step] * load - cost * outflow)
    return best


def _best_through(moves: _Moves, earned: Floats, steps: int) -> Floats:
    """By move, the most that a path through it earns."""
    parts = [slice(*ends) for ends in pairwise(np.searchsorted(moves.step[moves.start], np.arange(steps + 1)).tolist())]
    before, after = np.where(moves.step == 0, 0.0, -np.inf), np.where(moves.step == steps, 0.0, -np.inf)
    for part in parts:
        np.maximum.at(before, moves.end[part], before[moves.start[part]] + earned[part])
    for part in reversed(parts):
        np.maximum.at(after, moves.start[part], after[moves.end[part]] + earned[part])
    through: Floats = before[moves.start] + earned + after[moves.end]
    return through
