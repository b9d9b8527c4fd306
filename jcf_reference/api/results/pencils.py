"""The Kronecker structure of a pencil, and that of a matrix polynomial."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.api.printers import summary
from jcf_reference.api.printers.display import (
    DIGITS,
    Table,
    Tabular,
    format_blocks,
    format_distinct,
    format_error,
)
from jcf_reference.beyond.pencils.bases import triangular_form, weierstrass_basis
from jcf_reference.beyond.pencils.polynomials import Companion
from jcf_reference.beyond.pencils.route import Reduction
from jcf_reference.core.arrays import Matrix, Partition, Vector, finite
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errstate import own_errstates


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class KroneckerStructure(Tabular):
    """What a `KroneckerForm` and a `PolynomialStructure` share. Each tuple of sizes descends.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> jcf.kronecker_form([[2, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 0, 0]])
    <KroneckerForm, 2 × 3: (1) at inf, right indices (1)>
    """

    eigenvalues: Vector
    """The distinct finite eigenvalues, by ascending real part and then imaginary part."""
    segre: tuple[Partition, ...]
    """For each of them, the sizes of its Jordan blocks."""
    infinite: Partition
    """The sizes of the blocks at infinity."""
    right_indices: Partition
    """The degrees of a minimal basis of the polynomial vectors that are mapped to 0."""
    left_indices: Partition
    """The same for the transpose."""
    shape: tuple[int, int]
    """The numbers of rows and columns."""
    tol: float
    """The relative error that was allowed in A, and in E."""
    backward_error: float
    """The larger of the relative changes to A and to E that give this structure.

    It is in the Frobenius norm, and may omit the rounding of the simple eigenvalues.
    """
    _reduction: Reduction

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """What the call warned of, as records. It is empty if nothing did."""
        return self._reduction.diagnostics

    @property
    def index(self) -> int:
        """The size of the largest block at infinity, or 0: the index of E x′ = A x."""
        return max(self.infinite, default=0)

    @property
    def is_regular(self) -> bool:
        """Whether it is square, with a determinant that is not 0 for every λ."""
        return not (self.right_indices or self.left_indices)

    @property
    def normal_rank(self) -> int:
        """The rank at any λ that is not an eigenvalue."""
        return self.shape[1] - len(self.right_indices)

    def _nearest_pair(self) -> Matrix:
        return self._reduction.nearest()

    def _eigenvalue_texts(self, digits: int = DIGITS) -> list[str]:
        return format_distinct(self._reduction.shown_eigenvalues(), digits)

    def _indices(self) -> list[str]:
        sides = ("right", self.right_indices), ("left", self.left_indices)
        return [f"{side} indices ({format_blocks(sizes)})" for side, sizes in sides if sizes]

    def _title(self) -> str:
        return f"{type(self).__name__}, {self.shape[0]} × {self.shape[1]}"

    def _captions(self) -> tuple[str, str]:
        error = f"backward error {format_error(self.backward_error)} at tol {self.tol:.3g}"
        kind = "regular" if self.is_regular else f"singular, of rank {self.normal_rank}"
        return f"{self._title()}: {kind}, {error}", ", ".join(self._indices())

    def _table(self) -> Table:
        headers, rows = summary.eigenvalue_table(self._eigenvalue_texts(), self.segre)
        infinite = ["", "inf", str(sum(self.infinite)), format_blocks(self.infinite)]
        return headers, [*rows, *[infinite] * bool(self.infinite)]

    def __repr__(self) -> str:
        parts = [summary.one_line(self._eigenvalue_texts(), self.segre)] * bool(self.segre)
        parts += [f"({format_blocks(self.infinite)}) at inf"] * bool(self.infinite)
        return f"<{self._title()}: {', '.join(parts + self._indices()) or 'empty'}>"


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class KroneckerForm(KroneckerStructure):
    """The structure of A − λE. If that is regular, it unpacks as ``Y, J, N, X``.

    Then A X ≈ Y J and E X ≈ Y N: the Weierstrass form. The finite blocks come first, with N = I
    there, and then those at infinity, with J = I. X and Y are computed when first read, and can
    be very ill conditioned. Every array is yours to modify.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> Y, J, N, X = jcf.kronecker_form([[1, 1], [1, 3]], [[1, 0], [0, 0]])
    >>> J.round(4).tolist(), N.tolist()
    ([[0.6667, 0.0], [0.0, 1.0]], [[1.0, 0.0], [0.0, 0.0]])
    """

    @cached_property
    def nearest(self) -> tuple[Matrix, Matrix]:
        """The pair near A and E that has this structure, to rounding. It is real if they are."""
        A, E = self._nearest_pair()
        return A, E

    @cached_property
    def X(self) -> Matrix:
        """The chains side by side, each from its eigenvector on."""
        return self._basis.copy()

    @cached_property
    def Y(self) -> Matrix:
        """E X for the finite blocks, and A X for those at infinity."""
        (A, E), X, k = self._nearest_pair(), self._basis, sum(map(sum, self.segre))
        with np.errstate(all="ignore"):
            return finite(np.hstack([E @ X[:, :k], A @ X[:, k:]]), "Y")

    @cached_property
    def J(self) -> Matrix:
        """The Jordan matrix of the finite eigenvalues, and then I."""
        self._check_regular()
        ones = (1,) * sum(self.infinite)
        return jordan_matrix([*self._reduction.eigenvalues, 1], [*self.segre, ones])

    @cached_property
    def N(self) -> Matrix:
        """I, and then a nilpotent Jordan matrix."""
        self._check_regular()
        return jordan_matrix([1, 0], [(1,) * sum(map(sum, self.segre)), self.infinite])

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.Y, self.J, self.N, self.X))

    def staircase(self) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        """Unitary Q and Z, and the block triangular S ≈ Qᴴ A Z and T ≈ Qᴴ E Z.

        The stairs of the right indices and of infinity come first, then the multiple and the
        simple eigenvalues, and last the stairs of the left indices. All four are complex if an
        eigenvalue is. With ``balance=True``, the rows of Q and Z hold the scaling too.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> Q, Z, S, T = jcf.kronecker_form([[3, 1], [-1, 1]], [[2, 0], [0, 2]]).staircase()
        >>> abs(S - T).round(10)
        array([[0., 2.],
               [0., 0.]])
        """
        return triangular_form(self._reduction, self.tol)

    @cached_property
    def _basis(self) -> Matrix:
        self._check_regular()
        return weierstrass_basis(self._reduction)

    def _check_regular(self) -> None:
        if not self.is_regular:
            raise NoBasis(
                f"the pencil is singular, with {' and '.join(self._indices())}, so it has no"
                " Weierstrass form Y, J, N, X: use staircase()"
            )


class NoBasis(np.linalg.LinAlgError, AttributeError):
    """It is an `AttributeError` too, so that `hasattr` and debuggers can look at a result."""


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class PolynomialStructure(KroneckerStructure):
    """The structure of a matrix polynomial itself, and not that of its linearization.

    It has the attributes of a `KroneckerForm`, but no bases. Only `tol` and `backward_error`
    belong to the linearization, which is scaled.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> jcf.polynomial_structure([4, 4, 1])
    <PolynomialStructure, 1 × 1: (2) at -2>
    """

    degree: int
    """The number of coefficients less 1. Zeros at the end count, and give blocks at infinity."""
    _companion: Companion

    @cached_property
    def nearest(self) -> tuple[Matrix, ...]:
        """The coefficients of a polynomial with this structure, lowest degree first.

        After the scaling, they are within a small multiple of `backward_error` of yours.
        """
        return tuple(self._companion.coefficients(self._nearest_pair())[: self.degree + 1])
