"""Every character of a text is understood, or is a comment, or is named in a message."""

import io

import control
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from test_read_round_trip import documents

from jcf_tools import MatrixFileError
from jcf_tools.files.reader import read_file
from jcf_tools.files.rows import Layout

LINES = ["Results", "see the appendix", "n = 3", "7", "1 2", "2020-01-05", "[1]", "(a)", "...", "x"]
OPERATIONS = [
    " %*% diag(c(1, 2))", " + eye(2)", " @ B", " * B", "^2", " - 1", ".dot(B)", " .* M",
    "\nnp.fill_diagonal(A, 0)", "\nA(1, 1) = 5", "\nA[0, 0] += 1", "\nA *= 2", "\nA = A - I",
    "\ndiag(A) <- 0", "\nA.sort()", "\nm[[1, 1]] = 0", "\nA = inv(A)", "\nall divided by 10",
]  # fmt: skip


def in_silence(text, **layout):
    """The matrix of a text, or None if there is a warning or an error."""
    try:
        reading = read_file(io.StringIO(text), None, Layout(exact=True, **layout))
    except MatrixFileError:
        return None
    return None if reading.notes else reading.matrix.tolist()


@settings(max_examples=300)
@given(documents(), st.sampled_from(LINES), st.sampled_from(["{1}\n{0}", "{0}\n{1}"]))
def test_an_added_line_never_changes_the_matrix_in_silence(document, line, frame):
    text, rows = document
    assert in_silence(frame.format(text, line)) in (None, rows)


@settings(max_examples=400)
@given(documents(), st.sampled_from(OPERATIONS))
def test_an_added_operation_is_never_dropped_in_silence(document, operation):
    text, rows = document
    assume(operation[0] == "\n" or not text[-1].isdigit())  # in a table it joins the last entry
    is_comment = "\\begin" in text and "%" in operation
    assert in_silence(text.rstrip(";:") + operation) == (rows if is_comment else None)


@pytest.mark.parametrize(
    "text",
    [
        "[[np.float32(1.0), np.int64(2)], [np.float64(3.0), 4]]",
        "A = [1 2%the first row\n3 4];",
        "%{\nA = [5 6; 7 8];\n%}\nA = [1 2; 3 4];",
        str(control.ss([[1, 2], [3, 4]], [[1], [0]], [[1, 0]], 0)),
    ],
)
def test_comments_and_wrappers_of_a_dialect(text):
    assert in_silence(text) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("text", [str([["x"] * 5] * 5).replace("'", ""), "x x x x x\n" * 5])
def test_the_order_is_checked_before_the_entries(text):
    with pytest.raises(MatrixFileError, match="the limit of 2"):
        read_file(io.StringIO(text.replace("x", "1/0")), None, Layout(most=2))
