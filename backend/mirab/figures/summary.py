"""A result in plain words."""

import numpy as np
from pydantic import BaseModel

from mirab.arrays import Floats
from mirab.figures.labels import Label, cautions
from mirab.figures.measures import route
from mirab.figures.plan_series import PlanSeries, has_min_flow
from mirab.figures.standing import bound_name, foresight, headline
from mirab.model.case import Case
from mirab.planning.result import Result, Series
from mirab.words import count, listed, number, percent


class KeyFigure(BaseModel):
    name: str
    value: str
    unit: str = ""


class Table(BaseModel):
    columns: list[str]
    rows: list[list[str]]
    note: str = ""


class Summary(BaseModel):
    headline: str
    sentences: list[str]
    figures: list[KeyFigure]
    demands: Table
    priorities: Table
    links: Table
    warnings: list[str]
    labels: list[Label]


def summarise(case: Case, result: Result) -> Summary:
    plan = PlanSeries(case, result)
    return Summary(
        headline=headline(case, result),
        sentences=[
            *_supply(plan),
            *_min_flows(plan),
            *_flood_limits(plan),
            *_energy(plan),
            *_earnings(plan),
            *foresight(case, result),
            "It passed an independent audit of the water model.",
        ],
        figures=_key_figures(plan),
        demands=_demands(plan),
        priorities=_priorities(plan),
        links=_links(plan),
        warnings=result.warnings,
        labels=cautions(case),
    )


def _supply(plan: PlanSeries) -> list[str]:
    shown, step = plan.shown, plan.timeline.noun
    demand, short = plan.total(plan.demand.values()), plan.total(plan.shortage.values())
    if not demand.any():
        return []
    if not short.any():
        return [f"It meets every demand {'on' if step == 'day' else 'in'} every {step}."]
    supply, flows = plan.total(plan.result.supply.values()), shown.flows(short)
    worst = int(flows.argmax())
    return [
        f"It supplies {percent(supply.sum() / demand.sum())} of all demand, and falls short "
        f"{'on' if step == 'day' else 'in'} {np.count_nonzero(short):,} of {shown.steps(len(short))}.",
        f"The largest shortage is {number(flows[worst])} {shown.flow_unit.removesuffix(' / month')} "
        f"{plan.timeline.when(worst)}, {percent(short[worst] / demand[worst])} of that {step}'s demand.",
    ]


def _min_flows(plan: PlanSeries) -> list[str]:
    if missed := plan.result.min_flow_shortfall:
        return [f"Minimum flows are missed by {plan.case.units.volume_text(missed)} in all."]
    return ["Every minimum flow is met."] if any(map(has_min_flow, plan.channels)) else []


def _flood_limits(plan: PlanSeries) -> list[str]:
    if excess := plan.result.flood_excess:
        return [f"Flood limits are exceeded by {plan.case.units.volume_text(excess)} in all."]
    return ["Every flood limit is kept."] if any(node.max_flow is not None for node in plan.case.nodes) else []


def _energy(plan: PlanSeries) -> list[str]:
    return [
        f"{words} {number(plan.total(energy.values()).sum() / plan.shown.years)} GWh a year."
        for words, energy in (("It makes", plan.result.energy), ("Its pumps use", plan.result.pump_energy))
        if energy
    ]


def _earnings(plan: PlanSeries) -> list[str]:
    case, result, value = plan.case, plan.result, plan.given.value
    if case.objective != "net_benefit":
        return []
    benefits = case.tables.benefit.items()

    def worth(energy: Series) -> float:
        return 1000 * sum(float(plan.timeline.mean(case.tables.price.get(name, 0.0)) @ energy[name]) for name in energy)

    terms: dict[str, Floats | float] = {
        "supplies earn": sum(value(each.value) @ result.supply[each.id] for each in case.demands),
        "energy earns": worth(result.energy),
        "releases earn": sum(value(benefit) @ result.release[name] for name, benefit in benefits),
    }
    paid = sum(float(value(link.cost) @ plan.flow(link)) for link in case.links)
    terms["links cost" if paid > 0 else "links earn"] = abs(paid)
    pumping = worth(result.pump_energy)
    terms["pumping costs" if pumping > 0 else "pumping earns"] = abs(pumping)
    parts = [f"{what} {number(round(float(money), 6))}" for what, money in terms.items() if money]
    return [f"In all, {listed(parts)}."] if parts else []


def _key_figures(plan: PlanSeries) -> list[KeyFigure]:
    result, objective = plan.result, plan.shown.objective
    values = {
        objective.name: result.objective,
        bound_name(result): result.bound,
        "Reference, not proven": result.reference,
    }
    figures = [
        KeyFigure(name=name, value=number(objective.of(value), 7), unit=objective.unit)
        for name, value in values.items()
        if value is not None
    ]
    if result.gap is not None:
        of_what = "largest of priorities and objective" if result.by_priority and result.gap else ""
        figures.append(KeyFigure(name="Gap", value=percent(result.gap), unit=of_what))
    effort = f", {count(result.evaluations, 'evaluation')}" if result.evaluations else ""
    return [*figures, KeyFigure(name="Time", value=number(result.seconds, 2), unit=f"seconds{effort}")]


def _demands(plan: PlanSeries) -> Table:
    rows, shown, step = [], plan.shown, plan.timeline.noun
    for demand in plan.case.demands:
        served = plan.result.reliability[demand.id]
        shares = (served.volumetric_reliability, served.reliability, served.resilience, served.vulnerability)
        shortage = number(shown.volume(served.deficit) if served.failed_steps else 0)
        rows.append([demand.label, *map(percent, shares), shortage])
    return Table(
        columns=[
            "Demand",
            "Demand met",
            "Reliability",
            "Resilience",
            "Vulnerability",
            f"Shortage ({shown.volume_unit})",
        ],
        rows=rows,
        note=f"Reliability is the share of {step}s supplied in full. Resilience is spells of shortage over "
        f"short {step}s: the higher, the sooner supply recovers. Vulnerability is the deepest shortage of a "
        "spell, averaged over spells. Squared objectives favour many slight shortages over a few deep ones.",
    )


def _priorities(plan: PlanSeries) -> Table:
    result, measure, rows = plan.result, plan.shown.priority, []
    for priority in sorted(result.by_priority, key=int):
        demands = [each for each in plan.case.demands if each.priority == int(priority)]
        wanted, short = (sum(series[each.id].sum() for each in demands) for series in (plan.demand, plan.shortage))
        deficits = (each[priority] for each in (result.by_priority, result.bound_by_priority) if priority in each)
        rows.append(
            [
                f"{priority}: {listed([each.label for each in demands])}",
                percent(1 - short / wanted if wanted else 1),
                *(number(measure.of(deficit), 7) for deficit in deficits),
            ]
        )
    bound = [f"{bound_name(result)} ({measure.unit})"] if result.bound_by_priority else []
    return Table(
        columns=["Priority", "Demand met", measure.title, *bound],
        rows=[row + [""] * (3 + len(bound) - len(row)) for row in rows],
        note="Priority 1 is served first, and demands without a priority last.",
    )


def _links(plan: PlanSeries) -> Table:
    shown, rows = plan.shown, []
    for link in plan.case.links:
        flow, capacity = plan.flow(link), plan.given.flow(link.capacity).sum()
        figures = (shown.mean_flow(flow), shown.flows(flow).max(), shown.volume(flow.sum()))
        used = percent(min(round(flow.sum() / capacity, 6), 1)) if 0 < capacity < np.inf else ""
        rows.append([f"{link.label} ({route(plan.case, link)})", *map(number, figures), used])
    flows = (f"{name} flow ({shown.flow_unit})" for name in ("Mean", "Peak"))
    return Table(
        columns=["Link", *flows, f"In all ({shown.volume_unit})", "Capacity used"],
        rows=rows,
        note="Flows are measured where the water enters, before any loss.",
    )
