"""Sparse Cholesky factors of the balances of a run of steps, in an order that is fixed beforehand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from mirab.arrays import Floats, Ints, Records, record
from mirab.jit.kernels import inner
from mirab.planning.search.table import Table

# Unsigned, so that the innermost loops need no check for an index that counts from the end.
Places = NDArray[np.uint32]
# Two entries of one volume. Two in the same balance count twice.
PAIR = record("volume one other", "times")


class Factor(NamedTuple):
    """The balances are numbered by step and then by kind, and stand at `place` in the factor."""

    place: Ints
    pairs: Records
    slots: Ints
    """By step and pair, where its product goes in `values`. The last value takes those that leave the steps."""
    starts: Places
    """Where each column begins, with its diagonal."""
    rows: Places
    earlier: Places
    """By row, where its part of `uses` begins."""
    uses: Places
    """Pairs: a value left of the diagonal, and its column."""
    values: Floats
    work: Floats


def factor_for(table: Table, steps: int, *, cyclic: bool = False) -> Factor:
    entries, balances = table.entries, len(table.sizes)
    count = steps * balances
    step = np.arange(steps)[:, None] + entries["delay"]
    wraps = cyclic & (table.kinds["cyclic"][entries["volume"]] == 1)
    at = np.where((step < steps) | wraps, step % steps * balances + entries["balance"], -1)
    counted = at.max(axis=0) >= 0
    one, other = np.nonzero(np.triu(entries["volume"][:, None] == entries["volume"]) & counted & counted[:, None])
    pairs = np.zeros(len(one), PAIR)
    pairs["volume"], pairs["one"], pairs["other"] = entries["volume"][one], one, other
    pairs["times"] = 1 + ((one != other) & (at[0, one] == at[0, other]))
    inside = (at[:, one] >= 0) & (at[:, other] >= 0)
    ends = at[:, one][inside], at[:, other][inside]
    place, lower = _fill(count, *ends)
    columns = np.repeat(np.arange(count), np.diff(lower.indptr))
    slots = np.full(inside.shape, lower.nnz)
    ordered = np.sort([place[end] for end in ends], axis=0)
    slots[inside] = np.searchsorted(columns * count + lower.indices, ordered[0] * count + ordered[1])
    left = np.flatnonzero(lower.indices != columns)
    left = left[np.argsort(lower.indices[left], kind="stable")]
    by_row = np.searchsorted(lower.indices[left], np.arange(count + 1))
    starts, rows, earlier = (each.astype(np.uint32) for each in (lower.indptr, lower.indices, by_row))
    uses = np.column_stack([left, columns[left]]).astype(np.uint32)
    return Factor(place, pairs, slots, starts, rows, earlier, uses, np.zeros(lower.nnz + 1), np.zeros(count))


def _fill(count: int, one: Ints, other: Ints) -> tuple[Ints, sparse.csc_array]:
    """SuperLU finds the order, and the factor's pattern, on a matrix in which nothing can cancel."""
    links = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    links = links + links.T
    matrix = sparse.diags_array(links.sum(axis=0) + 1e-6) - links
    found = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    lower = sparse.csc_array(found.L)
    lower.sort_indices()
    return found.perm_c.astype(np.int64), lower


@inner
def decompose(factor: Factor) -> None:
    """In place, into L·D·Lᵀ. A balance that nothing can change gets an infinite pivot, and so no change of value."""
    values, work, starts, rows = factor.values, factor.work, factor.starts, factor.rows
    for column in range(len(work)):
        first, last = starts[column], starts[column + 1]
        for at in range(first, last):
            work[rows[at]] = values[at]
        for use in range(factor.earlier[column], factor.earlier[column + 1]):
            here, other = factor.uses[use, 0], factor.uses[use, 1]
            if values[here] != 0.0:
                times = values[here] * values[starts[other]]
                for at in range(here, starts[other + 1]):
                    work[rows[at]] -= times * values[at]
        values[first] = max(work[column], 1e-14 * values[first]) if values[first] > 0.0 else np.inf
        for at in range(first + 1, last):
            values[at] = work[rows[at]] / values[first]


@inner
def substitute(factor: Factor) -> None:
    """Solves for the right-hand side in `work`, in place."""
    values, work, starts, rows = factor.values, factor.work, factor.starts, factor.rows
    for column in range(len(work)):
        for at in range(starts[column] + 1, starts[column + 1]):
            work[rows[at]] -= values[at] * work[column]
    for column in range(len(work) - 1, -1, -1):
        found = work[column] / values[starts[column]]
        for at in range(starts[column] + 1, starts[column + 1]):
            found -= values[at] * work[rows[at]]
        work[column] = found
