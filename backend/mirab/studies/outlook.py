"""This month's releases under a rule, and what the coming months may bring."""

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import relative_deficit
from mirab.model.case import Case
from mirab.model.timeline import extremes
from mirab.network.spill import split_outflow
from mirab.network.table import ROUNDING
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
    *plans, plan = ensemble.with_traces(np.concatenate([traces, median[None]]))
    *splits, split = (split_outflow(ensemble.case, network, each, may_bypass=False) for each in (*plans, plan))
    storages, flows = np.array([each.storage for each in plans]), np.array([each.flow for each in plans])
    floor, ceiling = network.stored(lambda each: each.floor), network.stored(lambda each: each.ceiling)
    demands, reaches = network.by_role("supply"), network.by_role("reach")
    wanted = np.where([bool(arc.need) for arc in network.arcs], network.across(lambda arc: arc.most), 0.0)
    short = [relative_deficit(wanted, each) > 0 for each in flows]
    missed = flows < network.across(lambda arc: arc.min_flow) - rounding
    least = network.across(lambda arc: arc.least)[:, network.way_out]
    unreleased = [each.release + each.spill < least - rounding for each in splits]
    spilt = (storages[:, 1:] >= ceiling - rounding) & (np.array([each.spill for each in splits]) > rounding)

    def by_node(values: Floats, names: list[str]) -> Series:
        return {name: values[:, network.place[name]].tolist() for name in names}

    def by_demand(values: Floats) -> Series:
        return {each.id: values[:, demands[each.id]].tolist() for each in case.demands}

    def now(series: Series) -> dict[str, float]:
        return {name: values[0] for name, values in series.items()}

    lakes = [lake.id for lake in case.reservoirs]
    fans = np.percentile(storages, _PERCENTILES, axis=0)
    low = [
        f"'{lake.label}' starts below its minimum storage, and releases nothing until it is above that."
        for lake in case.reservoirs
        if order.storages[lake.id] < floor[0, network.place[lake.id]]
    ]
    bypassed = [
        f"'{network.nodes[lake].label}' is not full, but its outlet is at its limit. Its spill needs a bypass."
        for lake in network.storages
        if split.spill[0, lake] > rounding and plan.storage[1, lake] < ceiling[0, lake] - rounding
    ]
    unmade = ensemble.release_warnings(np.mean(unreleased, axis=0).max(axis=0), "traces")
    return OutlookResult(
        months=horizon.labels,
        traces=len(traces),
        advice=Advice(
            inflow=dict(zip((each.id for each in case.inflows), median[0].tolist(), strict=True)),
            release=now(by_node(split.release, lakes)),
            spill=now(by_node(split.spill, lakes)),
            storage=now(by_node(plan.storage[1:], lakes)),
            demand=now(by_demand(wanted)),
            supply=now(by_demand(plan.flow)),
        ),
        storage={
            lake: {p: by_node(fan, [lake])[lake] for p, fan in zip(_PERCENTILES, fans, strict=True)} for lake in lakes
        },
        shortage_chance=by_demand(np.mean(short, axis=0)),
        any_shortage_chance=np.any(short, axis=2).mean(axis=0).tolist(),
        missed_flow_chance={
            node.id: missed[:, :, reaches[node.id]].mean(axis=0).tolist()
            for node in case.nodes
            if extremes(node.min_flow)[1]
        },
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
