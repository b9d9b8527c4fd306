"""Which computed eigenvalues could belong together.

Eigenvalues can merge under a perturbation of size ε only inside one component of the
ε-pseudospectrum. Two neighbours in the spanning tree of the eigenvalues count as linked
when the point halfway between them lies in that pseudospectrum.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from jcf_reference.arrays import Indices, Vector, is_real
from jcf_reference.decomposition.schur import Schur
from jcf_reference.kernels import Kernels

WORST_CONDITION = 1e150  # stands for infinity, and can still be multiplied
LEVEL_STEP = 4  # links this close in height are broken together


@dataclass(frozen=True)
class Spectrum:
    """The computed eigenvalues in the order of a Schur form, and the links between them."""

    eigenvalues: Vector
    conditions: Vector
    links: list[tuple[int, int, float]]
    """Two eigenvalues, and the least perturbation that links them."""
    real: bool

    def groups(self, level: float = np.inf) -> list[Indices]:
        """The sets of two or more eigenvalues that are linked at this level."""
        return components([link for link in self.links if link[2] <= level])

    def split(self, group: Indices) -> list[Indices]:
        """The groups into which one falls when the level is lowered."""
        members = set(group.tolist())
        links = [link for link in self.links if link[0] in members and link[1] in members]
        while links:
            level = max(height for *_, height in links) / LEVEL_STEP
            links = [link for link in links if link[2] < level]
            subgroups = components(links)
            if [len(subgroup) for subgroup in subgroups] != [len(group)]:
                return subgroups
        return []


def components(links: list[tuple[int, int, float]]) -> list[Indices]:
    """The connected sets of a graph, each in ascending order."""
    neighbours = defaultdict(list)
    for i, j, _ in links:
        neighbours[i].append(j)
        neighbours[j].append(i)
    groups = []
    while neighbours:
        group = [next(iter(neighbours))]
        for i in group:  # the list grows as we go
            group += neighbours.pop(i, [])
        groups.append(np.array(sorted(set(group))))
    return groups


def link_eigenvalues(kernels: Kernels, schur: Schur, epsilon: float) -> Spectrum:
    """Find the links that a perturbation of norm ε can make."""
    _, T = kernels.triangularize(schur.Z[:0], schur.T)
    z, conditions = T.diagonal().copy(), condition_numbers(kernels, schur)
    edges = kernels.spanning_tree(z)
    heights = kernels.link_heights(T, edges, conditions, epsilon)
    linked = heights <= epsilon
    links = list(zip(*edges[linked].T.tolist(), heights[linked].tolist(), strict=True))
    if is_real(schur.T) and not is_real(T):  # the pseudospectrum of a real matrix is symmetric
        mirror = schur.partners().tolist()
        links += [(mirror[i], mirror[j], height) for i, j, height in links]
    return Spectrum(z, conditions, links, is_real(schur.T))


def condition_numbers(kernels: Kernels, schur: Schur) -> Vector:
    """1/|yᴴx| for unit left and right eigenvectors. They overlap only in their diagonal block."""
    T = schur.T
    right, left = kernels.eigenvectors(T), kernels.eigenvectors(T[::-1, ::-1].T)[::-1, ::-1]
    products = left.diagonal() * right.diagonal()
    if len(first := T.diagonal(-1).nonzero()[0]):  # flipping has put the real part of `left` second
        rows, second = np.array([first, first + 1]), first + 1
        x, y = (
            right[rows, first] + 1j * right[rows, second],
            left[rows, second] + 1j * left[rows, first],
        )
        products[first] = products[second] = abs((x * y).sum(axis=0))
    return 1 / np.maximum(abs(products), 1 / WORST_CONDITION)
