"""The limits of A^k and e^(tA), and of their modes."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from jcf_reference.beyond.functions.calculus import Calculus
from jcf_reference.core.arrays import Matrix, is_real, plain


def matrix_limit(calculus: Calculus, *, discrete: bool, backwards: bool) -> Matrix:
    """The projector of the eigenvalue that stands still, or 0, if all else decays."""
    solution, errors = calculus.solution, calculus.errors
    z = errors.snapped(errors.values).tolist()
    terms = [(value, segre[0] - 1) for value, segre in zip(z, solution.segre, strict=True)]
    name = f"{'power' if discrete else 'expm'}({'-' * backwards}inf)"
    i = lasting_term(terms, errors.is_within, name, discrete=discrete, backwards=backwards)
    if i is None:
        return np.zeros(solution.problem.A.shape, float if is_real(solution.problem.A) else complex)
    return calculus.components(i, name)[0]


def lasting_term(
    terms: Iterable[tuple[Any, int]],
    is_within: Callable[[int, float], bool],
    name: str,
    *,
    discrete: bool,
    backwards: bool = False,
) -> int | None:
    """Of terms with these eigenvalues and degrees, the constant one, if all the others decay.

    `is_within` says whether the error of a term's eigenvalue can move it by a distance.
    """
    lasting, obstacles = None, []
    for i, (z, degree) in enumerate(terms):
        decay = (1 - abs(z) if discrete else -z.real) * (-1 if backwards else 1)
        if z == int(discrete) and not degree:
            lasting = i
        elif is_within(i, decay):
            obstacles.append((decay, -degree, i, z))
    if not obstacles:
        return lasting
    decay, degree, i, z = min(obstacles)
    if decay < 0 and not is_within(i, -decay):
        reason = "makes a term grow"
    elif degree:
        reason = "is defective, and so makes a term grow"
    else:
        reason = "makes a term that oscillates, or may do so within its error"
    raise ValueError(f"{name} has no limit: the eigenvalue {plain(complex(z)):.6g} {reason}")
