"""The heavy steps of exact arithmetic, and the interface through which the rest calls them."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from jcf_reference.exact import lattice, matrices, modular, roots, stage_one
from jcf_reference.exact.matrices import Integers
from jcf_reference.exact.polynomials import Polynomial


@dataclass(frozen=True)
class ExactKernels:
    """One implementation of each step. The functions in `KERNELS` say what they must do."""

    factors: Callable[[Integers], list[stage_one.Factor]]
    estimate_roots: Callable[[Polynomial], roots.Discs]
    product: Callable[[Integers, Integers], Integers]
    krylov: Callable[[Integers, Integers, int], Integers]
    chain_lattices: Callable[[Integers, list[stage_one.Factor]], list[dict[int, Integers]]]
    independent_rows: Callable[[Integers, int], list[int]]
    interruptibly: Callable[..., Any]


def interruptibly(A: Integers, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function that works on A, so that Ctrl-C can stop it. Plain Python always can."""
    return function(*arguments)


def load(module: str) -> ExactKernels:
    """The kernels that this module defines. A result keeps only its name, so that it pickles."""
    return importlib.import_module(module).KERNELS


KERNELS = ExactKernels(
    stage_one.factors,
    roots.estimate_roots,
    matrices.product,
    matrices.krylov,
    lattice.chain_lattices,
    modular.independent_rows,
    interruptibly,
)
