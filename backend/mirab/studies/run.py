"""One study of any kind."""

from collections.abc import Callable
from typing import Any

from mirab.model.case import Case
from mirab.planning.progress import Listener, Progress
from mirab.studies.orders import Kind, Order
from mirab.studies.outlook import look_ahead
from mirab.studies.results import StudyResult
from mirab.studies.rule import study_rule
from mirab.studies.storage_yield import study_yield
from mirab.studies.stress import stress_test
from mirab.studies.tradeoff import trade_off
from mirab.studies.values import value_water

_STUDIES: dict[Kind, Callable[[Case, Any, Listener], StudyResult]] = {
    "rule": study_rule,
    "outlook": look_ahead,
    "stress": stress_test,
    "yield": study_yield,
    "tradeoff": trade_off,
    "values": value_water,
}


def run_study(case: Case, order: Order, listen: Listener) -> StudyResult:
    order.check(case)
    listen(Progress("studying"))
    return _STUDIES[order.kind](case, order, listen)
