"""What --steps, --basis and --modes add to a report, for a numerical or an exact form."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from jcf_reference import ExactJordanForm, JordanForm, Modes
from jcf_reference.api.printers.display import ALL_DIGITS, DIGITS
from jcf_reference.api.printers.exact_display import matrix_text
from jcf_reference.beyond.exact.gaussian import format_exact
from jcf_reference.beyond.functions.modes import without_noise
from jcf_reference.core.arrays import ROUNDING, Matrix
from jcf_tools.command import report
from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.numbers import read_cells
from jcf_tools.files.rows import Layout, Row
from jcf_tools.internals import shown_jordan_matrix

Form = JordanForm | ExactJordanForm


def answers_text(form: Form, options: Namespace) -> Iterator[str]:
    """The paragraphs that follow the table."""
    if options.steps and isinstance(form, ExactJordanForm):
        yield str(form.steps())
    if options.basis:
        X, J = form if isinstance(form, ExactJordanForm) else _shown(form, options.balance)
        note = ", rounded" if options.exact and X.dtype != object else ""
        yield from [f"X, with A X = X J{note}:", matrix_text(X, DIGITS)]
        yield from [f"J{note}:", matrix_text(J, report.DIGITS)]
    if options.modes:
        factors = ["left"] * bool(options.left), ["right"] * bool(options.right)
        name = " * ".join([*factors[0], "A**k" if options.discrete else "exp(A*t)", *factors[1]])
        yield from [f"{name}:", _modes(form, options).text()]


def answers_record(form: Form, options: Namespace) -> dict[str, Any]:
    """The same as JSON can hold it."""
    record = {"X": as_json(form.X), "J": as_json(form.J)} if options.basis else {}
    if options.steps and isinstance(form, ExactJordanForm):
        record["steps"] = str(form.steps())
    if options.modes:
        modes = _modes(form, options)
        lines = [line.rpartition("]")[2].strip() for line in modes.text(ALL_DIGITS).splitlines()]
        record["modes"] = {
            "discrete": modes.discrete,
            "formula": np.array(lines, object).reshape(modes.shape).tolist(),
            "terms": [
                {"eigenvalue": as_json(z), "degree": j, "coefficient": as_json(C)}
                for z, j, C in modes.terms
            ],
        }
    return record


def _shown(form: JordanForm, balance: bool) -> tuple[Matrix, Matrix]:
    """X and J with 0 for what is only rounding. After balancing, small entries are not."""
    noise = (0 if balance else ROUNDING) * abs(form.X).max(axis=0, initial=0)
    return without_noise(form.X, noise), shown_jordan_matrix(form)


def _modes(form: Form, options: Namespace) -> Modes:
    left, right = (_vector(options, name) for name in ("left", "right"))
    return form.modes(left, right, discrete=options.discrete)


def _vector(options: Namespace, name: str) -> list[Any] | None:
    if text := getattr(options, name):
        mark = options.decimal or "."
        text = text.replace(", " if mark == "," else ",", " ")
        cells = text.strip("[] ").replace(";", " ").split()
        try:
            return list(read_cells([Row(1, cells)], mark, Layout(exact=options.exact))[0])
        except MatrixFileError as error:
            raise ValueError(f"--{name}, {str(error).removeprefix('row 1, ')}") from None
    return None


def as_json(x: Any) -> Any:
    """A double as [re, im], an exact number as a string, and an array as lists of those."""
    if isinstance(x, np.ndarray):
        x = x.tolist()
    if isinstance(x, list):
        return [as_json(entry) for entry in x]
    return [x.real, x.imag] if isinstance(x, float | complex) else format_exact(x)
