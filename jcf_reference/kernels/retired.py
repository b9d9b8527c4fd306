"""Kernels that are gone, but are named in results that an earlier release pickled.

Such a pickle holds every kernel of its day. It opens only if each name can be looked up, and
`Kernels` then swaps the lot for today's. So list here each kernel that is removed or moved.
"""

import sys
from types import ModuleType

RETIRED = ("dense.balance",)


def retired() -> None:
    """Stands in for each of them while a pickle is read."""


def keep_names(package: str) -> None:
    """Let each retired name be found in a package of kernels, even if its file is gone too."""
    for path in RETIRED:
        file, name = f"{package}.{path}".rsplit(".", 1)
        setattr(sys.modules.setdefault(file, ModuleType(file)), name, retired)
