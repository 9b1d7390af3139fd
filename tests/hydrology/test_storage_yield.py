import numpy as np
import pytest

from mirab import InputError
from mirab.hydrology.storage_yield import Pools, sequent_peak, storage_for, supplies, yield_of
from tests.support.cases import case, lake
from tests.support.studies import study

WET_THEN_DRY = np.array([100.0, 0, 0])


def test_flood_space_holds_no_water_at_any_capacity():
    pools = Pools(flood_space=np.array([20.0, 0, 0]))
    assert supplies(WET_THEN_DRY, 30, 8, pools).tolist() == [8, 8, 2]
    assert [yield_of(WET_THEN_DRY, capacity, 1, pools) for capacity in (10, 30, 50)] == pytest.approx(
        [0, 5, 15], abs=1e-3
    )
    assert (sequent_peak(WET_THEN_DRY, 5, pools), storage_for(WET_THEN_DRY, 5, 1, pools)) == pytest.approx(
        (30, 30), 1e-4
    )


def test_a_seasonal_minimum_storage_is_not_drawn():
    pools = Pools(reserve=np.array([0, 0, 20.0]))
    assert supplies(WET_THEN_DRY, 30, 8, pools).tolist() == [8, 8, 2]
    assert sequent_peak(WET_THEN_DRY, 5, pools) == 30


def test_the_yield_study_takes_a_spillway_and_a_canal_but_not_a_leaky_reach():
    lakes = [lake(max_storage={"01-01": 10}, spill="when_full", max_release=50)]
    site = case(inflow={"weir": [20, 0] * 12}, lakes=lakes, links=[{"id": "canal", "from": "weir"}])
    assert study("yield", site | {"junctions": [{"id": "weir", "to": "lake"}]}).reliable_yield == pytest.approx(
        10, 1e-4
    )
    with pytest.raises(InputError, match="does not take channel losses"):
        study("yield", site | {"junctions": [{"id": "weir", "to": "lake", "loss": 0.1}]})


def test_the_yield_study_counts_a_seasonal_maximum_storage():
    inflow = [
        10, 13.94, 21.48, 14.59, 15.75, 2.21, 8.61, 0.17, 1.85, 3.5, 35.31, 8.28,
        17.22, 12.52, 35.66, 0.77, 14.49, 2.82, 0.66, 0.96, 2.65, 7.58, 7.33, 9.74,
        2.14, 4.6, 18.77, 39.25, 21.71, 4.77, 5.71, 0.69, 1.57, 0.84, 7.95, 31.22,
        1.7, 36.58, 35.98, 9.43, 9.14, 6.08, 1.88, 1.75, 0.76, 1.4, 4.53, 3.39,
        15.62, 7.16, 7.46, 26.24, 19.19, 0.52, 2.67, 0.12, 1.17, 3.93, 7.05, 4.81,
        9.21, 23.13, 39.97, 31.65, 3.79, 7.8, 1.24, 1.21, 1.35, 5.32, 29.57, 13.18,
        12.42, 4.21, 18.54, 7.57, 11.13, 4.77, 0.77, 0.32, 1.67, 3.68, 17.13, 7.1,
        35.35, 19.14, 9.02, 2.16, 7.74, 3.37, 1.25, 0.62, 1.31, 3.34, 14.54, 8.21,
        13.04, 8.39, 51.88, 18.47, 10.05, 2.08, 0.87, 1.66, 0.89, 2.65, 7.78, 16.64,
        24.9, 6.62, 9.22, 20.9, 5.15, 1.27, 0.56, 0.67, 0.86, 0.99, 6.82, 14.16,
        9.18, 25.23, 0.99, 4.19, 20.78, 13.28, 1.98, 1.48, 1.87, 4.43, 1.4, 12.88,
        19.69, 5.13, 44.3, 19.21, 2.08, 8.5, 2.36, 0.76, 5.95, 2.78, 11.75, 15.77,
    ]  # fmt: skip
    site = case(inflow=inflow, lakes=[lake(min_storage=5, max_storage=[30, 30, 30, 40, *[60] * 6, 40, 30])])
    found = study("yield", site)
    assert (found.capacity, found.reliable_yield) == pytest.approx((55, 7.496), abs=5e-4)
    assert "keeps up to 30 MCM of the active storage empty" in found.warnings[0]
    assert study("yield", site, capacity=found.sequent_peak).performance.reliability == 1
    assert study("yield", site, capacity=found.sequent_peak - 0.01).performance.reliability < 1
