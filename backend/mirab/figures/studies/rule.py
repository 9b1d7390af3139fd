"""A rule, and how it does between the standard policy and the optimum."""

from mirab.figures.chart import Chart, Section, Timeline, month_figure
from mirab.figures.colours import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
)
from mirab.figures.studies.report import StudyReport, TitledTable, node_names
from mirab.figures.summary import OBJECTIVES
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES
from mirab.model.rule import Rationing, Rule
from mirab.planning.result import Result
from mirab.studies.orders import RuleOrder
from mirab.studies.results import RuleResult
from mirab.words import listed, number, percent

_COLOURS = {"sop": GREY, "current": ORANGE, "rule": BLUE, "optimum": GREEN}
_GUIDE_CURVES = {"reserve": "Reserve (MCM)", "top": "Top (MCM)", "release": "Least release (MCM)", "share": "Share"}


def report(case: Case, order: RuleOrder, result: RuleResult) -> StudyReport:
    later, plans = result.case or case, result.plans
    names = {
        "sop": "Standard policy",
        "current": "Today's rule",
        "rule": "Fitted rule" if result.training else "Your rule",
        "optimum": "Best plan found" if plans["optimum"].bound is None else "Optimum",
    }
    sentences = [
        f"The rule uses only what is known in its month; the {names['optimum'].lower()} knows every inflow in advance."
    ]
    if result.training:
        sentences.insert(
            0, f"It was fitted on {case.start} to {order.train_until}, and saw nothing of {later.horizon}."
        )
    missed = plans["rule"].min_flow_shortfall - plans["optimum"].min_flow_shortfall if "rule" in plans else 0.0
    unfair = (
        f"The rule misses {number(missed)} MCM more of the minimum flows than it need, so its objective flatters it."
    )
    return StudyReport(
        headline=_headline(result, names["optimum"].lower()),
        sentences=sentences,
        warnings=[unfair] if missed > 1e-3 else [],
        tables=[_standings(later, result, names), *rule_tables(case, result.rule)],
        sections=[_curves(case, result.rule), *_courses(later, plans, names)],
    )


def _headline(result: RuleResult, best: str) -> str:
    when, closed = "On the later years" if result.training else "On the record", result.validation.closed
    if result.validation.rule is None:
        return f"{when}, the rule breaks a limit of the system."
    if result.validation.sop is None:
        return f"{when}, the rule keeps limits that the standard policy breaks."
    if closed is None:
        return f"{when}, the standard policy is already as good as the {best}."
    if closed <= 1e-6:
        return f"{when}, the rule does {'worse than' if closed < -1e-6 else 'no better than'} the standard policy."
    return f"{when}, the rule closes {percent(closed)} of the distance from the standard policy to the {best}."


def _standings(case: Case, result: RuleResult, names: dict[str, str]) -> TitledTable:
    def row(name: str, plan: Result) -> list[str]:
        demand = sum(sum(case.horizon.expand(values)) for values in case.tables.demand.values())
        supplied = percent(min(sum(map(sum, plan.supply.values())) / demand, 1)) if demand else ""
        trained = getattr(result.training, name, None)
        in_training = ["" if trained is None else number(trained, 7)] if result.training else []
        return [names[name], number(plan.objective, 7), supplied, number(plan.min_flow_shortfall), *in_training]

    shown, objective = [name for name in names if name in result.plans], OBJECTIVES[case.objective][0]
    return TitledTable(
        title=f"From {case.horizon}",
        columns=[
            "Policy",
            objective,
            "Supplied",
            "Missed minimum flow (MCM)",
            *([f"{objective} in training"] if result.training else []),
        ],
        rows=[row(name, result.plans[name]) for name in shown],
        plans=[*shown],
    )


def _watched(case: Case, group: Rationing) -> str:
    return " + ".join(node_names(case)[lake] for lake in group.reservoirs)


def _rationed(case: Case, group: Rationing) -> str:
    return listed([demand.label for demand in case.demands if demand.id in group.demands])


def rule_tables(case: Case, rule: Rule) -> list[TitledTable]:
    months, tables = MONTH_NAMES[case.calendar], []
    for group in rule.rationing:
        how = (
            "The cut grows from nothing there to the deepest at the minimum storage."
            if group.gradual
            else "Below it, the whole cut applies."
        )
        rows = [
            [month, number(trigger, 6), percent(cut)]
            for month, trigger, cut in zip(months, group.trigger, group.cut, strict=True)
        ]
        tables.append(
            TitledTable(
                title=f"Rationing {_rationed(case, group)}",
                columns=["Month", "Ration below (MCM)", "Deepest cut" if group.gradual else "Cut"],
                rows=rows,
                note=f"The storage is that of {_watched(case, group)} at the start of the month. {how}",
            )
        )
    for lake, guide in rule.reservoirs.items():
        curves = {name: values for name in _GUIDE_CURVES if (values := getattr(guide, name))}
        notes = {
            "reserve": "Below its reserve it releases only for minimum flows.",
            "top": "It lets out whatever is above its top.",
            "release": "Above its reserve it makes the least release, whatever the demand.",
            "share": "Reservoirs that can answer the same call for water do so in proportion to their shares.",
        }
        tables.append(
            TitledTable(
                title=f"Operating {node_names(case)[lake]}",
                columns=["Month", *(_GUIDE_CURVES[name] for name in curves)],
                rows=[
                    [month, *(number(values[at], 6) for values in curves.values())]
                    for at, month in enumerate(months)
                    if curves
                ],
                note=" ".join(notes[name] for name in curves),
            )
        )
    return tables


def _curves(case: Case, rule: Rule) -> Section:
    charts = []
    for group in rule.rationing:
        drawn = month_figure([("Ration below", group.trigger, ORANGE)], case.calendar, "MCM")
        charts.append(Chart(title=_rationed(case, group), note=f"Storage of {_watched(case, group)}", figure=drawn))
    for lake, guide in rule.reservoirs.items():
        curves = zip(("Reserve", "Top"), (guide.reserve, guide.top), COLOURS, strict=False)
        if lines := [(name, values, colour) for name, values, colour in curves if values]:
            charts.append(Chart(title=node_names(case)[lake], figure=month_figure(lines, case.calendar, "MCM")))
    return Section(id="curves", title="Rule curves", caption="", labels=[], charts=charts)


def _courses(case: Case, plans: dict[str, Result], names: dict[str, str]) -> list[Section]:
    time, shown = Timeline(case.horizon), [name for name in names if name in plans]
    wanted = [sum(each) for each in zip(*map(case.horizon.expand, case.tables.demand.values()), strict=True)]

    def shortage(plan: Result) -> list[float]:
        return [max(demand - sum(each), 0.0) for demand, *each in zip(wanted, *plan.supply.values(), strict=True)]

    short = [time.steps(names[name], shortage(plans[name]), _COLOURS[name], 1.3) for name in shown if wanted]
    storages = [
        Chart(
            title=lake.label,
            figure=time.figure(
                [time.at_edges(names[n], plans[n].storage[lake.id], _COLOURS[n], 1.3) for n in shown], "MCM"
            ),
        )
        for lake in case.reservoirs
    ]
    caption = "A good rule takes slight shortages early, so as to escape deep ones."
    return [
        Section(
            id="shortage",
            title="Shortage",
            caption=caption,
            labels=[],
            charts=[Chart(title="All demands", figure=time.figure(short))] if short else [],
        ),
        Section(id="storage", title="Storage", caption="", labels=[], charts=storages),
    ]
