"""The Cython twins of `jcf_reference.core.kernels`, file for file.

Each kernel has two layers. A front end checks shapes, chooses real or complex arithmetic and
allocates. A loop over typed memoryviews then fills the result without the GIL.
"""

from dataclasses import replace

from jcf_fast.short_cuts.simple_conditions import simple_conditions
from jcf_reference.core.kernels import Kernels

try:
    KERNELS = replace(Kernels.collect(__name__), simple_conditions=simple_conditions)
except ImportError as error:
    raise ImportError(
        "the compiled kernels of jcf_fast are missing. Build them with `make build` in the"
        " checkout, or install the package with `pip install .`; both need a C compiler."
        " jcf_reference offers the same functions without one."
    ) from error
