"""e^(tA) or A^k in closed form."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from jcf_reference.api.arguments.numbers import as_digits, as_numbers
from jcf_reference.api.arguments.rational import as_rational_array
from jcf_reference.api.printers.display import DIGITS
from jcf_reference.api.printers.latex import latex_array
from jcf_reference.api.printers.notation import LATEX, TEXT, Notation
from jcf_reference.api.printers.waves import write_waves
from jcf_reference.api.results.formulas import ExactFormula, RoundedFormula
from jcf_reference.beyond.functions.terms import Mode
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.errstate import own_errstates

MOST_SHOWN = 2000  # entries of coefficients: enough for all of e^(tA) at order 12


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """A sum of terms tʲ e^(λt) C, or in discrete time (k choose j) λ^(k−j) C.

    Print it for the formula, and call it for values. The formula has sines and cosines if the
    data is real. In discrete time, ``delta(k - j)`` is 1 at k = j and 0 elsewhere: such terms
    belong to the eigenvalue 0.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> y = jcf.jordan_form([[0, 1], [-4, -4]]).modes(left=[1, 0], right=[1, 0])
    >>> y
    (1 + 2*t)*exp(-2*t)
    >>> y([0, 0.5]).round(6)
    array([1.      , 0.735759])
    >>> [(round(z, 9), j, round(c, 9)) for z, j, c in y.terms]
    [(-2.0, 0, 1.0), (-2.0, 1, 2.0)]
    """

    shape: tuple[int, ...]
    """That of one value: () for a number, and otherwise that of a vector or a matrix."""
    discrete: bool
    """Whether the variable is the k of A^k."""
    _formula: RoundedFormula | ExactFormula

    @cached_property
    def terms(self) -> tuple[Mode, ...]:
        """The terms that do not vanish, by eigenvalue and then by degree.

        Both members of a conjugate pair are listed. From an exact form, those of a rational
        eigenvalue are exact, and the others are rounded.
        """
        return tuple(
            Mode(z, j, C.reshape(self.shape).copy() if self.shape else C.item())
            for z, j, C in self._formula.modes()
        )

    def __call__(self, t: ArrayLike) -> Any:
        """The value at a time t or a step k. For an array of them, its axes come first.

        Where the terms cancel, the value is computed without them: as in `JordanForm.expm` and
        `JordanForm.power`, with their warnings, or from an exact form in higher precision.
        In discrete time, an exact form gives exact values: `int` and `Fraction`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> fibonacci = jcf.jordan_form([[1, 1], [1, 0]]).modes([0, 1], [1, 0], discrete=True)
        >>> fibonacci(range(7)).round(9)
        array([0., 1., 1., 2., 3., 5., 8.])
        """
        times = as_steps(t) if self.discrete else as_numbers(t, "t")
        values = self._formula.values(times.ravel())
        return values.reshape(times.shape + self.shape).copy()[()]

    def limit(self) -> Any:
        """What the values tend to as t or k grows. From an exact form, it is exact.

        Only the terms that are there count, so it may exist where that of A^k does not.

        Raises
        ------
        ValueError
            If there is no limit. The message names the eigenvalue in the way.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> form = jcf.exact_jordan_form([[-1, 1], [2, -2]])
        >>> form.modes(left=[1, 0], right=[1, 0]).limit()
        Fraction(2, 3)
        """
        return self._formula.limit().reshape(self.shape).copy()[()]

    def text(self, digits: int = DIGITS) -> str:
        """The formula, with one line for each entry of a vector or a matrix.

        Parameters
        ----------
        digits : int
            Significant digits. Eigenvalues that would look the same get more.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.jordan_form([[0, 1], [-2, 0]]).modes(right=[1, 0]).text(3))
        [0]  cos(1.41*t)
        [1]  -1.41*sin(1.41*t)
        """
        entries = self._entries(TEXT, digits)
        if not self.shape:
            return entries[0]
        labels = [str(list(index)) for index in np.ndindex(self.shape)]
        width = max(map(len, labels), default=0)
        return "\n".join(f"{a:{width}}  {b}" for a, b in zip(labels, entries, strict=True))

    def latex(self, digits: int = DIGITS) -> str:
        r"""The formula in LaTeX, for math mode. `digits` is as for `text`.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.jordan_form([[0, 1], [-1, -2]]).modes([1, 0], [0, 1]).latex())
        t e^{-t}
        """
        entries, width = self._entries(LATEX, digits), max((*self.shape[1:], 1))
        if not self.shape:
            return entries[0]
        rows = (" & ".join(entries[p : p + width]) for p in range(0, len(entries), width))
        return latex_array(rows, width)

    def _entries(self, notation: Notation, digits: int) -> list[str]:
        digits = as_digits(digits)
        return [
            write_waves(notation, self._formula.waves(notation, entry, digits), self.discrete)
            for entry in range(math.prod(self.shape))
        ]

    def _is_short(self) -> bool:
        return len(self.terms) * math.prod(self.shape) <= MOST_SHOWN

    def __repr__(self) -> str:
        if self._is_short():
            return self.text()
        return f"<Modes of shape {self.shape} with {len(self.terms)} terms: see text() and terms>"

    def _repr_latex_(self) -> str | None:
        return f"$${self.latex()}$$" if self._is_short() else None


def as_steps(k: ArrayLike) -> Matrix:
    """Whole numbers: as doubles, or as Python integers if doubles might round them."""
    steps, denominator = as_numbers(k, "k"), 1
    whole = (steps == steps.real.round()).all()
    if whole and abs(steps).max(initial=0) >= 2**52:
        steps, denominator = as_rational_array(k, "k")
    if not whole or denominator > 1:
        raise ValueError("k must be an integer: use power for other exponents")
    return steps
