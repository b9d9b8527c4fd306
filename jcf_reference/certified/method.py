"""The default method from end to end."""

import logging

import numpy as np

from jcf_reference.arrays import ROUNDING, Matrix, norm
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import joined
from jcf_reference.certified.polish import Outer, polish
from jcf_reference.certified.search import Search
from jcf_reference.certified.window import decouple, leading_window
from jcf_reference.drivers.decomposition import Decomposition, assemble
from jcf_reference.drivers.groups import link_eigenvalues
from jcf_reference.drivers.schur import Schur
from jcf_reference.kernels import Kernels

log = logging.getLogger("jcf")


def certified_decomposition(kernels: Kernels, A: Matrix, tol: float) -> Decomposition:
    size = norm(A)
    radius = (tol + ROUNDING / 4) * size
    schur = Schur(*kernels.schur(A))
    spectrum = link_eigenvalues(kernels, schur, radius)
    groups = spectrum.groups(radius)
    if not groups:
        return Decomposition(A, schur, schur.Z[:, :0], schur.T[:0, :0], ())
    selected = np.zeros(len(A), dtype=bool)
    selected[np.concatenate(groups)] = True
    schur, R = decouple(kernels, schur, selected)
    window = leading_window(kernels, schur, R, selected.nonzero()[0])
    search = Search(spectrum, radius, Budget())
    parts = search.parts(window, groups, radius)
    for attempt in range(100):
        if not parts:
            return assemble(kernels, A, schur, window.basis, ())
        fit = joined(window, [(w.basis @ f.frame.Q, f.structure) for w, f in parts])
        best = polish(kernels, A, Outer(schur, R, window), window.basis @ fit.frame.Q, fit.structure)
        log.info("polished %s: %.2g; work %d", ", ".join(map(str, best.structure)), best.distance / radius, search.budget.used)
        if best.distance <= radius:
            d = assemble(kernels, A, schur, best.U, best.structure)
            if best.distance > ROUNDING * size:
                U, T = d.completed(kernels)
                d = Decomposition(A, Schur(U, T), U, T, d.structure)
            return d
        i = max(range(len(parts)), key=lambda i: parts[i][1].distance**2 / parts[i][1].codimension)
        w, f = parts.pop(i)
        if attempt < 6:
            f = Search(spectrum, f.distance * 0.7, search.budget).explain(w, radius)
            if f.structure:
                parts.append((w, f))
