"""A small matrix is solved on one BLAS thread, and the user's setting comes back."""

from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from jcf_fast import threads
from jcf_fast.kernels import KERNELS
from jcf_reference.backend import Backend


def thread_counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.parametrize(("n", "expected"), [(3, {1}), (4, {2})])
def test_only_a_small_matrix_is_held_to_one_thread(monkeypatch, n, expected):
    monkeypatch.setattr(threads, "SMALL", 4)
    seen = []

    def schur(A):
        seen.append(thread_counts())
        return KERNELS.schur(A)

    backend = Backend(replace(KERNELS, schur=schur), threads.threads_for)
    with threadpool_limits(2, "blas"):
        backend.jordan_form(np.random.default_rng(0).random((n, n)))
        assert seen == [expected]
        with pytest.raises(ValueError, match="square"):
            backend.jordan_form([[1, 2]])
        assert thread_counts() == {2}
