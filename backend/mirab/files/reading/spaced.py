"""Tables that are set out with spaces, in which an empty cell leaves no trace but its place."""

import re
from collections import Counter

import numpy as np

from mirab.files.reading.dates import parse_date
from mirab.files.reading.grid import Grid, tidy
from mirab.files.reading.numbers import is_number

# A time stays with its date, and a unit in brackets with its heading.
_WORD = re.compile(r'"[^"]*"|\S+(?: \d{1,2}:\d\d\S*(?: [AP]M)?| [(\[][^)\]]{1,30}[)\]])?')
_WIDEST = 4000


def split_at_spaces(lines: list[str]) -> Grid:
    lines = [line.expandtabs() for line in lines]
    rows = [[word.strip('"') for word in _WORD.findall(line)] for line in lines]
    data = [index for index, row in enumerate(rows) if _is_data(row)]
    counts = Counter(len(rows[index]) for index in data)
    if not counts:
        return Grid(rows, range(1, len(rows) + 1))
    usual = max(counts, key=lambda count: (counts[count], count))
    if len(counts) > 1 and (fields := _fields([lines[index] for index in data], usual)):
        return Grid([_by_place(line, fields) for line in lines], range(1, len(rows) + 1))

    in_data = set(data)
    # A label of several words, as in "Region 1", is one cell.
    if all(not _is_value(rows[index][0]) for index in data) and min(counts) > 12:
        usual = (
            13 if any(len(row) in (12, 13) for index, row in enumerate(rows) if index not in in_data) else min(counts)
        )
        for index, row in enumerate(rows):
            if len(row) > usual:
                rows[index] = [" ".join(row[: len(row) - usual + 1]), *row[len(row) - usual + 1 :]]
    for index, row in enumerate(rows[: data[0]]):
        if len(row) > usual and len(wide := re.split(r"\s{2,}", lines[index].strip())) == usual:
            rows[index] = wide
    return Grid(rows, range(1, len(rows) + 1), uneven_rows=frozenset(i for i in data if len(rows[i]) != usual))


def _is_value(word: str) -> bool:
    return is_number(tidy(word)) or parse_date(word) is not None


def _is_data(row: list[str]) -> bool:
    return bool(row) and 2 * sum(map(_is_value, row[:20])) >= len(row[:20])


def _fields(lines: list[str], least: int) -> list[tuple[int, int]]:
    """The stretches between the places that are blank in every line, if each holds at most one number."""
    width = max(map(len, lines))
    if width > _WIDEST:
        return []
    used = np.zeros(width + 2, dtype=np.int8)
    words = [[match.span() for match in _WORD.finditer(line)] for line in lines]
    for start, end in {span for spans in words for span in spans}:
        used[start + 1 : end + 1] = 1
    edges = np.flatnonzero(np.diff(used)).tolist()
    fields = list(zip(edges[::2], edges[1::2], strict=True))
    for line, spans in zip(lines, words, strict=True):
        places = [np.searchsorted(edges, start, "right") for start, end in spans if _is_value(line[start:end])]
        if len(set(places)) < len(places):
            return []
    return fields if len(fields) >= least else []


def _by_place(line: str, fields: list[tuple[int, int]]) -> list[str]:
    cells = [""] * len(fields)
    for match in _WORD.finditer(line):
        overlaps = [min(end, match.end()) - max(start, match.start()) for start, end in fields]
        place = overlaps.index(max(overlaps))
        cells[place] = f"{cells[place]} {match[0]}".strip()
    return cells
