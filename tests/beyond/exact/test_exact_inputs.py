"""What `exact_jordan_form` takes, what it refuses, and that Ctrl-C stops it."""

import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from planted import planted

import jcf_fast
from jcf_fast.exact import child
from jcf_reference import Gaussian

BIG = 2**62 + 1  # no double holds it


@pytest.mark.parametrize(
    ("A", "expected"),
    [
        ([[0.1]], [Fraction(1, 10)]),
        (np.array([[0.1]], np.float32), [Fraction(1, 10)]),
        ([[1e300]], [10**300]),
        ([[Decimal("0.25")]], [Fraction(1, 4)]),
        ([[Fraction(1, 3)]], [Fraction(1, 3)]),
        (sympy.Matrix([[sympy.Rational(1, 3), 1], [0, 0.1]]), [Fraction(1, 10), Fraction(1, 3)]),
        (sympy.Matrix([[(1 + sympy.I) ** 2 / 4]]), [0.5j]),
        ([[Gaussian(Fraction(1, 2), 1)]], [0.5 + 1j]),
        ([[3 + 0j]], [3]),
        ([[BIG, 0], [0, 0.5]], [Fraction(1, 2), BIG]),
        ([[2**63 + 1, 0], [0, -1]], [-1, 2**63 + 1]),
        (np.array([[BIG, 0], [BIG, -BIG]]), [-BIG, BIG]),
        (pd.DataFrame({"a": [BIG, 0], "b": [0, 0.5]}), [Fraction(1, 2), BIG]),
        (np.eye(2, dtype=bool), [1]),
        (scipy.sparse.csr_array([[0, 2], [2, 0]]), [-2, 2]),
        ([], []),
    ],
)
def test_no_entry_is_rounded(jcf, A, expected):
    form = jcf.exact_jordan_form(A)
    assert [(z, type(z)) for z in form.eigenvalues] == [(z, type(z)) for z in expected]
    assert form.X.shape == form.J.shape == (np.shape(A)[0],) * 2


@pytest.mark.parametrize(
    ("A", "error", "cause"),
    [
        (sympy.Matrix([[1, sympy.sqrt(2)], [0, 1]]), ValueError, r"A\[0, 1\].*not rational"),
        (sympy.Matrix([[sympy.pi * sympy.I]]), ValueError, "not rational"),
        (sympy.Matrix([[sympy.Symbol("a")]]), TypeError, "not a number"),
        ([[1, "2"], [3, 4]], TypeError, r"A\[0, 1\]"),
        ([[np.nan]], ValueError, "finite"),
        ([[Decimal("inf")]], ValueError, "finite"),
        ([[1, 2]], ValueError, "square"),
        ([[1, 2], [3]], ValueError, "ragged"),
        (scipy.sparse.eye_array(5000), ValueError, "limit.*500"),
        ([[Decimal("1e999999999")]], ValueError, "100000 digits"),
        ([[2**200_000, 0], [0, 1]], ValueError, "50000 digits"),
        (
            [[Fraction(1, 10**6 + 99 * i + j) for j in range(99)] for i in range(99)],
            ValueError,
            "denominator",
        ),
    ],
    ids=range(12),
)
def test_bad_input_names_its_cause(jcf, A, error, cause):
    with pytest.raises(error, match=cause):
        jcf.exact_jordan_form(A)


def test_a_child_process_gives_the_same_answer(monkeypatch):
    A = planted({(1, 0, -2): (2,), (1, -1): (1, 1)})
    X, J = jcf_fast.exact_jordan_form(A)
    monkeypatch.setattr(child, "LONG_WORK", 0)
    np.testing.assert_equal(tuple(jcf_fast.exact_jordan_form(A)), (X, J))


def test_ctrl_c_stops_work_that_would_take_hours():
    code = (
        "import jcf_fast, numpy as np, signal;"
        "A = np.random.default_rng(0).integers(2**62, size=(500, 500)).astype(object) ** 5;"
        "signal.signal(signal.SIGALRM, signal.default_int_handler); signal.alarm(2);"
        "jcf_fast.exact_jordan_form(A)"
    )
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert process.returncode == -signal.SIGINT


def test_gaussian_numbers_mix_with_other_numbers():
    z = Gaussian(Fraction(1, 2), -3)
    assert complex((2 - z) * z / (z + 1)) == pytest.approx((1.5 + 3j) * (0.5 - 3j) / (1.5 - 3j))
    assert 1 / z * z == 1
    assert {z, Gaussian(-1, -1), Gaussian(2)} == {0.5 - 3j, -1 - 1j, 2}
    with pytest.raises(TypeError):
        z + 0.1
