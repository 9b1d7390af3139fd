"""A rule over many synthetic years, as inflow and demand change."""

from itertools import product

import numpy as np

from mirab.hydrology.reliability import relative_deficit
from mirab.hydrology.synthetic import Statistics, generate, statistics_of
from mirab.model.case import Case
from mirab.model.months import Horizon
from mirab.planning.progress import Listener, Progress
from mirab.studies.ensemble import Ensemble, inflow_record
from mirab.studies.orders import StressOrder
from mirab.studies.results import StressResult

_KEPT_YEARS = 1000


def stress_test(case: Case, order: StressOrder, listen: Listener) -> StressResult:
    record, first_month, names = inflow_record(case), case.horizon.first % 12, [each.id for each in case.inflows]
    flows = generate(record, order.years, np.random.default_rng(order.seed))
    wetter, thirstier = sorted(set(order.inflow_factors)), sorted(set(order.demand_factors))
    # The years are nominal.
    horizon = Horizon(12 + first_month, len(flows), case.calendar)
    ensemble = Ensemble(case, horizon, np.abs(flows) * max(wetter[-1], 1), order.rule, {}, listen)
    figures: list[tuple[float, float, float]] = []
    unreleased = np.zeros(len(ensemble.network.nodes))
    for demand_factor, inflow_factor in product(thirstier, wetter):
        listen(Progress("studying", len(figures) / (len(wetter) * len(thirstier))))
        simulated, demand = (
            ensemble.simulate(flows * inflow_factor, demand_factor),
            ensemble.network.demand * demand_factor,
        )
        supplied = simulated.supply.sum() / demand.sum() if demand.any() else 1.0
        failed, missed = (
            relative_deficit(demand, simulated.supply).any(axis=1),
            ensemble.missed_flows(simulated).any(axis=1),
        )
        unreleased = np.maximum(unreleased, ensemble.missed_releases(simulated).mean(axis=0))
        figures.append((1 - failed.mean(), min(supplied, 1.0), 1 - missed.mean()))
    by_month, by_volume, of_flows = np.transpose(figures).reshape(3, len(thirstier), len(wetter)).tolist()
    real, made = (dict(zip(names, statistics_of(each, first_month), strict=True)) for each in (record, flows))
    unlike = [
        f"The synthetic years at '{each.label}' do not vary or persist as the record's do. Trust their droughts less."
        for each in case.inflows
        if _years_differ(real[each.id], made[each.id])
    ]
    return StressResult(
        years=order.years,
        record=real,
        synthetic=made,
        inflow_factors=wetter,
        demand_factors=thirstier,
        reliability=by_month,
        volumetric_reliability=by_volume,
        min_flow_reliability=of_flows,
        synthetic_inflow={
            name: [float(f"{flow:.6g}") for flow in column]
            for name, column in zip(names, flows[: 12 * _KEPT_YEARS].T, strict=True)
        },
        warnings=ensemble.warnings + ensemble.release_warnings(unreleased, "months") + unlike,
    )


def _years_differ(real: Statistics, made: Statistics) -> bool:
    spread = abs(made.annual_deviation - real.annual_deviation) - 1e-6 * abs(real.annual_mean)
    return spread > 0.25 * real.annual_deviation or abs(made.annual_persistence - real.annual_persistence) > 0.25
