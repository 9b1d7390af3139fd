"""The report of a study of any kind."""

from collections.abc import Callable
from typing import Any

from mirab.figures.labels import cautions
from mirab.figures.studies import outlook, rule, storage_yield, stress, tradeoff, values
from mirab.figures.studies.report import StudyReport
from mirab.model.case import Case
from mirab.studies.orders import Kind, Order
from mirab.studies.results import StudyResult

_REPORTS: dict[Kind, Callable[[Case, Any, Any], StudyReport]] = {
    "rule": rule.report,
    "outlook": outlook.report,
    "stress": stress.report,
    "yield": storage_yield.report,
    "tradeoff": tradeoff.report,
    "values": values.report,
}


def study_report(case: Case, order: Order, result: StudyResult) -> StudyReport:
    report = _REPORTS[order.kind](case, order, result)
    report.warnings, report.labels = [*result.warnings, *report.warnings], [*report.labels, *cautions(case)]
    report.sections = [section for section in report.sections if section.charts]
    for section in report.sections:
        section.labels += cautions(case, ["inflow", "demand"])
    report.tables = [table for table in report.tables if table.rows]
    return report
