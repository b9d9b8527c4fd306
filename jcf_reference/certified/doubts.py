"""What the user should know about an answer that is certified, but may not be the best."""

from jcf_reference.arrays import Indices, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Part
from jcf_reference.drivers.groups import Spectrum

BOUND_REACHED = (
    "the search reached its bound on the work: the answer is certified, but a more degenerate"
    " one may lie within tol. A smaller tol, or structure=, narrows the search"
)
FARTHEST = 50  # radii: suggest no tol that is far beyond the user's own
LARGEST_TOL = 0.5


def unexplained(
    spectrum: Spectrum, groups: list[Indices], parts: list[Part], budget: Budget
) -> list[str]:
    """A message about the largest group in which most eigenvalues were left simple, if any."""
    z = spectrum.eigenvalues
    columns = {int(window.members[0]): fit.columns for window, fit in parts}
    left = [
        group
        for group in groups
        if 2 * sum(columns.get(i, 0) for i in group.tolist()) < len(group)
        and not (spectrum.real and z[group].imag.max() < 0)  # its mirror image speaks for it
    ]
    if not left:
        return []
    group = max(left, key=len)
    centre = z[group].mean()
    if spectrum.real and z[group].imag.min() <= 0:
        centre = centre.real
    tol = 2 * min(budget.nearest_miss, FARTHEST * budget.radius) / budget.size
    advice = f"Try tol={tol:.0e}" if tol < LARGEST_TOL else "Try a smaller tol"
    return [
        f"{len(group)} eigenvalues around {budget.place(plain(centre)):.6g} are too close to be"
        f" told apart within tol, but no structure explains most of them. {advice}"
    ]
