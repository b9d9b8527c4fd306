"""An exact form as SymPy matrices. Nothing else imports SymPy."""

from itertools import accumulate
from typing import Any

from jcf_reference.beyond.exact.basis import Chain
from jcf_reference.beyond.exact.gaussian import Number
from jcf_reference.beyond.exact.matrices import krylov
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs, isolate
from jcf_reference.beyond.exact.spectrum import Spectrum

try:
    import sympy
except ImportError as error:
    raise ImportError("to_sympy() needs SymPy: pip install sympy") from error

x = sympy.Symbol("x")


def sympy_form(spectrum: Spectrum, chains: list[list[Chain]], scaled: bool) -> tuple[Any, Any]:
    """X and J. With `scaled`, each chain is divided by the same power of 2 as in doubles."""
    roots = [exact_roots(spectrum, group.discs) for group in spectrum.groups]
    columns, blocks = [], []
    for z, own in zip(spectrum.eigenvalues, chains, strict=True):
        root, q = roots[z.group][z.root], spectrum.groups[z.group].discs.polynomial
        for chain in own:
            scale = sympy.Integer(2) ** -chain.exponent() if scaled else 1
            columns.append(scale * exact_chain(spectrum, q, root, chain))
            blocks.append(sympy.Matrix.jordan_block(len(chain.real), root))
    return sympy.Matrix.hstack(*columns), sympy.diag(*blocks)


def exact_chain(spectrum: Spectrum, q: Polynomial, root: Any, chain: Chain) -> Any:
    """The formula of `exact.basis`, with each entry a polynomial of least degree in the root."""
    if chain.imag is None:
        return sympy.Matrix(chain.real.T.tolist())
    k, n, denominator = len(chain.real), spectrum.M.order, spectrum.denominator
    K = sympy.Matrix(krylov(spectrum.M.matrix, chain.head, k * degree(q)).T.tolist())
    K = K[:n, :] + sympy.I * K[n:, :] if spectrum.M.shift else K
    modulus = polynomial(q)
    powers = [sympy.expand((denominator * root) ** i) for i in range(degree(q))]
    row, columns = [polynomial((c,)) for c in product_of([(q, k)])], []
    for j in range(k):
        row = list(accumulate(row[:-1], lambda a, c: (a * x + c).rem(modulus)))
        C = sympy.Matrix([[c.nth(i) for i in range(degree(q))] for c in reversed(row)])
        columns.append((K[:, : len(row)] * C * denominator**j).expand() * sympy.Matrix(powers))
    return sympy.Matrix.hstack(*columns).expand()


def exact_roots(spectrum: Spectrum, discs: Discs) -> list[Any]:
    """For each disc, the root in it."""
    q = spectrum.unscaled(discs.polynomial)
    if degree(q) == 1:
        return [-number(q[1])]
    real = product_of([(q, 1), (tuple(c.conjugate() for c in q), any(c.imag for c in q))])
    roots = []
    for f, _ in polynomial(real).factor_list()[1]:
        roots += sympy.roots(f) if f.degree() < 3 else f.all_roots(radicals=False)
    discs = isolate(discs, 2 * discs.bits)  # now far narrower than the gaps between the roots
    digits = max(abs(c).bit_length() for z in discs.centres for c in z) // 3 + 15
    scale = spectrum.denominator << discs.bits
    centres = [(a + sympy.I * b) / scale for a, b in discs.centres]
    return [nearest(roots, z.expand(), sympy.Rational(1, scale), digits) for z in centres]


def nearest(roots: list[Any], z: Any, finest: Any, digits: int) -> Any:
    """The root at z. Bisection is slow, so each is refined only until it is ruled out."""
    step = length(z) + finest
    while True:
        distances = {root: length(approximate(root, step, digits) - z) for root in roots}
        least = min(distances.values())
        roots = [root for root in roots if distances[root] <= least + 2 * step]
        if len(roots) == 1 or step < finest:
            return min(roots, key=distances.__getitem__)
        step /= 4


def approximate(root: Any, step: Any, digits: int) -> Any:
    """A root within half a step in each part. `eval_approx` may never return on a box's edge."""
    factor, bare = root.as_coeff_Mul()
    if isinstance(bare, sympy.CRootOf):
        return factor * bare.eval_rational(step / abs(factor), step / abs(factor))
    return root.n(digits)


def length(z: Any) -> Any:
    """The 1-norm of a complex number, which is rational if its parts are."""
    return sum(map(abs, z.as_real_imag()))


def polynomial(p: Polynomial) -> Any:
    """A polynomial in x."""
    return sympy.Poly([*map(number, p)], x)


def number(z: Number) -> Any:
    """A rational or Gaussian number."""
    return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)
