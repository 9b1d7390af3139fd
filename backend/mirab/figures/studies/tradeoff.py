"""Supply against energy."""

from mirab.figures.chart import Chart, Section, axis_title, figure, rounded
from mirab.figures.colours import BLUE
from mirab.figures.studies.report import StudyReport, TitledTable
from mirab.model.case import Case
from mirab.studies.orders import TradeoffOrder
from mirab.studies.results import TradeoffResult
from mirab.words import number, percent


def report(_: Case, __: TradeoffOrder, result: TradeoffResult) -> StudyReport:
    points = result.points
    first, last = points[0], points[-1]
    headline = (
        f"Up to {number(last.energy - first.energy, 3)} GWh more a year can be had, "
        f"as supply goes from {percent(first.supplied)} to {percent(last.supplied)} of demand."
        if len(points) > 1
        else f"Supply and energy do not compete: one plan is best for both, with {number(first.energy)} GWh a year."
    )
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": rounded([100 * point.supplied for point in points]),
        "y": rounded([point.energy for point in points]),
        "text": [f"Plan {point.plan}" for point in points],
        # The page opens the plan of a point that is clicked.
        "customdata": [point.plan for point in points],
        "hovertemplate": "Plan %{customdata}: %{x:.1f}% supplied, %{y:,.0f} GWh a year<extra></extra>",
        "line": {"color": BLUE},
        "marker": {"size": 11},
    }
    drawn = figure([trace], {"title": axis_title("Demand supplied (%)")}, "Energy (GWh / year)", rangemode="normal")
    drawn["layout"] |= {"hovermode": "closest", "showlegend": False, "height": 380}
    rows = [
        [f"Plan {each.plan}", percent(each.supplied), number(each.squared_deficit, 6), number(each.energy, 5)]
        for each in points
    ]
    return StudyReport(
        headline=headline,
        sentences=[
            "Each plan weighs the squared deficit against energy, and knows every inflow in advance.",
            "Each is the best among those near it. As power is not convex, none is proven the best of all.",
        ],
        tables=[
            TitledTable(
                title="The plans",
                columns=["Plan", "Supplied", "Squared deficit (MCM²)", "Energy (GWh / year)"],
                rows=rows,
                plans=[each.plan for each in points],
            )
        ],
        sections=[
            Section(
                id="tradeoff",
                title="Supply against energy",
                caption="Click a point to open its plan.",
                labels=[],
                charts=[Chart(title="", figure=drawn)],
            )
        ],
    )
