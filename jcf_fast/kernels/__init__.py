"""The Cython twins of `jcf_reference.kernels`, file for file.

Each kernel has two layers. A front end checks shapes, chooses real or complex arithmetic and
allocates. A loop over typed memoryviews then fills the result without the GIL.
"""

from jcf_reference.kernels import Kernels

try:
    from jcf_fast.kernels import (
        blocks,
        chains,
        dense,
        francis,
        givens,
        graph,
        jacobian,
        links,
        modular,
        triangular,
        windows,
    )
except ImportError as error:
    raise ImportError(
        "the compiled kernels of jcf_fast are missing. Build them with `make build` in the"
        " checkout, or install the package with `pip install .`; both need a C compiler."
        " jcf_reference offers the same functions without one."
    ) from error

KERNELS = Kernels.collect(
    blocks, chains, dense, francis, givens, graph, jacobian, links, modular, triangular, windows
)
