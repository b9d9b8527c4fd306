"""The hot loops, and the interface through which the algorithms call them.

Each function in this folder is the readable twin of a Cython kernel in `jcf_fast`. A kernel
takes real or complex doubles in any memory order, stays real if its arguments are, and makes
no choice among structures. Only `structured_qr` and `scale_chains` may overwrite an argument.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from jcf_reference.core.arrays import Indices, Mask, Matrix, Partition, Vector

FILES = """blocks chains dense francis givens graph jacobian merging modular residual triangular
windows"""

Factors = tuple[Matrix, Matrix]


@dataclass(frozen=True, repr=False)
class Kernels:
    """One implementation of every hot loop. The algorithms take it as their first argument."""

    # in givens
    qr_insert_row: Callable[[Matrix, Matrix, Vector, int], Factors]
    qr_delete_row: Callable[[Matrix, Matrix, int], Factors]
    qr_append_column: Callable[[Matrix, Matrix, Vector], Factors]
    qr_append_rows: Callable[[Matrix, Matrix], Matrix]

    # in triangular
    back_substitute: Callable[[Matrix, Vector], Vector]
    solve_triangular: Callable[[Matrix, Matrix], Matrix]
    inverse_iteration: Callable[[Matrix, Vector, int, complex], tuple[float, Vector]]
    eigenvectors: Callable[[Matrix, int, bool], Matrix]

    # in jacobian
    jacobian: Callable[[Matrix, Matrix, Matrix, Matrix, Matrix, Indices], Matrix]
    structured_qr: Callable[[Matrix, Indices, Indices], Matrix]

    # in graph
    strong_components: Callable[[Matrix], Indices]
    null_supports: Callable[[Matrix, float, float], Indices]

    # in francis
    hessenberg: Callable[[Matrix, Vector], Factors]
    schur: Callable[[Matrix], Factors]

    # in blocks
    triangularize: Callable[[Matrix, Matrix], Factors]
    reorder: Callable[[Matrix, Matrix, Mask], Factors]
    sylvester: Callable[[Matrix, Matrix, Matrix], Matrix]

    # in dense
    product: Callable[[Matrix, Matrix], Matrix]
    qr: Callable[[Matrix, bool], Factors]
    pivoted_cholesky: Callable[[Matrix, float], tuple[Matrix, Indices]]

    # in merging
    spanning_tree: Callable[[Vector], Indices]
    merge_levels: Callable[[Matrix, Indices, Vector, float], Vector]

    # in chains
    least_link: Callable[[Matrix, Partition], float]
    chain_norm: Callable[[Matrix], Matrix]
    jordan_chains: Callable[[Matrix, Partition, Matrix], tuple[Matrix, Indices]]
    scale_chains: Callable[[Matrix, Indices, Indices, int], tuple[Matrix, float]]

    # in windows
    gauss_rule: Callable[[Vector, int], tuple[Vector, Vector]]
    change_basis: Callable[[Matrix, Matrix, Matrix], tuple[Matrix, Matrix, Matrix]]
    next_stair: Callable[
        [Matrix, Matrix, Matrix, int, complex], tuple[Matrix, Matrix, Matrix, Vector]
    ]
    deflate_stairs: Callable[[Matrix, float, int], tuple[Matrix, Partition]]
    split_staircase: Callable[[Matrix, Matrix, Vector, Indices], tuple[Matrix, Matrix, float]]
    sort_stairs: Callable[[Matrix, Matrix, Indices, Indices, Vector], Matrix]

    # in residual
    extended_residual: Callable[[Matrix, Matrix, Matrix], Matrix]

    # in modular
    modular_degrees: Callable[[Matrix, int], tuple[list[list[int]], bool]]

    backend: str
    """The name of the package that they belong to."""
    simple_conditions: Callable[[Matrix, int, Indices], Vector] | None = None
    """A short cut that only `jcf_fast` has: Eq. (43) for many simple eigenvalues at once."""

    @classmethod
    def collect(cls, package: str) -> "Kernels":
        """Take each kernel from the file of this package that defines it."""
        modules = [import_module(f"{package}.{file}") for file in FILES.split()]
        found = {
            name: function
            for module in modules
            for name, function in vars(module).items()
            if name in cls.__annotations__ and function.__module__ == module.__name__
        }
        return cls(**found, backend=package.partition(".")[0])


KERNELS = Kernels.collect(__name__)
