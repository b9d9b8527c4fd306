"""The numerical functions warn when exact data has other blocks than they found."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import IRREDUCIBLE, LINEAR, planted

from jcf_reference import JordanWarning, gallery
from jcf_reference.core.diagnostics.modular_check import as_integers
from jcf_reference.core.kernels.modular import prime

M = 10**8
PROJECTOR = np.array([[M, 1 - M], [M, 1 - M]])  # eigenvalues 0 and 1, but nearly nilpotent


@pytest.mark.parametrize(
    "A",
    [
        PROJECTOR,
        PROJECTOR / 1000,
        PROJECTOR * (1 + 2j),
        PROJECTOR.astype(object) * Fraction(1, 3),
        [[10**30, 0], [0, 10**30 + 1]],
        np.array([[2**60, 0], [0, 2**60 + 1]]),
        np.diag(abs(np.arange(-10, 11))) + np.eye(21, k=1) + np.eye(21, k=-1),  # Wilkinson's
    ],
)
@pytest.mark.parametrize("name", ["jordan_form", "jordan_structure", "staircase_form"])
def test_a_more_degenerate_answer_names_the_exact_form(jcf, name, A):
    with pytest.warns(JordanWarning) as caught:
        found = getattr(jcf, name)(A)
    assert caught[-1].message.diagnostic == found.diagnostics[-1]
    assert found.diagnostics[-1].kind == "exact_blocks_differ"
    assert found.diagnostics[-1].remedy == {"function": "exact_jordan_form"}
    assert found.codimension > jcf.exact_jordan_form(A).codimension


@pytest.mark.parametrize(
    ("A", "tol"),
    [
        (gallery.example5(), None),
        (gallery.example5() / 10, None),
        (gallery.example5() / 3, None),
        (gallery.example5() * (1 + 1j), None),
        ([[0, prime(0)], [0, 0]], None),
        ([[1 / 3 + 0.1, 0.1], [-0.1, 1 / 3 - 0.1]], None),
        (PROJECTOR, 1e-10),
    ],
)
def test_no_warning_if_they_agree_or_the_data_is_inexact(jcf, A, tol):
    assert jcf.jordan_structure(A, tol).codimension > 0


def test_only_integers_and_short_decimals_look_exact():
    assert as_integers(np.array([[0.25, -1.1]])).tolist() == [[25 * 10**9, -11 * 10**10]]
    for entry in 0.1 + 0.2, 0.333333333333333, 1e-17, 2.0**60:
        assert as_integers(np.array([[entry, 1]])) is None


@settings(max_examples=30)
@given(
    st.dictionaries(
        st.sampled_from(LINEAR + IRREDUCIBLE[:5]),
        st.lists(st.integers(1, 3), min_size=1, max_size=3),
        min_size=1,
        max_size=3,
    )
)
def test_the_modular_degrees_are_those_of_the_planted_blocks(kernels, structure):
    structure = {q: sorted(segre, reverse=True) for q, segre in structure.items()}
    A = (planted(structure) % prime(0)).astype(np.int64) - prime(0)
    expected = []
    for i in range(max(map(len, structure.values()))):
        sizes = [segre[i] for q, segre in structure.items() if segre[i:] for _ in q[1:]]
        expected.append([sum(max(size - j, 0) for size in sizes) for j in range(max(sizes))])
    assert kernels.modular_degrees(A, prime(0)) == (expected, (1, 0) in structure)
