"""Numbers and months as people and spreadsheets write them in cells."""

import re
import unicodedata
from collections.abc import Iterable

from mirab.model.months import MONTH_NAMES, Calendar

_SIGNS = str.maketrans({"\u2212": "-", "\u066b": ".", "\u200b": "", "\u200e": "", "\u200f": "", "\ufeff": ""})
_NUMBERS = {
    ".": re.compile(r"[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d+,?\d*|,\d+|[1-9]\d{0,2}([. ']\d{3})+(,\d*)?)([eE][+-]?\d+)?"),
}


def tidy(cell: str) -> str:
    """The cell with plain spaces and signs, and nothing invisible around it."""
    return re.sub(r"\s", " ", unicodedata.normalize("NFC", cell).translate(_SIGNS)).strip()


def parse_number(cell: str, decimal_mark: str) -> float | None:
    if not _NUMBERS[decimal_mark].fullmatch(cell):
        return None
    grouping = "[, ']" if decimal_mark == "." else "[. ']"
    return float(re.sub(grouping, "", cell).replace(",", "."))


def proven_marks(cells: Iterable[str]) -> dict[str, str]:
    """Each decimal mark that some cell can only be read with, and the first such cell."""
    proof: dict[str, str] = {}
    for cell in cells:
        marks = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            proof.setdefault(marks[0], cell)
    return proof


def parse_month_of_year(cell: str, calendar: Calendar) -> int | None:
    """0 to 11, from a month's number or name."""
    if match := re.fullmatch(r"(\d{1,2})([.,]0+)?", cell):
        return int(match[1]) - 1 if 1 <= int(match[1]) <= 12 else None
    word = cell.casefold().rstrip(".")
    names = MONTH_NAMES[calendar]
    return next((i for i, name in enumerate(names) if len(word) >= 3 and name.casefold().startswith(word)), None)


def parse_dated_month(cell: str, calendar: Calendar) -> int | None:
    """Months since year 0, from the forms in which the month cannot be mistaken for the day."""
    if match := re.fullmatch(r"(\d{4})[-/.](\d{1,2})([-/.]\d{1,2}([ T]00:00(:00)?)?)?", cell):
        year, month = match[1], match[2]
    elif match := re.fullmatch(r"(\w+)[-/. ](\d{4})", cell):
        year, month = match[2], match[1]
    else:
        return None
    index = parse_month_of_year(month, calendar)
    return None if index is None else int(year) * 12 + index
