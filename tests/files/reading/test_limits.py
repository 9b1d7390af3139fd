import io
import zipfile

import pytest

from mirab import InputError
from mirab.errors import TooLargeError
from mirab.files.reading import limits
from tests.support.reading import Reading
from tests.support.tables import as_xlsx, unpacking_to

SMALL = as_xlsx(data=[["month", "MCM"], ["2001-01", 1]])


def test_a_small_workbook_that_unpacks_to_a_huge_one():
    book = unpacking_to(limits.MOST_UNPACKED_BYTES + 1)
    assert len(book) < 2_000_000
    with pytest.raises(TooLargeError, match="300,000,000 bytes once unpacked"):
        Reading(book)


def test_a_small_workbook_with_a_cell_in_its_far_corner():
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(SMALL)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'r="B2"', b'r="XFD1048576"'))
    with pytest.raises(TooLargeError, match="10,000,000 cells"):
        Reading(file.getvalue())


@pytest.mark.parametrize(
    ("piece", "times", "words"),
    [
        (b"1", limits.MOST_BYTES + 1, "100,000,000 bytes"),
        (b"1\n", limits.MOST_ROWS + 1, "2,000,000 rows"),
        (b"1;", limits.MOST_COLUMNS + 1, "16,384 columns"),
        (b"1;" * 1000 + b"\n", 10_001, "10,000,000 cells"),
    ],
    ids=["bytes", "rows", "columns", "cells"],
)
def test_text_past_a_limit(piece, times, words):
    with pytest.raises(TooLargeError, match=words):
        Reading(piece * times)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "no table"), (b"just words", "no table"), (b"%PDF-1.7", "not a table"), (SMALL[:-40], "damaged workbook")],
    ids=["empty", "words", "pdf", "cut short"],
)
def test_what_is_no_table(content, words):
    with pytest.raises(InputError, match=words):
        Reading(content)
