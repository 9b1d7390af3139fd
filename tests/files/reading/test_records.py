"""Files as agencies publish them."""

import json

import pytest

from tests.support.records import record
from tests.support.service import mirab


@pytest.mark.parametrize(
    ("name", "options", "months", "total"),
    [
        ("usgs_dv_many_columns.rdb", ["--column", "87925_00060_00003"], 132, 17_942.913),
        ("usgs_dv_2002_html_tail.txt", ["--column", "dv_va", "--unit", "cfs"], 840, 127_767.857),
        ("usbr_powell_monthly.csv", ["--column", "Inflow** (cfs)"], 753, 776_715.956),
        ("usbr_natural_flow_monthly.xlsx", ["--column", "09380000", "--unit", "af"], 1383, 2_091_501.289),
        ("cdec_shasta_daily.csv", ["--column", "SHA_INFLOW_CFS"], 240, 128_978.100),
        ("austria_hzb_207373_daily.csv", [], 204, 1_020_674.774),
        ("r_reservoir_resX_monthly.csv", ["--column", "Q_Mm3"], 912, 146_244.512),
        ("Dez_data.mat", ["--column", "Inflow60", "--unit", "MCM"], 60, 26_515.43),
    ],
)
def test_months_and_total(name, options, months, total):
    done = mirab("read", record(f"files/{name}"), *options, "--json")
    assert done.returncode == 0, done.stderr
    [series] = json.loads(done.stdout)["series"].values()
    complete = [value for value in series.values() if value is not None]
    assert (len(complete), sum(complete)) == (months, pytest.approx(total, abs=0.005))
