"""This month's releases under a rule, and what the coming months may bring."""

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import relative_deficit
from mirab.model.case import Case
from mirab.planning.plan import ROUNDING, Plan, split_outflow
from mirab.planning.progress import Listener
from mirab.planning.result import Series
from mirab.studies.ensemble import Ensemble, inflow_record
from mirab.studies.orders import OutlookOrder
from mirab.studies.results import Advice, OutlookResult

_PERCENTILES = (5, 25, 50, 75, 95)


def look_ahead(case: Case, order: OutlookOrder, listen: Listener) -> OutlookResult:
    traces, horizon = _traces(case, order), order.period(case)
    ensemble = Ensemble(case, horizon, traces.max(axis=0), order.rule, order.storages, listen)
    network = ensemble.network
    rounding = 100 * ROUNDING * network.scale
    median = np.median(traces, axis=0)
    ends, flows, supplies = ensemble.with_traces(np.concatenate([traces, median[None]]))
    storages = np.insert(ends, 0, network.initial_storage, axis=1)
    *plans, plan = (Plan(*each, np.zeros_like(network.inflow)) for each in zip(storages, flows, supplies, strict=True))
    short = [relative_deficit(network.demand, each.supply) > 0 for each in plans]
    missed = flows[:-1] < network.min_flow - rounding
    split = [split_outflow(network, each, may_bypass=False) for each in plans]
    unreleased = [each.release + each.spill < network.min_release - rounding for each in split]
    spilt = (ends[:-1] >= network.max_storage - rounding) & (np.array([each.spill for each in split]) > rounding)

    def by_node(values: Floats, names: list[str]) -> Series:
        return {name: values[:, network.node_ids.index(name)].tolist() for name in names}

    def by_demand(values: Floats) -> Series:
        return {each.id: values[:, network.demand_ids.index(each.id)].tolist() for each in case.demands}

    def now(series: Series) -> dict[str, float]:
        return {name: values[0] for name, values in series.items()}

    lakes = [lake.id for lake in case.reservoirs]
    outflows, fans = split_outflow(network, plan, may_bypass=False), np.percentile(storages[:-1], _PERCENTILES, axis=0)
    low = [
        f"'{lake.label}' starts below its minimum storage, and releases nothing until it is above that."
        for lake in case.reservoirs
        if order.storages[lake.id] < network.min_storage[0, network.node_ids.index(lake.id)]
    ]
    bypassed = [
        f"'{network.node_labels[lake]}' is not full, but its outlet is at its limit. Its spill needs a bypass."
        for lake in network.lakes
        if outflows.spill[0, lake] > rounding and plan.storage[1, lake] < network.max_storage[0, lake] - rounding
    ]
    unmade = ensemble.release_warnings(np.mean(unreleased, axis=0).max(axis=0), "traces")
    return OutlookResult(
        months=horizon.labels,
        traces=len(traces),
        advice=Advice(
            inflow=dict(zip((each.id for each in case.inflows), median[0].tolist(), strict=True)),
            release=now(by_node(outflows.release, lakes)),
            spill=now(by_node(outflows.spill, lakes)),
            storage=now(by_node(plan.storage[1:], lakes)),
            demand=now(by_demand(network.demand)),
            supply=now(by_demand(plan.supply)),
        ),
        storage={
            lake: {p: by_node(fan, [lake])[lake] for p, fan in zip(_PERCENTILES, fans, strict=True)} for lake in lakes
        },
        shortage_chance=by_demand(np.mean(short, axis=0)),
        any_shortage_chance=np.any(short, axis=2).mean(axis=0).tolist(),
        missed_flow_chance=by_node(np.mean(missed, axis=0), [node.id for node in case.nodes if np.any(node.min_flow)]),
        spill_chance=by_node(np.mean(spilt, axis=0), lakes),
        warnings=ensemble.warnings + low + unmade + bypassed,
    )


def _traces(case: Case, order: OutlookOrder) -> Floats:
    """By trace, month and inflow."""
    if order.traces:
        return np.array(
            [[trace[each.id][: order.horizon] for each in case.inflows] for trace in order.traces]
        ).transpose(0, 2, 1)
    record = inflow_record(case)
    return np.array([record[start : start + order.horizon] for start in order.record_starts(case)])
