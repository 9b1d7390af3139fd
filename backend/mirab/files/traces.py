"""Forecast traces from a file, through the one reader."""

import re

from mirab.errors import InputError
from mirab.files.element_columns import check_kind
from mirab.files.reading.columns import Column, simplified
from mirab.files.reading.options import ReadOptions
from mirab.files.reading.reader import Reader
from mirab.model.case import Case
from mirab.model.months import Horizon, month_label
from mirab.model.timeline import Timeline

_SUMMARIES = re.compile(r"\b(mean|average|avg|total|sum|std|sd)\b")


def read_traces(content: bytes, options: ReadOptions, case: Case, period: Horizon) -> list[dict[str, list[float]]]:
    """A column for each trace. With several inflows, its heading names the inflow, and each inflow's go in order."""
    start = options.start or month_label(period.first)
    reader = Reader(content, options.model_copy(update={"to_calendar": case.calendar, "start": start}), period)
    found: dict[str, list[list[float]]] = {inflow.id: [] for inflow in case.inflows}
    columns = reader.chosen()
    for column in columns:
        if _SUMMARIES.search(simplified(column.name)) and len(columns) > len(found) and not options.columns:
            raise InputError(
                f"The column '{column.name}' seems to sum up the traces, not to be one. Remove or rename it."
            )
        series = reader.series(column, check_kind(reader.unit(column), column, "inflow"))
        if (gap := series.first_gap(period)) is not None:
            raise InputError(f"'{column.name}' has no value for {series.label(gap)}, and the outlook covers {period}.")
        found[_inflow_of(column, case)].append(Timeline.of_months(period).mean(series.inline(period)).tolist())
    if len({len(traces) for traces in found.values()}) > 1:
        counts = ", ".join(f"{len(traces)} for '{name}'" for name, traces in found.items())
        raise InputError(f"Each inflow needs the same number of traces, but there are {counts}.")
    return [dict(zip(found, trace, strict=True)) for trace in zip(*found.values(), strict=True)]


def _inflow_of(column: Column, case: Case) -> str:
    """The longest name in the heading, so that "branch 12" is not taken for "branch"."""
    if len(case.inflows) == 1:
        return case.inflows[0].id
    heading = f" {simplified(' '.join([column.name, *column.headings]))} "
    names = [(simplified(name), inflow.id) for inflow in case.inflows for name in (inflow.id, inflow.label)]
    if not (named := [(len(name), inflow) for name, inflow in names if name and f" {name} " in heading]):
        ids = ", ".join(inflow.id for inflow in case.inflows[:20])
        raise InputError(f"The column '{column.name}' names no inflow. Put one of these in its heading: {ids}.")
    return max(named)[1]
