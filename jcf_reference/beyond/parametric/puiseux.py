"""How a multiple eigenvalue splits along a line of parameters: λ + c tᵉ for each of its copies.

The copies are the roots of a polynomial μᵐ + a₁(t) μᵐ⁻¹ + … + a_m(t) whose coefficients are power
series. Its Newton polygon gives the e, and the terms on each side of that give the c. This covers
the directions in which the usual first-order formula gives 0, as it does under a symmetry.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.polynomial import chebyshev

from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.core.arrays import Matrix, Vector, adjoint, norm
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.kernels import Kernels

NODES = 12
SPAN = 0.03  # of the reach of the parameters, on either side
SIGNIFICANT = 30  # times the change that noise makes in a term: a smaller term counts as 0


def leading_terms(
    chart: Chart, x: Vector, error: Vector, direction: Vector, value: complex, m: int
) -> list[tuple[Fraction, complex]]:
    """The e and c of each copy, in the units of the chart. One that is slower than t gets 1 and 0.

    To tell which terms are 0, all is done a second time, with errors in x and in A.
    """
    unit, rng = 1 / (abs(direction) / chart.reach).max(), np.random.default_rng(0)
    A, along = chart.matrix(x), unit * direction
    noise = chart.family.noise * (chart.size(A) + abs(x) @ [*map(norm, chart.derivatives(x))])

    def noisy(t: float) -> Matrix:
        change = rng.standard_normal(A.shape)
        return chart.matrix(x + error + t * along) + noise / norm(change) * change

    a, b = (
        polynomial(chart.kernels, taylor_series(f, noise, m), value, m)
        for f in (lambda t: chart.matrix(x + t * along), noisy)
    )
    a[abs(a) <= SIGNIFICANT * abs(a - b)] = a[1:, 0] = 0
    return [(e, c / unit ** float(e)) for e, c in newton_polygon(a)]


def taylor_series(f: Callable[[float], Matrix], noise: float, degree: int) -> Matrix:
    """The coefficients up to a degree, from a Chebyshev series that is cut off at the noise."""
    nodes, span = chebyshev.chebpts1(NODES), SPAN
    for _ in range(4):
        values = np.array([f(span * t) for t in nodes])
        C = np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1)), values, 1)
        count = max((k + 1 for k, each in enumerate(C) if norm(each) > 4 * noise), default=1)
        if count < NODES - 1:
            powers = [chebyshev.cheb2poly(row) for row in np.eye(count)]
            G = np.array([np.pad(row, (0, degree + 1))[: degree + 1] for row in powers])
            return np.tensordot((G / span ** np.arange(degree + 1)).T, C[:count], 1)
        span /= 10
    raise ConvergenceError("the family is not smooth at this point", "if it is noisy, raise tol")


def polynomial(kernels: Kernels, series: Matrix, value: complex, m: int) -> Matrix:
    """The array of the terms tⁱ in a_j, by Newton's identities for the powers of W − λI."""
    W = restriction(kernels, series, value, m)
    W[0] -= W[0].trace() / m * np.eye(m)
    a, traces, power = [np.eye(1, len(W))[0]], [], W
    for j in range(1, m + 1):
        traces.append(power.trace(axis1=1, axis2=2))
        power = np.array([(power[: i + 1] @ W[i::-1]).sum(axis=0) for i in range(len(W))])
        a.append(-np.sum([*map(np.convolve, a[::-1], traces)], axis=0)[: len(W)] / j)
    return np.array(a)


def restriction(kernels: Kernels, series: Matrix, value: complex, m: int) -> Matrix:
    """The series of the W in A [I; K] = [I; K] W, for the m eigenvalues nearest to a value."""
    Z, T = kernels.triangularize(*kernels.schur(series[0]))
    Z, T = kernels.reorder(Z, T, abs(T.diagonal() - value).argsort().argsort() < m)
    M = (adjoint(Z) @ series @ Z).astype(complex)
    W, K = M[:, :m, :m].copy(), np.zeros_like(M[:, m:, :m])
    for i in range(1, len(M) if K.size else 0):
        known = M[i, m:, :m] + (M[i::-1, m:, m:] @ K[: i + 1] - K[: i + 1] @ W[i::-1]).sum(axis=0)
        K[i] = kernels.sylvester(T[m:, m:], T[:m, :m], -known)
        W[i] += (M[i::-1, :m, m:] @ K[: i + 1]).sum(axis=0)
    return W


def newton_polygon(a: Matrix) -> list[tuple[Fraction, complex]]:
    """The slope of each side of the lower hull of the terms (j, i), with the roots of that side."""
    terms, j, i, m = list[tuple[Fraction, complex]](), 0, 0, len(a) - 1
    while j < m:
        slopes = (Fraction(q - i, k - j) for k, q in np.argwhere(a).tolist() if k > j)
        e = min([Fraction(1), *slopes])
        heights = ((k, i + e * (k - j)) for k in range(j, m + 1))
        side = np.array([a[k, int(q)] if q.denominator == 1 else 0 for k, q in heights])
        roots = np.roots(side if e == 1 else np.trim_zeros(side))
        terms += [(e, complex(c)) for c in roots[np.angle(roots).round(9).argsort(kind="stable")]]
        j, i = j + len(roots), int(i + e * len(roots))
    return terms
