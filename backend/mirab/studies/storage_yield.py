"""Storage, yield and reliability at one reservoir's site."""

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.hydrology.reliability import assess
from mirab.hydrology.storage_yield import Pools, sequent_peak, storage_for, supplies, yield_of
from mirab.model.case import Case, Reservoir
from mirab.model.quantities import Quantities
from mirab.model.timeline import extremes
from mirab.model.topology import flow_stages
from mirab.planning.progress import Listener
from mirab.studies.orders import YieldOrder, find_reservoir
from mirab.studies.results import YieldCurve, YieldResult

_RELIABILITIES = (0.9, 0.95, 0.99, 1.0)
_SHARES_OF_THE_MEAN = np.linspace(0.05, 1, 20)
_BEYOND_THE_MEAN = (
    "The target is above the mean inflow, so the storage that it needs grows with the length of the record."
)


def study_yield(case: Case, order: YieldOrder, _: Listener) -> YieldResult:
    given = Quantities(case)
    largest = max(case.reservoirs, key=lambda each: _active_storage(given, each)[0])
    lake = find_reservoir(case, order.reservoir) if order.reservoir else largest
    inflow, (own, pools) = _natural_flow(case, given, lake), _active_storage(given, lake)
    if (mean := float(inflow.mean())) <= 0:
        raise InputError(
            f"No water reaches '{lake.id}' on the whole, so it yields nothing. Choose another reservoir.",
            ("reservoir",),
        )
    capacity, target = own if order.capacity is None else order.capacity, order.target or 0.9 * mean
    levels, targets = sorted({*_RELIABILITIES, order.reliability}), mean * _SHARES_OF_THE_MEAN
    storages = storage_for(inflow, targets, np.array(levels)[:, None], pools).tolist()
    return YieldResult(
        reservoir=lake.id,
        mean_inflow=mean,
        capacity=capacity,
        target=target,
        reliability=order.reliability,
        reliable_yield=yield_of(inflow, capacity, order.reliability, pools),
        storage_needed=float(storage_for(inflow, target, order.reliability, pools)),
        sequent_peak=sequent_peak(inflow, target, pools),
        performance=assess(np.full(len(inflow), target), supplies(inflow, capacity, target, pools)),
        curves=[
            YieldCurve(reliability=level, targets=targets.tolist(), storages=row)
            for level, row in zip(levels, storages, strict=True)
        ],
        warnings=[*([_BEYOND_THE_MEAN] if target > mean else []), *_about_pools(case, pools)],
    )


def _natural_flow(case: Case, given: Quantities, lake: Reservoir) -> Floats:
    """What would pass the site if nothing were stored or drawn."""
    above = {lake.id}
    for stage in reversed(flow_stages(case)):
        above |= {node.id for node in stage if node.to in above}
    flows = (given.flow(case.tables.inflow[each.id]) for each in case.inflows if each.to in above)
    return sum(flows, np.zeros(case.timeline.length))


def _active_storage(given: Quantities, lake: Reservoir) -> tuple[float, Pools]:
    """From the lowest minimum storage to the highest maximum, and what seasonal limits take from it."""
    bottom, top = extremes(lake.min_storage)[0] * given.units.mcm, extremes(lake.max_storage)[1] * given.units.mcm
    return top - bottom, Pools(top - given.storage(lake.max_storage), given.storage(lake.min_storage) - bottom)


def _about_pools(case: Case, pools: Pools) -> list[str]:
    parts = (("max_storage", "empty for floods", pools.flood_space), ("min_storage", "in reserve", pools.reserve))
    return [
        f"The seasonal '{key}' keeps up to {case.units.volume_text(most)} of the active storage {use}. "
        "Every capacity here keeps the same."
        for key, use, pool in parts
        if (most := float(np.max(pool))) > 0
    ]
