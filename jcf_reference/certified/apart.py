"""Polish the groups one by one, where only their last digits are left to gain.

The Jacobian of all of them together costs far more than the sum of theirs. If the candidates lie
within rounding of A, the groups do not compete for the radius, and nothing is lost.
"""

import math

from jcf_reference.arrays import ROUNDING, Matrix, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import is_cheap
from jcf_reference.certified.choose import Candidates, side_by_side
from jcf_reference.certified.fit import gather
from jcf_reference.certified.polish import Iterate, Polish
from jcf_reference.certified.step import pattern_of, stairs_of
from jcf_reference.certified.window import Outer, outer_window
from jcf_reference.structure.characteristics import Structure, multiplicity

JOINT_WORK = 5e6  # below this, one step for all takes less than the fixed cost of several


def polished_apart(
    A: Matrix, outer: Outer, groups: list[Candidates], structure: Structure, budget: Budget
) -> Iterate | None:
    """All the groups in one staircase, if each fills its window and together they fit as well."""
    kernels, real, g = outer.window.kernels, is_real(A), len(outer.window.W)
    limit = min(ROUNDING * budget.size, budget.radius)
    if (
        len(groups) < 2
        or multiplicity(structure) < g
        or any(f[0].distance > limit for _, f in groups)
    ):
        return None
    if not is_cheap(joint := pattern_of(stairs_of(structure), g)) or joint.work < JOINT_WORK:
        return None
    pieces = []
    for group in sorted(groups, key=lambda group: -group.fits[0].codimension):
        Y, own = side_by_side([group], real)
        places = outer.window.members.searchsorted(group.window.members)
        polish = Polish(A, outer_window(kernels, outer.schur, places), budget)
        best = polish.run(outer.window.basis @ kernels.qr(Y, False)[0], own)
        pieces.append((best.U, best.structure))
    Y, structure = gather(pieces, real)
    together = Polish(A, outer, budget, symmetric=real)
    best = together.iterate(kernels.qr(Y, False)[0], structure, (math.inf, 0.0))
    return best if best.distance <= limit else None
