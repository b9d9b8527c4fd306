"""Functions of A = M / denominator that are polynomials in it, and so need no eigenvector.

A polynomial in M depends only on its remainders by the factors qᵏ of the minimal polynomial m.
Each function says what those must be, and `patched` finds the polynomial that has them.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from jcf_reference.beyond.exact.algebraic import Algebraic
from jcf_reference.beyond.exact.gaussian import Gaussian, over_common_denominator, ratios
from jcf_reference.beyond.exact.kernels import ExactKernels
from jcf_reference.beyond.exact.matrices import identity
from jcf_reference.beyond.exact.modes import ExactExpansion, remainder_of_power
from jcf_reference.beyond.exact.polynomials import derivative, divide, evaluate, product_of
from jcf_reference.beyond.exact.precise import Evaluator
from jcf_reference.beyond.exact.spectrum import Root, Spectrum, rounding_of
from jcf_reference.beyond.functions.limits import lasting_term
from jcf_reference.core.arrays import Matrix, finite


def power(kernels: ExactKernels, spectrum: Spectrum, k: int) -> Matrix:
    """A^k."""
    return at_matrix(kernels, spectrum, *remainder_of_power(spectrum, k))


def limit(kernels: ExactKernels, spectrum: Spectrum, backwards: bool) -> Matrix:
    """The limit of A^k: the projector of the eigenvalue 1, or 0, if all else decays."""
    roots = spectrum.eigenvalues
    i = lasting_term(
        ((z.value, segre[0] - 1) for z, segre in zip(roots, spectrum.segre, strict=True)),
        lambda i, distance: distance <= rounding_of(roots[i].value),
        f"power({'-' * backwards}inf)",
        discrete=True,
        backwards=backwards,
    )
    zero = 0 * identity(spectrum.M.order)
    return zero if i is None else next(components(kernels, spectrum, roots[i]))


def components(kernels: ExactKernels, spectrum: Spectrum, z: Root) -> Iterator[Matrix]:
    """(A − λI)^j P / j! for each j below the index: rounded, unless λ is rational."""
    if not isinstance(z.value, int | Fraction):
        yield from rounded_components(spectrum, z)
        return
    root, index = int(z.value * spectrum.denominator), spectrum.groups[z.group].factor.segre[0]
    x = Algebraic.of([0, 1], product_of([((1, -root), index)]))
    for j in range(index):
        p = patched(spectrum, (x - root) ** j).coefficients
        yield at_matrix(kernels, spectrum, p, spectrum.denominator**j * math.factorial(j))


def rounded_components(spectrum: Spectrum, z: Root) -> Iterator[Matrix]:
    """They are the coefficients of t^j e^(λt) in e^(tA)."""
    one, (factor, discs) = identity(spectrum.M.order), spectrum.groups[z.group]
    terms = list(ExactExpansion(spectrum, one, one, 1, False).terms_at(discs, factor.segre[0]))
    evaluator = Evaluator(terms, spectrum.denominator, one.shape)
    for term in terms:
        Z = finite(evaluator.coefficient(term, z.root), "a component")
        yield Z if spectrum.M.shift or z.value.imag else Z.real


def nilpotent_part(kernels: ExactKernels, spectrum: Spectrum) -> Matrix:
    """N = A − S. Modulo qᵏ, S is the root of q that Newton's method reaches from x."""
    p = Algebraic((0,), spectrum.minimal)
    for factor, discs in spectrum.groups:
        q, index = discs.polynomial, factor.segre[0]
        if index > 1:
            x = s = Algebraic.of([0, 1], product_of([(q, index)]))
            while residual := evaluate(q, s):  # each step doubles the power of q that divides it
                s = s - residual * evaluate(derivative(q), s).inverse()
            p += patched(spectrum, x - s)
    return at_matrix(kernels, spectrum, p.coefficients, spectrum.denominator)


def drazin_inverse(kernels: ExactKernels, spectrum: Spectrum) -> Matrix:
    """1 / x at each nonzero eigenvalue, and 0 at the eigenvalue 0."""
    x = Algebraic.of([0, 1], tuple(np.trim_zeros(list(spectrum.minimal), "b")))
    p = patched(spectrum, x.inverse()) * spectrum.denominator
    return at_matrix(kernels, spectrum, p.coefficients, 1)


def patched(spectrum: Spectrum, f: Algebraic) -> Algebraic:
    """The polynomial that is f modulo its own factor of m, and 0 modulo the rest of m."""
    rest = divide(spectrum.minimal, f.q)[::-1]
    share = f * Algebraic.of(list(rest), f.q).inverse()
    return Algebraic(rest, spectrum.minimal) * Algebraic(share.coefficients, spectrum.minimal)


def at_matrix(kernels: ExactKernels, spectrum: Spectrum, p: Sequence[Any], divisor: int) -> Matrix:
    """p(M) / divisor by Horner's rule in integers, from coefficients with the lowest first."""
    p, common = over_common_denominator(np.trim_zeros(list(p), "b"))
    n, M = spectrum.M.order, spectrum.M.matrix
    value = np.zeros((len(M), n), object)  # the real part, above the imaginary one if there is one
    for c in reversed(p):
        value = kernels.product(M, value)
        value[:n] += c.real * identity(n)
        if c.imag:
            value[n:] += c.imag * identity(n)
    value = value[:n] + value[n:] * Gaussian(0, 1) if spectrum.M.shift else value
    return ratios(value, common * divisor)
