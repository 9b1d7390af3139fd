"""A rule's reliability as inflow and demand change, and the synthetic inflows against the record."""

from itertools import combinations

import numpy as np

from mirab.figures.chart import Chart, Json, Section, axis_title, figure, month_figure, plain, rounded
from mirab.figures.colours import BLUE, GREY, INK, ORANGE
from mirab.figures.labels import Label
from mirab.figures.plan_series import has_min_flow
from mirab.figures.studies.report import StudyReport, TitledTable
from mirab.files.sheets import Cell, as_csv
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES, Calendar, month_label
from mirab.studies.orders import StressOrder
from mirab.studies.results import Grid, StressResult
from mirab.words import number, percent

_MOST_DRAWN = 12


def report(case: Case, order: StressOrder, result: StressResult) -> StudyReport:
    made_up = Label(
        status="synthetic",
        text="Synthetic years",
        note=f"{result.years:,} years, generated from the record of {case.horizon}.",
    )
    maps = (
        [
            ("Share of demand supplied", result.volumetric_reliability),
            ("Months with every demand met", result.reliability),
        ]
        if case.demands
        else []
    )
    maps += (
        [("Months with every minimum flow met", result.min_flow_reliability)]
        if any(map(has_min_flow, (*case.nodes, *case.links)))
        else []
    )
    row, column = (
        int(np.abs(np.subtract(factors, 1)).argmin()) for factors in (result.demand_factors, result.inflow_factors)
    )
    policy, names = "the rule" if order.rule else "the standard policy", {each.id: each.label for each in case.inflows}

    def outcome(row: int, column: int) -> str:
        inflow, demand = percent(result.inflow_factors[column]), percent(result.demand_factors[row])
        supplied = percent(result.volumetric_reliability[row][column])
        return f"With {inflow} of the inflow and {demand} of the demand, {policy} meets {supplied} of it."

    caveat = "The synthetic years may have longer droughts than the record, but no single month beyond its range."
    return StudyReport(
        headline=outcome(row, column) if case.demands else f"{result.years:,} synthetic years were simulated.",
        sentences=[
            *([outcome(-1, 0)] if case.demands and (row, column) != (len(result.demand_factors) - 1, 0) else []),
            caveat,
        ],
        labels=[made_up],
        tables=[*(_map_table(title, grid, result) for title, grid in maps[:1]), _annual(result, names)],
        sections=[
            Section(
                id="map",
                title="Reliability",
                caption="Each cell is all the synthetic years, in percent.",
                labels=[made_up],
                charts=[Chart(title=title, figure=_map(grid, result)) for title, grid in maps],
            ),
            Section(
                id="check",
                title="The synthetic inflows against the record",
                caption="Where the two part, trust the map less.",
                labels=[made_up],
                charts=_checks(case, result, names),
            ),
        ],
    )


def _map_table(title: str, grid: Grid, result: StressResult) -> TitledTable:
    rows = [
        [f"Demand {percent(factor)}", *map(percent, row)]
        for factor, row in zip(result.demand_factors, grid, strict=True)
    ]
    return TitledTable(title=title, columns=["Inflow", *map(percent, result.inflow_factors)], rows=rows)


def _map(grid: Grid, result: StressResult) -> Json:
    cells = {"x": list(map(percent, result.inflow_factors)), "y": list(map(percent, result.demand_factors))}
    trace = {
        "type": "heatmap",
        "meta": {"column": "Reliability in %"},
        **cells,
        "z": [rounded(100 * np.array(row)) for row in grid],
        "zmin": min(100 * np.min(grid), 80),
        "zmax": 100,
        "showscale": False,
    }
    trace |= {
        "colorscale": [[0, "#d55e00"], [0.6, "#fdf2dc"], [1, "#8cc7ea"]],
        "texttemplate": "%{z:.1f}",
        "textfont": {"color": INK},
    }
    trace |= {"xgap": 2, "ygap": 2, "hovertemplate": "Inflow %{x}, demand %{y}: %{z:.2f}%<extra></extra>"}
    drawn = figure(
        [trace], {"type": "category", "title": axis_title("Inflow"), "fixedrange": True}, "Demand", type="category"
    )
    drawn["layout"] |= {"hovermode": "closest", "showlegend": False, "height": 300}
    return drawn


def _annual(result: StressResult, names: dict[str, str]) -> TitledTable:
    rows = [
        [
            f"{label}, {kind}",
            number(figures.annual_mean),
            number(figures.annual_deviation),
            f"{figures.annual_persistence:.2f}",
        ]
        for name, label in names.items()
        for kind, figures in (("record", result.record[name]), ("synthetic", result.synthetic[name]))
    ]
    return TitledTable(
        title="Annual inflow",
        columns=["Inflow", "Mean (MCM)", "Deviation (MCM)", "Correlation with the year before"],
        rows=rows,
    )


def _checks(case: Case, result: StressResult, names: dict[str, str]) -> list[Chart]:
    charts = []
    for name, label in list(names.items())[:_MOST_DRAWN]:
        for note, unit, curves in (
            ("Mean and deviation", "MCM / month", [("means", "mean", BLUE), ("deviations", "deviation", ORANGE)]),
            ("Persistence from the month before", "Correlation", [("monthly_persistence", "correlation", BLUE)]),
        ):
            lines = [
                (f"{kind} {words}", getattr(figures[name], field), colour)
                for field, words, colour in curves
                for kind, figures in (("Record", result.record), ("Synthetic", result.synthetic))
            ]
            drawn = month_figure(lines, case.calendar, unit)
            for trace in drawn["data"][1::2]:
                trace["mode"], trace["line"]["dash"] = "lines", "dash"
            charts.append(Chart(title=label, note=note, figure=drawn))
    if pairs := list(combinations(enumerate(names), 2)):
        x, y = (
            [figures[a].correlations[b] for (_, a), (b, _) in pairs] for figures in (result.record, result.synthetic)
        )
        text = [plain(f"{names[a]} and {names[b]}") for (_, a), (_, b) in pairs]
        equal = {
            "type": "scatter",
            "mode": "lines",
            "name": "Equal",
            "x": [min(*x, 0), 1],
            "y": [min(*x, 0), 1],
            "line": {"color": GREY, "width": 1},
        }
        dots = {
            "type": "scatter",
            "mode": "markers",
            "name": "A pair of sites",
            "x": rounded(x),
            "y": rounded(y),
            "text": text,
            "marker": {"color": BLUE},
        }
        drawn = figure([equal, dots], {"title": axis_title("Record")}, "Synthetic")
        drawn["layout"]["hovermode"] = "closest"
        charts.append(Chart(title="Correlation between sites", figure=drawn))
    return charts


def synthetic_csv(case: Case, result: StressResult) -> bytes:
    """From the year 1, in a form that Mirab reads back."""
    header: list[Cell] = ["month", *(f"{name} (MCM)" for name in result.synthetic_inflow)]
    months = zip(*result.synthetic_inflow.values(), strict=True)
    rows = [[_nominal(12 + case.horizon.first % 12 + step, case.calendar), *flows] for step, flows in enumerate(months)]
    return as_csv([["# Synthetic inflow. The years are nominal."], header, *rows])


def _nominal(month: int, calendar: Calendar) -> str:
    """Years from 1 do not tell the calendar, so Solar Hijri months are named."""
    return month_label(month) if calendar == "gregorian" else f"{MONTH_NAMES[calendar][month % 12]} {month // 12:04d}"
