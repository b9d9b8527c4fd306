"""What the command prints and saves with --exact."""

from typing import Any

from jcf_reference import Diagnostic, ExactJordanForm
from jcf_reference.api.printers.display import format_blocks, table_text
from jcf_reference.api.printers.exact_display import polynomial_text
from jcf_reference.beyond.exact.gaussian import format_exact
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.diagnostics.record import warn
from jcf_tools.command.report import DIGITS
from jcf_tools.internals import exact_texts


def as_text(title: str, form: ExactJordanForm) -> str:
    """Each eigenvalue with its blocks, and the minimal polynomial."""
    values, polynomials = exact_texts(form, DIGITS)
    columns = {
        "eigenvalue": values,
        "multiplicity": list(map(str, form.algebraic_multiplicities)),
        "blocks": list(map(format_blocks, form.segre)),
    }
    if any(polynomials):
        columns["root of"] = polynomials
    n = sum(form.algebraic_multiplicities)
    table = table_text(list(columns), list(zip(*columns.values(), strict=True)))
    minimal = polynomial_text(tuple(form.minimal_polynomial))
    return f"{title}: {n} x {n}, exact\n\n{table}\n\nminimal polynomial  {minimal}"


def as_record(form: ExactJordanForm) -> dict[str, Any]:
    """The same as JSON can hold it. Exact numbers are strings, which no reader rounds."""
    rows = zip(form.eigenvalues, form.segre, form.polynomials, strict=True)
    return {
        "n": sum(form.algebraic_multiplicities),
        "exact": True,
        "eigenvalues": [
            {"value": _parts(z), "segre": list(segre), "polynomial": list(map(format_exact, p))}
            for z, segre, p in rows
        ],
        "codimension": form.codimension,
        "invariant_factors": [list(map(format_exact, p)) for p in form.invariant_factors],
    }


def in_doubles(form: ExactJordanForm) -> tuple[Matrix, Matrix]:
    """X and J as a file can hold them, with a warning if exact entries are rounded."""
    X, J = form
    if X.dtype != object:
        return X, J
    try:
        rounded = X.astype(float), J.astype(float)
    except OverflowError:
        raise OverflowError("--save writes doubles, and X or J exceeds their range") from None
    if (rounded[0] != X).any() or (rounded[1] != J).any():
        warn(Diagnostic("rounded_on_saving"))
    return rounded


def _parts(z: Any) -> list[float | None]:
    try:
        return [float(z.real), float(z.imag)]
    except OverflowError:
        return [None, 0.0]
