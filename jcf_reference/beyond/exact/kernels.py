"""The heavy steps of exact arithmetic, and the interface through which the rest calls them."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from jcf_reference.beyond.exact import lattice, matrices, roots, stage_one
from jcf_reference.beyond.exact.matrices import Integers
from jcf_reference.beyond.exact.polynomials import Polynomial


@dataclass(frozen=True)
class ExactKernels:
    """One implementation of each step. The functions in `KERNELS` say what they must do."""

    factors: Callable[[Integers], list[stage_one.Factor]]
    estimate_roots: Callable[[Polynomial], roots.Discs]
    product: Callable[[Integers, Integers], Integers]
    krylov: Callable[[Integers, Integers, int], Integers]
    chain_lattices: Callable[[Integers, list[stage_one.Factor]], list[dict[int, Integers]]]
    short_lattice: Callable[[Integers], Integers]
    independent_rows: Callable[[Integers, int], list[int]]
    interruptibly: Callable[..., Any]


def interruptibly(A: Integers, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function that works on A, so that Ctrl-C can stop it. Plain Python always can."""
    return function(*arguments)


def load(backend: str) -> ExactKernels:
    """The kernels of a backend. A result keeps only its name, and FLINT loads when it is needed."""
    return KERNELS if backend == "jcf_reference" else import_module(f"{backend}.exact").KERNELS


KERNELS = ExactKernels(
    stage_one.factors,
    roots.estimate_roots,
    matrices.product,
    matrices.krylov,
    lattice.chain_lattices,
    lattice.short_lattice,
    matrices.independent_rows,
    interruptibly,
)
