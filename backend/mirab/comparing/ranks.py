"""Friedman's test, and the pairwise tests on its ranks with Holm's correction, after Demšar (2006)."""

import math
from itertools import combinations

import numpy as np
from pydantic import BaseModel, ConfigDict

from mirab.arrays import Floats


class Pair(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    better: str
    worse: str
    p: float
    """Corrected for the number of pairs."""


class Ranking(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    blocks: int
    by_seed: bool
    """Whether each seed on each subject is a block. If not, each subject's mean is."""
    all_tied: bool
    """Whether the entries have the same result in every block."""
    ranks: dict[str, float]
    """The mean rank of each entry, the best first."""
    statistic: float
    p: float
    pairs: list[Pair]


def rank(distances: Floats, labels: list[str], *, by_seed: bool) -> Ranking:
    """A row for each block, and a column for each entry."""
    from scipy.special import chdtrc

    blocks, entries = distances.shape
    below, equal = (
        compare(distances[:, None, :], distances[:, :, None]).sum(axis=2) for compare in (np.less, np.equal)
    )
    ranks = below + (equal + 1) / 2
    means, middle = ranks.mean(axis=0), (entries + 1) / 2
    # In this form the statistic allows for ties.
    spread = ((ranks - middle) ** 2).sum()
    statistic = (entries - 1) * blocks**2 * ((means - middle) ** 2).sum() / spread if spread else 0.0
    order = np.argsort(means, kind="stable").tolist()
    error = math.sqrt(entries * (entries + 1) / (6 * blocks))
    pairs = list(combinations(order, 2))
    corrected = holm([math.erfc((means[worse] - means[better]) / error / math.sqrt(2)) for better, worse in pairs])
    return Ranking(
        blocks=blocks,
        by_seed=by_seed,
        all_tied=not spread,
        ranks={labels[entry]: means[entry] for entry in order},
        statistic=statistic,
        p=float(chdtrc(entries - 1, statistic)),
        pairs=[Pair(better=labels[a], worse=labels[b], p=p) for (a, b), p in zip(pairs, corrected, strict=True)],
    )


def holm(chances: list[float]) -> list[float]:
    corrected, highest = [0.0] * len(chances), 0.0
    for place, index in enumerate(sorted(range(len(chances)), key=chances.__getitem__)):
        corrected[index] = highest = min(max(highest, (len(chances) - place) * chances[index]), 1.0)
    return corrected
