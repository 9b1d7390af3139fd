"""Why a plan is as it is: its droughts, its shortages by year and month, and its water balance."""

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.arrays import Floats
from mirab.figures.chart import Chart, Section, axis_title, figure, rounded
from mirab.figures.colours import BLUE, GREY, ORANGE, VERMILION
from mirab.figures.labels import cautions
from mirab.figures.plan_series import PlanSeries
from mirab.figures.plan_views import year_labels
from mirab.figures.summary import Table
from mirab.hydrology.reliability import spells
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES
from mirab.planning.result import Result
from mirab.words import number, percent

_MOST_DROUGHTS = 5
# Shortages with up to so many full months between them are one drought.
_LONGEST_PAUSE = 2
# A search leaves many shortages of less than this share, which nobody would call a drought.
_SLIGHT = 0.01

Span = tuple[int, int]


class Droughts(Table):
    model_config = ConfigDict(use_attribute_docstrings=True)

    title: str
    spans: list[Span]
    """By row, its first month, counted from the horizon's, and its number of months."""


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
        balance=_balance_table(balance, case.months),
        balance_chart=_balance_chart(balance, case.months),
    )


def droughts(plan: PlanSeries) -> Droughts:
    demand, short, missed, inflow = (
        plan.total(each.values()) for each in (plan.demand, plan.shortage, plan.missed_flow, plan.inflow)
    )
    calendar_month = np.arange(len(inflow)) % 12
    usual = (np.bincount(calendar_month, inflow) / np.bincount(calendar_month))[calendar_month]
    felt = (short > _SLIGHT * demand) | (missed > 0)
    failures = _pooled(spells(felt if felt.any() else short > 0))
    failures.sort(key=lambda span: -(short + missed)[slice(*span)].sum())
    spans = failures[:_MOST_DROUGHTS] or _driest_years(inflow)

    def row(start: int, end: int) -> dict[str, str]:
        during, months = slice(start, end), plan.result.months
        cells = {"Dates": months[start] if end == start + 1 else f"{months[start]} to {months[end - 1]}"}
        cells["Months"] = f"{end - start:,}"
        if short.any():
            deepest = np.divide(short, demand, out=np.zeros_like(short), where=demand > 0)[during].max()
            cells |= {"Shortage (MCM)": number(short[during].sum()), "Deepest, of the demand": percent(deepest)}
        if missed.any():
            cells["Minimum flow missed (MCM)"] = number(missed[during].sum())
        normal = usual[during].sum()
        cells["Inflow, of the usual"] = percent(inflow[during].sum() / normal) if normal > 0 else ""
        if plan.case.reservoirs:
            cells["Lowest storage (MCM)"] = number(round(plan.storage[start + 1 : end + 1].min(), 3))
        return cells

    rows = [row(*span) for span in spans]
    note = (
        f"The {len(spans)} of {len(failures):,} with the largest shortage. " if len(failures) > len(spans) else ""
    ) + f"Shortages at most {_LONGEST_PAUSE} months apart count as one drought."
    note += f" Months under {percent(_SLIGHT)} short do not count." if felt.any() else ""
    return Droughts(
        title="Worst droughts" if failures else "Driest years",
        columns=list(rows[0]),
        rows=[list(each.values()) for each in rows],
        note=note if failures else "Nothing falls short in this plan. These twelve-month spells have the least inflow.",
        spans=[(start, end - start) for start, end in spans],
    )


def _pooled(found: list[Span]) -> list[Span]:
    pooled: list[Span] = []
    for start, end in found:
        joins = bool(pooled) and start - pooled[-1][1] <= _LONGEST_PAUSE
        pooled.append((pooled.pop()[0] if joins else start, end))
    return pooled


def _driest_years(inflow: Floats) -> list[Span]:
    length, found = min(12, len(inflow)), list[Span]()
    totals = np.convolve(inflow, np.ones(length), "valid")
    while len(found) < 3 and np.isfinite(totals).any():
        start = int(totals.argmin())
        found.append((start, start + length))
        totals[max(start - length + 1, 0) : start + length] = np.inf
    return found


def _shortage_map(plan: PlanSeries) -> Section | None:
    case, demand, short = plan.case, plan.total(plan.demand.values()), plan.total(plan.shortage.values())
    if not short.any():
        return None
    years, names = year_labels(case.horizon), MONTH_NAMES[case.calendar]
    months = [names[(case.horizon.first + step) % 12] for step in range(12)]
    shares = np.full(12 * len(years), np.nan)
    shares[: case.months] = 100 * np.divide(short, demand, out=np.zeros_like(short), where=demand > 0)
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


def water_balance(plan: PlanSeries) -> dict[str, float]:
    """MCM over the whole horizon. What comes in is positive, and what goes out or stays is negative."""
    result, total = plan.result, plan.total
    terms = {
        "Inflow": total(plan.inflow.values()).sum(),
        "Losses that found no water": total(result.unmet_loss.values()).sum(),
        "Return flows": total(plan.returned.values()).sum(),
        "Supplied": -total(result.supply.values()).sum(),
        "Net evaporation": -total(result.evaporation.values()).sum(),
        "Left by the river": -plan.outflow.sum(),
        "Taken from storage" if plan.storage[0] > plan.storage[-1] else "Added to storage": plan.storage[0]
        - plan.storage[-1],
    }
    trifle = 1e-7 * max(map(abs, terms.values()))
    return {name: float(volume) for name, volume in terms.items() if abs(volume) > trifle}


def _balance_table(balance: dict[str, float], months: int) -> Table:
    gained = sum(volume for volume in balance.values() if volume > 0)
    rows = [
        [
            name,
            "In" if volume > 0 else "Out",
            number(abs(volume) * 12 / months),
            number(abs(volume)),
            percent(abs(volume) / gained),
        ]
        for name, volume in sorted(balance.items(), key=lambda term: term[1] < 0)
    ]
    residual = number(round(abs(sum(balance.values())), 3))
    note = f"What comes in and what goes out differ by {residual} MCM." if rows else "No water moves in this plan."
    return Table(columns=["Term", "Way", "MCM a year", "MCM in all", "Share"], rows=rows, note=note)


def _balance_chart(balance: dict[str, float], months: int) -> Chart:
    terms = sorted(balance.items(), key=lambda term: term[1] < 0)
    steps = {
        "type": "waterfall",
        "name": "Volume",
        "x": [name for name, _ in terms],
        "y": rounded([volume * 12 / months for _, volume in terms]),
        "increasing": {"marker": {"color": BLUE}},
        "decreasing": {"marker": {"color": ORANGE}},
        "connector": {"line": {"color": GREY, "width": 1}},
        "hovertemplate": "%{x}: %{delta:,.4~r}<extra></extra>",
    }
    drawn = figure([steps], {"title": axis_title("Term"), "fixedrange": True}, "MCM / year")
    drawn["layout"] |= {"showlegend": False, "hovermode": "closest"}
    return Chart(title="A mean year", figure=drawn)
