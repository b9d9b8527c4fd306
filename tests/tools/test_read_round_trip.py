"""Whatever is written comes back, and damage never passes for a matrix."""

import io
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from jcf_tools import MatrixFileError, MatrixFileWarning, read_matrix
from jcf_tools.files.reader import read_file
from jcf_tools.files.rows import Layout

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)

REALS = st.floats(allow_nan=False, allow_infinity=False)
ENTRIES = {
    int: st.integers(-999, 999) | st.integers(0, 3),
    float: REALS | st.integers(-9999, 9999).map(lambda k: k / 1000),
    complex: st.builds(complex, REALS, REALS),
}
NAMES = st.from_regex(r"[a-zé][a-z]{0,5}( [A-Z0-9])?", fullmatch=True).filter(
    lambda name: name not in {"all", "sum", "sums", "total", "totals"}
)
BY_CHANCE = ".*(count up|taken for entries|took it for a decimal mark)"  # and the matrix stays


@st.composite
def matrices(draw, kinds=(int, float, complex), smallest=1):
    kind, n = draw(st.sampled_from(kinds)), draw(st.integers(smallest, 6))
    return draw(arrays(kind, (n, n), elements=ENTRIES[kind]))


def read(text, encoding="utf-8"):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", BY_CHANCE, MatrixFileWarning)
        return read_matrix(io.BytesIO(text.encode(encoding)))


def cells(A):
    return [[repr(x).strip("()") for x in row] for row in A.tolist()]


def joined(rows, delimiter, line_end="\n"):
    return line_end.join(delimiter.join(row) for row in rows)


@seeded
@given(
    matrices(),
    st.sampled_from([",", ", ", ";", "\t", " ", "   ", " | "]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "My matrix\n", "Results of run 7, März\n\n", "# 3 3\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["ee", "eE", "eD", "ji"]),
)
def test_delimited(A, delimiter, line_end, title, encoding, letters):
    title = title if len(A) > 1 else ""
    text = title + joined(cells(A), delimiter, line_end).replace(*letters)
    assert_array_equal(read(text, encoding), A)


@seeded
@given(matrices(smallest=2))
def test_decimal_commas(A):
    assert_array_equal(read(joined(cells(A), ";").replace(".", ",").replace("-", "−")), A)


@seeded
@given(matrices(smallest=2), st.data(), st.sampled_from([",", "\t", ";", " "]), st.booleans())
def test_pandas(A, data, delimiter, named):
    names = st.lists(NAMES, min_size=len(A), max_size=len(A), unique=True)
    labels = data.draw(names) if named else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "took the first row and column", MatrixFileWarning)
        assert_array_equal(read(pd.DataFrame(A, labels, labels).to_csv(sep=delimiter)), A)


@pytest.mark.parametrize("n", [2, 9, 10, 11, 26])
@pytest.mark.parametrize("named", [False, True])
def test_pandas_display_that_wraps(n, named):
    A = np.random.default_rng(n).integers(-9999, 9999, (n, n)) / 8
    labels = list("abcdefghijklmnopqrstuvwxyz"[:n]) if named else None
    assert_array_equal(read(pd.DataFrame(A, labels, labels).to_string(line_width=60)), A)


@seeded
@given(matrices(), st.sampled_from([str, repr]), st.integers(20, 120))
def test_numpy_display(A, show, width):
    with np.printoptions(floatmode="unique", linewidth=width):
        assert_array_equal(read(show(A)), A)


@seeded
@given(matrices(), st.sampled_from([" ", ",", "\t"]))
def test_savetxt(A, delimiter):
    stream = io.StringIO()
    np.savetxt(stream, A, delimiter=delimiter, header="A")
    assert_array_equal(read(stream.getvalue()), A)


@seeded
@given(matrices(), st.sampled_from([" ", ", "]), st.sampled_from(["; ", "\n", ";\n"]))
def test_matlab_brackets(A, delimiter, row_end):
    assert_array_equal(read(f"A = [{joined(cells(A), delimiter, row_end)}];"), A)


@seeded
@given(matrices())
def test_wolfram_braces(A):
    rows = joined(cells(A), ", ", "}, {").replace("e", "*^").replace("j", " I")
    assert_array_equal(read("{{" + rows + "}}"), A)


@seeded
@given(matrices([int]), st.sampled_from([str, repr, sympy.latex, sympy.mathematica_code]))
def test_sympy_fractions(A, show):
    assert_array_equal(read(show(sympy.Matrix(A) / 7)), A / 7)


@seeded
@given(matrices([int]), st.integers(1, 4), st.integers(-9, 9))
def test_matlab_display(A, width, exponent):
    text = f"A =\n\n   1.0e{exponent:+03d} *\n\n"
    for start in range(0, len(A), width):
        block = A[:, start : start + width]
        text += f"  Columns {start + 1} through {start + block.shape[1]}\n\n"
        text += joined([[f"{x:12.4f}" for x in row] for row in block], "") + "\n\n"
    assert_array_equal(read(text), [[float(f"{x}e{exponent}") for x in row] for row in A])


@settings(seeded, max_examples=300)
@given(
    matrices([int, float], smallest=3),
    st.data(),
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from([[], [""], ["x"], ["NaN"], ["1.2.3"], ["?"], ["7", "7"]]),
)
def test_a_damaged_entry_is_refused_or_reported(A, data, delimiter, damage):
    rows = cells(A)
    i, j = (data.draw(st.integers(0, len(A) - 1)) for _ in "ij")
    rows[i][j : j + 1] = damage
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises((MatrixFileError, MatrixFileWarning)):
            read_matrix(io.StringIO(joined(rows, delimiter)))


def listed(rows, brackets="[]", between=", "):
    return between.join(brackets[0] + ", ".join(row) + brackets[1] for row in rows)


def flat(rows):
    return joined(rows, ", ", ",\n  ")


def columns(rows):
    return list(zip(*rows, strict=True))


def as_latex(x):
    sign, x = "-" * (x < 0), abs(x)
    return sign + (str(x) if x.denominator == 1 else f"\\frac{{{x.numerator}}}{{{x.denominator}}}")


# For each syntax: how it writes a fraction, a factor before the matrix, and the matrix.
SYNTAXES = {
    "table": (str, "{} *\n", lambda rows: joined(rows, ",")),
    "display": (str, "A =\n\n  {} *\n\n", lambda rows: joined(rows, "   ")),
    "MATLAB": (str, "A = {} * ", lambda rows: f"[{joined(rows, ' ', '; ')}];"),
    "NumPy": (str, "A = ({}) * ", lambda rows: f"np.array([{listed(rows)}])"),
    "SymPy": (
        lambda x: f"Rational({x.numerator}, {x.denominator})",
        "{}*",
        lambda rows: f"Matrix({len(rows)}, {len(rows)}, [{flat(rows)}])",
    ),
    "Julia": (
        lambda x: f"{x.numerator}//{x.denominator}",
        "{} .* ",
        lambda rows: f"Rational{{Int64}}[{joined(rows, ' ')}]",
    ),
    "R": (str, "A <- {} * ", lambda rows: f"matrix(c({flat(columns(rows))}), nrow = {len(rows)})"),
    "rbind": (str, "{} * ", lambda rows: f"rbind({listed(rows, ['c(', ')'])})"),
    "Maple": (str, "A := {} * ", lambda rows: f"<{listed(columns(rows), '<>', ' | ')}>:"),
    "Wolfram": (str, "m = {} ", lambda rows: "{" + listed(rows, "{}") + "} // MatrixForm"),
    "LaTeX": (
        as_latex,
        "A = {} ",
        lambda rows: "\\begin{pmatrix}" + joined(rows, " & ", " \\\\\n") + "\\end{pmatrix}",
    ),
}
TITLES = ["", "State matrix:\n", "Results of run 7, März\n\n", "% saved in 2020\n", "Fig. 2 (b):\n"]
FRACTIONS = st.builds(Fraction, st.integers(-999, 999), st.integers(1, 12))


@st.composite
def documents(draw):
    n = draw(st.integers(2, 4))
    rows = draw(st.lists(st.lists(FRACTIONS, min_size=n, max_size=n), min_size=n, max_size=n))
    entry, prefix, matrix = SYNTAXES[draw(st.sampled_from(list(SYNTAXES)))]
    factor = draw(st.none() | FRACTIONS)
    text = draw(st.sampled_from(TITLES)) + ("" if factor is None else prefix.format(entry(factor)))
    text += matrix([[entry(x) for x in row] for row in rows])
    return text, [[x * (1 if factor is None else factor) for x in row] for row in rows]


@settings(seeded, max_examples=400)
@given(documents())
def test_each_syntax_with_titles_and_factors(document):
    text, rows = document
    assert read_matrix(io.StringIO(text), exact=True).tolist() == rows
    assert_array_equal(read_matrix(io.StringIO(text)), np.array(rows, float))


PIECES = [
    *"012-+*^.,;:eij/ \t\n[]{}()<>|&\\\"'a=%#$",
    "",
    "A =\n",
    "Column 1\n",
    "\\frac",
    "9" * 400,
]
EDITS = st.tuples(st.integers(0, 999), st.integers(0, 3), st.sampled_from(PIECES))


@settings(seeded, max_examples=600)
@given(documents(), st.lists(EDITS, min_size=1, max_size=6), st.booleans())
def test_mutated_text_gives_a_matrix_or_a_message(document, edits, exact):
    text = document[0]
    for place, length, piece in edits:
        start = place % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    try:
        A = read_file(io.StringIO(text), None, Layout(exact=exact)).matrix
    except MatrixFileError:
        return
    assert A.shape == (len(A), len(A))
    assert A.dtype == object if exact else np.isfinite(A).all()
