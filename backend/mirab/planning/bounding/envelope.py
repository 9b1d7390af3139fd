"""Linear limits on a plant's load that every plan keeps: McCormick's envelope of flow times head."""

from itertools import pairwise

import numpy as np

from mirab.arrays import Floats
from mirab.network.curve import Curve
from mirab.planning.bounding.site import Site
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.water import WaterProgram

_TAILWATER_LINES = 8
# The heads, as shares of their range, at which a plane touches the flows that just reach the capacity.
_CAPACITY_PLANES = (0.5, 1.0)


def add_load(program: WaterProgram, site: Site) -> Linear:
    """By step, a load that may be no less than the true one where energy earns, and no more where it costs."""
    turbines = site.turbines
    # As a volume at the highest head, since a row should hold numbers of one size.
    highest = max(float(turbines.head.values.max()), 1e-9)
    per_volume: Floats = turbines.load_rate * highest
    useful = program.by_step(0.0, (site.worth != 0) / per_volume, turbines.node)
    if (site.worth > 0).any():
        _limit_above(program, site, useful, highest)
    if (site.worth < 0).any():
        least = _least_load(site, program.flow[turbines.arc])
        program.require((useful - least * (1 / per_volume))[site.worth < 0], lower=0.0)
    return useful * per_volume


def _limit_above(program: WaterProgram, site: Site, useful: Linear, highest: float) -> None:
    turbines, node, earns = site.turbines, site.turbines.node, site.worth > 0
    low, high = np.maximum(turbines.head.at(site.mean_storage), 0.0)
    rise = turbines.rise.at(site.outflow / turbines.per_flow_unit)
    # The flow that counts is the least that makes the plan's load, so it stops where the plant reaches its capacity.
    most = np.minimum(site.most_turbined, _full_flow(site, low - rise[1])) * earns
    least = np.where(low > rise[1], np.clip(site.release[0], 0.0, np.minimum(most, _full_flow(site, high))), 0.0)
    flow = program.by_step(0.0, most, node)
    program.require((program.flow[turbines.arc] - flow)[earns], lower=0.0)
    gross = useful + _tailwater_loss(program, site, flow, most, highest)
    head, is_finite = _add_head(program, site, low, high), earns & np.isfinite(most)
    for corner_flow, corner_head, steps in ((least, high, earns), (np.where(is_finite, most, 0.0), low, is_finite)):
        plane = flow * corner_head + (head - corner_head) * corner_flow
        program.require((plane * (1 / highest) - gross)[steps], lower=0.0)
    # A plant at its capacity gains nothing by more head, which those two planes do not know.
    base = np.maximum(low, rise[0]) - rise[0]
    for share in _CAPACITY_PLANES:
        touching = base + share * (high - rise[0] - base)
        steps = earns & (_full_flow(site, touching) < most)
        touching = np.where(steps, touching, highest)
        above = (head - low) * _full_flow(site, touching) + flow * touching
        program.require((above * (1 / highest) - useful * (2 - base / touching))[steps], lower=0.0)


def _add_head(program: WaterProgram, site: Site, low: Floats, high: Floats) -> Linear:
    """It may be as high as the head, or as zero if that is higher."""
    curve, (least, most) = site.turbines.head, site.mean_storage
    above_zero = Curve(curve.knots, np.maximum(curve.values, 0.0))
    head = program.variables(len(low), low, high, float(high.max()))
    corners = np.clip(curve.knots[:, None], least, most)
    heads = np.maximum(curve.at(corners), 0.0)
    chord = np.divide(high - low, most - least, out=np.zeros(len(low)), where=most - least > 1e-6 * site.scale)
    for slope in (*above_zero.hull(-1).slopes, *[chord] * bool(above_zero.concave_parts().any())):
        line = program.mean_storage(site.turbines.node) * slope + (heads - slope * corners).max(axis=0)
        program.require((line - head)[(site.worth > 0) & (high > low)], lower=0.0)
    return head


def _full_flow(site: Site, head: Floats) -> Floats:
    """The flow at which the plant reaches its capacity."""
    flow: Floats = np.divide(1.0, site.turbines.load_rate * head, out=np.full(len(head), np.inf), where=head > 0)
    return flow


def _tailwater_loss(program: WaterProgram, site: Site, flow: Linear, most: Floats, highest: float) -> Linear:
    """At most the flow times the tailwater's rise, as a volume at the highest head."""
    rise, unit = site.turbines.rise, site.turbines.per_flow_unit
    if not rise.values.any():
        return Linear(np.zeros(len(unit)))
    loss = program.by_step(0.0, np.inf, site.turbines.node)
    program.require(loss - flow * (rise.at(site.outflow[0] / unit) / highest), lower=0.0)
    largest = float((most / unit).max())
    flows = np.linspace(0.0, largest if np.isfinite(largest) else rise.knots[-1], _TAILWATER_LINES + 1)
    for slope in np.diff(flows * rise.at(flows)) / np.diff(flows) if largest > 0 else ():
        if np.isfinite(intercept := _intercept(rise, slope, largest)):
            program.require(loss - (flow * float(slope) + intercept * unit) * (1 / highest), lower=0.0)
    return loss


def _intercept(rise: Curve, slope: float, largest: float) -> float:
    """The least of flow × (rise − slope), for flows up to `largest`. It is a parabola on each piece of the curve."""
    if np.isinf(largest) and slope > rise.values[-1]:
        return -np.inf
    flows = [*rise.knots, largest if np.isfinite(largest) else 0.0]
    for (start, end), steepness, level in zip(pairwise(rise.knots), rise.slopes, rise.intercepts, strict=True):
        flows.append(np.clip((slope - level) / (2 * steepness), start, end) if steepness > 0 else start)
    tried = np.minimum(flows, largest)
    return float((tried * (rise.at(tried) - slope)).min())


def _least_load(site: Site, release: Linear) -> Linear:
    """At the lowest head the load is concave in the release, and so lies above its chord."""
    turbines, (least, most) = site.turbines, np.maximum(site.release, 0.0)
    end = np.where(np.isfinite(most), most, least)
    first, last = (turbines.load(each, site.outflow[1], site.mean_storage[0]) for each in (least, end))
    slope = np.divide(last - first, end - least, out=np.zeros(len(end)), where=end > least)
    chord: Linear = (release - least) * slope + first
    return chord
