"""§5.3: from a staircase to Jordan chains."""

import numpy as np

from jcf_reference.arrays import Indices, Matrix, binary_exponent, times_power_of_two
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Partition, conjugate_partition, stairs


def jordan_chains(kernels: Kernels, T: Matrix, weyr: Partition) -> tuple[Matrix, Indices]:
    """The Jordan chains of the eigenvalue whose staircase λI + S ends the triangular T.

    Chains follow one another, longest first, each from its eigenvector on. Long chains grow
    or shrink beyond the range of doubles, so the result is Y and e, and the true column j is
    Y[:, j] · 2^e[j].
    """
    m = sum(weyr)
    k = len(T) - m
    S = T[k:, k:] - T[-1, -1] * np.eye(m)
    generators = complete_stairs(kernels, S, weyr)
    levels, exponents = descend(S, generators)
    segre = conjugate_partition(weyr)
    G = np.column_stack([levels[j][:, i] for i, size in enumerate(segre) for j in range(size)])
    level = np.array([j for size in segre for j in range(size)])
    e = np.array(exponents)[level]
    J = T[-1, -1] * np.eye(m) + np.diag(np.ldexp(1.0 * (level[1:] > 0), -np.diff(e)), 1)
    return np.vstack([kernels.sylvester(T[:k, :k], J, -T[:k, k:] @ G), G]), e


def complete_stairs(kernels: Kernels, S: Matrix, weyr: Partition) -> list[Matrix]:
    """For each stair, the vectors that begin a chain there."""
    generators = []
    begun = np.zeros((len(S), 0), S.dtype)
    for p, q in reversed(stairs(weyr)):
        new = np.zeros((len(S), q - p - begun.shape[1]), S.dtype)
        new[p:q] = kernels.qr(begun[p:q], True)[0][:, begun.shape[1] :]
        generators.append(new)
        begun = S @ np.hstack([begun, new])
        begun = times_power_of_two(begun, -binary_exponent(begun))
    return generators[::-1]


def descend(S: Matrix, generators: list[Matrix]) -> tuple[list[Matrix], list[int]]:
    """For each stair, the members of all chains g, S g, S² g, … that end in it."""
    levels, exponents = [generators[-1]], [0]
    for new in reversed(generators[:-1]):
        below = S @ levels[-1]
        exponent = binary_exponent(below)
        levels.append(np.hstack([times_power_of_two(below, -exponent), new]))
        exponents.append(exponents[-1] + exponent)
    return levels[::-1], exponents[::-1]
