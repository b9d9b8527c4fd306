"""Our addition to §5.3: the norm in which long chains are well conditioned.

Any vector v with N^(k−1) v ≠ 0 starts a chain v, N v, … of a nilpotent block N of order k. But
for most v, the condition of that basis grows exponentially with k, as that of a random
triangular matrix does. The errors of a staircase grow from stair to stair for the same reason.

Both stay bounded if we measure a vector by the length of its whole chain, Σ ‖Nʲ v‖² / ρ²ʲ, as
`Kernels.chain_norm` does. Here ρ is the factor by which one link changes a length. In control
theory this is the observability Gramian, and the least v in it gives a filter of minimum phase.
"""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Partition
from jcf_reference.core.kernels import Kernels

LONG = 8  # stairs; a shorter chain loses a digit or two at most
WIDE = 32  # so a few first stairs of this width, as in a graph, are not worth their cost


def staircase_chains(kernels: Kernels, T: Matrix, weyr: Partition) -> tuple[Matrix, Indices]:
    """`Kernels.jordan_chains`, where each long chain begins with its least vector in that norm."""
    skipped = sum(width > WIDE for width in weyr[: LONG - 1])
    k = sum(weyr[skipped:]) if len(weyr) >= LONG else 0
    R = kernels.chain_norm(np.triu(T[-k:, -k:], 1)) if k else T[:0, :0]
    return kernels.jordan_chains(T, weyr, R)
