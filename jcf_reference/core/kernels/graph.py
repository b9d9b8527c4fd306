"""What the graph of its entries shows of a matrix: its diagonal blocks, and its null vectors."""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix


def strong_components(A: Matrix) -> Indices:
    """For each index the number of its diagonal block, so that a_ij ≠ 0 only if label i ≤ label j.

    This is Tarjan's depth-first search, along the arcs j → i. It labels a block only after all
    that lie above it, so a matrix that is block upper triangular already keeps its order.
    """
    n, arcs = len(A), A.T != 0
    labels, unseen = np.full(n, -1, dtype=np.intp), np.ones(n, dtype=bool)
    low = np.full(n, n)  # the lowest place on the stack that an index on it is known to reach
    stack: list[int] = []  # the indices that are seen, but have no label yet
    path: list[tuple[int, int]] = []  # from the root: each index, and its place on the stack
    while path or unseen.any():
        fresh = unseen & arcs[path[-1][0]] if path else unseen
        if fresh[i := int(fresh.argmax())]:
            unseen[i], low[i] = False, len(stack)
            path.append((i, len(stack)))
            stack.append(i)
            continue
        j, place = path.pop()
        low[j] = low[arcs[j]].min(initial=place)
        if low[j] == place:  # nothing leads further back, so the block is complete
            labels[stack[place:]], low[stack[place:]] = labels.max() + 1, n
            del stack[place:]
    return labels


def null_supports(N: Matrix, zero: float, small: float) -> Indices:
    """Where the null vectors of N can lie: for each column the first of its set, or else −1.

    A row with a single entry rules out the column of that entry, unless it is `small`. The columns
    that remain fall into sets that share no row. Entries up to `zero` do not count.
    """
    entries, pivots, labels = abs(N) > zero, abs(N) > small, np.arange(N.shape[1])
    counts = entries.sum(axis=1)
    while (out := pivots[counts == 1].any(axis=0) & (labels >= 0)).any():
        labels[out], counts = -1, counts - entries[:, out].sum(axis=1)
    for row in entries[counts > 1] & (labels >= 0):
        labels[np.isin(labels, labels[row])] = labels[row].min()
    return labels
