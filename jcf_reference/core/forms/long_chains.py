"""Our addition to §5.3: the norm in which long chains are well conditioned.

Any vector v with N^(k−1) v ≠ 0 starts a chain v, N v, … of a nilpotent block N of order k. But
for most v, the condition of that basis grows exponentially with k, as that of a random
triangular matrix does. The errors of a staircase grow from stair to stair for the same reason.

Both stay bounded if we measure a vector by the length of its whole chain, Σ ‖Nʲ v‖² / ρ²ʲ,
where ρ is the factor by which one link changes a length. In control theory this is the
observability Gramian, and the least v in it gives a filter of minimum phase.
"""

import numpy as np

from jcf_reference.core.arrays import ROUNDING, Indices, Matrix, Partition, norm, stairs
from jcf_reference.core.kernels import Kernels

LONG = 8  # stairs; a shorter chain loses a digit or two at most
WIDE = 32  # so a few first stairs of this width, as in a graph, are not worth their cost


def chain_norm(kernels: Kernels, N: Matrix, B: Matrix) -> Matrix:
    """The triangular R with ‖R v‖² = Σ ‖B Nʲ v‖² / ρ²ʲ. Each squaring of N doubles the terms."""
    powers: list[Matrix] = []  # N^(2^i) / ‖N^(2^i)‖
    logs = [0.0]  # the logarithm of each norm, over 2^i
    while 2 ** len(powers) < len(N) and (size := norm(N)) > (ROUNDING if powers else 0):
        logs.append(logs[-1] + np.log(size) / 2 ** len(powers))
        powers.append(N / size)
        N = powers[-1] @ powers[-1]
    if len(powers) < 2:
        return B
    log_rho = (2 * np.array(logs[2:]) - logs[1:-1]).max()
    for i, power in enumerate(powers):
        B = kernels.qr_append_rows(B, B @ power * np.exp(2**i * (logs[i + 1] - log_rho)))
    return B


def staircase_chains(kernels: Kernels, T: Matrix, weyr: Partition) -> tuple[Matrix, Indices]:
    """`Kernels.jordan_chains`, where each long chain begins with its least vector in that norm."""
    m = sum(weyr)
    H = np.zeros((m, m), T.dtype, order="F")
    if len(weyr) >= LONG:
        skipped = sum(width > WIDE for width in weyr[: LONG - 1])
        k = sum(weyr[skipped:])
        R = chain_norm(kernels, np.triu(T[-k:, -k:], 1), np.eye(k))
        inverse = kernels.solve_triangular(R, np.eye(k))
        for p, q in stairs(weyr[skipped:]):
            H[-k:, -k:][:p, p:q] = inverse[:p, p:q] @ R[p:q, p:q]
    return kernels.jordan_chains(T, weyr, H)
