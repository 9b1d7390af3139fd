"""An operating rule, fitted on some years and tried on the others."""

import time

from mirab.errors import InputError
from mirab.jit.cache import compiling
from mirab.model.case import Case
from mirab.model.parse import parse_case
from mirab.model.period import document_for
from mirab.model.rule import Rule
from mirab.model.timeline import Timeline
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser, kernels_of
from mirab.planning.describe import Making, audited_result
from mirab.planning.progress import Listener, Progress
from mirab.planning.result import Result
from mirab.planning.rule_fitting import RuleFit
from mirab.planning.yardstick import Yardstick
from mirab.simulation.policy import policy_of
from mirab.studies.orders import RuleOrder
from mirab.studies.results import Objectives, RuleResult

_POLICIES = {"sop": "the standard operating policy", "rule": "the rule", "current": "today's rule"}


def study_rule(case: Case, order: RuleOrder, listen: Listener) -> RuleResult:
    training, validation = order.periods(case)
    warnings, on_training = [], None
    if any(lake.final_storage for lake in case.reservoirs):
        warnings.append("A rule cannot know when the record ends, so 'final_storage' is left out of every plan here.")
    rules = {"sop": Rule(), "rule": order.rule or Rule()}
    if training:
        rules["rule"] = _fit(_part(case, training), order, order.budget(case), listen)
        rules |= {"current": order.rule} if order.rule else {}
        on_training = _objectives(case, training, _plans(_part(case, training), rules, warnings, listen))
    later = _part(case, validation)
    plans = _plans(later, rules, warnings, listen)
    return RuleResult(
        rule=rules["rule"],
        training=on_training,
        validation=_objectives(case, validation, plans),
        plans=plans,
        case=later,
        warnings=warnings,
    )


def _part(case: Case, period: Timeline) -> Case:
    document = document_for(case, period, [])
    for lake in document["reservoirs"]:
        lake.pop("final_storage", None)
    return parse_case(document)


def _fit(case: Case, order: RuleOrder, budget: int, listen: Listener) -> Rule:
    fit, method = RuleFit(case), METHODS[order.algorithm]
    tuning = method.settings(order.settings)
    with compiling(f"{fit.kernels}-{kernels_of(method, tuning)}", lambda: listen(Progress("compiling"))):
        optimiser = Optimiser(method, tuning, fit.box.shape[1], order.seed)
        fit.pose(optimiser)
    state = optimiser.state
    return fit.run(
        optimiser,
        budget,
        lambda: listen(Progress("studying", state["used"].item() / budget, state["used"].item())),
    )


def _plans(case: Case, rules: dict[str, Rule], warnings: list[str], listen: Listener) -> dict[str, Result]:
    """Without those that break a hard limit, which go into `warnings`."""
    started, yardstick = time.perf_counter(), Yardstick(case, listen)
    plans = {"optimum": audited_result(yardstick, yardstick.best_plan, Making("exact", time.perf_counter() - started))}
    for name, rule in rules.items():
        started = time.perf_counter() - yardstick.simulated.waited
        try:
            plan = yardstick.simulated.under(policy_of(yardstick.network, rule)).valid_plan(_POLICIES[name])
        except InputError as error:
            warnings.append(str(error))
        else:
            plans[name] = audited_result(
                yardstick,
                plan,
                Making("sop" if name == "sop" else "rule", time.perf_counter() - yardstick.simulated.waited - started),
            )
    return plans


def _objectives(case: Case, period: Timeline, plans: dict[str, Result]) -> Objectives:
    best, (sop, rule, current) = (
        plans["optimum"],
        (plans[name].objective if name in plans else None for name in _POLICIES),
    )
    closed, sign = None, -1 if case.objective in ("benefit", "net_benefit") else 1
    if sop is not None and rule is not None and abs(sop - best.objective) > 1e-6 * max(abs(sop), 1e-3):
        closed = (
            (sop - rule) / (sop - best.objective)
            if all(_is_comparable(plans[name], best, sign) for name in ("sop", "rule"))
            else None
        )
    return Objectives(
        start=period.label(0),
        months=period.horizon.length,
        steps=period.length,
        sop=sop,
        rule=rule,
        current=current,
        optimum=best.objective,
        closed=closed,
        min_flow_shortfall={name: plan.min_flow_shortfall for name, plan in plans.items()},
        flood_excess={name: plan.flood_excess for name, plan in plans.items()},
    )


def _is_comparable(plan: Result, best: Result, sign: int) -> bool:
    """Whether a policy keeps the limits that the optimum keeps, and gains nothing by an earlier aim's loss."""
    volume = max((sum(series) for series in (*best.flow.values(), *best.supply.values())), default=0.0)
    missed = max(plan.min_flow_shortfall - best.min_flow_shortfall, plan.flood_excess - best.flood_excess)
    return missed <= 1e-8 * volume and sign * (plan.objective - best.objective) >= -1e-6 * abs(best.objective)
