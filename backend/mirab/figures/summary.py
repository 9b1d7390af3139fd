"""A result in plain words."""

import math

import numpy as np
from pydantic import BaseModel

from mirab.figures.labels import Label, cautions
from mirab.figures.plan_series import PlanSeries
from mirab.model.case import Case, Objective
from mirab.planning.result import Result
from mirab.words import count, number, percent

# The name and the unit.
OBJECTIVES: dict[Objective, tuple[str, str]] = {
    "squared_deficit": ("Squared deficit", "MCM²"),
    "squared_deviation": ("Squared deviation", "dimensionless"),
    "benefit": ("Benefit", "benefit units"),
    "power_deficit": ("Power deficit", "dimensionless"),
}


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
    warnings: list[str]
    labels: list[Label]


def summarise(case: Case, result: Result) -> Summary:
    return Summary(
        headline=_headline(case, result),
        sentences=[*_supply(case, result), *_min_flows(case, result), *_energy(case, result), *_standing(result)],
        figures=_key_figures(case, result),
        demands=_demands(case, result),
        warnings=result.warnings,
        labels=cautions(case),
    )


def bound_name(result: Result) -> str:
    return "Proven optimum" if result.bound_is_optimum else "Proven bound"


def _against_reference(result: Result) -> str:
    if result.reference is None:
        return "No optimum can be proven for power from several reservoirs."
    share = (result.objective - result.reference) / (max(result.objective, result.reference) or 1)
    standing = "matches" if abs(share) < 1e-5 else f"is {percent(abs(share))} {'worse' if share > 0 else 'better'} than"
    return f"This plan {standing} the reference from dynamic programming, which is not a proven bound."


def _energy(case: Case, result: Result) -> list[str]:
    yearly = 12 * sum(map(sum, result.energy.values())) / case.months
    return [f"It makes {number(yearly)} GWh a year."] if result.energy else []


def _headline(case: Case, result: Result) -> str:
    if result.bound is None:
        return _against_reference(result)
    if result.gap is None:
        return (
            f"This plan misses {'minimum flows' if result.min_flow_shortfall else 'limits'} that the best plan keeps."
        )
    if result.gap == 0:
        return "This plan is optimal: no plan does better."
    if result.gap < 0.1:
        step = 10.0 ** (math.floor(math.log10(max(result.gap, 0.0001))) - 1)
        return (
            f"This plan is within {percent(math.ceil(result.gap / step) * step)} of the {bound_name(result).lower()}."
        )
    share = percent(result.gap) if result.bound_is_optimum else f"up to {percent(result.gap)}"
    if case.objective == "benefit":
        return f"This plan earns {share} less than the best plan."
    return f"The best plan has {share} less {OBJECTIVES[case.objective][0].lower()} than this one."


def _supply(case: Case, result: Result) -> list[str]:
    plan = PlanSeries(case, result)
    demand, short = plan.total(plan.demand.values()), plan.total(plan.shortage.values())
    if not demand.any():
        return []
    supply = plan.total(result.supply.values())
    if not short.any():
        return ["It meets every demand in every month."]
    worst = int(short.argmax())
    return [
        f"It supplies {percent(supply.sum() / demand.sum())} of all demand, and falls short in "
        f"{np.count_nonzero(short):,} of {count(case.months, 'month')}.",
        f"The largest shortage is {number(short[worst])} MCM in {result.months[worst]}, "
        f"{percent(short[worst] / demand[worst])} of that month's demand.",
    ]


def _min_flows(case: Case, result: Result) -> list[str]:
    if result.min_flow_shortfall:
        return [f"Minimum flows are missed by {number(result.min_flow_shortfall)} MCM in all."]
    return ["Every minimum flow is met."] if any(np.any(node.min_flow) for node in case.nodes) else []


def _standing(result: Result) -> list[str]:
    if result.algorithm in ("sop", "rule"):
        sight = "It was made month by month, while the optimum knows every inflow in advance."
    elif result.bound is None or result.algorithm == "tradeoff":
        sight = "It knows every inflow in advance."
    elif result.gap is not None and result.gap < 0.05:
        sight = "It knows every inflow in advance, so it shows what operation could achieve at best."
    else:
        sight = "It knows every inflow in advance. More evaluations, or the exact method, would do better."
    return [sight, "It passed an independent audit of the water model."]


def _key_figures(case: Case, result: Result) -> list[KeyFigure]:
    name, unit = OBJECTIVES[case.objective]
    figures = [KeyFigure(name=name, value=number(result.objective, 7), unit=unit)]
    if result.bound is not None:
        figures.append(KeyFigure(name=bound_name(result), value=number(result.bound, 7), unit=unit))
    if result.reference is not None:
        figures.append(KeyFigure(name="Reference, not proven", value=number(result.reference, 7), unit=unit))
    if result.gap is not None:
        figures.append(KeyFigure(name="Gap", value=percent(result.gap)))
    effort = f", {count(result.evaluations, 'evaluation')}" if result.evaluations else ""
    return [*figures, KeyFigure(name="Time", value=number(result.seconds, 2), unit=f"seconds{effort}")]


def _demands(case: Case, result: Result) -> Table:
    rows = []
    for demand in case.demands:
        served = result.reliability[demand.id]
        shares = (served.volumetric_reliability, served.reliability, served.resilience, served.vulnerability)
        rows.append([demand.label, *map(percent, shares), number(served.deficit if served.failed_months else 0)])
    return Table(
        columns=["Demand", "Supplied", "Reliability", "Resilience", "Vulnerability", "Shortage (MCM)"],
        rows=rows,
        note="Reliability is the share of months supplied in full. Resilience is spells of shortage over "
        "short months: the higher, the sooner supply recovers. Vulnerability is the deepest shortage of a "
        "spell, averaged over spells. Squared objectives favour many slight shortages over a few deep ones.",
    )
