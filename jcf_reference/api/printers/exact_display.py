"""Exact eigenvalues and their polynomials, as text and in LaTeX."""

from dataclasses import replace
from functools import partial

from jcf_reference.api.printers import summary
from jcf_reference.api.printers.display import (
    DIGITS,
    Table,
    distinct_digits,
    format_number,
    table_text,
)
from jcf_reference.api.printers.latex import Blocks, latex_matrix, latex_sum
from jcf_reference.api.printers.notation import LATEX, TEXT, Notation, Sum, total
from jcf_reference.beyond.exact.algebraic import Algebraic, Surd, quadratic_root
from jcf_reference.beyond.exact.closed import is_radical
from jcf_reference.beyond.exact.gaussian import format_exact, ratio
from jcf_reference.beyond.exact.polynomials import Polynomial, degree
from jcf_reference.beyond.exact.spectrum import Root, Spectrum
from jcf_reference.core.arrays import Matrix

LONGEST = 60  # characters of a polynomial or a radical; a longer one no longer helps the eye
TABLE = replace(TEXT, raised="%s^%s")


def eigenvalue_texts(spectrum: Spectrum, digits: int = DIGITS) -> list[str]:
    """Each eigenvalue in full if it is rational or a short radical, and otherwise rounded."""
    return _written(TEXT, spectrum, digits)


def table(spectrum: Spectrum) -> Table:
    """The headers and rows of a result. A rounded eigenvalue comes with its polynomial."""
    headers, rows = summary.eigenvalue_table(eigenvalue_texts(spectrum), spectrum.segre)
    roots_of = dict(enumerate(polynomial_texts(spectrum)))
    column = [roots_of[int(row[0])] if row[0] else "" for row in rows]
    if not any(column):
        return headers, rows
    return (*headers, "root of"), [[*r, q] for r, q in zip(rows, column, strict=True)]


def polynomial_texts(spectrum: Spectrum) -> list[str]:
    """The polynomial of each eigenvalue that is shown rounded, and nothing for the others."""
    texts = [polynomial_text(spectrum.unscaled(g.discs.polynomial)) for g in spectrum.groups]
    return ["" if _closed_form(spectrum, z) else texts[z.group] for z in spectrum.eigenvalues]


def latex(spectrum: Spectrum, compact: bool, real: bool) -> str:
    """J, as a matrix or as a direct sum."""
    rows = zip(spectrum.eigenvalues, _written(LATEX, spectrum, DIGITS), spectrum.segre, strict=True)
    blocks = (
        Blocks(text, _real_cell(spectrum, z) if real and z.value.imag else [[text]], segre)
        for z, text, segre in rows
        if not (real and z.value.imag < 0)
    )
    return latex_sum(blocks) if compact else latex_matrix(blocks)


def matrix_text(M: Matrix, digits: int = DIGITS) -> str:
    """A matrix in columns: with every digit if it is exact."""
    write = format_exact if M.dtype == object else partial(format_number, digits=digits)
    rows = [[write(x) for x in row] for row in M.tolist()]
    rows = [[text if text.startswith("-") else f" {text}" for text in row] for row in rows]
    return table_text(rows[0], rows[1:]) if rows else "[]"


def algebraic(n: Notation, x: Algebraic, name: str) -> Sum:
    """A number with a square root, or as a polynomial in the root of this name."""
    if not is_radical(x):
        return n.polynomial(name, x.coefficients)
    a, b, *_ = *x.coefficients, 0
    return n.radical(a, b, -x.q[-1])


def algebraic_parts(n: Notation, x: Algebraic, name: str) -> list[Sum]:
    """The real and the imaginary part of such a number, whose root is not real."""
    a, b, *rest = *x.coefficients, 0
    if not (b or any(rest)):
        return [n.exact(a.real), n.exact(a.imag)]
    if is_radical(x):
        return [n.exact(a), n.radical(0, b, x.q[-1])]
    return [n.call(part, algebraic(n, x, name)) for part in ("Re", "Im")]


def polynomial_text(p: Polynomial) -> str:
    """A polynomial in x, or only its degree if it is long.

    >>> polynomial_text((1, 0, -2, -1))
    'x^3 - 2*x - 1'
    """
    text = total(TABLE.polynomial("x", p[::-1])) if len(p) <= LONGEST else ""
    return text if 0 < len(text) <= LONGEST else f"a polynomial of degree {degree(p)}"


def surd(n: Notation, z: Surd) -> str:
    """A radical over its denominator.

    >>> surd(TEXT, Surd(1, -1, 5, 2)), surd(TEXT, Surd(0, 3, -1, 1))
    ('(1-sqrt(5))/2', '3*i')
    """
    summands = n.radical(z.a, z.b, z.radicand)
    top, bottom = total(summands, space=""), total(n.exact(z.c))
    if z.c == 1:
        return top
    if len(summands) > 1:
        return n.fraction % (n.in_fraction % top, bottom)
    return "-" * top.startswith("-") + n.fraction % (top.removeprefix("-"), bottom)


def _real_cell(spectrum: Spectrum, z: Root) -> list[list[str]]:
    if form := _closed_form(spectrum, z):
        a = total(LATEX.exact(ratio(form.a, form.c)))
        b = total(LATEX.radical(0, ratio(form.b, form.c), -form.radicand))
    else:
        a, b = (LATEX.rounded(complex(part), DIGITS) for part in (z.value.real, z.value.imag))
    return [[a, b], [f"-{b}", a]]


def _closed_form(spectrum: Spectrum, z: Root) -> Surd | None:
    discs, denominator = spectrum.groups[z.group].discs, spectrum.denominator
    q = discs.polynomial
    if degree(q) == 1 and not q[1].imag:
        value = ratio(-q[1], denominator)
        return Surd(value.numerator, 0, 1, value.denominator)
    if degree(q) == 1:  # a root of this real quadratic too
        a, b = q[1].real, q[1].imag
        return quadratic_root((1, 2 * a, a * a + b * b), denominator, b < 0)
    if degree(q) > 2 or any(c.imag for c in q):
        return None
    (x, y), (u, v) = discs.centres[z.root], discs.centres[1 - z.root]
    root = quadratic_root(q, denominator, (y, x) > (v, u))
    return root if len(surd(TEXT, root)) <= LONGEST else None


def _written(n: Notation, spectrum: Spectrum, digits: int) -> list[str]:
    forms = [_closed_form(spectrum, z) for z in spectrum.eigenvalues]
    values = [complex(z.value) for z, f in zip(spectrum.eigenvalues, forms, strict=True) if not f]
    texts = map(n.rounded, values, distinct_digits(values, digits))
    return [surd(n, form) if form else next(texts) for form in forms]
