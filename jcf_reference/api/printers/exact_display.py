"""Exact eigenvalues and their polynomials, as text and in LaTeX."""

from dataclasses import replace

from jcf_reference.api.printers import summary
from jcf_reference.api.printers.display import DIGITS, Table, distinct_digits
from jcf_reference.api.printers.latex import Blocks, latex_matrix, latex_sum
from jcf_reference.api.printers.notation import LATEX, TEXT, Notation, total
from jcf_reference.beyond.exact.algebraic import Surd, quadratic_root
from jcf_reference.beyond.exact.gaussian import ratio
from jcf_reference.beyond.exact.polynomials import Polynomial, degree
from jcf_reference.beyond.exact.spectrum import Root, Spectrum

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


def latex(spectrum: Spectrum, compact: bool) -> str:
    """J, as a matrix or as a direct sum."""
    texts = _written(LATEX, spectrum, DIGITS)
    blocks = (Blocks(z, [[z]], segre) for z, segre in zip(texts, spectrum.segre, strict=True))
    return latex_sum(blocks) if compact else latex_matrix(blocks)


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
