"""The twins of `jcf_reference.beyond.exact.kernels`, on FLINT. They load when first needed."""

from jcf_fast.exact.child import interruptibly
from jcf_reference.beyond.exact.kernels import ExactKernels

try:
    from jcf_fast.exact import steps
except ImportError as error:
    raise ImportError(
        "exact_jordan_form of jcf_fast needs python-flint: pip install python-flint."
        " jcf_reference offers the same function without it."
    ) from error

KERNELS = ExactKernels(
    steps.factors,
    steps.estimate_roots,
    steps.product,
    steps.krylov,
    steps.chain_lattices,
    steps.short_lattice,
    steps.independent_rows,
    interruptibly,
)
