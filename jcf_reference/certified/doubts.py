"""What the user should know about an answer that is certified, but may not be the best."""

from dataclasses import replace

import numpy as np

from jcf_reference.arrays import Indices, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.drivers.decomposition import Decomposition
from jcf_reference.drivers.groups import Spectrum
from jcf_reference.structure.characteristics import Structure, multiplicity

BOUND_REACHED = (
    "the search reached its bound on the work: the answer is certified, but a more degenerate"
    " one may lie within tol. A smaller tol, or structure=, narrows the search"
)
CROWDED = (
    "this structure was found at a smaller tol, because at yours most eigenvalues could merge:"
    " it is certified, but a more degenerate one may lie within tol"
)
FARTHEST = 50  # radii: suggest no tol that is far beyond the user's own
LARGEST_TOL = 0.5


def with_bound(found: Decomposition, budget: Budget) -> Decomposition:
    """A refined decomposition, with a doubt if the refinement ran out of work."""
    doubt = "the refinement reached its bound, so a nearer matrix may have this structure"
    return replace(found, doubts=(doubt,)) if budget.exhausted else found


def unexplained(
    spectrum: Spectrum, groups: list[Indices], structure: Structure, budget: Budget
) -> list[str]:
    """A message about the largest group in which most eigenvalues were left simple, if any."""
    if multiplicity(structure) == sum(map(len, groups)):
        return []
    z = spectrum.eigenvalues
    explained = np.zeros(len(z), dtype=bool)
    for value, weyr in structure:
        explained[np.where(explained, np.inf, abs(z - value)).argsort()[: sum(weyr)]] = True
    left = [group for group in groups if 2 * explained[group].sum() < len(group)]
    if not left:
        return []
    group = max(left, key=len)
    centre = z[group].mean()
    if spectrum.real and z[group].imag.min() <= 0 <= z[group].imag.max():
        centre = centre.real
    tol = 2 * min(budget.nearest_miss, FARTHEST * budget.radius) / budget.size
    advice = f"Try tol={tol:.0e}" if tol < LARGEST_TOL else "Try a smaller tol"
    return [
        f"{len(group)} eigenvalues around {budget.place(plain(centre)):.6g} are too close to be"
        f" told apart within tol, but no structure explains most of them. {advice}"
    ]
