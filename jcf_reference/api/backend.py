"""The public functions. Each backend binds them to its own kernels."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from jcf_reference.api import build, pencils
from jcf_reference.api.arguments.families import FamilyLike
from jcf_reference.api.arguments.foreign import is_sampled
from jcf_reference.api.arguments.numbers import MatrixLike, Seed, as_tolerance, renamed
from jcf_reference.api.arguments.pencils import as_coefficients, as_pair
from jcf_reference.api.arguments.rational import as_rational_matrix
from jcf_reference.api.arguments.request import (
    Blocks,
    Method,
    PaperControls,
    Request,
    Tol,
    as_request,
    is_auto,
)
from jcf_reference.api.build import Result
from jcf_reference.api.defective import nearest_defective
from jcf_reference.api.eigentriplet import eigentriplet
from jcf_reference.api.exceptional import Analysis
from jcf_reference.api.minimal_polynomials import minimal_polynomials
from jcf_reference.api.multroot import multroot
from jcf_reference.api.residues import residues
from jcf_reference.api.results.defective import NearestDefective
from jcf_reference.api.results.eigentriplet import Eigentriplet
from jcf_reference.api.results.exact import ExactJordanForm
from jcf_reference.api.results.exceptional import ExceptionalCurve, ExceptionalPoint, Splitting
from jcf_reference.api.results.forms import JordanForm, StaircaseForm
from jcf_reference.api.results.pencils import KroneckerForm, KroneckerStructure, PolynomialStructure
from jcf_reference.api.results.roots import Roots
from jcf_reference.api.results.similarity import Similarity
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.api.results.trace import Trace
from jcf_reference.api.solve import solve
from jcf_reference.api.sweep import tolerance_sweep, with_tol_chosen
from jcf_reference.api.trace import trace
from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.exact.kernels import load
from jcf_reference.beyond.exact.spectrum import spectrum
from jcf_reference.core.arrays import Vector
from jcf_reference.core.diagnostics.record import warn
from jcf_reference.core.errstate import own_errstates
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.kernels import Kernels

Warned = TypeVar(
    "Warned", bound=JordanStructure | KroneckerStructure | ExceptionalPoint | ExceptionalCurve
)


@own_errstates
@dataclass(frozen=True)
class Backend:
    """The public functions, on one set of kernels. `jcf_fast` overrides the private methods."""

    kernels: Kernels

    def _setting(self, A: MatrixLike) -> AbstractContextManager[Any]:
        return nullcontext()

    def _solve(self, request: Request, *, wants_basis: bool = False) -> Solution:
        return solve(self.kernels, request, nearest_form, wants_basis=wants_basis)

    def _search(self, problem: Problem, tol: float) -> Solution:
        return nearest_form(problem, tol)

    def _analysis(
        self, family: FamilyLike, slope: FamilyLike | None, tol: float | None
    ) -> Analysis:
        return Analysis(self.kernels, self._search, family, slope, tol)

    def _jordan_form(self, request: Request, real: bool) -> JordanForm:
        form = build.build_jordan_form(self._solve(request, wants_basis=True), request.tol, real)
        return build.with_basis_checked(form) if request.balance else form

    def _answer(self, request: Request, tol: Tol, make: Callable[[Request], Result]) -> Result:
        if not is_auto(tol):
            return self._warn_of(make(request))
        request = with_tol_chosen(self.kernels, request)
        return self._warn_of(build.with_diagnostics(make(request), *request.notes))

    def _warn_of(self, result: Warned) -> Warned:
        for diagnostic in result.diagnostics:
            warn(diagnostic)
        return result

    def jordan_form(
        self,
        A: MatrixLike,
        tol: Tol = None,
        *,
        real: bool = False,
        balance: bool = False,
        structure: Blocks | None = None,
        fixed: bool = False,
        method: Method = "auto",
        rng: Seed = 0,
    ) -> JordanForm:
        """Compute the numerical Jordan form A X = X J.

        It is the exact Jordan form of the most degenerate matrix found within `tol` of A.

        Parameters
        ----------
        A : array_like
            A square matrix of order at most 10,000: nested lists, an array, a SymPy matrix, a
            pandas frame or a SciPy sparse matrix. It is not modified. A system of `python-control`
            or `scipy.signal` stands for its state matrix, and a NetworkX graph for its adjacency
            matrix.
        tol : float or "auto", optional
            The error in A relative to its Frobenius norm, in [1e-15, 1). The default is 1e-13,
            or 1e-6 for single precision. "auto" takes the answer that holds over the widest range
            of tolerances, and the result has the `tol` that was chosen.
        real : bool
            For real A, return the real Jordan form, with blocks [[a, b], [−b, a]] for a ± ib.
        balance : bool
            Take the zeros of A as exact, and its small entries as no less accurate than its
            large ones. Each diagonal block of its block triangular form is scaled by a diagonal
            similarity, and `tol` is relative to that block. X is still a basis for A.
        structure : list of (estimate, segre), optional
            Skip the search, and find a matrix with these multiple eigenvalues and block sizes,
            whatever its distance. The paper's Stage II finds it. Under "auto", our damped
            Gauss–Newton then makes it the locally nearest one. A real A stays real, so each
            complex eigenvalue brings its conjugate, unless A is an array of complex dtype.
        fixed : bool
            Hold the eigenvalues of `structure` at the values given. With ``[(0, (n,))]`` that
            gives the nearest nilpotent matrix.
        method : {"auto", "paper"} or PaperControls
            "auto" runs our search, `beyond.nearest`. It accepts a structure only with a matrix
            that has it exactly and lies within `tol`. "paper" runs Zeng and Li's NumJCF, §7.1,
            in `paper.numjcf`, and nothing from `beyond` unless you add `balance`.
        rng : int or numpy.random.Generator, optional
            The source of the random vectors of "paper" and `structure`. "auto" needs none.
            "paper" runs again by itself after a failure. For still other vectors, change `rng`.

        Returns
        -------
        JordanForm
            It unpacks as ``X, J``. Eigenvalues ascend, and larger blocks come first.

        Raises
        ------
        ValueError, TypeError
            If an argument is malformed. The message names the place.
        OverflowError
            If the chains exceed the range of doubles. `staircase_form` has no such limit.
        ConvergenceError
            If the paper's method fails on every attempt.
        numpy.linalg.LinAlgError
            If the matrix found for `structure` is more degenerate, and has no such chains.

        Warns
        -----
        JordanWarning
            For each of the result's `diagnostics`: if other blocks fit about as well, say, or
            ``balance=True`` or exact arithmetic would give another answer.

        See Also
        --------
        staircase_form : The same blocks, in a unitary basis.
        jordan_structure : The eigenvalues and blocks alone.
        exact_jordan_form : For integers and fractions, with a proof.
        tolerance_sweep : The structures at every `tol`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> X, J = jcf.jordan_form([[3, 1, 0], [-1, 1, 0], [1, 1, 2]])
        >>> J.round(12)
        array([[2., 1., 0.],
               [0., 2., 0.],
               [0., 0., 2.]])
        """
        with self._setting(A):
            request = as_request(A, tol, balance, structure, method, rng, fixed, real)
            form = self._answer(request, tol, lambda r: self._jordan_form(r, real))
        return replace(form, _sampled=True) if is_sampled(A) else form

    def staircase_form(
        self,
        A: MatrixLike,
        tol: Tol = None,
        *,
        structure: Blocks | None = None,
        fixed: bool = False,
        method: Method = "auto",
        rng: Seed = 0,
    ) -> StaircaseForm:
        """Compute the unitary staircase form A ≈ U T Uᴴ, the certificate of a structure.

        T is triangular, with exact zeros and exactly repeated eigenvalues. Unlike the X of a
        Jordan form, U is perfectly conditioned. A scaling would spoil that, so there is no
        `balance` here.

        Parameters
        ----------
        A, tol, structure, fixed, method, rng
            As for `jordan_form`.

        Returns
        -------
        StaircaseForm
            It unpacks as ``U, T``. Each eigenvalue takes one run of the diagonal of T.

        See Also
        --------
        jordan_form : The Jordan chains, and functions of A.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> U, T = jcf.staircase_form([[3, 1], [-1, 1]])
        >>> abs(T).round(12)
        array([[2., 2.],
               [0., 2.]])
        """
        with self._setting(A):
            request = as_request(A, tol, False, structure, method, rng, fixed)
            return self._answer(
                request, tol, lambda r: build.build_staircase_form(self._solve(r), r.tol)
            )

    def jordan_structure(
        self,
        A: MatrixLike,
        tol: Tol = None,
        *,
        balance: bool = False,
        method: Method = "auto",
        rng: Seed = 0,
    ) -> JordanStructure:
        """Compute the eigenvalues and the sizes of their Jordan blocks, without a basis.

        Parameters
        ----------
        A, tol, balance, method, rng
            As for `jordan_form`.

        Returns
        -------
        JordanStructure

        See Also
        --------
        jordan_form : The Jordan chains too.
        tolerance_sweep : The structures at every `tol`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.jordan_structure(jcf.gallery.example5()).segre
        ((1,), (3, 2), (2, 2))
        """
        with self._setting(A):
            request = as_request(A, tol, balance, None, method, rng)
            return self._answer(
                request, tol, lambda r: build.build_structure(self._solve(r), r.tol)
            )

    def exact_jordan_form(self, A: MatrixLike, *, real: bool = False) -> ExactJordanForm:
        """Compute the Jordan form of a rational matrix in exact arithmetic.

        The blocks are proved, whatever the eigenvalues. There is no tolerance: if the entries
        were rounded or measured, use `jordan_form`.

        Parameters
        ----------
        A : array_like
            A square matrix of integers of any size, `Fraction`, `Decimal`, rational SymPy
            numbers or floats, real or complex. A float is the decimal that it prints as, so 0.1
            is 1/10, but ``1 / 3`` is not a third. The order is at most 500, and the order times
            the digits of an entry, over the common denominator, at most 100,000.
        real : bool
            For real A, return the real Jordan form, with blocks [[a, b], [−b, a]] for a ± ib.
            It is exact if every a and b is rational.

        Returns
        -------
        ExactJordanForm
            It unpacks as ``X, J``, in the order of `jordan_form`. If A is real and has rational
            eigenvalues, X holds integers and A X = X J exactly. Otherwise both are rounded.

        Raises
        ------
        ValueError, TypeError
            If an entry is not rational, or A is past a limit. The message names the place.

        See Also
        --------
        jordan_form : For data with errors, and for functions of A.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> X, J = jcf.exact_jordan_form([[3, 1], [-1, 1]])
        >>> X.tolist(), J.tolist()
        ([[1, 1], [-1, 0]], [[2, 1], [0, 2]])
        >>> print(jcf.exact_jordan_form([[0, 1, 0], [0, 0, 1], [2, 0, 0]]))
        ExactJordanForm of order 3: codimension 0
        i  eigenvalue          multiplicity  blocks  root of
        0  -0.629961-1.09112j  1             1       x^3 - 2
        1  -0.629961+1.09112j  1             1       x^3 - 2
        2  1.25992             1             1       x^3 - 2
        """
        kernels, (M, denominator) = load(self.kernels.backend), as_rational_matrix(A)
        if real and M.shift:
            raise ValueError(build.NOT_REAL)
        found = kernels.interruptibly(M.matrix, spectrum, kernels, M, denominator)
        return ExactJordanForm(found.segre, found, self.kernels.backend, is_sampled(A), bool(real))

    def similarity(self, A: MatrixLike, B: MatrixLike) -> Similarity:
        """Decide in exact arithmetic whether two rational matrices are similar.

        Parameters
        ----------
        A, B : array_like
            As for `exact_jordan_form`.

        Returns
        -------
        Similarity
            If it is true, its `P` is a small integer matrix with A P = P B, even where the
            eigenvalues are irrational. If it is false, it prints an invariant that differs.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.similarity([[3, 1], [-1, 1]], [[2, 1], [0, 2]]))
        Similar: both have the same Jordan blocks: (2) at 2
        A P = P B for P =
         1   1
        -1   0
        >>> jcf.similarity([[2, 1], [0, 2]], [[2, 0], [0, 2]])
        Not similar: at λ = 2, A has the blocks (2) and B has (1, 1): (A − λI) has rank 1, but ...
        """
        first = self.exact_jordan_form(A)
        with renamed("B"):
            return Similarity((first, self.exact_jordan_form(B)))

    def kronecker_form(
        self,
        A: MatrixLike,
        E: MatrixLike = None,
        tol: float | None = None,
        *,
        balance: bool = False,
    ) -> KroneckerForm:
        """Compute the Kronecker structure of the pencil A − λE, regular or singular.

        It is the most degenerate structure that is found within `tol`, and comes with a pencil
        that has it.

        Parameters
        ----------
        A, E : array_like
            Matrices of one shape, with at most 1000 rows and columns. Without E, it is the E of
            a system A, or else has ones on its diagonal. An E that is the identity counts as
            exact, and gives the answer of `jordan_form`.
        tol : float, optional
            The error in A relative to ‖A‖_F, and that in E relative to ‖E‖_F. The default is
            1e-13, or 1e-6 if either is in single precision.
        balance : bool
            First scale the rows and columns by powers of 2, so that small entries count as
            accurate. `tol` and `backward_error` then belong to the scaled pencil.

        Returns
        -------
        KroneckerForm
            The finite and infinite blocks, and the minimal indices. If the pencil is regular, it
            unpacks as ``Y, J, N, X``, with A X ≈ Y J and E X ≈ Y N.

        Warns
        -----
        JordanWarning
            If another structure may fit about as well, or ``balance=True`` gives another.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> A, E = [[2, 1, 0], [0, 2, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 0], [0, 0, 0]]
        >>> jcf.kronecker_form(A, E)
        <KroneckerForm, 3 × 3: (2) at 2, (1) at inf>
        >>> jcf.kronecker_form([[0, 1, 0], [0, 0, 1]]).right_indices
        (2,)
        """
        pair, default = as_pair(A, E)
        tol = as_tolerance(tol, default)
        with self._setting(pair[0]):
            if pencils.is_matrix(pair) and not balance:
                solution = self._solve(as_request(pair[0], tol, False, None, "auto", 0))
                return self._warn_of(pencils.form_of_matrix(pair, tol, solution))
            form = pencils.kronecker_form(self.kernels, pair, tol, self._search, balance)
        return self._warn_of(form)

    def polynomial_structure(
        self, coefficients: Sequence[MatrixLike], tol: float | None = None, *, balance: bool = False
    ) -> PolynomialStructure:
        """Compute the eigenvalues, blocks and minimal indices of P₀ + λP₁ + … + λᵈP_d.

        Parameters
        ----------
        coefficients : sequence of array_like
            Matrices of one shape, lowest degree first, such as ``[K, C, M]``.
        tol : float, optional
            Their error relative to the largest, once λ is scaled so that the first and the last
            are equally large. The default is that of `kronecker_form`.
        balance : bool
            As for `kronecker_form`.

        Returns
        -------
        PolynomialStructure

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> K, C, M = [[1, 0], [0, 3]], [[2, 0], [0, 1]], [[1, 0], [0, 0]]
        >>> jcf.polynomial_structure([K, C, M])
        <PolynomialStructure, 2 × 2: (2) at -1, 1 simple, (1) at inf>
        """
        stack, default = as_coefficients(coefficients)
        tol = as_tolerance(tol, default)
        with self._setting([row for P in stack for row in P]):
            found = pencils.polynomial_structure(self.kernels, stack, tol, self._search, balance)
        return self._warn_of(found)

    def exceptional_point(
        self,
        family: FamilyLike,
        p0: ArrayLike,
        segre: int | Sequence[int] = 2,
        near: complex | None = None,
        *,
        derivative: FamilyLike | None = None,
        tol: float | None = None,
    ) -> ExceptionalPoint:
        """Find parameters near p0 at which eigenvalues of A(p) meet in a Jordan block.

        It solves the paper's system (19) with p among the unknowns, so p has full precision.

        Parameters
        ----------
        family : callable
            From p to a square matrix, of any kind that `jordan_form` takes. It should be smooth.
        p0 : number or vector
            The start, in any units. p is complex if p0 is, even as ``1 + 0j``. With more
            parameters than conditions, p is the locally nearest to p0 in the Euclidean norm.
        segre : int or sequence of int
            The order of the point, or its block sizes. ``(1, 1)`` asks for a plain crossing.
        near : complex, optional
            An eigenvalue of A(p0) that is to take part, or an estimate of it. By default, those
            that are about to meet are tried, the most promising first.
        derivative : callable, optional
            From p to dA/dp, or to a list of one matrix for each parameter. The default takes
            differences, which gives the same p.
        tol : float, optional
            The relative error in the matrices, with the default of `jordan_form`.

        Returns
        -------
        ExceptionalPoint

        Raises
        ------
        ConvergenceError
            If it finds only avoided crossings, or crossings without the blocks. The message says
            how close it came.
        ValueError
            If the family raises, changes its shape or gives NaN. The message has the p.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exceptional_point(lambda g: [[1j * g, 1], [1, -1j * g]], 0.7)
        <ExceptionalPoint at p = 1: (2) at 0>
        """
        with self._setting(family):
            found = self._analysis(family, derivative, tol).point(p0, segre, near)
        return self._warn_of(found)

    def exceptional_points(
        self,
        family: FamilyLike,
        bounds: ArrayLike,
        *,
        derivative: FamilyLike | None = None,
        tol: float | None = None,
        progress: bool = False,
    ) -> list[ExceptionalPoint]:
        """Find all exceptional points of a family with one parameter, of any order.

        They are zeros of the discriminant. In a rectangle, a contour integral counts those.

        Parameters
        ----------
        family, derivative, tol
            As for `exceptional_point`. The family is called only within the bounds.
        bounds : pair of numbers
            The ends of a real interval, or opposite corners of a rectangle in the complex plane.
        progress : bool
            Show on standard error how much has been searched.

        Returns
        -------
        list of ExceptionalPoint
            One for each p, by ascending real and then imaginary part. Its `form` shows any other
            blocks at the same p. Crossings are left out, and so are blocks that every A(p) has.

        Warns
        -----
        JordanWarning
            If fewer zeros were found than counted, or the family is not analytic in the rectangle.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exceptional_points(lambda p: [[p, 1], [1, -p]], (-2 - 2j, 2 + 2j))
        [<ExceptionalPoint at p = -1j: (2) at 0>, <ExceptionalPoint at p = 1j: (2) at 0>]
        """
        with self._setting(family):
            points, doubts = self._analysis(family, derivative, tol).points(bounds, progress)
        for diagnostic in doubts:
            warn(diagnostic)
        return list(map(self._warn_of, points))

    def exceptional_curve(
        self,
        family: FamilyLike,
        p0: ArrayLike,
        bounds: ArrayLike,
        segre: int | Sequence[int] = 2,
        near: complex | None = None,
        *,
        derivative: FamilyLike | None = None,
        tol: float | None = None,
    ) -> ExceptionalCurve:
        """Follow a line of exceptional points through a plane of two real parameters.

        Such lines need a symmetry, as that of a real matrix or of gain and loss. Each way, the
        line ends at the edge of the box, at a point of other order, or where it began.

        Parameters
        ----------
        family, p0, segre, near, derivative, tol
            As for `exceptional_point`, which gives the first point.
        bounds : pair of pairs
            The lower and the upper corner of the box. The family is called only within it.

        Returns
        -------
        ExceptionalCurve

        Warns
        -----
        JordanWarning
            If the line is lost before such an end.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> cusp = lambda p: [[0, 1, 0], [0, 0, 1], [p[1], p[0], 0]]
        >>> curve = jcf.exceptional_curve(cusp, [0.7, 0.3], ([-1, -1], [1, 1]))
        >>> curve.stops, curve.ends[0].segre
        (('degenerate', 'edge'), (3,))
        """
        with self._setting(family):
            curve = self._analysis(family, derivative, tol).curve(p0, bounds, segre, near)
        return self._warn_of(curve)

    def splitting(
        self, family: FamilyLike, point: ExceptionalPoint, direction: ArrayLike | None = None
    ) -> Splitting:
        """Compute how the eigenvalue of an exceptional point splits: its leading Puiseux terms.

        A block of size k splits as the k-th root of the step in most directions. In the others,
        and under a symmetry, you get the larger exponents that then hold.

        Parameters
        ----------
        family : callable
            The family that the point was found in.
        point : ExceptionalPoint
            The point.
        direction : number or vector, optional
            The parameters are p + t · direction. For a single one, the default is 1.

        Returns
        -------
        Splitting

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> dimer = lambda g: [[1j * g, 1], [1, -1j * g]]
        >>> jcf.splitting(dimer, jcf.exceptional_point(dimer, 0.7)).coefficients.imag.round(6)
        array([-1.414214,  1.414214])
        """
        with self._setting(family):
            return self._analysis(family, None, None).splitting(point, direction)

    def tolerance_sweep(
        self, A: MatrixLike, tols: Iterable[float] | None = None, *, balance: bool = False
    ) -> ToleranceSweep:
        """List each structure that A takes as `tol` grows, with its distance and codimension.

        It runs the default method's search at each of several tolerances.

        Parameters
        ----------
        A, balance
            As for `jordan_form`.
        tols : sequence of float, optional
            The tolerances to start from: by default, each power of ten from 1e-13 to 1e-2.

        Returns
        -------
        ToleranceSweep

        See Also
        --------
        jordan_structure : The structure at one `tol`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.tolerance_sweep([[1, 1], [1e-8, 1]]).codimensions
        (0, 1)
        """
        with self._setting(A):
            return tolerance_sweep(self.kernels, A, tols, balance)

    def nearest_defective(self, A: MatrixLike) -> NearestDefective:
        """Find the nearest matrix that has a Jordan block: Wilkinson's distance, and a bound on it.

        It tries each pair of eigenvalues that the bounds leave open, and refines where the two
        meet by our damped Gauss–Newton. The change may be complex, even for a real A. If A has a
        multiple eigenvalue already, the distance is only rounding, and the matrix may be A itself.

        Parameters
        ----------
        A : array_like
            A square matrix of order 2 or more.

        Returns
        -------
        NearestDefective

        See Also
        --------
        jordan_form : With ``structure=``, the nearest matrix with any blocks that you name.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> found = jcf.nearest_defective([[0, 1], [0, 0.01]])
        >>> f"{found.eigenvalue:.4g} at {found.distance:.3g}"
        '0.005 at 2.5e-05'
        """
        with self._setting(A):
            return nearest_defective(self.kernels, A)

    def eigentriplet(
        self, A: MatrixLike, eigenvalue: complex, segre: Sequence[int], *, rng: Seed = 0
    ) -> Eigentriplet:
        """Refine one multiple eigenvalue whose blocks are known: the paper's EigTrip (§5).

        It runs `paper.eigentriplets.eigtrip`. Only if that does not converge, our damped
        Gauss–Newton in `beyond.nearest` goes on from where it stopped.

        Parameters
        ----------
        A : array_like
            A square matrix.
        eigenvalue : complex
            An estimate. Two or three digits usually suffice.
        segre : sequence of int
            The sizes of its Jordan blocks, largest first.
        rng : int or numpy.random.Generator, optional
            The source of the random vectors.

        Returns
        -------
        Eigentriplet
            λ, U and S in A U ≈ U (λI + S), for a nearby matrix with these blocks.

        Raises
        ------
        ConvergenceError
            If Gauss–Newton does not converge from this estimate.

        See Also
        --------
        staircase_form : With ``structure=``, several eigenvalues at once.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> e = jcf.eigentriplet(jcf.gallery.frank(12), 0.0, (4,))
        >>> print(f"{e.eigenvalue:.5f} {e.backward_error:.2e}")
        0.07030 3.47e-08
        """
        with self._setting(A):
            return eigentriplet(self.kernels, A, eigenvalue, segre, rng)

    def trace(
        self,
        A: MatrixLike,
        tol: float | None = None,
        *,
        controls: PaperControls | None = None,
        rng: Seed = 0,
    ) -> Trace:
        """Run the paper's NumJCF (§7.1), and record what each of its steps does.

        It is the very run of ``staircase_form(A, tol, method="paper", rng=rng)``, with the same
        warnings. But if the method fails, you get the steps so far instead of an error.

        Parameters
        ----------
        A, tol, rng
            As for `jordan_form`.
        controls : PaperControls, optional
            The control parameters of §7.1.

        Returns
        -------
        Trace
            Print it for an account, or draw it with `jcf_tools.plot_trace`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> run = jcf.trace([[3, 1, 0], [-1, 1, 0], [0, 0, 5]])
        >>> run.eigenvalues[run.deflated].real, run.form.segre
        (array([5.]), ((2,), (1,)))
        """
        if not isinstance(controls, PaperControls | None):
            raise TypeError(f"controls must be a PaperControls, but is {controls!r}")
        with self._setting(A):
            run = trace(self.kernels, as_request(A, tol, False, None, controls or "paper", rng))
        if run.form:
            self._warn_of(run.form)
        return run

    def minimal_polynomials(
        self, A: MatrixLike, tol: float | None = None, *, rng: Seed = 0
    ) -> list[Vector]:
        """Compute the minimal polynomials p₁, p₂, … of §6, each of which divides the one before.

        It runs `paper.minimal`, with new random vectors until two runs agree on the degrees.

        Parameters
        ----------
        A : array_like
            A square matrix. Degrees beyond a few dozen are unreliable: for larger matrices,
            see the invariant factors of `jordan_structure`.
        tol : float, optional
            The relative residual that confirms a degree, by default 1e-10.
        rng : int or numpy.random.Generator, optional
            The source of the random vectors.

        Returns
        -------
        list of ndarray
            Monic coefficients, highest degree first.

        See Also
        --------
        multroot : Factors each of them, which gives the Jordan blocks.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> [p.round(9) for p in jcf.minimal_polynomials([[3, 1, 0], [-1, 1, 0], [1, 1, 2]])]
        [array([ 1., -4.,  4.]), array([ 1., -2.])]
        """
        with self._setting(A):
            return minimal_polynomials(self.kernels, A, tol, rng)

    def multroot(self, coefficients: ArrayLike, tol: float | None = None) -> Roots:
        """Compute the multiple roots of an inexact polynomial, by Zeng's MultRoot.

        It runs GcdRoot and PejRoot, in `paper.roots`. Our `beyond.multiplicities` repeats them at
        other tolerances if the multiplicities are not clear, and chooses among the results.

        Parameters
        ----------
        coefficients : array_like
            Highest degree first, or a polynomial or series of NumPy.
        tol : float, optional
            The largest backward error to accept, by default 1e-10. By passing it you also
            declare that the coefficients may have relative errors of about that size. An array
            in single precision declares 1e-6.

        Returns
        -------
        Roots

        Warns
        -----
        JordanWarning
            If other multiplicities fit about as well, if a multiple root may be a cluster of
            distinct ones, or if the backward error exceeds `tol`. The message names the values
            of `tol` that were found to give a clear answer, or says that there is none.

        See Also
        --------
        minimal_polynomials : The polynomials that Stage I factors.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> m = jcf.multroot([1, -7, 19, -25, 16, -4])
        >>> print(m.roots.round(12), *m.multiplicities)
        [1. 2.] 3 2
        """
        return multroot(self.kernels, coefficients, tol)

    def residues(
        self, b: ArrayLike, a: ArrayLike, tol: float | None = None
    ) -> tuple[Vector, Vector, Vector]:
        """Expand b(s) / a(s) in partial fractions, with the repeated poles found by `multroot`.

        The conventions are those of `scipy.signal.residue`. Common factors are not cancelled.

        Parameters
        ----------
        b, a : array_like
            The numerator and the denominator, highest degree first, or polynomials of NumPy.
        tol : float, optional
            The relative error of the coefficients of a, as for `multroot`. By default it is the
            largest from 1e-10 down to rounding that leaves the multiplicities clear,
            or 1e-6 for an array in single precision.

        Returns
        -------
        r : ndarray
            The residues. For a pole z of multiplicity m, those of 1/(s − z) up to 1/(s − z)^m.
        p : ndarray
            The poles by ascending modulus, each as often as its multiplicity.
        k : ndarray
            The direct term, highest degree first. It is empty if b has the lower degree.

        Warns
        -----
        JordanWarning
            If the multiplicities are not clear, as `multroot` does.

        See Also
        --------
        JordanForm.modes : The same expansion for a matrix, in the time domain.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> r, p, k = jcf.residues([1], [1, 4, 5, 2])
        >>> print(r.round(12), p.round(12), k)
        [-1.  1.  1.] [-1. -1. -2.] []
        """
        return residues(self.kernels, b, a, tol)
