import csv

import numpy as np
import pytest

import mirab
from mirab.hydrology.reliability import assess
from tests.support.cases import case, lake
from tests.support.records import record


def test_figures_worked_out_by_hand():
    figures = assess(np.array([10.0, 10, 10, 10, 0, 10]), np.array([10.0, 5, 8, 9.99999, 0, 7]))
    assert (figures.failed_months, figures.reliability) == (3, 0.5)
    assert (figures.resilience, figures.vulnerability) == pytest.approx((2 / 3, (0.5 + 0.3) / 2))
    assert figures.volumetric_reliability == pytest.approx(0.8)


def test_the_r_package_s_figures_on_res_x():
    with record("files/r_reservoir_resX_monthly.csv").open() as file:
        inflow = [float(row["Q_Mm3"]) for row in csv.DictReader(file)]
    system = case(
        inflow=inflow, demand=[0.95 * np.mean(inflow)] * 12, lakes=[lake(max_storage=1238, initial_storage=1238)]
    )
    found = mirab.optimize(system, "sop").reliability["lake"]
    figures = (
        found.annual_reliability,
        found.reliability,
        found.volumetric_reliability,
        found.resilience,
        found.vulnerability,
    )
    assert figures == pytest.approx((0.736842, 0.934211, 0.959985, 0.316667, 0.712522), abs=2e-6)
