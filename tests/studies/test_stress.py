import csv

import numpy as np
import pytest

import mirab
from mirab.figures.studies.stress import synthetic_csv
from mirab.files.shipped import load_shipped
from mirab.hydrology.storage_yield import sequent_peak
from mirab.hydrology.synthetic import generate, statistics_of
from mirab.studies.ensemble import inflow_record
from tests.support.cases import case, lake
from tests.support.networks import random_network
from tests.support.reading import Reading
from tests.support.records import record
from tests.support.studies import study


def test_ten_thousand_years_like_folsom_s():
    result = study(
        "stress", mirab.load_case(record("folsom/supply.json")), years=10_000, inflow_factors=[1], demand_factors=[1]
    )
    real, made = result.record["american_river"], result.synthetic["american_river"]
    assert made.means == pytest.approx(real.means, rel=0.05)
    assert made.deviations == pytest.approx(real.deviations, rel=0.15)
    assert np.mean(made.monthly_persistence) == pytest.approx(np.mean(real.monthly_persistence), abs=0.05)
    assert made.annual_persistence == pytest.approx(real.annual_persistence, abs=0.1)


def test_several_sites_keep_their_correlation_and_their_persistence_between_years():
    flows = inflow_record(load_shipped("karkheh/synthetic"))
    flows[:, 4] = np.random.default_rng(2).permutation(flows[:, 4].reshape(-1, 12)).ravel()
    for real, made in zip(
        statistics_of(flows, 8), statistics_of(generate(flows, 2000, np.random.default_rng(1)), 8), strict=True
    ):
        assert made.correlations == pytest.approx(real.correlations, abs=0.15)
        assert made.annual_persistence == pytest.approx(real.annual_persistence, abs=0.15)


def test_dry_months_negative_flows_and_twin_sites_are_kept_as_they_are():
    flows = np.random.default_rng(1).normal(1, 2, (125, 3))
    flows[:, 2] = flows[:, 1]
    flows[::12] = 0
    made = generate(flows, 300, np.random.default_rng(1))
    assert (made[::12] == 0).all()
    assert made[:, 2] == pytest.approx(made[:, 1], abs=1e-4)
    assert flows.min() <= made.min() < 0


def test_the_map_by_hand():
    steady = case(inflow=[10] * 120, demand=[10] * 12, lakes=[lake(max_storage=0, min_flow=2)])
    result = study("stress", steady, years=10, inflow_factors=[1.2, 0.1, 0.7], demand_factors=[0.5, 1])
    assert result.volumetric_reliability == [[0, 1, 1], [0, 0.5, 1]]
    assert (result.reliability, result.min_flow_reliability) == ([[0, 1, 1], [0, 0, 1]], [[0, 1, 1]] * 2)


@pytest.mark.parametrize("seed", range(4))
def test_on_any_network_more_inflow_supplies_more(seed):
    grid = np.array(study("stress", random_network(seed, months=120, hard=True), years=100).volumetric_reliability)
    assert (grid[:, -1] > grid[:, 0]).all()
    assert (grid[0] >= grid[-1]).all()


def test_too_short_a_record_is_refused():
    with pytest.raises(mirab.InputError, match=r"60 months is too short.*10 years"):
        study("stress", load_shipped("dez/synthetic"))


def test_the_r_package_s_figures_on_resx():
    with record("files/r_reservoir_resX_monthly.csv").open() as file:
        inflow = [float(row["Q_Mm3"]) for row in csv.DictReader(file)]
    site = case(inflow=inflow, lakes=[lake(max_storage=500)])
    usual = study("yield", site)
    assert usual.sequent_peak == pytest.approx(3199.2667, abs=1e-4)
    assert (usual.reliable_yield, usual.storage_needed) == pytest.approx((107.826, 1106.45), abs=0.01)
    served = study("yield", site, capacity=1238, target=0.95 * np.mean(inflow)).performance
    figures = (
        served.annual_reliability,
        served.reliability,
        served.volumetric_reliability,
        served.resilience,
        served.vulnerability,
    )
    assert figures == pytest.approx((0.736842, 0.934211, 0.959985, 0.316667, 0.712522), abs=1e-6)
    assert usual.curves[-1].storages[17] == pytest.approx(usual.sequent_peak, rel=1e-5)


def test_a_drought_at_the_record_s_end_needs_its_storage_too():
    assert sequent_peak(np.array([10.0, 0, 0]), 5) == 10


def test_a_short_record_of_noise_gets_no_memory_of_its_own_making():
    def persistence(seed):
        rng = np.random.default_rng(seed)
        return statistics_of(generate(rng.lognormal(3, 0.4, (144, 1)), 500, rng), 0)[0].annual_persistence

    assert max(abs(persistence(seed)) for seed in range(10)) < 0.25


def test_solar_hijri_years_are_read_back_as_such_and_a_missed_release_is_named():
    inflow = np.random.default_rng(1).uniform(1, 9, 120).tolist()
    document = case(inflow=inflow, lakes=[lake(min_release=4)], calendar="solar_hijri", start="1390-07")
    result = study("stress", document, years=20)
    [series] = Reading(synthetic_csv(mirab.Case.model_validate(document), result)).found
    assert (series.calendar, series.label(0), series.values) == (
        "solar_hijri",
        "0001-07",
        result.synthetic_inflow["lake"],
    )
    assert "cannot make its 'min_release'" in result.warnings[0]
