"""An exceptional point, a curve of them, and the splitting of the eigenvalue there."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from jcf_reference.api.arguments.numbers import as_numbers
from jcf_reference.api.printers.display import Table, Tabular, format_blocks, format_number
from jcf_reference.api.printers.summary import shown_eigenvalues
from jcf_reference.api.results.forms import JordanForm
from jcf_reference.beyond.parametric.family import Frame
from jcf_reference.core.arrays import Matrix, Partition, Vector
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errstate import own_errstates


def format_parameters(p: Any) -> str:
    """A number, or a list of them."""
    return f"[{', '.join(map(format_number, p))}]" if np.ndim(p) else format_number(p)


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class ExceptionalPoint:
    """Parameters at which eigenvalues of a family meet.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> jcf.exceptional_point(lambda c: [[0, 1], [-1, -c]], 1.5)
    <ExceptionalPoint at p = 2: (2) at -1>
    """

    p: Any
    """A number or an array, real or complex as `p0` is."""
    eigenvalue: complex
    """The one in which they meet."""
    segre: Partition
    """Its blocks. They are more degenerate than you asked for, if the point has such blocks."""
    error: Any
    """For each parameter, about how far an error in A could move it: rounding, or a larger `tol`.

    It is an estimate, and no bound. On a curve or surface of points, it is the distance from that.
    """
    form: JordanForm
    """The Jordan form of A(p), with all its eigenvalues."""
    _frame: Frame

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Those of the form."""
        return self.form.diagnostics

    def __repr__(self) -> str:
        shown = shown_eigenvalues(self.form._solution)[self.form.eigenvalues == self.eigenvalue]
        blocks = f"({format_blocks(self.segre)}) at {format_number(shown[0])}"
        return f"<ExceptionalPoint at p = {format_parameters(self.p)}: {blocks}>"


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class ExceptionalCurve:
    """A line of exceptional points in a plane of two real parameters.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> spring = lambda p: [[0, 1], [-p[1], -p[0]]]  # the damping and the stiffness
    >>> jcf.exceptional_curve(spring, [2, 1.1], ([1, 0], [3, 4]))
    <ExceptionalCurve of blocks (2): from [1, 0.25] (edge) to [3, 2.25] (edge)>
    """

    p: Matrix
    """The points from one end to the other, one in each row."""
    eigenvalues: Vector
    """The multiple eigenvalue at each."""
    segre: Partition
    """Its blocks, but perhaps at the ends."""
    ends: tuple[ExceptionalPoint, ExceptionalPoint]
    """The first and the last point."""
    stops: tuple[str, str]
    """Why it ends there: "edge", "closed", "degenerate" for other blocks, or "lost"."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """What the call warned of, as records."""

    def __repr__(self) -> str:
        pairs = zip(self.ends, self.stops, strict=True)
        first, last = (f"{format_parameters(end.p)} ({stop})" for end, stop in pairs)
        return f"<ExceptionalCurve of blocks ({format_blocks(self.segre)}): from {first} to {last}>"


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class Splitting(Tabular):
    """The leading Puiseux terms: at p + t · direction, each copy is about λ + c tᵉ.

    Call it with t, or an array of t, for those estimates. The copies are on the last axis.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> family = lambda p: [[0, 1], [4 * p, 0]]
    >>> found = jcf.splitting(family, jcf.exceptional_point(family, 0.1))
    >>> found
    <Splitting: 2 copies as t^(1/2)>
    >>> sorted(found(1e-4).real.round(6).tolist())
    [-0.02, 0.02]
    """

    eigenvalue: complex
    """λ."""
    exponents: tuple[Fraction, ...]
    """The e of each copy, ascending. They are at most 1."""
    coefficients: Vector
    """The c of each. It is 0 for a copy that moves more slowly than t."""

    def __call__(self, t: ArrayLike) -> Matrix:
        """The estimates."""
        powers = (as_numbers(t, "t")[..., None] + 0j) ** np.array(self.exponents, float)
        return self.eigenvalue + self.coefficients * powers

    def _captions(self) -> tuple[str, str]:
        return f"Splitting: each copy is about {format_number(self.eigenvalue)} + c t^e", ""

    def _table(self) -> Table:
        terms = zip(self.exponents, self.coefficients, strict=True)
        return ["e", "c"], [[str(e), format_number(c)] for e, c in terms]

    def __repr__(self) -> str:
        counts = {e: self.exponents.count(e) for e in self.exponents}
        parts = (f"{k} cop{'ies' if k > 1 else 'y'} as t^({e})" for e, k in counts.items())
        return f"<Splitting: {', '.join(parts)}>"
