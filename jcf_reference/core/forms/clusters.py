"""Which computed eigenvalues could belong together.

Eigenvalues can merge under a perturbation of size ε only inside one component of the
ε-pseudospectrum. Two neighbours in the spanning tree of the eigenvalues are in one cluster
when the point halfway between them lies in that pseudospectrum.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, is_real
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels

WORST_CONDITION = 1e150  # stands for infinity, and can still be multiplied
LEVEL_STEP = 4  # edges this close in level are cut together


@dataclass(frozen=True)
class Clustering:
    """The computed eigenvalues in the order of a Schur form, and which of them can merge."""

    eigenvalues: Vector
    conditions: Vector
    edges: list[tuple[int, int, float]]
    """Two eigenvalues, and their level: the least perturbation that merges them."""

    def clusters(self, level: float = np.inf) -> list[Indices]:
        """The sets of two or more eigenvalues that can merge at this level."""
        return components(edge for edge in self.edges if edge[2] <= level)

    def split(self, cluster: Indices) -> list[Indices]:
        """The clusters into which one falls when the level is lowered."""
        members = set(cluster.tolist())
        edges = [edge for edge in self.edges if edge[0] in members and edge[1] in members]
        while edges:
            level = max(edge[2] for edge in edges) / LEVEL_STEP
            parts = components(edges := [edge for edge in edges if edge[2] < level])
            if [len(part) for part in parts] != [len(cluster)]:
                return parts
        return []


def components(edges: Iterable[Sequence[Any]]) -> list[Indices]:
    """The connected sets of a graph, each in ascending order."""
    neighbours = defaultdict(list)
    for i, j, *_ in edges:
        neighbours[i].append(j)
        neighbours[j].append(i)
    found = []
    while neighbours:
        members = [next(iter(neighbours))]
        for i in members:  # the list grows as we go
            members += neighbours.pop(i, [])
        found.append(np.array(sorted(set(members))))
    return found


def cluster_eigenvalues(kernels: Kernels, schur: Schur, epsilon: float) -> Clustering:
    """Find the neighbours that a perturbation of norm ε can merge."""
    _, T = kernels.triangularize(schur.Z[:0], schur.T)
    z, conditions = T.diagonal().copy(), condition_numbers(kernels, schur.T)
    tree = kernels.spanning_tree(z)
    levels = kernels.merge_levels(T, tree, conditions, epsilon)
    near = levels <= epsilon
    edges = list(zip(*tree[near].T.tolist(), levels[near].tolist(), strict=True))
    if is_real(schur.T) and not is_real(T):  # the pseudospectrum of a real matrix is symmetric
        mirror = schur.partners().tolist()
        edges += [(mirror[i], mirror[j], level) for i, j, level in edges]
    return Clustering(z, conditions, edges)


def condition_numbers(kernels: Kernels, T: Matrix) -> Vector:
    """1/|yᴴx| for unit left and right eigenvectors. They overlap only in their diagonal block."""
    right = kernels.eigenvectors(T, 0, False)
    left = np.flip(kernels.eigenvectors(np.flip(T).T, 0, False))
    products = left.diagonal() * right.diagonal()
    if len(first := T.diagonal(-1).nonzero()[0]):  # flipping has put the real part of `left` second
        rows, second = np.array([first, first + 1]), first + 1
        x = right[rows, first] + 1j * right[rows, second]
        y = left[rows, second] + 1j * left[rows, first]
        products[first] = products[second] = abs((x * y).sum(axis=0))
    return 1 / np.maximum(abs(products), 1 / WORST_CONDITION)
