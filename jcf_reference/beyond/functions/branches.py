"""Roots and the logarithm of the user's matrix: whether they exist, and which branch they take.

`principal` computes the principal ones, and the `Calculus` checks their accuracy. A nilpotent
matrix has only roots that are no polynomial in it, and those come from its chains.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.functions import principal
from jcf_reference.beyond.functions.calculus import Calculus, Evaluation, relative_difference
from jcf_reference.beyond.functions.cut import principal_logs, quarter_turn, warn_of_the_cut
from jcf_reference.beyond.functions.principal import Nonsingular
from jcf_reference.core.arrays import ROUNDING, Matrix, Partition, finite, ldexp
from jcf_reference.core.diagnostics.record import Diagnostic, warn
from jcf_reference.core.scaled import Scaled

Chains: TypeAlias = Callable[[int], Sequence[Matrix]]
"""The Jordan chains of the user's matrix at an eigenvalue, longest first."""


def logarithm(calculus: Calculus, chains: Chains, *, real: bool) -> Matrix:
    """The principal logarithm, or a `real` one."""
    if calculus.zero is not None:
        raise calculus.impossible("logarithm")
    turn = quarter_turn(calculus, chains, "logarithm") if real else None
    found, is_real = evaluate(calculus, principal.logarithm, turn)
    if not found.results[0].any() and not found.distance:  # log I = 0 has no relative error
        found = found._replace(rounding=0)
    return calculus.checked("logm()", found, is_real)[0]


def fractional_power(calculus: Calculus, p: float) -> Matrix:
    """The principal power. A block of size m at 0 needs m − 1 derivatives of z^p there."""
    zero = calculus.zero
    if zero is not None and p < calculus.solution.segre[zero][0] - 1:
        rootless = unpaired(calculus.solution.segre[zero])
        advice = "sqrtm for a non-primary root" if p == 0.5 and not rootless else ""
        raise calculus.impossible(f"primary power {p:g}", advice)
    return nonsingular_power(calculus, p, f"power({p:g})")


def square_root(calculus: Calculus, chains: Chains, *, real: bool) -> Matrix:
    """The principal or a `real` root. A defective eigenvalue 0 gets its own from its `chains`."""
    zero, problem = calculus.zero, calculus.solution.problem
    turn = quarter_turn(calculus, chains, "square root") if real else None
    if zero is None or calculus.solution.segre[zero][0] == 1:
        return nonsingular_power(calculus, 0.5, "sqrtm()", turn)
    if sizes := unpaired(calculus.solution.segre[zero]):
        partner = f"one of size {sizes[1]}" if sizes[1] else "none"
        reason = (
            ". Blocks at 0 must pair off with sizes that differ by at most 1,"
            f" but that of size {sizes[0]} is left with {partner}"
        )
        raise calculus.impossible("square root", reason=reason)
    rest = nonsingular_power(calculus, 0.5, "sqrtm()", turn)
    own = [ldexp(x, -problem.balance[:, None]) for x in chains(zero)]
    with np.errstate(all="ignore"):
        N = nilpotent_root(own, calculus.near.form.factors(zero)[1])
        N = ldexp(N, problem.balance[:, None] - problem.balance)
        root = finite(rest + (N.real if calculus.real else N), "sqrtm()")
    # The root is not unique, so no neighbour can check it.
    error = relative_difference(root @ root, problem.restore(problem.A))
    if error > calculus.data_error**0.5:
        warn(Diagnostic("inaccurate_square_root", details={"error": error}))
    return root


def nonsingular_power(
    calculus: Calculus, p: float, name: str, turn: Matrix | None = None
) -> Matrix:
    """A^p on the subspace of the nonzero eigenvalues, and 0 on the other."""
    calculus.warn_of_false_zero()
    found, real = evaluate(calculus, lambda part: principal.real_power(part, p), turn)
    found = found._replace(distance=max(found.distance, neglected(calculus) ** abs(p)))
    return calculus.checked(name, found, real)[0]


def neglected(calculus: Calculus) -> float:
    """The eigenvalue that counts as 0 relative to its scale, if it is more than rounding."""
    solution, zero = calculus.solution, calculus.zero
    if zero is None or not solution.eigenvalues[zero]:
        return 0.0
    size = abs(solution.eigenvalues[zero]) / solution.scales[zero]
    return size if size > ROUNDING * calculus.near.form.isolated(zero).projector_norm else 0.0


def evaluate(
    calculus: Calculus, f: Callable[[Nonsingular], Scaled], turn: Matrix | None
) -> tuple[Evaluation, bool]:
    """A function of the nonsingular part with its errors, and whether it is real.

    Given a `quarter_turn`, that takes the place of i, which makes the result real.
    """
    zero, logs = calculus.zero, principal_logs(calculus)

    def formula(form: Subspaces, E: Matrix | float) -> Scaled:
        return f(Nonsingular.of(form, E, zero, logs))

    # The unbalanced form that `most_accurate` may turn to numbers its eigenvalues otherwise.
    found = calculus.most_accurate(formula) if zero is None else calculus.on_triangle(formula)
    if turn is None:
        warn_of_the_cut(calculus)
        z = np.delete(calculus.solution.eigenvalues, [] if zero is None else zero)
        return found, calculus.real and not ((z.real < 0) & (z.imag == 0)).any()
    (F,) = found.results
    turned = F.real + turn @ F.imag
    error = relative_difference(turned, F.real + F.imag @ turn)  # they must commute
    return Evaluation([turned], max(found.rounding, error), found.distance), True


def unpaired(segre: Partition) -> tuple[int, int] | None:
    """The first two block sizes that forbid a root, if any. A missing block has size 0.

    Squaring splits a chain into its odd and its even members. So a root exists just if the blocks
    pair off, from the largest down, with sizes that differ by at most 1.
    """
    pairs = zip_longest(segre[::2], segre[1::2], fillvalue=0)
    return next(((a, b) for a, b in pairs if a - b > 1), None)


def interleaved(chains: Sequence[Matrix]) -> Iterator[Matrix]:
    """The Jordan chains of a root, from those of its square, which come longest first."""
    for odd, even in zip_longest(chains[::2], chains[1::2], fillvalue=chains[0][:, :0]):
        if odd.shape[1] == 1:  # 0 is a root here, and any link would ignore the scale of A
            yield from (x for x in (odd, even) if x.size)
            continue
        X = np.empty((len(odd), odd.shape[1] + even.shape[1]), odd.dtype)
        X[:, ::2], X[:, 1::2] = odd, even
        # Any multiple of `even` will do, so make the largest link least.
        links = -np.diff(np.log(abs(X).max(axis=0)))
        X[:, 1::2] *= np.exp((links[::2].max() - links[1::2].max()) / 2)
        yield X


def nilpotent_root(chains: Sequence[Matrix], left: Matrix) -> Matrix:
    """The root on the span of these chains, and 0 on the null space of the rows `left`."""
    longer = list(interleaved(chains))
    X = np.hstack(longer)
    images = np.hstack([np.pad(x[:, :-1], [(0, 0), (1, 0)]) for x in longer])
    lengths = abs(X).max(axis=0)
    return images / lengths @ np.linalg.solve(left @ (X / lengths), left)
