import importlib

import numpy as np
import pytest
from fixtures import command, exact, pairs  # noqa: F401 (pytest finds them here)
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", params=["jcf_reference", "jcf_fast"])
def jcf(request):
    """Each backend in turn."""
    return importlib.import_module(request.param)


@pytest.fixture(scope="session")
def kernels(jcf):
    """The kernels of each backend in turn."""
    return importlib.import_module(f"{jcf.__name__}.kernels").KERNELS


@pytest.fixture(scope="session")
def assert_close():
    """Compare two arrays in the largest entry, relative to the largest of the truth."""

    def compare(computed, truth, tolerance=1e-10):
        truth = np.array(truth, dtype=complex)
        assert np.shape(computed) == truth.shape
        assert abs(computed - truth).max() <= tolerance * abs(truth).max()

    return compare
