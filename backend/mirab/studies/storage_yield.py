"""Storage, yield and reliability at one reservoir's site."""

import numpy as np

from mirab.errors import InputError
from mirab.hydrology.reliability import assess
from mirab.hydrology.storage_yield import sequent_peak, storage_for, supplies, yield_of
from mirab.model.case import Case, Reservoir
from mirab.planning.network import build_network
from mirab.planning.progress import Listener
from mirab.studies.orders import YieldOrder, find_reservoir
from mirab.studies.results import YieldCurve, YieldResult

_RELIABILITIES = (0.9, 0.95, 0.99, 1.0)
_SHARES_OF_THE_MEAN = np.linspace(0.05, 1, 20)


def study_yield(case: Case, order: YieldOrder, _: Listener) -> YieldResult:
    lake = find_reservoir(case, order.reservoir) if order.reservoir else max(case.reservoirs, key=_active_storage)
    network = build_network(case)
    inflow = network.natural_flow()[:, network.node_ids.index(lake.id)]
    if (mean := float(inflow.mean())) <= 0:
        raise InputError(
            f"No water reaches '{lake.id}' on the whole, so it yields nothing. Choose another reservoir.",
            ("reservoir",),
        )
    capacity, target = _active_storage(lake) if order.capacity is None else order.capacity, order.target or 0.9 * mean
    levels, targets = sorted({*_RELIABILITIES, order.reliability}), mean * _SHARES_OF_THE_MEAN
    storages = storage_for(inflow, targets, np.array(levels)[:, None]).tolist()
    beyond = "The target is above the mean inflow, so the storage that it needs grows with the length of the record."
    return YieldResult(
        reservoir=lake.id,
        mean_inflow=mean,
        capacity=capacity,
        target=target,
        reliability=order.reliability,
        reliable_yield=yield_of(inflow, capacity, order.reliability),
        storage_needed=float(storage_for(inflow, target, order.reliability)),
        sequent_peak=sequent_peak(inflow, target),
        performance=assess(np.full(len(inflow), target), supplies(inflow, capacity, target)),
        curves=[
            YieldCurve(reliability=level, targets=targets.tolist(), storages=row)
            for level, row in zip(levels, storages, strict=True)
        ],
        warnings=[beyond] if target > mean else [],
    )


def _active_storage(lake: Reservoir) -> float:
    return float(np.max(lake.max_storage) - np.min(lake.min_storage))
