"""An operating rule, fitted on some years and tried on the others."""

import time

from mirab.errors import InfeasibleError, SolverError
from mirab.jit.cache import compiling
from mirab.model.case import Case
from mirab.model.months import Horizon
from mirab.model.parse import parse_case
from mirab.model.period import document_for
from mirab.model.rule import Rule, blank_rule
from mirab.model.timeline import Timeline
from mirab.optimizers.methods import METHODS
from mirab.optimizers.optimiser import Optimiser, kernels_of
from mirab.planning.describe import Making, audited_result
from mirab.planning.network import build_network
from mirab.planning.progress import Listener, Progress
from mirab.planning.result import Result
from mirab.planning.rule_fitting import RuleFit
from mirab.planning.rules import Operator
from mirab.planning.yardstick import Yardstick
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
        rules["rule"] = _fit(_part(case, training), order, listen)
        rules |= {"current": order.rule} if order.rule else {}
        on_training = _objectives(_plans(_part(case, training), rules, warnings, listen))
    later = _part(case, validation)
    plans = _plans(later, rules, warnings, listen)
    return RuleResult(
        rule=rules["rule"],
        training=on_training,
        validation=_objectives(plans),
        plans=plans,
        case=later,
        warnings=warnings,
    )


def _part(case: Case, period: Horizon) -> Case:
    document = document_for(case, Timeline.of_months(period), [])
    for lake in document["reservoirs"]:
        lake.pop("final_storage", None)
    return parse_case(document)


def _fit(case: Case, order: RuleOrder, listen: Listener) -> Rule:
    fit, method = RuleFit(build_network(case), blank_rule(case), listen), METHODS[order.algorithm]
    tuning = method.settings(order.settings)
    with compiling(f"rules-{kernels_of(method, tuning)}", lambda: listen(Progress("compiling"))):
        optimiser = Optimiser(method, tuning, fit.box.shape[1], order.seed)
        fit.pose(optimiser)
    state = optimiser.state
    return fit.run(
        optimiser,
        order.evaluations,
        lambda: listen(Progress("studying", state["used"].item() / order.evaluations, state["used"].item())),
    )


def _plans(case: Case, rules: dict[str, Rule], warnings: list[str], listen: Listener) -> dict[str, Result]:
    """Without those that break a hard limit, which go into `warnings`."""
    started, yardstick = time.perf_counter(), Yardstick(case)
    plans = {"optimum": audited_result(yardstick, yardstick.best_plan, Making("exact", time.perf_counter() - started))}
    for name, rule in rules.items():
        operator, started = Operator(yardstick.network, rule, listen), time.perf_counter()
        try:
            plan = operator.plan(_POLICIES[name])
        except (InfeasibleError, SolverError) as error:
            warnings.append(str(error))
        else:
            plans[name] = audited_result(
                yardstick, plan, Making("sop" if name == "sop" else "rule", time.perf_counter() - started)
            )
    return plans


def _objectives(plans: dict[str, Result]) -> Objectives:
    best, (sop, rule, current) = (
        plans["optimum"],
        (plans[name].objective if name in plans else None for name in _POLICIES),
    )
    closed = None
    if sop is not None and rule is not None and abs(sop - best.objective) > 1e-6 * max(abs(sop), 1e-3):
        closed = (sop - rule) / (sop - best.objective)
    return Objectives(
        start=best.months[0],
        months=len(best.months),
        sop=sop,
        rule=rule,
        current=current,
        optimum=best.objective,
        closed=closed,
    )
