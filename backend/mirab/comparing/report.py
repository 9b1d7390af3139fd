"""A comparison's figures, from the trials that have ended."""

import statistics
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.comparing.design import Design, Trial
from mirab.comparing.outcome import Outcome
from mirab.comparing.ranks import Ranking, rank

Outcomes = Mapping[Trial, Outcome]

# As in CEC 2005, anything nearer than this to the optimum has reached it.
REACHED = 1e-8
# With fewer subjects than this, their means are too few to test.
_ENOUGH_SUBJECTS = 5


class Row(BaseModel):
    """One entry on one subject. The figures are of the trials that found a valid point."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    subject: str
    algorithm: str
    trials: int
    invalid: int
    repaired: int
    """Plans of the direct formulation that had to be brought within the limits."""
    optimum: float
    best: float | None
    mean: float | None
    deviation: float | None
    gap: float | None
    """The mean. It is a share for a system, and an absolute error for a test problem."""
    evaluations: float
    seconds: float


class Report(BaseModel):
    rows: list[Row]
    ranking: Ranking | None


def by_cell(outcomes: Outcomes) -> dict[tuple[int, int], list[Outcome]]:
    """By subject and entry, in their order."""
    cells = defaultdict(list)
    for trial, outcome in outcomes.items():
        cells[trial.subject, trial.entry].append(outcome)
    return dict(sorted(cells.items()))


def report_on(design: Design, outcomes: Outcomes) -> Report:
    cells = by_cell(outcomes)
    rows = [_row(design.subjects[s].name, design.algorithms[e].label, found) for (s, e), found in cells.items()]
    return Report(rows=rows, ranking=_ranking(design, outcomes))


def _row(subject: str, label: str, found: list[Outcome]) -> Row:
    valid = sorted((each.distance, each.value) for each in found if each.value is not None)
    values, gaps = [value for _, value in valid], [each.gap for each in found if each.gap is not None]
    return Row(
        subject=subject,
        algorithm=label,
        trials=len(found),
        invalid=len(found) - len(valid),
        repaired=sum(each.repaired for each in found),
        optimum=found[0].optimum,
        best=values[0] if valid else None,
        mean=statistics.fmean(values) if valid else None,
        deviation=statistics.stdev(values) if len(valid) > 1 else None,
        gap=statistics.fmean(gaps) if gaps else None,
        evaluations=statistics.fmean(each.evaluations for each in found),
        seconds=statistics.fmean(each.seconds for each in found),
    )


def _ranking(design: Design, outcomes: Outcomes) -> Ranking | None:
    """Only the seeds that every entry has finished count. An invalid trial ranks last."""
    distances = np.full((len(design.subjects), design.seeds, len(design.algorithms)), np.nan)
    for trial, outcome in outcomes.items():
        floor = max(REACHED, design.tolerance or 0.0) if design.subjects[trial.subject].problem else 0.0
        distances[trial.subject, trial.seed - 1, trial.entry] = (
            np.inf if outcome.distance is None else max(outcome.distance, floor)
        )
    whole = [rows for seeds in distances if len(rows := seeds[~np.isnan(seeds).any(axis=1)])]
    by_seed = len(whole) < _ENOUGH_SUBJECTS
    blocks = [row for rows in whole for row in rows] if by_seed else [rows.mean(axis=0) for rows in whole]
    if len(blocks) < 2 or len(design.algorithms) < 2:
        return None
    # Two entries in the same local optimum are tied, whatever their last digits.
    rounded = np.array([[float(f"{distance:.6g}") for distance in block] for block in blocks])
    return rank(rounded, [entry.label for entry in design.algorithms], by_seed=by_seed)
