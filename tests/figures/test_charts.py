import numpy as np
import plotly.graph_objects as go
import pytest

import mirab
from mirab.figures.input_charts import input_sections
from mirab.figures.plan_charts import plan_sections
from mirab.files.shipped import load_shipped, shipped_names
from mirab.model.parse import parse_case
from tests.support.service import town_case


def traces(case, section, algorithm="exact"):
    case = parse_case(case)
    sections = {each.id: each for each in plan_sections(case, mirab.optimize(case, algorithm))}
    return {trace["name"]: trace for trace in sections[section].charts[0].figure["data"]}


@pytest.mark.parametrize("name", shipped_names())
def test_every_chart_is_valid_plotly_with_titled_axes(name):
    case = load_shipped(name)
    result = mirab.optimize(case, evaluations=200)
    sections = plan_sections(case, result) + input_sections(case)
    assert len(sections) >= 4
    for chart in (chart for section in sections for chart in section.charts):
        figure = go.Figure(chart.figure)
        assert figure.layout.xaxis.title.text
        assert figure.layout.yaxis.title.text
        for trace in figure.data:
            assert len(trace.y) - case.timeline.length in (0, 1) if trace.x is None else len(trace.x) == len(trace.y)
            assert np.isfinite(trace.y[1:]).all()


def test_release_and_shortage_add_up_to_the_demand():
    drawn = traces(town_case(), "supply", "sop")
    assert (drawn["Released"]["y"], drawn["Shortage"]["y"], drawn["Demand"]["y"]) == ([31, 0], [0, 31], [31, 31])


def test_storage_is_drawn_at_the_edges_of_months_up_to_the_last_year():
    storage = traces(town_case(start="9999-11"), "storage")["Storage"]
    assert storage["x"] == ["9999-11-01", "9999-12-01", "9999-12-31"]
    assert storage["y"] == pytest.approx([31, 15.5, 0], abs=1e-6)


def test_a_missed_minimum_flow_is_marked_in_its_month():
    lake = town_case()["reservoirs"][0] | {"min_flow": 20}
    missed = traces(town_case(reservoirs=[lake]), "flow", "sop")["Missed"]
    assert (missed["x"], missed["y"]) == (["2001-02-01"], [0])


def test_names_are_escaped_for_plotly():
    case = parse_case(town_case(demands=[{"id": "town", "from": "lake", "name": "<a href=x>R&D</a>"}]))
    assert input_sections(case)[0].charts[0].figure["data"][0]["name"] == "&lt;a href=x&gt;R&amp;D&lt;/a&gt;"


def test_a_plan_that_was_optimal_from_the_start_has_no_convergence_chart():
    empty = town_case()["reservoirs"][0] | {"initial_storage": 0}
    case = parse_case(town_case(reservoirs=[empty]))
    assert "convergence" not in [section.id for section in plan_sections(case, mirab.optimize(case, evaluations=500))]
