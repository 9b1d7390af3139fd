"""A rule over many synthetic years, as inflow and demand change."""

from itertools import product

import numpy as np

from mirab.hydrology.synthetic import Statistics, generate, statistics_of
from mirab.model.case import Case
from mirab.model.months import Horizon
from mirab.planning.progress import Listener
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
    factors = np.array([(inflow, demand) for demand, inflow in product(thirstier, wetter)], float)
    outcomes = ensemble.with_factors(flows, factors)
    demand = sum(arc.most.sum() for arc in ensemble.network.arcs if arc.need) * factors[:, 1]
    supplied = np.divide(outcomes.supplied, demand, out=np.ones_like(demand), where=demand > 0)
    figures = [1 - outcomes.short / len(flows), np.minimum(supplied, 1.0), 1 - outcomes.flow_missed / len(flows)]
    by_month, by_volume, of_flows = np.reshape(figures, (3, len(thirstier), len(wetter))).tolist()
    unreleased = outcomes.release_missed.max(axis=1) / len(flows)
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
