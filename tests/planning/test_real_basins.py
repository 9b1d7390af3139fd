"""Other people's basins, in format 2."""

import numpy as np
import piqp
import pytest
from scipy import sparse

import mirab
from mirab.model.units import ACRE_FOOT
from tests.support.records import record


def basin(name):
    return mirab.load_case(record(f"basins/{name}.json"))


@pytest.mark.parametrize(
    ("name", "optimum", "by_priority"), [("folsom_daily", 1177.138, {}), ("delaware_daily", 9719.225, {"1": 3247.628})]
)
def test_exact_gives_the_known_optimum(name, optimum, by_priority):
    result = mirab.optimize(basin(name), "exact")
    assert (result.objective, result.by_priority) == (pytest.approx(optimum, 1e-6), pytest.approx(by_priority, 1e-6))
    assert (result.gap, result.min_flow_shortfall, result.flood_excess) == (0, 0, 0)


def powell_and_mead_by_hand(case):
    """In TAF, with both priorities met in full. It shares no code with Mirab's network or its units."""
    steps, tables = case.steps, case.tables
    month, same, before = (9 + np.arange(steps)) % 12, sparse.eye_array(steps), sparse.eye_array(steps, k=-1)
    demand = {name: np.array(year)[month] for name, year in tables.demand.items()}
    change, gains = [], []
    for dam in case.reservoirs:
        (_, empty), (top, full) = dam.area
        depth = np.array(tables.evaporation[dam.id])[month] / 12 / 1000
        half = depth * (full - empty) / top / 2
        change.append(sparse.diags_array(1 + half) - sparse.diags_array(1 - half) @ before)
        gains.append(-depth * empty + np.eye(1, steps)[0] * (1 - half[0]) * dam.initial_storage)
    # The two storages; the flows below the upper basin, Powell, Mead and Imperial; and the three other supplies.
    balances = sparse.block_array(
        [
            [None, None, same, None, None, None, same, None, None],
            [change[0], None, -same, same, None, None, None, None, None],
            [None, change[1], None, -same, same, None, None, None, same],
            [None, None, None, None, -0.94 * same, same, None, same, None],
        ]
    )
    water = [tables.inflow["lees_ferry"], gains[0], gains[1] + tables.inflow["side_inflow"]]
    water.append(-demand["mexico"] - demand["california"])
    lower = np.repeat([*(dam.min_storage for dam in case.reservoirs), *[0.0] * 7], steps)
    upper = np.repeat([*(dam.max_storage for dam in case.reservoirs), *[np.inf] * 4], steps)
    upper = np.concatenate([upper, demand["upper_states"], demand["arizona"], demand["nevada"]])
    weight = np.repeat([0.0] * 6 + [1, 1, 5], steps)
    aim, solver = np.where(weight > 0, upper, 0), piqp.SparseSolver()
    costs = sparse.csc_matrix(sparse.diags_array(2 * weight)), -2 * weight * aim
    solver.setup(*costs, sparse.csc_matrix(balances), np.concatenate(water), None, None, None, lower, upper)
    assert solver.solve() == piqp.PIQP_SOLVED
    return weight @ (solver.result.x - aim) ** 2 * (ACRE_FOOT / 1000) ** 2


def test_powell_and_mead_against_a_program_that_is_written_by_hand():
    case = basin("colorado")
    result = mirab.optimize(case, "exact")
    assert (result.by_priority, result.gap) == ({"1": 0, "2": 0}, 0)
    assert result.objective == pytest.approx(powell_and_mead_by_hand(case), 1e-7)
    # The records give 4,195,900 ± 500, from one formulation. This plan has passed the audit, and is 0.3% better.
    assert result.objective == pytest.approx(4_183_321.39, 1e-7)


@pytest.mark.parametrize("name", ["folsom_daily", "delaware_daily", "colorado"])
def test_the_standard_policy_gives_a_valid_plan(name):
    case = basin(name)
    result = mirab.optimize(case, "sop")
    assert len(result.steps) == case.steps
    assert result.gap != 0
