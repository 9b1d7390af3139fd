"""Why a plan is as it is: its droughts, its shortages by year and month, and its water balance."""

import numpy as np
from pydantic import BaseModel

from mirab.figures.chart import Chart, Section, axis_title, figure, rounded
from mirab.figures.colours import VERMILION
from mirab.figures.droughts import Droughts, droughts
from mirab.figures.labels import cautions
from mirab.figures.plan_series import PlanSeries
from mirab.figures.summary import Table
from mirab.figures.water_balance import balance_chart, balance_table, water_balance
from mirab.figures.years import by_month, year_labels
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES
from mirab.planning.result import Result


class Explanation(BaseModel):
    droughts: Droughts
    shortages: Section | None
    balance: Table
    balance_chart: Chart


def explain(case: Case, result: Result) -> Explanation:
    plan = PlanSeries(case, result)
    balance = water_balance(plan)
    return Explanation(
        droughts=droughts(plan),
        shortages=_shortage_map(plan),
        balance=balance_table(balance, plan.shown),
        balance_chart=balance_chart(balance, plan.shown),
    )


def _shortage_map(plan: PlanSeries) -> Section | None:
    case = plan.case
    demand, short = (by_month(plan.timeline, plan.total(each.values())) for each in (plan.demand, plan.shortage))
    if not short.any():
        return None
    years, names = year_labels(plan.timeline), MONTH_NAMES[case.calendar]
    months = [names[(case.horizon.first + step) % 12] for step in range(12)]
    shares = np.full(12 * len(years), np.nan)
    shares[: len(short)] = 100 * np.divide(short, demand, out=np.zeros_like(short), where=demand > 0)
    cells = {
        "type": "heatmap",
        "meta": {"column": "Shortage in % of the demand"},
        "x": years,
        "y": months,
        "z": [rounded(row) for row in shares.reshape(-1, 12).T],
        "zmin": 0,
        "colorscale": [[0, "#f1f4f6"], [0.05, "#fde9d9"], [0.6, VERMILION], [1, "#6b2600"]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%", "xpad": 4},
        "xgap": 1 if len(years) <= 100 else 0,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{y} of %{x}: %{z:.3~r}% short<extra></extra>",
    }
    categories = {"type": "category", "showgrid": False, "fixedrange": True}
    x_axis = categories | {"title": axis_title("Year"), "nticks": 10}
    short_names = {"tickvals": months, "ticktext": [month[:3] for month in months]}
    drawn = figure([cells], x_axis, "Month", **categories, **short_names, autorange="reversed")
    drawn["layout"] |= {"hovermode": "closest", "showlegend": False, "height": 290}
    return Section(
        id="shortages",
        title="Shortage by year and month",
        caption="",
        labels=cautions(case, ["inflow", "demand", "dates"]),
        charts=[Chart(title="All demands", note="% of the month's demand that is not supplied", figure=drawn)],
    )
