"""The Jordan chains of the eigenvalues that several diagonal blocks share."""

from functools import partial

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, Indices, Matrix, finite, is_real
from jcf_reference.balanced.blocks import BlockForm
from jcf_reference.balanced.decouple import decouple
from jcf_reference.balanced.links import Chains, link
from jcf_reference.balanced.noise import perturbed, spreads, subspace_tilts, with_errors

COPIES = 4  # one may leave a cancelled entry as it is, once in 100 times; N may hold a million


def shared_chains(form: BlockForm, tol: float) -> dict[int, Chains]:
    """For the label of each shared eigenvalue, the chains of its part of the D of `decouple`."""
    real = is_real(form.problem.A)
    columns = np.flatnonzero((form.sharers > 1) & ~(real & (form.values.imag < 0)))
    if not len(columns):
        return {}
    kernels, labels, rng = form.problem.kernels, form.labels, np.random.default_rng(0)
    rounded = partial(with_errors, level=DOUBLE_TOL, rng=rng)  # far above the true rounding
    with np.errstate(all="ignore"):
        Y, D = decouple(kernels, form.T, labels, columns)
        copies, spread = [D], spreads(form, tol, subspace_tilts(form, tol))
        for _ in range(COPIES):
            T = perturbed(form, tol, spread, rng)
            copies.append(decouple(kernels, T, labels, columns, rounded)[1])
        found = {}
        for label in np.unique(labels[columns]).tolist():
            own = np.flatnonzero(labels[columns] == label)
            N = finite(np.triu([D[np.ix_(own, own)] for D in copies], 1), "a link of a chain")
            chains = link(N.real if real and not D[own[0], own[0]].imag else N, rng)
            if len(chains.segre) > 1 and may_underflow(form.T, Y, columns[own[0]], own):
                chains = chains._replace(sure=False)
            found[label] = chains
    return found | mirrored(form, found) if real else found


def may_underflow(T: Matrix, Y: Matrix, first: int, own: Indices) -> bool:
    """Whether these columns of Y get so small, from their first row on, that a link may be lost."""
    rows = abs(Y[first:, own])
    least = rows.min(where=rows > 0, initial=1)
    if least > np.finfo(float).tiny ** 0.5:
        return False
    entries = abs(T[T != 0])
    return bool(least * entries.min() / entries.max() < np.finfo(float).tiny)


def mirrored(form: BlockForm, found: dict[int, Chains]) -> dict[int, Chains]:
    """For real A, the blocks of each conjugate. Its chains will be mirrored in X."""
    values = np.unique(form.values)
    return {int(values.searchsorted(values[i].conjugate())): chains for i, chains in found.items()}
