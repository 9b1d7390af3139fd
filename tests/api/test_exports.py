import csv
import io
import re

import openpyxl
import pytest

import mirab
from mirab.files.sheets import as_csv, as_workbook
from mirab.files.shipped import load_shipped, shipped_names
from tests.support.daily import canal_case
from tests.support.networks import random_network
from tests.support.service import town_case

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", ' "=1', "a;=1+1", "a\n=1", "{=1}", "<r><f>1</f></r>"]


@pytest.fixture(scope="module")
def run(stack):
    api = stack.server.api
    demands = [{"id": "=town", "from": "lake", "name": "=HYPERLINK(1)"}]
    provenance = [{"status": "synthetic", "covers": ["demand"], "note": "=2+2"}]
    document = town_case(name="=1+1", demands=demands, tables={"demand": {"=town": [31, 31]}}, provenance=provenance)
    return api.finish(api.submit(api.add_system(document), algorithm="exact"))["id"]


def test_the_csv_holds_the_result_at_full_precision(api, run):
    result = api.result(run)
    rows = list(csv.DictReader(io.StringIO(api.get(f"/runs/{run}/result.csv").content.decode("utf-8-sig"))))
    assert [row["month"] for row in rows] == ["2001-01", "2001-02"]
    assert [float(row["supply =town (MCM)"]) for row in rows] == result["supply"]["=town"]
    assert [float(row["end storage lake (MCM)"]) for row in rows] == result["storage"]["lake"][1:]
    assert [float(row["shortage =town (MCM)"]) for row in rows] == pytest.approx([15.5, 15.5])
    assert {row["inputs"] for row in rows} == {"Synthetic demand"}


def test_the_workbook_holds_numbers_as_numbers_and_names_as_text(api, run):
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"/runs/{run}/result.xlsx").content))
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["System"], summary["Synthetic demand"]) == ("=1+1", "=2+2")
    assert summary["Squared deficit"] == pytest.approx(480.5)
    assert [cell.value for cell in book["Supply"]["B"]] == ["=HYPERLINK(1) (MCM)", *[pytest.approx(15.5)] * 2]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_a_format_1_csv_keeps_its_columns(api, run):
    assert api.get(f"/runs/{run}/result.csv").content.decode("utf-8-sig").splitlines()[0].split(",") == [
        "month",
        *(f"{kind} lake (MCM)" for kind in ("start storage", "end storage", "release", "spill", "evaporation")),
        *(f"{kind} =town (MCM)" for kind in ("demand", "supply", "shortage")),
        "flow lake (MCM)",
        "inputs",
    ]


def test_a_daily_result_is_exported_in_its_units_and_its_json_in_mcm(api):
    run = api.finish(api.submit(api.add_system(canal_case()), algorithm="sop"))
    assert run["objective_unit"] == {"label": "TAF²", "size": pytest.approx(1.23348183754752**2)}
    assert api.result(run["id"])["link_flow"]["canal"][0] == pytest.approx(1.2 * 1.23348183754752)
    rows = list(csv.DictReader(io.StringIO(api.get(f"/runs/{run['id']}/result.csv").content.decode("utf-8-sig"))))
    assert [row["date"] for row in rows] == ["2001-01-30", "2001-01-31", "2001-02-01", "2001-02-02"]
    assert [row["demand town (cfs)"] for row in rows] == ["605.0"] * 4
    assert [float(row["link flow canal (cfs)"]) for row in rows] == pytest.approx([605, 605, 605, 0], abs=1e-9)
    assert [float(row["end storage lake (TAF)"]) for row in rows] == pytest.approx([2.4, 1.2, 0, 0], abs=1e-9)

    book = openpyxl.load_workbook(io.BytesIO(api.get(f"/runs/{run['id']}/result.xlsx").content))
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert (summary["Squared deficit"], summary["Time step"][0]) == ((pytest.approx(1.44), "TAF²"), "1 day")
    assert list(book["Priorities"].values)[1] == pytest.approx((1, 1.44, 0.36), rel=1e-5)
    assert next(book["Link flow"].values)[:2] == ("Date", "=Canal <b> (cfs)")
    reliability = dict(zip(*book["Reliability"].values, strict=True))
    assert (reliability["Short days"], reliability["Shortage (TAF)"]) == (1, pytest.approx(1.2))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


@pytest.mark.parametrize("text", FORMULAS)
def test_text_never_becomes_a_formula(text):
    written = as_csv([[text, text]]).decode("utf-8-sig")
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if re.match(r"\s*[=+@-]", cell)]
    cell = openpyxl.load_workbook(io.BytesIO(as_workbook({"sheet": [[text]]}))).active["A1"]
    assert (cell.data_type, cell.value.strip()) == ("s", text.strip())


def test_any_system_saved_as_a_case_file_loads_back_unchanged(api, tmp_path):
    cases = [*map(load_shipped, shipped_names()), *(mirab.Case.model_validate(random_network(n)) for n in range(10))]
    for case in cases:
        (tmp_path / "case.json").write_bytes(api.get(f"/systems/{api.add_system(case.document())}/case").content)
        assert mirab.load_case(tmp_path / "case.json") == case
