import json
import re

import pytest

import mirab
from tests.support.cases import case
from tests.support.service import ROOT

TABLE = "month,lake\n2001-01,1234.5\n2001-02,-2.25\n"


def load(folder, table, encoding="utf-8"):
    (folder / "inflow.csv").write_bytes(table.encode(encoding))
    document = case(inflow=[0, 0], name="Zürich", tables={"inflow": "inflow.csv"})
    (folder / "case.json").write_text(json.dumps(document, ensure_ascii=False), encoding=encoding)
    return mirab.load_case(folder / "case.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_usual_encoding(tmp_path, encoding):
    loaded = load(tmp_path, TABLE, encoding)
    assert (loaded.name, loaded.tables.inflow) == ("Zürich", {"lake": [1234.5, -2.25]})


@pytest.mark.parametrize(
    "table",
    [
        TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", "\t"),
        "month;lake\n2001-01;1.234,5\n2001-02;-2,25\n",
        'Inflows\n\nmonth,lake\n2001-02,−2.25\n\n2001-01,"1,234.5"\n2001-03,9\n2000-12,\n',
    ],
)
def test_any_usual_layout(tmp_path, table):
    assert load(tmp_path, table).tables.inflow == {"lake": [1234.5, -2.25]}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (TABLE.replace("-2.25", ""), "'lake' has a gap in 2001-02"),
        (TABLE.replace("-2.25", "NaN"), "'lake' .*NaN.* in 2001-02"),
        (TABLE.replace("2001-02", "2001-03"), "2001-02"),
        (TABLE + "2001-02,7\n", "2001-02.* repeated"),
    ],
)
def test_a_faulty_table_names_the_month(tmp_path, table, words):
    with pytest.raises(mirab.InputError, match=words):
        load(tmp_path, table)


def test_a_repeated_field_is_refused(tmp_path):
    (tmp_path / "case.json").write_text('{"months": 1, "months": 2}')
    with pytest.raises(mirab.InputError, match="'months' is repeated"):
        mirab.load_case(tmp_path / "case.json")


def test_the_manual_s_example_runs():
    example = re.search(r"```json\n(.*?)```", (ROOT / "docs/case-file.md").read_text(encoding="utf-8"), re.S)[1]
    assert mirab.optimize(json.loads(example), "exact").gap == 0
