"""Writing CSV files and workbooks, in which text never becomes a formula."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

Cell = str | float | None
Rows = Sequence[Sequence[Cell]]

# A spreadsheet that expects another separator starts a new cell at any of these.
_FORMULA_START = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    for row in rows:
        csv.writer(text).writerow([_FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in row])
    # Without the mark, Excel does not take it for UTF-8.
    return text.getvalue().encode("utf-8-sig")


def as_workbook(sheets: Mapping[str, Rows], header_rows: int = 1) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(header_rows, 1)
            sheet.set_column(0, max(map(len, rows)) - 1, 20)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(down, across, _unmarked(cell), bold if down < header_rows else None)
                    elif cell is not None:
                        sheet.write_number(down, across, cell)
    return file.getvalue()


def _unmarked(text: str) -> str:
    """XlsxWriter takes text within <r> and </r> for its own markup."""
    return f" {text}" if text.startswith("<r>") and text.endswith("</r>") else text
