"""A comparison's figures, from the trials that have ended."""

import statistics
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.arrays import Floats
from mirab.comparing.design import Design, Trial
from mirab.comparing.outcome import Outcome
from mirab.comparing.ranks import Ranking, rank

Outcomes = Mapping[Trial, Outcome]

# As in CEC 2005, anything nearer than this to the optimum has reached it.
REACHED = 1e-8
# Results that differ by less than this share differ by the solvers' tolerance, or are in the same local optimum.
TIED = 1e-6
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
    # For each trial, its distance and how much more than that is still a tie.
    scores = np.full((len(design.subjects), design.seeds, len(design.algorithms), 2), np.nan)
    for trial, outcome in outcomes.items():
        scores[trial.subject, trial.seed - 1, trial.entry] = _score(design, trial, outcome)
    whole = [rows for seeds in scores if len(rows := seeds[~np.isnan(seeds).any(axis=(1, 2))])]
    by_seed = len(whole) < _ENOUGH_SUBJECTS
    blocks = [row for rows in whole for row in rows] if by_seed else [rows.mean(axis=0) for rows in whole]
    if len(blocks) < 2 or len(design.algorithms) < 2:
        return None
    distances = np.array([_with_ties(*block.T) for block in blocks])
    return rank(distances, [entry.label for entry in design.algorithms], by_seed=by_seed)


def _score(design: Design, trial: Trial, outcome: Outcome) -> tuple[float, float]:
    if outcome.distance is None:
        return np.inf, 0.0
    if design.subjects[trial.subject].problem:
        distance = max(outcome.distance, REACHED, design.tolerance or 0.0)
        return distance, TIED * distance
    return outcome.distance, TIED * max(abs(outcome.value or 0.0), abs(outcome.optimum))


def _with_ties(distances: Floats, margins: Floats) -> Floats:
    """Rounding would not do, since it parts two close values on either side of a digit."""
    tied, leader = distances.copy(), int(distances.argmin())
    for entry in np.argsort(distances).tolist():
        if distances[entry] > distances[leader] + margins[leader]:
            leader = entry
        tied[entry] = distances[leader]
    return tied
