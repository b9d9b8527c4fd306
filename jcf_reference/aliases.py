"""Where things stood in earlier releases, for the programs and the pickles that name them.

A pickle opens only if each class and function in it can be looked up under its old path. So
list here whatever you move or remove, if a result holds it or the docs have shown it.
"""

import sys
from collections.abc import Iterator
from pkgutil import resolve_name
from types import ModuleType
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, Vector, norm, stairs
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue

MOVED = {  # from the old path in its package to today's in `jcf_reference`
    "drivers.controls.PaperControls": "entry.controls:PaperControls",
    "drivers.decomposition.Decomposition": "decomposition.staircase:Decomposition",
    "drivers.problem.Problem": "decomposition.problem:Problem",
    "drivers.schur.Schur": "decomposition.schur:Schur",
    "drivers.solution.Solution": "decomposition.solution:Solution",
    "eigentriplets.initial.staircase_columns": "aliases:staircase_columns",
    "structure.stratification.Bundle": "results.bundle:Bundle",
    "structure.stratification.stratification": "results.bundle:stratification",
    "kernels.dense.balance": "aliases:retired_kernel",
}


def keep_old_paths(package: str, prefix: str = "") -> None:
    """Make each old path that starts with the prefix work again in this package."""
    for old, new in MOVED.items():
        if old.startswith(prefix):
            path, _, name = f"{package}.{old}".rpartition(".")
            setattr(module_at(path), name, resolve_name(f"jcf_reference.{new}"))


def module_at(path: str) -> ModuleType:
    """The module that is loaded under this path, or else an empty one that stands in for it."""
    if path not in sys.modules:
        parent, _, name = path.rpartition(".")
        sys.modules[path] = ModuleType(path)
        setattr(module_at(parent), name, sys.modules[path])
    return sys.modules[path]


def retired_kernel() -> None:
    """Stands in while a pickle is read. `Kernels` then takes today's kernels."""


class Column(NamedTuple):
    """A column u of U, the top s of its column of S, and how nearly they solve (45)."""

    u: Vector
    s: Vector
    sigma: float


def staircase_columns(
    kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator
) -> Iterator[Column]:
    """The triplet of `initial_eigentriplet`, a column at a time."""
    _, U, T = initial_eigentriplet(kernels, A, estimate, rng)
    residual = A @ U - U @ T
    for p, q in stairs(estimate.weyr):
        for i in range(p, q):
            yield Column(U[:, i], T[:p, i], norm(residual[:, i]) / np.hypot(1, norm(T[:p, i])))
