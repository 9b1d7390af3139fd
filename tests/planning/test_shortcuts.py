"""What spares work must change no answer."""

import numpy as np
import pytest

import mirab
from mirab.planning.exact import optimum
from tests.support.cases import case, lake
from tests.support.networks import random_network


@pytest.mark.parametrize("seed", range(0, 40, 5))
def test_holding_water_back_keeps_the_lakes_about_as_full_as_a_linear_program_does(seed, monkeypatch):
    document = random_network(seed, months=48)
    quick = mirab.optimize(document, "exact")
    monkeypatch.setattr(optimum, "hold_back", lambda *_: None)
    full = mirab.optimize(document, "exact")
    assert quick.objective == pytest.approx(full.objective, rel=1e-7, abs=1e-6)
    assert np.sum([*quick.storage.values()]) == pytest.approx(np.sum([*full.storage.values()]), rel=0.02)
    assert [each.failed_months for each in quick.reliability.values()] == [
        each.failed_months for each in full.reliability.values()
    ]


def test_exact_lets_no_water_go_while_a_lake_has_room():
    result = mirab.optimize(case(inflow=[50, 50, 50, 0], demand=[10] * 4, lakes=[lake(min_flow=5)]), "exact")
    assert result.storage["lake"] == pytest.approx([0, 35, 70, 100, 85])
    assert (result.supply["lake"], result.spill["lake"]) == ([10] * 4, pytest.approx([0, 0, 5, 0]))
