"""What comes into a system over the whole period, and where it goes."""

import numpy as np

from mirab.figures.chart import Chart, axis_title, figure, rounded
from mirab.figures.colours import BLUE, GREY, ORANGE
from mirab.figures.measures import Measures
from mirab.figures.plan_series import PlanSeries
from mirab.figures.summary import Table
from mirab.model.case import Channel
from mirab.words import number, percent

Balance = dict[str, float]

# Under this many years, there is no mean year to speak of.
_WHOLE_YEAR = 0.99


def water_balance(plan: PlanSeries) -> Balance:
    """In MCM. What comes in is positive, and what goes out or stays is negative."""
    result, total, drawn_down = plan.result, plan.total, plan.storage[0] - plan.storage[-1]
    before, after = total((_under_way(plan, each) for each in plan.channels if each.to and each.lag_days), 2)
    terms = {
        "Inflow": total(plan.inflow.values()).sum(),
        "Outside sources": plan.imported.sum(),
        "Under way at the start": before,
        "Losses that found no water": total(result.unmet_loss.values()).sum(),
        "Return flows": total(plan.returned.values()).sum(),
        "Supply": -total(result.supply.values()).sum(),
        "Exports": -plan.exported.sum(),
        "Net evaporation": -total(result.evaporation.values()).sum(),
        "Channel losses": -plan.lost.sum(),
        "Downstream outflow": -plan.outflow.sum(),
        "Under way at the end": -after,
        "Taken from storage" if drawn_down > 0 else "Added to storage": drawn_down,
    }
    trifle = 1e-7 * max(map(abs, terms.values()))
    return {name: float(volume) for name, volume in terms.items() if abs(volume) > trifle}


def _under_way(plan: PlanSeries, channel: Channel) -> tuple[float, float]:
    """At the start and at the end, after the channel's loss."""
    timeline, kept = plan.timeline, 1 - plan.timeline.mean(channel.loss)
    before = channel.initial_flow * plan.given.per_flow_unit[0] / timeline.days[0] * kept[0] * channel.lag_days
    days = np.append(timeline.edges[0] - channel.lag_days, timeline.edges)
    entered = np.cumsum(np.append([0.0, before], plan.flow(channel) * kept))
    return before, entered[-1] - np.interp(days[-1] - channel.lag_days, days, entered)


def balance_table(balance: Balance, shown: Measures) -> Table:
    gained, unit = sum(volume for volume in balance.values() if volume > 0), shown.volume_unit
    spans = ({f"{unit} a year": shown.years} if shown.years >= _WHOLE_YEAR else {}) | {f"{unit} in all": 1.0}
    rows = [
        [
            name,
            "In" if volume > 0 else "Out",
            *(number(shown.volume(abs(volume)) / span) for span in spans.values()),
            percent(abs(volume) / gained) if gained else "",
        ]
        for name, volume in _gains_first(balance)
    ]
    # Terms this small were left out above.
    residual = abs(sum(balance.values()))
    residual = shown.volume(residual) if residual > 1e-6 * gained else 0.0
    note = f"What comes in and what goes out differ by {number(residual)} {unit}."
    return Table(
        columns=["Term", "Way", *spans, "Share"], rows=rows, note=note if rows else "No water moves in this plan."
    )


def balance_chart(balance: Balance, shown: Measures) -> Chart:
    terms, yearly = _gains_first(balance), shown.years >= _WHOLE_YEAR
    steps = {
        "type": "waterfall",
        "name": "Volume",
        "x": [name for name, _ in terms],
        "y": rounded(shown.volumes([volume for _, volume in terms]) / (shown.years if yearly else 1)),
        "increasing": {"marker": {"color": BLUE}},
        "decreasing": {"marker": {"color": ORANGE}},
        "connector": {"line": {"color": GREY, "width": 1}},
        "hovertemplate": "%{x}: %{delta:,.4~r}<extra></extra>",
    }
    unit = f"{shown.volume_unit} / year" if yearly else shown.volume_unit
    drawn = figure([steps], {"title": axis_title("Term"), "fixedrange": True}, unit)
    drawn["layout"] |= {"showlegend": False, "hovermode": "closest"} | ({"height": 320} if len(terms) > 6 else {})
    return Chart(title="A mean year" if yearly else "The whole period", figure=drawn)


def _gains_first(balance: Balance) -> list[tuple[str, float]]:
    return sorted(balance.items(), key=lambda term: term[1] < 0)
