"""Roots and the logarithm of the user's matrix: whether they exist, and which branch they take.

`principal` and `nonprimary` compute them, and the `Calculus` checks their accuracy.
"""

from collections.abc import Callable, Sequence

import numpy as np

from jcf_reference.arrays import ROUNDING, Matrix, Vector, finite, times_power_of_two
from jcf_reference.errors import warn
from jcf_reference.functions import nonprimary, principal
from jcf_reference.functions.calculus import Calculus, Estimate, relative_difference
from jcf_reference.functions.principal import Nonsingular
from jcf_reference.functions.scaled import Scaled
from jcf_reference.functions.spectral import Staircase


def logarithm(calculus: Calculus) -> Matrix:
    """The principal logarithm."""
    if calculus.zero is not None:
        raise calculus.impossible("logarithm")
    found, real = estimate(calculus, principal.logarithm)
    if not found.results[0].any() and not found.distance:  # log I = 0 has no relative error
        found = found._replace(rounding=0)
    return calculus.checked("logm()", found, real)[0]


def fractional_power(calculus: Calculus, p: float) -> Matrix:
    """The principal power. A block of size m at 0 needs m − 1 derivatives of z^p there."""
    zero = calculus.zero
    if zero is not None and p < calculus.solution.segre[zero][0] - 1:
        rootless = nonprimary.unpaired(calculus.solution.segre[zero])
        advice = "sqrtm for a non-primary root" if p == 0.5 and not rootless else ""
        raise calculus.impossible(f"primary power {p:g}", advice)
    return nonsingular_power(calculus, p, f"power({p:g})")


def square_root(calculus: Calculus, chains: Callable[[int], Sequence[Matrix]]) -> Matrix:
    """The principal root, or else one that is so but for the `chains` of the eigenvalue 0."""
    zero, problem = calculus.zero, calculus.solution.problem
    if zero is None or calculus.solution.segre[zero][0] == 1:
        return nonsingular_power(calculus, 0.5, "sqrtm()")
    if sizes := nonprimary.unpaired(calculus.solution.segre[zero]):
        partner = f"one of size {sizes[1]}" if sizes[1] else "none"
        reason = (
            ". Blocks at 0 must pair off with sizes that differ by at most 1,"
            f" but that of size {sizes[0]} is left with {partner}"
        )
        raise calculus.impossible("square root", reason=reason)
    rest = nonsingular_power(calculus, 0.5, "sqrtm()")
    own = [times_power_of_two(x, -problem.balance[:, None]) for x in chains(zero)]
    with np.errstate(all="ignore"):
        N = nonprimary.nilpotent_root(own, calculus.near.form.factors(zero)[1])
        N = times_power_of_two(N, problem.balance[:, None] - problem.balance)
        root = finite(rest + (N.real if calculus.real else N), "sqrtm()")
    # The root is not unique, so no neighbour can check it.
    error = relative_difference(root @ root, problem.restore(problem.A))
    if error > calculus.data_error**0.5:
        warn(f"sqrtm() is inaccurate: its square differs from A by a relative {error:.0e}")
    return root


def nonsingular_power(calculus: Calculus, p: float, name: str) -> Matrix:
    """A^p on the subspace of the nonzero eigenvalues, and 0 on the other."""
    calculus.warn_of_false_zero()
    found, real = estimate(calculus, lambda part: principal.real_power(part, p))
    found = found._replace(distance=max(found.distance, neglected(calculus) ** abs(p)))
    return calculus.checked(name, found, real)[0]


def neglected(calculus: Calculus) -> float:
    """The eigenvalue that counts as 0 relative to its scale, if it is more than rounding."""
    solution, zero = calculus.solution, calculus.zero
    if zero is None or not solution.eigenvalues[zero]:
        return 0.0
    size = abs(solution.eigenvalues[zero]) / solution.scales[zero]
    return size if size > ROUNDING * calculus.near.form.projector_norm(zero) else 0.0


def estimate(calculus: Calculus, f: Callable[[Nonsingular], Scaled]) -> tuple[Estimate, bool]:
    """A function of the nonsingular part with its errors, and whether it is real."""
    zero, logs = calculus.zero, principal_logs(calculus)

    def formula(form: Staircase, E: Matrix | float) -> Scaled:
        return f(Nonsingular.of(form, E, zero, logs))

    # The unbalanced form that `most_accurate` may turn to numbers its eigenvalues otherwise.
    found = calculus.most_accurate(formula) if zero is None else calculus.on_triangle(formula)
    z = np.delete(calculus.solution.eigenvalues, [] if zero is None else zero)
    return found, calculus.real and not ((z.real < 0) & (z.imag == 0)).any()


def principal_logs(calculus: Calculus) -> Vector:
    """The logarithms of the nonzero eigenvalues, with +π for one that counts as negative."""
    solution = calculus.solution
    z = solution.problem.unscale(solution.eigenvalues) + 0j  # which turns −0i into +0i
    numbers = [i for i in range(len(z)) if i != calculus.zero]
    turns = [z[i].real < 0 and z[i].imag < 0 and is_negative(calculus, i) for i in numbers]
    return np.log(z[numbers]) + 2j * np.pi * np.array(turns)


def is_negative(calculus: Calculus, i: int) -> bool:
    """Whether eigenvalue i lies below the negative axis only by its error."""
    if calculus.real:  # then real eigenvalues are exactly so
        return False
    solution, z = calculus.solution, calculus.solution.eigenvalues[i]
    error = calculus.data_error * solution.scales[i] * calculus.near.form.projector_norm(i)
    if calculus.data_error**0.5 * abs(z) < -z.imag <= error:
        value = solution.problem.unscale(solution.eigenvalues)[i]
        warn(f"the eigenvalue {value:.3g} is taken for a negative one, which it is within tol")
    return bool(-z.imag <= error)
