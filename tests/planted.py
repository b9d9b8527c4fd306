"""Integer matrices whose exact Jordan form is known."""

import numpy as np
import sympy
from hypothesis import strategies as st

x = sympy.Symbol("x")
LINEAR = [(1, 0), (1, -1), (1, 2), (1, -7)]
IRREDUCIBLE = [
    (1, 0, 1),
    (1, 0, -2),
    (1, -1, -1),
    (1, 2, 5),
    (1, 0, 0, -2),
    (1, 0, -3, 1),
    (1, 0, 0, 0, 1),
    (1, 0, -10, 0, 1),
    (1, 0, 0, 0, -1, -1),
]


def companion(coefficients):
    C = np.eye(len(coefficients) - 1, k=-1, dtype=object)
    C[0] = [-int(c) for c in coefficients[1:]]
    return C


def direct_sum(blocks):
    n = sum(map(len, blocks))
    A, p = np.zeros((n, n), object), 0
    for block in blocks:
        A[p : p + len(block), p : p + len(block)] = block
        p += len(block)
    return A


def disguised(A, seed, multiples=(-1, 1)):
    """A under integer similarities."""
    rng, A = np.random.default_rng(seed), np.array(A, object)
    for _ in range(3 * len(A) * (len(A) > 1)):
        (i, j), c = rng.choice(len(A), 2, replace=False), multiples[rng.integers(len(multiples))]
        A[i] += A[j] * c
        A[:, j] -= A[:, i] * c
    return A


def planted(structure, seed=0):
    """For each irreducible polynomial and block size k, the companion matrix of its k-th power."""
    powers = [sympy.Poly(q, x) ** k for q, segre in structure.items() for k in segre]
    return disguised(direct_sum([companion(p.all_coeffs()) for p in powers]), seed)


def structures(polynomials, most):
    """A Hypothesis strategy for the argument of `planted`."""
    segre = st.lists(st.integers(1, most), min_size=1, max_size=most)
    sizes = segre.map(lambda sizes: tuple(sorted(sizes, reverse=True)))
    return st.dictionaries(st.sampled_from(polynomials), sizes, min_size=1, max_size=3)


def in_sympy(M):
    """An array of exact numbers."""
    entries = [sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag) for z in M.flat]
    return sympy.Matrix(*M.shape, entries)
