"""An exact form as SymPy matrices. Nothing else imports SymPy."""

from typing import Any

from jcf_reference.beyond.exact.algebraic import Algebraic
from jcf_reference.beyond.exact.basis import Chain
from jcf_reference.beyond.exact.closed import exact_chain
from jcf_reference.beyond.exact.gaussian import Number
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs, isolate
from jcf_reference.beyond.exact.spectrum import Root, Spectrum

try:
    import sympy
except ImportError as error:
    raise ImportError("to_sympy() needs SymPy: pip install sympy") from error

x = sympy.Symbol("x")


def sympy_form(
    spectrum: Spectrum, chains: list[list[Chain]], scaled: bool, real: bool
) -> tuple[Any, Any]:
    """X and J. With `scaled`, each chain is divided by the same power of 2 as in doubles."""
    roots = [exact_roots(spectrum, group.discs) for group in spectrum.groups]
    columns, blocks = [], []
    for z, own in zip(spectrum.eigenvalues, chains, strict=True):
        for chain in own if not real or z.value.imag >= 0 else ():
            root = roots[z.group][z.root]
            X = sympy_chain(spectrum, z, root, chain) / 2 ** sympy.Integer(
                chain.exponent() * scaled
            )
            J = sympy.Matrix.jordan_block(len(chain.real), root)
            X, J = real_pair(X, J) if real and z.value.imag else (X, J)
            columns.append(X)
            blocks.append(J)
    return sympy.Matrix.hstack(*columns), sympy.diag(*blocks)


def sympy_chain(spectrum: Spectrum, z: Root, root: Any, chain: Chain) -> Any:
    """The chain as columns, with each entry a polynomial of least degree in the root."""
    theta = Algebraic.of([0, 1], spectrum.groups[z.group].discs.polynomial)
    X = sympy.zeros(*chain.real.T.shape)
    for i, C in enumerate(exact_chain(spectrum, z, theta, chain).coefficients):
        power = sympy.expand((spectrum.denominator * root) ** i)
        X += as_sympy(C.T) * power
    return X.expand()


def real_pair(X: Any, J: Any) -> tuple[Any, Any]:
    """A chain and its block in the real form, scaled as in `real_chains`."""
    (U, V), (a, b) = X.as_real_imag(), J.as_real_imag()
    one, turn, times = sympy.eye(2), sympy.Matrix([[0, 1], [-1, 0]]), sympy.kronecker_product
    columns = times(U, one[0, :]) + times(V, one[1, :])
    return (sympy.sqrt(2) * columns).expand(), times(a, one) + times(b, turn)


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


def as_sympy(M: Any) -> Any:
    """An exact matrix."""
    return sympy.Matrix(*M.shape, [*map(number, M.flat)])


def number(z: Number) -> Any:
    """A rational or Gaussian number."""
    return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)
