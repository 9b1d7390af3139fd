import random

import numpy as np
import pytest

from mirab.files.reading.numbers import parse_number, parse_numbers


@pytest.mark.parametrize(("mark", "sign"), [("point", "."), ("comma", ",")])
def test_a_whole_column_is_read_to_the_last_bit(mark, sign):
    chance = random.Random(1)
    texts = [f"{chance.uniform(-1, 10) * 10 ** chance.randint(0, 14):.{chance.randint(0, 17)}f}" for _ in range(20_000)]
    assert parse_numbers([text.replace(".", sign) for text in texts], mark).tolist() == list(map(float, texts))


@pytest.mark.parametrize("mark", ["point", "comma"])
def test_a_cell_reads_the_same_in_a_column_as_alone(mark):
    chance = random.Random(2)
    cells = ["".join(chance.choices("0123456789 .,-e*x", k=chance.choice([0, 1, 3, 5, 70]))) for _ in range(5000)]
    alone = np.array([parse_number(cell.strip(), mark) for cell in cells])
    np.testing.assert_array_equal(parse_numbers(cells, mark), np.where(np.isfinite(alone), alone, np.nan))
