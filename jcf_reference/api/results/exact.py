"""The exact Jordan form of a rational matrix."""

import numbers
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from jcf_reference.api.arguments.numbers import (
    MatrixLike,
    as_exponent,
    as_factors,
    as_number,
    as_position,
    is_infinite,
)
from jcf_reference.api.arguments.rational import as_parts, as_rational_array
from jcf_reference.api.printers import exact_display, summary
from jcf_reference.api.printers.display import Table, Tabular
from jcf_reference.api.results.blocks import NEAR, BlockSizes
from jcf_reference.api.results.forms import WIDEST_MATRIX
from jcf_reference.api.results.formulas import ExactFormula
from jcf_reference.api.results.modes import Modes
from jcf_reference.api.results.steps import MOST_WORKED, Steps
from jcf_reference.beyond.exact import functions
from jcf_reference.beyond.exact.algebraic import Algebraic
from jcf_reference.beyond.exact.basis import Chain, jordan_chains
from jcf_reference.beyond.exact.closed import PLAIN, closed_root, gaussian_chains
from jcf_reference.beyond.exact.gaussian import ratios
from jcf_reference.beyond.exact.kernels import load
from jcf_reference.beyond.exact.modes import ExactExpansion
from jcf_reference.beyond.exact.polynomials import Polynomial, product_of
from jcf_reference.beyond.exact.spectrum import Spectrum
from jcf_reference.core.arrays import Matrix, Partition, Vector, finite
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.errstate import own_errstates
from jcf_reference.core.forms.real import interleaved, real_chains, real_jordan_matrix

OUT_OF_RANGE = "{} exceeds the range of doubles, but to_sympy() gives it exactly"


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class ExactJordanForm(BlockSizes, Tabular):
    """A X = X J for a matrix of rational numbers, with proved blocks. It unpacks as ``X, J``.

    Exact arrays have dtype object, and hold `int` and `Fraction`, or `Gaussian` for a complex
    coefficient. Polynomials are monic, with the highest degree first. X is computed when it is
    first read. Every array is yours to modify. Two forms are equal if their matrices are, and
    both or neither are real forms. To compare only the J, use `similarity`.

    It also has `weyr`, `codimension`, `index`, `rank_table` and all else that a `JordanStructure`
    derives from `segre`.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> X, J = form = jcf.exact_jordan_form([[3, 1, 0], [-1, 1, 0], [0, 0, 0.5]])
    >>> form
    <ExactJordanForm of order 3: (2) at 2, 1 simple>
    >>> J.tolist()
    [[Fraction(1, 2), 0, 0], [0, 2, 1], [0, 0, 2]]
    """

    segre: tuple[Partition, ...]
    """For each eigenvalue, the sizes of its blocks, largest first."""
    _spectrum: Spectrum
    _backend: str
    _sampled: bool = False
    _real: bool = False

    @property
    def diagnostics(self) -> tuple[()]:
        """None, as the blocks are proved."""
        return ()

    @cached_property
    def eigenvalues(self) -> Vector:
        """The distinct eigenvalues, by ascending real part and then imaginary part.

        A rational one is an `int` or a `Fraction`. Any other is a correctly rounded `float` or
        `complex`, so two of those may be equal here although they differ.
        """
        if not all(np.isfinite(z) for z in self._values if isinstance(z, float | complex)):
            raise OverflowError(OUT_OF_RANGE.format("an eigenvalue"))
        return np.array(self._values, object)

    @property
    def is_rational(self) -> bool:
        """Whether A is real and every eigenvalue is rational, so that X and J are exact."""
        values, M = self._values, self._spectrum.M
        return not (M.shift or any(isinstance(z, float | complex) for z in values))

    @cached_property
    def X(self) -> Matrix:
        """The Jordan chains side by side, n × n, each from its eigenvector on.

        If `is_rational`, they hold integers, and no chain has a common factor. So they do in the
        real form if all eigenvalues have rational parts. Otherwise they are rounded from the
        exact chains, with an error of one rounding in each column's norm.
        """
        if self._real and self._has_rational_parts:
            upper = (self._chains[i] for i, z in enumerate(self._values) if z.imag >= 0)
            columns = [
                x.real.T if x.imag is None else interleaved(x.real.T, x.imag.T)
                for own in upper
                for x in own
            ]
            return np.hstack([np.zeros((self._spectrum.M.order, 0), object), *columns])
        columns = [self._columns(chain) for chains in self._chains for chain in chains]
        X = np.concatenate(columns, axis=1) if columns else np.zeros((0, 0), object)
        return real_chains(X, self._rounded_values("X"), self.segre) if self._real else X

    @cached_property
    def J(self) -> Matrix:
        """The Jordan matrix, n × n. It is exact if X is, and otherwise rounded."""
        write = real_jordan_matrix if self._real else jordan_matrix
        if self.is_rational or (self._real and self._has_rational_parts):
            return write(np.array([z.coefficients[0] for z in self._closed], object), self.segre)
        values = self._rounded_values("J")
        return write(values if values.imag.any() else values.real, self.segre)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, ExactJordanForm) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.X, self.J))

    @cached_property
    def polynomials(self) -> tuple[Vector, ...]:
        """For each eigenvalue, a squarefree polynomial whose roots all have its blocks.

        `jcf_fast` gives the irreducible one. `jcf_reference` may give a product of several.
        """
        shared = [self._exact(group.discs.polynomial) for group in self._spectrum.groups]
        return tuple(shared[z.group].copy() for z in self._spectrum.eigenvalues)

    @cached_property
    def characteristic_polynomial(self) -> Vector:
        """The coefficients of det(tI − A)."""
        return self._product([sum(group.factor.segre) for group in self._spectrum.groups])

    @cached_property
    def minimal_polynomial(self) -> Vector:
        """The coefficients of the least p with p(A) = 0."""
        return self._product([group.factor.segre[0] for group in self._spectrum.groups])

    @cached_property
    def invariant_factors(self) -> tuple[Vector, ...]:
        """The polynomials p₁, p₂, … of Eq. (49): the minimal one, then each dividing the last."""
        segres = (group.factor.segre for group in self._spectrum.groups)
        return tuple(self._product(list(powers)) for powers in zip_longest(*segres, fillvalue=0))

    def chains(self, i: int) -> tuple[Matrix, ...]:
        """The Jordan chains of ``eigenvalues[i]``, longest first, each as the columns of a matrix.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> [x.tolist() for x in jcf.exact_jordan_form([[2, 1], [0, 2]]).chains(0)]
        [[[1, 0], [0, 1]]]
        """
        return tuple(map(self._columns, self._chains[as_position(i, len(self.segre))]))

    def steps(self) -> Steps:
        """The worked solution: the polynomial, the ranks, the blocks, each chain, then X and J.

        Eigenvalues of degree 2 and their vectors have radicals. The vectors of the others are
        polynomials in the eigenvalue. Where `X` is rounded, these chains are multiples of its
        own. The order is at most 24.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.exact_jordan_form([[1, 1], [1, 0]]).steps())
        The characteristic polynomial
        ...
          x1 = (2, -1 - sqrt(5))
        ...
        """
        if (n := self._spectrum.M.order) > MOST_WORKED:
            raise ValueError(f"A has order {n}, and the limit for the steps is {MOST_WORKED}")
        return Steps(self._spectrum, self._backend, self._real)

    def power(self, k: float) -> Matrix:
        """A^k for an integer k, exactly, whatever the eigenvalues. ``k=math.inf`` gives the limit.

        Raises
        ------
        ValueError
            If k is fractional, or there is no limit. The message names the eigenvalue in the way.
        numpy.linalg.LinAlgError
            If k is negative and A is singular.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exact_jordan_form([[1, 1], [1, 0]]).power(100)[0, 1]
        354224848179261915075
        >>> jcf.exact_jordan_form([[0.9, 0.1], [0.3, 0.7]]).power(float("inf"))[0].tolist()
        [Fraction(3, 4), Fraction(1, 4)]
        """
        if is_infinite(k):
            return functions.limit(load(self._backend), self._spectrum, backwards=bool(k < 0))
        if not isinstance(whole := as_exponent(k, "k"), int):
            raise ValueError(f"k is {k}, but an exact power needs an integer: use jordan_form")
        return functions.power(load(self._backend), self._spectrum, whole)

    def components(self, i: int) -> tuple[Matrix, ...]:
        """The matrices Z_k = (A − λI)^k P / k! of λ = ``eigenvalues[i]``, for k below its index.

        The first is the spectral projector P. They are exact if λ is rational, and otherwise
        rounded from the exact ones.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> (P,) = jcf.exact_jordan_form([[2, 1], [1, 2]]).components(-1)
        >>> (2 * P).tolist() == [[1, 1], [1, 1]]
        True
        """
        z = self._spectrum.eigenvalues[as_position(i, len(self.segre))]
        return tuple(functions.components(load(self._backend), self._spectrum, z))

    def jordan_chevalley(self) -> tuple[Matrix, Matrix]:
        """The diagonalizable S and the nilpotent N that commute and add up to A, exactly.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> [M.tolist() for M in jcf.exact_jordan_form([[3, 1], [-1, 1]]).jordan_chevalley()]
        [[[2, 0], [0, 2]], [[1, 1], [-1, -1]]]
        """
        M, denominator = self._spectrum.M.entries(), self._spectrum.denominator
        N = functions.nilpotent_part(load(self._backend), self._spectrum)
        return ratios(M - N * denominator, denominator), N

    def drazin_inverse(self) -> Matrix:
        """The Drazin inverse, exactly: the group inverse if 0 has index 1, or A⁻¹ if there is one.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exact_jordan_form([[0.25, -0.25], [-0.25, 0.25]]).drazin_inverse().tolist()
        [[1, -1], [-1, 1]]
        """
        return functions.drazin_inverse(load(self._backend), self._spectrum)

    def modes(
        self, left: MatrixLike = None, right: MatrixLike = None, *, discrete: bool | None = None
    ) -> Modes:
        """The exact formula of left · e^(tA) · right in t, or that of left · A^k · right in k.

        It has fractions, square roots for the eigenvalues of degree 2, and a sum over the roots
        of a polynomial for the others. The arguments are as for `JordanForm.modes`, and their
        entries are read as those of A are.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exact_jordan_form([[0, 1], [-1, -1]]).modes(left=[1, 0], right=[0, 1])
        2/3*sqrt(3)*exp(-1/2*t)*sin(1/2*sqrt(3)*t)
        >>> jcf.exact_jordan_form([[1, 1], [1, 0]]).modes([0, 1], [1, 0], discrete=True)(100)
        354224848179261915075
        """
        discrete = self._sampled if discrete is None else bool(discrete)
        left, below = as_rational_array(1 if left is None else left, "left")
        right, beside = as_rational_array(1 if right is None else right, "right")
        L, R, shape = as_factors(left, right, self._spectrum.M.order)
        expansion = ExactExpansion(self._spectrum, L, R, below * beside, discrete)
        return Modes(shape, discrete, ExactFormula(expansion, tuple(expansion.terms())))

    def to_sympy(self) -> tuple[Any, Any]:
        """X and J as exact SymPy matrices, with radicals for degree 2 and `CRootOf` above.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exact_jordan_form([[1, 1], [1, 0]]).to_sympy()[1]
        Matrix([
        [1/2 - sqrt(5)/2,               0],
        [              0, 1/2 + sqrt(5)/2]])
        """
        from jcf_reference.api.results.symbolic import as_sympy, sympy_form

        if self._real and self._has_rational_parts:
            X, J = replace(self)  # anew, for the user may have changed ours
            return as_sympy(X), as_sympy(J)
        return sympy_form(self._spectrum, self._chains, not self.is_rational, self._real)

    def latex(self, *, compact: bool = False) -> str:
        r"""J in LaTeX, for math mode. Eigenvalues of degree 3 or more are rounded.

        Parameters
        ----------
        compact : bool
            Write a direct sum of blocks J_k(λ), and C_k(λ) for a pair in the real form.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.exact_jordan_form([[0, 0.5], [1, 0]]).latex(compact=True))
        J_{1}(-\frac{\sqrt{2}}{2}) \oplus J_{1}(\frac{\sqrt{2}}{2})
        """
        return exact_display.latex(self._spectrum, compact, self._real)

    @cached_property
    def _chains(self) -> list[list[Chain]]:
        kernels, M = load(self._backend), self._spectrum.M
        chains = kernels.interruptibly(M.matrix, jordan_chains, kernels, self._spectrum)
        is_exact = self._real and self._has_rational_parts
        return gaussian_chains(self._spectrum, chains) if is_exact else chains

    @cached_property
    def _closed(self) -> list[Algebraic]:
        spectrum = self._spectrum
        roots = spectrum.eigenvalues
        return [closed_root(spectrum, spectrum.groups[z.group].discs, z.root) for z in roots]

    @property
    def _has_rational_parts(self) -> bool:
        return all(z.q == PLAIN for z in self._closed)

    @property
    def _key(self) -> tuple[Any, ...]:
        M = self._spectrum.M
        return M.order, self._spectrum.denominator, self._real, *M.matrix.flat

    def _rounded_values(self, needed_by: str) -> Vector:
        try:
            return finite(np.array(self._values, complex), needed_by)
        except OverflowError:
            raise OverflowError(OUT_OF_RANGE.format(needed_by)) from None

    def _eigenvalue_texts(self) -> list[str]:
        return exact_display.eigenvalue_texts(self._spectrum)

    def _candidates(self, value: Any) -> list[tuple[Any, bool]]:
        """In exact arithmetic, which has no range. The distance is in the 1-norm."""
        is_exact = isinstance(value, numbers.Rational)
        x, y = as_parts(value if is_exact else as_number(value, "value"), "value")
        found: list[tuple[Any, bool]] = []
        for z in self.eigenvalues.tolist():
            u, v = as_parts(z, "an eigenvalue")
            reach = 0 if is_exact and isinstance(z, numbers.Rational) else Fraction(NEAR)
            distance = abs(Fraction(u - x)) + abs(Fraction(v - y))
            found.append((distance, distance <= reach * max(x, -x, y, -y)))
        return found

    def _one_line(self) -> str:
        return summary.one_line(self._eigenvalue_texts(), self.segre)

    @property
    def _values(self) -> list[Any]:
        return [z.value for z in self._spectrum.eigenvalues]

    def _columns(self, chain: Chain) -> Matrix:
        if self.is_rational:
            return chain.real.T.copy()
        try:
            return chain.rounded()
        except OverflowError:
            raise OverflowError(OUT_OF_RANGE.format("X")) from None

    def _exact(self, p: Polynomial) -> Vector:
        return np.array(self._spectrum.unscaled(p), object)

    def _product(self, powers: list[int]) -> Vector:
        polynomials = (group.discs.polynomial for group in self._spectrum.groups)
        return self._exact(product_of(zip(polynomials, powers, strict=True)))

    def _captions(self) -> tuple[str, str]:
        n = self._spectrum.M.order
        return f"ExactJordanForm of order {n}: codimension {self.codimension}", ""

    def _table(self) -> Table:
        return exact_display.table(self._spectrum)

    def __repr__(self) -> str:
        return f"<ExactJordanForm of order {self._spectrum.M.order}: {self._one_line()}>"

    def _repr_latex_(self) -> str:
        return f"$$J = {self.latex(compact=self._spectrum.M.order > WIDEST_MATRIX)}$$"
