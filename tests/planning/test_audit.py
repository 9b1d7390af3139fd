import pytest

import mirab
from mirab.model.parse import parse_case
from mirab.planning.audit import AuditError, audit
from tests.support.cases import case, lake

CASE = parse_case(case(inflow=[30, 0], demand=[20, 20], lakes=[lake(min_flow=1, min_storage=2, max_release=18)]))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"storage": [0, 17, 2]}, "reservoir's balance"),
        ({"storage": [0, float("nan"), 2]}, "reservoir's balance"),
        ({"storage": [1, 17, 3]}, "initial storage"),
        ({"storage": [0, 16]}, "audit"),
        ({"storage": [0, 16, 1], "release": [14, 15], "flow": [1, 2]}, "the storage"),
        ({"storage": [0, 11, 2], "release": [19, 9], "supply": [18, 8]}, "the release"),
        ({"storage": [0, 15, 1], "evaporation": [1, 0]}, "evaporation"),
        ({"release": [13, 14], "spill": [1, 0]}, "spill past"),
        ({"supply": [21, 13]}, "supply"),
        ({"flow": [2, 1]}, "river's balance"),
        ({"supply": [14, 13], "flow": [0, 1]}, "misses minimum flows"),
        ({"objective": 97}, "objective"),
        ({"bound": 99}, "better than its own bound"),
    ],
)
def test_a_tampered_result_is_rejected(changes, words):
    result = mirab.optimize(CASE, "exact")
    assert result.storage["lake"] == pytest.approx([0, 16, 2])
    update = {name: {"lake": value} if isinstance(value, list) else value for name, value in changes.items()}
    with pytest.raises(AuditError, match=words):
        audit(CASE, result.model_copy(update=update))
