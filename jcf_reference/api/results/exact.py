"""The exact Jordan form of a rational matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, as_factors, as_position
from jcf_reference.api.arguments.rational import as_rational_array
from jcf_reference.api.errstate import own_errstates
from jcf_reference.api.printers import exact_display, summary
from jcf_reference.api.printers.display import Table, Tabular
from jcf_reference.api.results.blocks import BlockSizes
from jcf_reference.api.results.forms import WIDEST_MATRIX
from jcf_reference.api.results.formulas import ExactFormula
from jcf_reference.api.results.modes import Modes
from jcf_reference.beyond.exact.basis import Chain, jordan_chains
from jcf_reference.beyond.exact.kernels import load
from jcf_reference.beyond.exact.modes import ExactExpansion
from jcf_reference.beyond.exact.polynomials import Polynomial, product_of
from jcf_reference.beyond.exact.spectrum import Spectrum
from jcf_reference.core.arrays import Matrix, Partition, Vector, finite
from jcf_reference.core.characteristics import jordan_matrix

OUT_OF_RANGE = "{} exceeds the range of doubles, but to_sympy() gives it exactly"


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class ExactJordanForm(BlockSizes, Tabular):
    """A X = X J for a matrix of rational numbers, with proved blocks. It unpacks as ``X, J``.

    Exact arrays have dtype object, and hold `int` and `Fraction`, or `Gaussian` for a complex
    coefficient. Polynomials are monic, with the highest degree first. X is computed when it is
    first read. Every array is yours to modify.

    It also has `weyr`, `codimension`, `rank_table` and all else that a `JordanStructure` derives
    from `segre`.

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

        If `is_rational`, they hold integers, and no chain has a common factor. Otherwise they are
        rounded from the exact chains, with an error of one rounding in each column's norm.
        """
        columns = [self._columns(chain) for chains in self._chains for chain in chains]
        return np.concatenate(columns, axis=1) if columns else np.zeros((0, 0), object)

    @cached_property
    def J(self) -> Matrix:
        """The Jordan matrix, n × n. It is exact if `is_rational`, and otherwise rounded."""
        if self.is_rational:
            return jordan_matrix(np.array(self._values, object), self.segre)
        try:
            values = finite(np.array(self._values, complex), "J")
        except OverflowError:
            raise OverflowError(OUT_OF_RANGE.format("J")) from None
        return jordan_matrix(values if values.imag.any() else values.real, self.segre)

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
        from jcf_reference.api.results.symbolic import sympy_form

        return sympy_form(self._spectrum, self._chains, scaled=not self.is_rational)

    def latex(self, *, compact: bool = False) -> str:
        r"""J in LaTeX, for math mode. Eigenvalues of degree 3 or more are rounded.

        Parameters
        ----------
        compact : bool
            Write a direct sum of blocks J_k(λ).

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.exact_jordan_form([[0, 0.5], [1, 0]]).latex(compact=True))
        J_{1}(-\frac{\sqrt{2}}{2}) \oplus J_{1}(\frac{\sqrt{2}}{2})
        """
        return exact_display.latex(self._spectrum, compact)

    @cached_property
    def _chains(self) -> list[list[Chain]]:
        kernels, M = load(self._backend), self._spectrum.M
        return kernels.interruptibly(M.matrix, jordan_chains, kernels, self._spectrum)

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
        line = summary.one_line(exact_display.eigenvalue_texts(self._spectrum), self.segre)
        return f"<ExactJordanForm of order {self._spectrum.M.order}: {line}>"

    def _repr_latex_(self) -> str:
        return f"$$J = {self.latex(compact=self._spectrum.M.order > WIDEST_MATRIX)}$$"
