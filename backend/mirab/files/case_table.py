"""A case's table from a file, through the one reader."""

from mirab.errors import InputError, suggest
from mirab.files.element_columns import TableOptions, match_element, unit_in_case
from mirab.files.reading.columns import Column
from mirab.files.reading.findings import quoted
from mirab.files.reading.grid import tidy
from mirab.files.reading.reader import Reader
from mirab.model.case import TableName
from mirab.model.months import Horizon
from mirab.model.series import MonthlySeries

_CAUSES_OF_GAPS = ("missing", "repeated", "part_month", "skipped")


class TableFile(TableOptions):
    file: str


class CaseTable:
    def __init__(self, content: bytes, source: TableFile, table: TableName, horizon: Horizon) -> None:
        self._source, self._table, self._horizon = source, table, horizon
        self._reader = Reader(content, source.model_copy(update={"to_calendar": horizon.calendar}), horizon, table)

    def read(self, names: dict[str, str]) -> dict[str, MonthlySeries]:
        """`names` has the name of each element that may have a series, by its id."""
        columns = {element: self._reader.named(name) for element, name in self._source.series.items()}
        found = {}
        for element, column in (columns or self._matched(names)).items():
            series = found[element] = self._reader.series(
                column, unit_in_case(self._reader, column, element, self._table)
            )
            if (gap := series.first_gap(self._horizon)) is not None:
                raise InputError(self._explain(series, column, gap))
        return found

    def _matched(self, names: dict[str, str]) -> dict[str, Column]:
        columns = self._reader.chosen() if self._source.columns else self._reader.columns
        one_each = sum(column.is_series for column in columns) == len(names) == 1
        matched: dict[str, Column] = {}
        for column in columns:
            element = match_element(column.name, names)
            if element is None and one_each and column.is_series and (column.name == "value" or self._source.columns):
                element = next(iter(names))
            if element in matched or (element is None and column.name.rpartition(" #")[0] in names):
                raise InputError(f"The column '{column.name.partition(' #')[0]}' is repeated. Keep one of the two.")
            if element is not None:
                matched[element] = column
            elif column.is_series:
                raise InputError(f"The column '{column.name}' is an unknown id. {suggest(column.name, names)}")
        return matched

    def _explain(self, series: MonthlySeries, column: Column, gap: int) -> str:
        label = series.label(gap)
        cells = [tidy(column.cells[row]) for row in (column.times.month == series.first + gap).nonzero()[0]]
        if not 0 <= gap < len(series.values):
            fault = f"no row for {label}, and the case runs from {self._horizon}. Add the rows, or change the horizon"
        else:
            written = quoted(cells[0]) if len(cells) == 1 and cells[0] else "a gap"
            fault = f"{written} in {label}. Put a number there"
        findings = [each for each in self._reader.findings if each.series in (None, series.name)]
        return " ".join([f"'{series.name}' has {fault}.", *(f.message for f in findings if f.kind in _CAUSES_OF_GAPS)])
