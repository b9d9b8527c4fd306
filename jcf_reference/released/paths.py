"""The modules of earlier releases, for the programs and the pickles that name them."""

import sys
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from jcf_reference.core.arrays import Matrix, Vector, norm, stairs
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.kernels import KERNELS, Kernels
from jcf_reference.paper.eigentriplets.initial import initial_eigentriplet
from jcf_reference.released.migration import RECORDS, TUPLES, OldRecord, OldTuple

MOVED = {  # the modules that the examples of earlier manuals import, and where they are today
    **{name: f"paper.{name}" for name in ("eigentriplets.eigtrip", "eigentriplets.initial")},
    **{name: f"paper.{name}" for name in ("eigentriplets.refine", "eigentriplets.system")},
    **{name: f"paper.{name}" for name in ("minimal.krylov", "minimal.polynomials", "newton")},
    "structure.characteristics": "core.characteristics",
    "kernels": "core.kernels",
}
PICKLED = {  # the modules that old pickles name, by folder
    "": "errors sweep",
    "balanced.": "blocks functions links solution",
    "decomposition.": "problem schur solution staircase",
    "drivers.": "controls decomposition problem schur solution",
    "entry.": "controls",
    "exact.": "basis complex gaussian modes precise roots spectrum stage_one",
    "functions.": "calculus perturbed response spectral terms",
    "kernels.": "blocks chains dense francis givens jacobian links triangular windows",
    "results.": "bundle eigentriplet exact exact_formula forms modes ranks roots rounded_formula"
    " structure",
    "structure.": "stratification",
}


def keep_old_modules() -> None:
    """Put a module at each old path."""
    for old, new in MOVED.items():
        today = vars(import_module(f"jcf_reference.{new}"))
        vars(module_at(f"jcf_reference.{old}")).update({n: today[n] for n in today if n[0] != "_"})
    vars(module_at("jcf_reference.eigentriplets.initial"))["staircase_columns"] = staircase_columns
    for folder, names in PICKLED.items():
        for path in (f"jcf_reference.{folder}{name}" for name in names.split()):
            vars(module_at(path))["__getattr__"] = partial(stand_in, path)


def stand_in(module: str, name: str) -> Any:
    """A public name or a kernel as it is today, and an empty class for a private record."""
    if name in (package := sys.modules["jcf_reference"]).__all__:
        return getattr(package, name)
    if name in Kernels.__annotations__ or name in ("balance", "link_heights"):  # those two are gone
        return getattr(KERNELS, name, None)
    if name in TUPLES or name in RECORDS.split():
        return type(name, (OldTuple if name in TUPLES else OldRecord,), {})
    raise AttributeError(f"{module} is only kept for old pickles, and has no {name}")


def module_at(path: str) -> ModuleType:
    """The module that is loaded under this path, or else an empty one that stands in for it."""
    if path not in sys.modules:
        parent, _, name = path.rpartition(".")
        sys.modules[path] = module_from_spec(ModuleSpec(path, None))
        setattr(module_at(parent), name, sys.modules[path])
    return sys.modules[path]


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
