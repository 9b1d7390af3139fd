"""Links, losses, travel times, flood limits, priorities and money in what a person reads."""

import re
from itertools import pairwise

import numpy as np
import pytest

import mirab
from mirab.figures.differences import differences
from mirab.figures.explanation import explain
from mirab.figures.plan_schematic import plan_schematic
from mirab.figures.plan_series import NamedPlan, PlanSeries
from mirab.figures.plan_views import view_sections
from mirab.figures.report import report_html
from mirab.figures.schematic import schematic
from mirab.figures.side_by_side import side_by_side
from mirab.figures.sketch import Sketch
from mirab.figures.summary import summarise
from mirab.figures.water_balance import water_balance
from mirab.model.parse import parse_case
from tests.support.cases import case, lake

# In ML and ML/d, with no storage, so that there is one plan. The dam passes 100 a day: 20 to the export, 30 to the
# canal and 50 down the river. The town gets 27 from the canal and 10 from its wells.
VALLEY = {
    "start": "2001-01-01",
    "step": "day",
    "steps": 4,
    "units": {"volume": "ML", "flow": "ML/d"},
    "reservoirs": [lake("dam", max_storage=0, to="mouth", loss=0.2, lag_days=1.5, initial_flow=10)],
    "junctions": [{"id": "mouth", "max_flow": 35}, {"id": "town"}],
    "links": [
        {"id": "canal", "from": "dam", "to": "town", "min_flow": 30, "capacity": 30, "loss": 0.1},
        {"id": "wells", "to": "town", "capacity": 10},
        {"id": "treaty", "from": "dam", "min_flow": 20, "capacity": 20},
    ],
    "inflows": [{"id": "river", "to": "dam"}],
    "demands": [{"id": "homes", "from": "town", "priority": 1}, {"id": "parks", "from": "town", "priority": 2}],
    "tables": {"inflow": {"river": 100}, "demand": {"homes": 32, "parks": 10}},
}


def planned(document, algorithm="exact"):
    parsed = parse_case(document)
    return parsed, mirab.optimize(parsed, algorithm)


@pytest.fixture(scope="module")
def valley():
    return planned(VALLEY)


def traces(sections, name, title):
    [chart] = [chart for each in sections if each.id == name for chart in each.charts if chart.title == title]
    return chart.note, {trace["name"]: trace for trace in chart.figure["data"]}


def test_the_water_balance_by_hand(valley):
    table = explain(*valley).balance
    assert table.columns == ["Term", "Way", "ML in all", "Share"]
    # The mouth gets 8, 24, 40 and 40.
    assert [row[:3] for row in table.rows] == [
        ["Inflow", "In", "400"],
        ["Outside sources", "In", "40"],
        ["Under way at the start", "In", "12"],
        ["Supply", "Out", "148"],
        ["Exports", "Out", "80"],
        ["Channel losses", "Out", "52"],
        ["Downstream outflow", "Out", "112"],
        ["Under way at the end", "Out", "60"],
    ]
    assert table.note == "What comes in and what goes out differ by 0 ML."


@pytest.mark.parametrize(
    ("step", "steps", "lag"), [("month", 3, 40.5), ("dekad", 7, 12), ("week", 3, 30), (3, 9, 0.25)]
)
def test_the_balance_closes_for_any_travel_time_and_a_loss_that_varies(step, steps, lag):
    dam = lake("dam", to="mouth", loss={"01-01": 0.1, "02-01": 0.5}, lag_days=lag, initial_flow=70, initial_storage=60)
    back = {"id": "back", "from": "town", "to": "dam", "min_flow": 2, "loss": 0.3, "lag_days": 2, "initial_flow": 5}
    changes = {"step": step, "steps": steps, "reservoirs": [dam], "links": [*VALLEY["links"], back]}
    balance = water_balance(PlanSeries(*planned(VALLEY | changes)))
    assert sum(balance.values()) == pytest.approx(0, abs=1e-6 * balance["Inflow"])


def test_the_summary_has_flood_limits_priorities_and_links(valley):
    summary = summarise(*valley)
    assert {"Flood limits are exceeded by 10 ML in all.", "Every minimum flow is met."} <= set(summary.sentences)
    assert summary.priorities.columns[2] == "Squared deficit (ML²)"
    assert [row[:2] for row in summary.priorities.rows] == [["1: homes", "100%"], ["2: parks", "50%"]]
    # 5² on each of four days, and so is the bound.
    assert [float(cell) for row in summary.priorities.rows for cell in row[2:]] == pytest.approx(
        [0, 0, 100, 100], abs=1e-3
    )
    assert summary.links.rows == [
        ["canal (dam to town)", "30", "30", "120", "100%"],
        ["wells (Outside source at town)", "10", "10", "40", "100%"],
        ["treaty (Export from dam)", "20", "20", "80", "100%"],
    ]


def test_links_and_flood_limits_are_charted(valley):
    sections = view_sections(*valley, "monthly")
    note, drawn = traces(sections, "links", "canal")
    assert (note, drawn["Flow"]["y"], drawn["Capacity"]["y"]) == ("dam to town. Minimum always met", [30] * 4, [30] * 4)
    note, drawn = traces(sections, "flow", "Below mouth")
    assert (note, drawn["Flow"]["y"]) == ("Flood limit exceeded on 2 days", pytest.approx([8, 24, 40, 40]))
    assert (drawn["Exceeded"]["x"], drawn["Flood limit"]["y"]) == (["2001-01-03", "2001-01-04"], [35] * 4)
    assert traces(view_sections(*valley, "annual"), "links", "wells")[1]["Flow"]["y"] == pytest.approx([40])


def test_the_schematic_has_each_link_with_its_flow(valley):
    drawn = plan_schematic(*valley)
    links = {each.id: (each.noun, each.most, each.note) for each in drawn.symbols if each.group == "links"}
    assert links == {
        "canal": ("Link", [30], "10% lost"),
        "wells": ("Outside source", [10], ""),
        "treaty": ("Export", [20], ""),
    }
    lines = {(line.kind, line.id): line for line in drawn.lines}
    assert (lines["canal", "wells"].values, lines["river", "mouth"].exceeded) == (pytest.approx([10] * 4), [2, 3])
    assert [note.text for note in drawn.notes] == ["1.5 days, 20% lost"]


def test_the_report_and_a_comparison_name_the_new_elements(valley):
    html = report_html(NamedPlan("Run", *valley), {})
    for words in ("Outside source", "then flood limits, then demands by priority", "1.5 days", "2: parks", "35 ML/d"):
        assert words in html
    other = planned(VALLEY | {"links": VALLEY["links"][::2]})
    assert differences([valley[0], other[0]]) == [["wells", "Outside source", "Not there"]]
    rows = {
        name: cells for name, *cells in side_by_side([NamedPlan("A", *valley), NamedPlan("B", *other)]).figures.rows
    }
    assert rows["Priority 2: squared deficit (ML²)"] == ["100", "400 (+300)"]
    assert rows["Flood limits exceeded (ML)"] == ["10", "10"]


def test_an_outlet_curve_is_drawn_at_the_mean_storage():
    # The release is half the mean storage, so 100 falls to 60 and then to 36.
    dam = lake(initial_storage=100, outlet=[[0, 0], [100, 50]], spill=False)
    sections = view_sections(*planned(case(inflow=[0, 0], demand=[90, 90], lakes=[dam]), "sop"), "monthly")
    assert traces(sections, "outflow", "lake")[1]["Outlet limit"]["y"] == pytest.approx([40, 24])


def test_net_benefit_is_split_into_its_terms():
    document = case(inflow=[3], demand=[10], objective="net_benefit", units={"volume": "taf"})
    document["demands"][0]["value"] = 50
    document["links"] = [{"id": "wells", "to": "lake", "capacity": 4, "cost": 20}]
    summary = summarise(*planned(document))
    assert "In all, supplies earn 350 and links cost 80." in summary.sentences
    assert (summary.figures[0].name, summary.figures[0].value) == ("Net benefit", "270")


def test_a_proportional_deficit_is_a_volume():
    summary = summarise(
        *planned(case(inflow=[6], demand=[10], objective="proportional_deficit", units={"volume": "MG"}))
    )
    assert (summary.figures[0].value, summary.figures[0].unit) == ("1.6", "MG")


def corners(path):
    """Of the part between a link's two nodes."""
    return [
        (float(x), float(y)) for x, y in re.findall(r"[LQ ](-?[\d.]+) (-?[\d.]+)(?=[ LQV])", path[path.index("V") :])
    ]


@pytest.mark.parametrize("seed", range(5))
def test_links_stay_on_the_page_and_pass_no_other_symbol(seed):
    random = np.random.default_rng(seed)
    nodes = [{"id": str(n), "to": str(random.integers(n)) if n > 1 else None} for n in range(14)]
    pairs = [random.choice(14, 2, replace=False).astype(str) for _ in range(10)]
    ends = [*pairs, pairs[0][::-1]]
    links = [{"id": f"link {n}", "from": source, "to": to} for n, (source, to) in enumerate(ends)]
    demands = [{"id": f"town {n}", "from": str(n)} for n in range(14)]
    drawn = schematic(Sketch.model_validate({"junctions": nodes, "links": links, "demands": demands}))
    canals = [line for line in drawn.lines if line.kind == "canal"]
    assert len(canals) == len(drawn.heads) == 11
    for line in canals:
        points = corners(line.path)
        assert points
        assert all(0 < x < drawn.width and 0 < y < drawn.height for x, y in points)
        for (x0, y0), (x1, y1) in pairwise(points):
            for each in (symbol for symbol in drawn.symbols if symbol.id != line.id):
                left, right = sorted((each.x, each.x + np.sign(each.label_x) * 110))
                across = min(x0, x1) < right and max(x0, x1) > left
                assert not (across and min(y0, y1) < each.y + 14 and max(y0, y1) > each.y - 14), (line.id, each.id)


def test_a_draft_s_unfinished_links_are_left_out():
    links = [{"id": "nowhere"}, {"id": "dangling", "from": "a", "to": "gone"}, {"id": "wells", "to": "a"}]
    drawn = schematic(Sketch.model_validate({"junctions": [{"id": "a"}], "links": links}))
    assert [each.id for each in drawn.symbols] == ["wells", "a"]
