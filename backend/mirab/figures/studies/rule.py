"""A rule, and how it does between the standard policy and the optimum."""

from math import isclose

from mirab.figures.chart import Chart, Json, Section, month_figure
from mirab.figures.colours import BLUE, COLOURS, GREEN, GREY, ORANGE
from mirab.figures.measures import Measures
from mirab.figures.plan_series import PlanSeries
from mirab.figures.studies.report import StudyReport, TitledTable, node_names
from mirab.figures.time_axis import TimeAxis
from mirab.model.case import Case
from mirab.model.months import MONTH_NAMES
from mirab.model.rule import Rationing, Rule
from mirab.planning.result import Result
from mirab.studies.orders import RuleOrder
from mirab.studies.results import RuleResult
from mirab.words import listed, number, percent

_COLOURS = {"sop": GREY, "current": ORANGE, "rule": BLUE, "optimum": GREEN}


def report(case: Case, order: RuleOrder, result: RuleResult) -> StudyReport:
    later = result.case or case
    plans = {name: PlanSeries(later, result.plans[name]) for name in _COLOURS if name in result.plans}
    names = {
        "sop": "Standard policy",
        "current": "Today's rule",
        "rule": "Fitted rule" if result.training else "Your rule",
        "optimum": "Optimum" if result.plans["optimum"].gap == 0 else "Best plan found",
    }
    best = names["optimum"].lower()
    sentences = [
        f"The rule uses only what is known in its {case.timeline.noun}; the {best} knows every inflow in advance."
    ]
    if result.training:
        seen = case.timeline.part(0, result.training.steps or result.training.months)
        sentences.insert(0, f"It was fitted on {seen}, and saw nothing of {later.timeline}.")
    for breach, volumes in _unequal_breaches(plans, list(plans)).items():
        each = [f"{case.units.volume_text(mcm)} under {_in_prose(names[name])}" for name, mcm in volumes.items()]
        sentences.append(f"{breach} by {listed(each)}.")
    unequal = _unequal_breaches(plans, ["sop", "rule"])
    return StudyReport(
        headline=_headline(case, result, best, keep_same_limits=not unequal),
        sentences=sentences,
        tables=[_standings(later, result, plans, names), *rule_tables(case, result.rule)],
        sections=[_curves(case, result.rule), *_courses(later, plans, names)],
    )


def _in_prose(name: str) -> str:
    return name.lower() if name in ("Today's rule", "Your rule") else f"the {name.lower()}"


def _unequal_breaches(plans: dict[str, PlanSeries], names: list[str]) -> dict[str, dict[str, float]]:
    """MCM by policy, of each kind of limit that the named policies break by different amounts."""
    results = {name: plans[name].result for name in names if name in plans}
    breaches = {
        "Minimum flows are missed": {name: each.min_flow_shortfall for name, each in results.items()},
        "Flood limits are exceeded": {name: each.flood_excess for name, each in results.items()},
    }
    best = plans["optimum"]
    noise = 1e-7 * (best.storage.max() + sum(abs(inflow).max() for inflow in best.inflow.values()))
    return {
        breach: volumes
        for breach, volumes in breaches.items()
        if volumes and max(volumes.values()) - min(volumes.values()) > noise + 1e-6 * max(volumes.values())
    }


def _headline(case: Case, result: RuleResult, best: str, *, keep_same_limits: bool) -> str:
    when, closed = "On the later years" if result.training else "On the record", result.validation.closed
    if result.validation.rule is None:
        return f"{when}, the rule breaks a limit of the system."
    if result.validation.sop is None:
        return f"{when}, the rule keeps limits that the standard policy breaks."
    sop, rule, optimum = (_aims(case, result.plans[name]) for name in ("sop", "rule", "optimum"))
    if not keep_same_limits:
        if _first_difference(rule[:2], sop[:2]) < 0 and _first_difference(rule[2:], sop[2:]) < 0:
            return f"{when}, the rule does better than the standard policy, and also violates flow limits less."
        return f"{when}, the policies violate flow limits by different amounts, so their objectives cannot be compared."
    if closed is None:
        if not _first_difference(sop, optimum) and not _first_difference(rule[2:], sop[2:]):
            return f"{when}, the standard policy is already as good as the {best}."
        verdict = {-1: "better than", 0: "no better than", 1: "worse than"}[_first_difference(rule[2:], sop[2:])]
        return f"{when}, the rule does {verdict} the standard policy."
    if closed <= 1e-6:
        return f"{when}, the rule does {'worse than' if closed < -1e-6 else 'no better than'} the standard policy."
    return f"{when}, the rule closes {percent(closed)} of the distance from the standard policy to the {best}."


def _aims(case: Case, plan: Result) -> list[float]:
    """In the order in which they count. Less is better."""
    sign = -1 if case.objective in ("benefit", "net_benefit") else 1
    priorities = [plan.by_priority[key] for key in sorted(plan.by_priority, key=int)]
    return [plan.min_flow_shortfall, plan.flood_excess, *priorities, sign * plan.objective]


def _first_difference(one: list[float], other: list[float]) -> int:
    """-1 if the one is less in the first figure in which they differ, 1 if it is more, and otherwise 0."""
    differing = ((a, b) for a, b in zip(one, other, strict=True) if not isclose(a, b, rel_tol=2e-6, abs_tol=1e-9))
    return next((1 if a > b else -1 for a, b in differing), 0)


def _standings(case: Case, result: RuleResult, plans: dict[str, PlanSeries], names: dict[str, str]) -> TitledTable:
    shown = Measures(case)
    objective, unit = shown.objective, shown.volume_unit

    def row(name: str, series: PlanSeries) -> dict[str, str]:
        plan = series.result
        demand, supply = (series.total(each.values()).sum() for each in (series.demand, plan.supply))
        cells = {"Policy": names[name], objective.title: number(objective.of(plan.objective), 7)}
        for priority in sorted(plan.by_priority, key=int):
            deficit = shown.priority.of(plan.by_priority[priority])
            cells[f"Priority {priority} ({shown.priority.unit})"] = number(deficit, 7)
        cells["Demand met"] = percent(min(supply / demand, 1)) if demand else ""
        cells[f"Missed minimum flow ({unit})"] = number(shown.volume(plan.min_flow_shortfall))
        if any(node.max_flow is not None for node in case.nodes):
            cells[f"Above flood limits ({unit})"] = number(shown.volume(plan.flood_excess))
        if result.training:
            trained = getattr(result.training, name)
            cells[f"{objective.name} in training"] = "" if trained is None else number(objective.of(trained), 7)
        return cells

    rows = [row(name, plan) for name, plan in plans.items()]
    return TitledTable(
        title=f"From {case.timeline}",
        columns=list(rows[0]),
        rows=[list(each.values()) for each in rows],
        plans=[*plans],
    )


def _watched(case: Case, group: Rationing) -> str:
    return " + ".join(node_names(case)[lake] for lake in group.reservoirs)


def _rationed(case: Case, group: Rationing) -> str:
    return listed([demand.label for demand in case.demands if demand.id in group.demands])


def rule_tables(case: Case, rule: Rule) -> list[TitledTable]:
    months, shown, tables = MONTH_NAMES[case.calendar], Measures(case), []
    headings = {
        "reserve": f"Top of buffer zone ({shown.volume_unit})",
        "top": f"Top of conservation ({shown.volume_unit})",
        "release": f"Minimum release ({shown.flow_unit})",
        "share": "Share",
    }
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
                columns=["Month", f"Hedging trigger ({shown.volume_unit})", "Largest cut" if group.gradual else "Cut"],
                rows=rows,
                note=f"The storage is that of {_watched(case, group)} at the start of the {case.timeline.noun}. {how}",
            )
        )
    for lake, guide in rule.reservoirs.items():
        curves = {name: values for name in headings if (values := getattr(guide, name))}
        notes = {
            "reserve": "In its buffer zone it releases only for minimum flows.",
            "top": "It releases whatever is above the top of conservation.",
            "release": "Above its buffer zone it makes the minimum release, whatever the demand.",
            "share": "Reservoirs that can answer the same call for water do so in proportion to their shares.",
        }
        tables.append(
            TitledTable(
                title=f"Operating {node_names(case)[lake]}",
                columns=["Month", *(headings[name] for name in curves)],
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
    charts, unit = [], case.units.volume_label
    for group in rule.rationing:
        drawn = month_figure([("Hedging trigger", group.trigger, ORANGE)], case.calendar, unit)
        charts.append(Chart(title=_rationed(case, group), note=f"Storage of {_watched(case, group)}", figure=drawn))
    for lake, guide in rule.reservoirs.items():
        curves = zip(("Top of buffer zone", "Top of conservation"), (guide.reserve, guide.top), COLOURS, strict=False)
        if lines := [(name, values, colour) for name, values, colour in curves if values]:
            charts.append(Chart(title=node_names(case)[lake], figure=month_figure(lines, case.calendar, unit)))
    return Section(id="curves", title="Rule curves", caption="", labels=[], charts=charts)


def _courses(case: Case, plans: dict[str, PlanSeries], names: dict[str, str]) -> list[Section]:
    time, shown = TimeAxis(case.timeline), Measures(case)

    def storage(reservoir: str) -> Json:
        lines = [
            time.at_edges(names[name], shown.volumes(plan.result.storage[reservoir]), _COLOURS[name], 1.3)
            for name, plan in plans.items()
        ]
        return time.figure(lines, shown.volume_unit)

    short = [
        time.steps(names[name], shown.flows(plan.total(plan.shortage.values())), _COLOURS[name], 1.3)
        for name, plan in plans.items()
    ]
    storages = [Chart(title=each.label, figure=storage(each.id)) for each in case.reservoirs]
    return [
        Section(
            id="shortage",
            title="Shortage",
            caption="A good rule takes slight shortages early, so as to escape deep ones.",
            labels=[],
            charts=[Chart(title="All demands", figure=time.figure(short, shown.flow_unit))] if case.demands else [],
        ),
        Section(id="storage", title="Storage", caption="", labels=[], charts=storages),
    ]
