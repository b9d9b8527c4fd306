"""The Cython twins of `jcf_reference.core.kernels`, file for file.

Each kernel has two layers. A front end checks shapes, chooses real or complex arithmetic and
allocates. A loop over typed memoryviews then fills the result without the GIL.
"""

from dataclasses import replace
from pathlib import Path

from jcf_fast.short_cuts.simple_conditions import simple_conditions
from jcf_reference.core.kernels import Kernels

try:
    KERNELS = replace(Kernels.collect(__name__), simple_conditions=simple_conditions)
except ImportError as error:
    folder = Path(__file__).parent
    if any(file.suffix in (".so", ".pyd") for file in folder.iterdir()):
        raise ImportError(
            f"the compiled kernels of jcf_fast do not load ({error}). Build them again: in the"
            " checkout, run `make clean`, then `make build` or `pip install .`"
        ) from error
    raise ModuleNotFoundError(
        f"jcf_fast has no compiled kernels in {folder}. They need a C compiler: with one, run"
        " `pip install .` or `make build` in the checkout. jcf_reference offers the same"
        " functions without one.",
        name=__name__,  # by which the command tells missing kernels from broken ones
    ) from None
