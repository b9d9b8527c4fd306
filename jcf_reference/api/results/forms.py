"""The two forms: a Jordan structure with a unitary basis, or with a basis of Jordan chains."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.api.arguments.numbers import (
    MatrixLike,
    as_digits,
    as_exponent,
    as_factors,
    as_number,
    as_numbers,
    as_position,
    is_infinite,
)
from jcf_reference.api.printers.display import DIGITS
from jcf_reference.api.printers.latex import latex_matrix, latex_sum, rounded_blocks
from jcf_reference.api.printers.summary import shown_eigenvalues
from jcf_reference.api.results.formulas import RoundedFormula
from jcf_reference.api.results.modes import Modes
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.beyond.conditioning.basis import basis_condition, chain_residual
from jcf_reference.beyond.functions import branches
from jcf_reference.beyond.functions.limits import matrix_limit
from jcf_reference.beyond.functions.response import Response
from jcf_reference.beyond.scaling.eigenvectors import refine_eigenvectors
from jcf_reference.core.arrays import Matrix, Partition, Vector, stairs
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.errstate import own_errstates
from jcf_reference.core.forms.basis import jordan_basis, scaled_basis
from jcf_reference.core.forms.real import real_chains, real_jordan_matrix
from jcf_reference.core.forms.solution import Solution

WIDEST_MATRIX = 12  # more columns do not fit on a page


@dataclass(frozen=True, eq=False, repr=False)
class StaircaseForm(JordanStructure):
    """A ≈ U T Uᴴ, Eq. (14), with all that a `JordanStructure` has. It unpacks as ``U, T``.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> U, T = jcf.staircase_form([[3, 1], [-1, 1]])
    >>> abs(T).round(10)
    array([[2., 2.],
           [0., 2.]])
    """

    U: Matrix
    """The unitary basis, n × n. It is complex unless A and all its eigenvalues are real."""
    T: Matrix
    """Upper triangular, n × n, with one staircase λI + S for each eigenvalue."""

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.U, self.T))


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class JordanForm(JordanStructure):
    """A X ≈ X J, with all that a `JordanStructure` has. It unpacks as ``X, J``.

    The methods give functions of `nearest`, from its unitary staircase form and never from X.
    Each issues a `JordanWarning` if a rounding error in A changes its result by more than a
    relative 1e-8, or the step from A to `nearest` by more than the square root of `tol`. It
    raises `OverflowError` if doubles cannot hold the result.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> X, J = jcf.jordan_form([[3, 1], [-1, 1]])
    >>> J.round(10)
    array([[2., 1.],
           [0., 2.]])
    """

    X: Matrix
    """The Jordan chains side by side, n × n, each from its eigenvector on.

    It is real in the real form, or if A and all its eigenvalues are real.
    """
    J: Matrix
    """The Jordan matrix, n × n. In the real form, a ± ib have blocks of cells [[a, b], [−b, a]]."""
    _chains: Matrix | None
    """A copy of the chains, for the user may change X. Without it, they are computed again."""
    _real: bool
    _sampled: bool = False
    """Whether A is that of a system in discrete time."""

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.X, self.J))

    @cached_property
    def residual(self) -> float:
        """The largest length of a column of A X − X J, over ‖A‖_F and that column's length in X."""
        problem = self._solution.problem
        return chain_residual(problem.restore(problem.A), *self._matrices())

    @cached_property
    def basis_condition(self) -> float:
        """The condition number of X in the 2-norm."""
        return basis_condition(self._matrices()[0])

    def chains(self, i: int) -> tuple[Matrix, ...]:
        """The Jordan chains of ``eigenvalues[i]``, longest first, each as the columns of a matrix.

        A x₁ = λ x₁, and A x_k = λ x_k + x_(k−1). They are complex if λ is, in the real form too.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> [x.shape for x in jcf.jordan_form([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).chains(0)]
        [(3, 2), (3, 1)]
        """
        i = as_position(i, len(self.segre))
        X = self._basis[:, sum(self.algebraic_multiplicities[:i]) :]
        if self._calculus.real and not self._solution.eigenvalues[i].imag:
            X = X.real
        return tuple(X[:, p:q].copy() for p, q in stairs(self.segre[i]))

    def components(self, i: int) -> tuple[Matrix, ...]:
        """The matrices Z_k = (A − λI)^k P / k! of λ = ``eigenvalues[i]``, for k below its index.

        The first is the spectral projector P. Any f(A) is the sum of f⁽ᵏ⁾(λ) Z_k over all λ and k.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> (P,) = jcf.jordan_form([[2, 1], [1, 2]]).components(-1)
        >>> P.round(10)
        array([[0.5, 0.5],
               [0.5, 0.5]])
        """
        i = as_position(i, len(self.segre))
        return tuple(self._calculus.components(i, f"components({i})"))

    def jordan_chevalley(self) -> tuple[Matrix, Matrix]:
        """The diagonalizable S and the nilpotent N that commute and add up to `nearest`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> S, N = jcf.jordan_form([[3, 1], [-1, 1]]).jordan_chevalley()
        >>> N.round(10)
        array([[ 1.,  1.],
               [-1., -1.]])
        """
        N = self._calculus.nilpotent_part()
        return self._nearest() - N, N

    def drazin_inverse(self) -> Matrix:
        """The Drazin inverse: the group inverse if 0 has index 1, and A⁻¹ if A is nonsingular.

        An eigenvalue counts as zero when a matrix with exactly 0 there lies within `tol`. You
        get a `JordanWarning` if it would not with ``balance=True``.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[0.25, -0.25], [-0.25, 0.25]]).drazin_inverse().round(10)
        array([[ 1., -1.],
               [-1.,  1.]])
        """
        return self._calculus.drazin_inverse()

    def power(self, k: float) -> Matrix:
        """A^k for any real k: the principal power, with the branch of `logm`.

        It is real if A is, unless k is fractional and an eigenvalue is negative. ``k=np.inf``
        gives the limit. There, and for k above a million, an eigenvalue that is 0 or ±1 within
        its own error counts as exactly that.

        Raises
        ------
        ValueError
            If there is no limit. The message names the eigenvalue in the way.
        numpy.linalg.LinAlgError
            If an eigenvalue is zero, in the sense of `drazin_inverse`, and k is negative, or
            fractional and below the size of its largest block minus 1.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[1, 1], [1, 0]]).power(10).round(10)
        array([[89., 55.],
               [55., 34.]])
        >>> (12 * jcf.jordan_form([[9, 1], [-1, 7]]).power(1 / 3)).round(10)
        array([[25.,  1.],
               [-1., 23.]])
        >>> jcf.jordan_form([[0.9, 0.1], [0.3, 0.7]]).power(float("inf")).round(10)
        array([[0.75, 0.25],
               [0.75, 0.25]])
        """
        if is_infinite(k):
            return matrix_limit(self._calculus, discrete=True, backwards=bool(k < 0))
        k = as_exponent(k, "k")
        if isinstance(k, int):
            return self._calculus.power(k)
        return branches.fractional_power(self._calculus, k)

    def sqrtm(self, *, real: bool = False) -> Matrix:
        """A square root of A: the principal one, ``power(0.5)``, if there is one.

        A defective eigenvalue 0 rules that out. You then get a non-primary root, which is
        principal at the other eigenvalues. It is one of many, and no polynomial in A.
        ``real=True`` asks for a real root, as in `logm`.

        Raises
        ------
        numpy.linalg.LinAlgError
            If A has no square root. The message names the blocks at 0 that forbid it.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[5, 1], [-1, 3]]).sqrtm().round(10)
        array([[ 2.25,  0.25],
               [-0.25,  1.75]])
        >>> R = jcf.jordan_form([[0, 0, 1], [0, 0, 0], [0, 0, 0]]).sqrtm()
        >>> abs(R @ R).round(10)
        array([[0., 0., 1.],
               [0., 0., 0.],
               [0., 0., 0.]])
        """
        return branches.square_root(self._calculus, self.chains, real=bool(real))

    def logm(self, *, real: bool = False) -> Matrix:
        """The principal logarithm, whose eigenvalues have imaginary parts in (−π, π].

        It is real if A is, and has no negative eigenvalue. An eigenvalue of a complex A counts
        as negative if an error of size `tol` can make it so. You get a `JordanWarning` if A itself
        may have an eigenvalue on the other side of the negative axis.

        Parameters
        ----------
        real : bool
            Give a real logarithm of a real A. There is one if the blocks of each negative
            eigenvalue come in equal pairs. It is then one of many, and no polynomial in A.

        Raises
        ------
        numpy.linalg.LinAlgError
            If an eigenvalue is zero, in the sense of `drazin_inverse`, or a real logarithm is
            asked for and there is none.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[2, 1], [-1, 0]]).logm().round(10)
        array([[ 1.,  1.],
               [-1., -1.]])
        >>> abs(jcf.jordan_form([[-1, 0], [0, -1]]).logm(real=True)).round(4)
        array([[0.    , 3.1416],
               [3.1416, 0.    ]])
        """
        return branches.logarithm(self._calculus, self.chains, real=bool(real))

    def expm(self, t: complex = 1.0) -> Matrix:
        """e^(tA). It is real if A and t are. ``t=np.inf`` gives the limit, as in `power`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[1, 1], [-1, -1]]).expm(3).round(10)
        array([[ 4.,  3.],
               [-3., -2.]])
        """
        if is_infinite(t):
            return matrix_limit(self._calculus, discrete=False, backwards=bool(t.real < 0))
        return self._calculus.exponential(as_number(t, "t"))

    def modes(
        self, left: MatrixLike = None, right: MatrixLike = None, *, discrete: bool | None = None
    ) -> Modes:
        """The formula of left · e^(tA) · right in t, or that of left · A^k · right in k.

        A term is dropped if rounding errors can account for it. You get a `JordanWarning` if
        they change one that stays, as they do when eigenvalues are nearly equal.

        Parameters
        ----------
        left, right : array_like, optional
            Matrices or vectors, such as the C and B of a system, or ``right=x0`` for the solution
            from x0. Two unit vectors pick one entry. A number is a multiple of I, the default.
        discrete : bool, optional
            Expand A^k instead of e^(tA). That is the default for a system with a sampling time.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_form([[0, 1], [-5, -2]]).modes(left=[1, 0], right=[1, 3])
        exp(-t)*cos(2*t) + 2*exp(-t)*sin(2*t)
        >>> jcf.jordan_form([[3, 1], [-1, 1]]).modes(right=[1, 0], discrete=True)
        [0]  2**k + k*2**(k - 1)
        [1]  -k*2**(k - 1)
        """
        discrete = self._sampled if discrete is None else bool(discrete)
        left = as_numbers(1 if left is None else left, "left")
        right = as_numbers(1 if right is None else right, "right")
        L, R, shape = as_factors(left, right, self._order)
        eigenvalues = self._calculus.errors.snapped(shown_eigenvalues(self._solution))
        response = Response.of(self._calculus, eigenvalues, L, R, discrete)
        return Modes(shape, discrete, RoundedFormula(response))

    def funm(self, f: Callable[[complex, int], complex]) -> Matrix:
        """f(A). It is real if A is, and f takes conjugate values at conjugate eigenvalues.

        Parameters
        ----------
        f : callable
            ``f(z, k)`` is the k-th derivative at z. It is called with a `complex` z near
            each eigenvalue, and with each k below that eigenvalue's index.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> import numpy as np
        >>> def sin(z, k):
        ...     return np.sin(z + k * np.pi / 2)
        >>> jcf.jordan_form([[1, 1], [-1, -1]]).funm(sin).round(10)
        array([[ 1.,  1.],
               [-1., -1.]])
        """
        if not callable(f) or (isinstance(f, np.ufunc) and f.nin == 1):
            raise TypeError(
                f"f must be a function of two arguments, the k-th derivative f(z, k), not {f!r}"
            )
        return self._calculus.function(lambda z, k: as_number(f(z, k), f"f({z}, {k})"))

    def latex(self, digits: int = DIGITS, *, compact: bool = False) -> str:
        r"""J in LaTeX, for math mode.

        Parameters
        ----------
        digits : int
            Significant digits. Eigenvalues that would look the same get more.
        compact : bool
            Write a direct sum of blocks J_k(λ), and C_k(λ) for a pair in the real form.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.jordan_form([[2, 1, 0], [0, 2, 0], [0, 0, 5]]).latex(compact=True))
        J_{2}(2) \oplus J_{1}(5)
        """
        z = shown_eigenvalues(self._solution)
        blocks = rounded_blocks(z, self.segre, self._real, as_digits(digits))
        return latex_sum(blocks) if compact else latex_matrix(blocks)

    @cached_property
    def _basis(self) -> Matrix:
        return chains_of(self._solution) if self._chains is None else self._chains

    def _matrices(self) -> tuple[Matrix, Matrix]:
        return jordan_pair(self._basis, self._eigenvalues, self.segre, self._real)

    def _repr_latex_(self) -> str:
        return f"$$J = {self.latex(compact=self._order > WIDEST_MATRIX)}$$"


def chains_of(solution: Solution) -> Matrix:
    """The Jordan chains of the user's matrix, side by side."""
    X, exponents = jordan_basis(solution)
    if solution.exact_zeros:
        refine_eigenvectors(solution, X)
    return scaled_basis(solution, X, exponents)


def jordan_pair(
    chains: Matrix, eigenvalues: Vector, segre: tuple[Partition, ...], real: bool
) -> tuple[Matrix, Matrix]:
    """X and J, in the real or the complex form. In the latter, X is the array of the chains."""
    if real:
        return real_chains(chains, eigenvalues, segre), real_jordan_matrix(eigenvalues, segre)
    return chains, jordan_matrix(eigenvalues, segre)
