"""Exact eigenvalues and their polynomials, as text and in LaTeX."""

from collections.abc import Callable

from jcf_reference.exact.gaussian import Number, format_exact, ratio
from jcf_reference.exact.polynomials import Polynomial, degree
from jcf_reference.exact.spectrum import Eigenvalue, Spectrum
from jcf_reference.exact.surds import Surd, quadratic_root
from jcf_reference.results import summary
from jcf_reference.results.display import DIGITS, Rows, distinct_digits, format_number
from jcf_reference.results.latex import latex_blocks, latex_number, latex_terms

LONGEST = 60  # characters of a polynomial or a radical; a longer one no longer helps the eye


def eigenvalue_texts(spectrum: Spectrum, digits: int = DIGITS) -> list[str]:
    """Each eigenvalue in full if it is rational or a short radical, and otherwise rounded."""
    return _written(spectrum, digits, surd_text, format_number)


def table(spectrum: Spectrum) -> tuple[tuple[str, ...], Rows]:
    """The headers and rows of a result. A rounded eigenvalue comes with its polynomial."""
    rows = summary.eigenvalue_rows(eigenvalue_texts(spectrum), spectrum.segre)
    roots_of = dict(enumerate(polynomial_texts(spectrum)))
    column = [roots_of[int(row[0])] if row[0] else "" for row in rows]
    if not any(column):
        return summary.HEADERS, rows
    return (*summary.HEADERS, "root of"), [[*r, q] for r, q in zip(rows, column, strict=True)]


def polynomial_texts(spectrum: Spectrum) -> list[str]:
    """The polynomial of each eigenvalue that is shown rounded, and nothing for the others."""
    texts = [polynomial_text(spectrum.unscaled(g.discs.polynomial)) for g in spectrum.groups]
    return ["" if _closed_form(spectrum, z) else texts[z.group] for z in spectrum.eigenvalues]


def latex(spectrum: Spectrum, compact: bool) -> str:
    """J, as a matrix or as a direct sum."""
    texts = _written(spectrum, DIGITS, surd_latex, latex_number)
    blocks = [(z, size) for z, segre in zip(texts, spectrum.segre, strict=True) for size in segre]
    if compact:
        return latex_terms(f"J_{{{size}}}({z})" for z, size in blocks)
    return latex_blocks(
        [[{0: z, 1: "1"}.get(j - i, "0") for j in range(size)] for i in range(size)]
        for z, size in blocks
    )


def polynomial_text(p: Polynomial) -> str:
    """A polynomial in x, or only its degree if it is long.

    >>> polynomial_text((1, 0, -2, -1))
    'x^3 - 2*x - 1'
    """
    text = " ".join(_term(c, degree(p) - i) for i, c in enumerate(p[:LONGEST]) if c)[2:]
    return text if max(len(text), len(p)) <= LONGEST else f"a polynomial of degree {degree(p)}"


def surd_text(z: Surd) -> str:
    """A radical in plain text.

    >>> surd_text(Surd(1, -1, 5, 2)), surd_text(Surd(0, 3, -1, 1))
    ('(1-sqrt(5))/2', '3*i')
    """
    top = _numerator(z, "sqrt({})", "*")
    return top if z.c == 1 else f"{f'({top})' if z.a and z.b else top}/{format_exact(z.c)}"


def surd_latex(z: Surd) -> str:
    """A radical in LaTeX."""
    top = _numerator(z, "\\sqrt{{{}}}", " ")
    if z.c == 1:
        return top
    sign, top = ("-", top[1:]) if top[0] == "-" and not (z.a and z.b) else ("", top)
    return f"{sign}\\frac{{{top}}}{{{format_exact(z.c)}}}"


def _numerator(z: Surd, root: str, times: str) -> str:
    if not z.b:
        return format_exact(z.a)
    parts = [format_exact(abs(z.b))] * (abs(z.b) > 1)
    parts += [root.format(format_exact(abs(z.radicand)))] * (abs(z.radicand) > 1)
    sign = "-" if z.b < 0 else "+" if z.a else ""
    return (format_exact(z.a) if z.a else "") + sign + times.join(parts + ["i"] * (z.radicand < 0))


def _term(c: Number, power: int) -> str:
    sign, c = ("-", -c) if (c.real or c.imag) < 0 else ("+", c)
    size = f"({format_exact(c)})" if c.real and c.imag else format_exact(c)
    x = ["x" if power == 1 else f"x^{power}"] * (power > 0)
    return f"{sign} {'*'.join(x if c == 1 and x else [size, *x])}"


def _closed_form(spectrum: Spectrum, z: Eigenvalue) -> Surd | None:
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
    surd = quadratic_root(q, denominator, (y, x) > (v, u))
    return surd if len(surd_text(surd)) <= LONGEST else None


def _written(
    spectrum: Spectrum,
    digits: int,
    exact: Callable[[Surd], str],
    rounded: Callable[[complex, int], str],
) -> list[str]:
    forms = [_closed_form(spectrum, z) for z in spectrum.eigenvalues]
    values = [complex(z.value) for z, f in zip(spectrum.eigenvalues, forms, strict=True) if not f]
    texts = map(rounded, values, distinct_digits(values, digits))
    return [exact(form) if form else next(texts) for form in forms]
