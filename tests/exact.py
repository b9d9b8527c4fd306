"""Jordan structures of integer matrices, in exact arithmetic."""

import numpy as np
import sympy
from contract import transposed
from sympy.polys.matrices import DomainMatrix


def exact_structure(A):
    """The multiple eigenvalues with their blocks, from the ranks of powers of f(A).

    The roots of an irreducible factor f of the characteristic polynomial share their blocks.
    """
    n = len(A)
    M = DomainMatrix.from_list(np.asarray(A).astype(int).tolist(), sympy.ZZ)
    structure = []
    for factor, power in M.charpoly_factor_list():
        if power == 1:
            continue
        F, degree = M.eval_poly(factor), len(factor) - 1
        nullities, P = [0], F
        while nullities[-1] < power:
            nullities.append((n - P.rank()) // degree)
            P = P * F
        segre = transposed(np.diff(nullities).tolist())
        structure += [(root, segre) for root in np.roots([float(c) for c in factor])]
    return structure
