import numpy as np
import pytest

import mirab
from mirab.files.shipped import load_shipped
from tests.support.cases import case, lake
from tests.support.networks import random_network
from tests.support.studies import study

STEP = 0.01


def test_by_hand():
    # The lake holds 10, so the second month is 12 short; one more MCM there saves 2 × 12.
    result = study("values", case(inflow=[50, 0], demand=[20, 20], lakes=[lake(max_storage=10, min_flow=2)]))
    assert result.inflow == result.min_flow == {"lake": pytest.approx([0, 24])}
    assert result.capacity == {"lake": pytest.approx([24, 0])}
    assert result.objective == pytest.approx(144)


def test_water_that_would_go_to_a_missed_minimum_flow_has_no_value():
    result = study("values", case(inflow=[1, 15], demand=[20, 20], lakes=[lake(min_flow=5)]))
    assert result.inflow == {"lake": [None, pytest.approx(20, rel=1e-4)]}
    assert "minimum flow" in result.warnings[0]


def changed(system, kind, node, months, step):
    """With one more MCM, or for a minimum flow one less, in those months."""
    moved = system.model_copy(deep=True)
    change = np.bincount(months, minlength=system.months) * step
    element = next(each for each in moved.nodes if each.id == node)

    def plus(values, by):
        return moved.horizon.as_series((np.array(moved.horizon.expand(values)) + by).tolist())

    if kind == "inflow":
        moved.inflows.append(type(moved.inflows[0])(id="more", to=node))
        moved.tables.inflow["more"] = plus(0.0, change)
    elif kind == "capacity":
        element.max_storage = plus(element.max_storage, change)
    else:
        element.min_flow = plus(element.min_flow, -change)
    return moved


def wide(document):
    """With straight area curves that go on beyond the capacity."""
    system = document if isinstance(document, mirab.Case) else mirab.Case.model_validate(document)
    for each in system.reservoirs:
        if each.area:
            (low, least), (high, most) = each.area
            each.area[-1] = (2 * high - low, 2 * most - least)
    return system


@pytest.mark.parametrize(
    "document",
    [
        load_shipped("karkheh/synthetic"),
        load_shipped("dez/synthetic"),
        random_network(1, months=60),
        random_network(3, months=60),
        random_network(2, months=24, objective="benefit"),
    ],
)
def test_values_agree_with_solving_again_after_a_small_change(document):
    system = wide(document)
    result, sign, checked = study("values", system), -1 if system.objective == "benefit" else 1, 0
    base = mirab.optimize(system, "exact").objective
    assert result.objective == pytest.approx(base, rel=1e-6)
    for kind in ("inflow", "capacity", "min_flow"):
        known = {node: [value or 0 for value in values] for node, values in getattr(result, kind).items()}
        for node, values in sorted(known.items(), key=lambda item: -max(item[1]))[:2]:
            for month in [month for month in np.argsort(values)[[-1, -4]].tolist() if values[month] > 0]:
                more, less = (
                    sign * (base - mirab.optimize(changed(system, kind, node, [month], step), "exact").objective) / step
                    for step in (STEP, -STEP)
                )
                # At a kink the value lies between the two slopes, and elsewhere they are equal.
                assert more - 0.01 * abs(more) - 1e-3 * values[month] <= values[month] <= less + 0.01 * abs(less)
                checked += more == pytest.approx(values[month], rel=0.01)
    assert checked >= 2
