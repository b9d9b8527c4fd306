"""The multiple roots of a polynomial."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from jcf_reference.api.printers.display import Table, Tabular, format_distinct, format_error
from jcf_reference.core.arrays import Vector, ldexp
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errstate import own_errstates
from jcf_reference.paper.roots.pejroot import root_condition


@own_errstates
@dataclass(frozen=True, eq=False)
class Roots(Tabular):
    """The distinct roots of a polynomial, and their multiplicities.

    Attributes
    ----------
    roots : ndarray
        In ascending order of real part, then imaginary part. For real coefficients, real
        roots are exactly real and the others come in exact conjugate pairs.
    multiplicities : tuple of int
        One for each root.
    backward_error : float
        The distance to the monic polynomial that has exactly these roots: relative in the
        coefficients above 1, and absolute in the others. If all roots are large or all are
        small, it is measured after scaling the variable by a power of two. For a NumPy
        series it is measured in the variable of its window.
    condition : float
        The error in the roots per unit of that distance, while the multiplicities stay.
    diagnostics : tuple of Diagnostic
        What the call warned of.
    """

    roots: Vector
    multiplicities: tuple[int, ...]
    backward_error: float
    _monic: Vector = field(repr=False)
    _exponent: int = field(repr=False)
    _centre: complex = field(default=0.0, repr=False)
    _radius: complex = field(default=1.0, repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(default=(), repr=False)

    @cached_property
    def condition(self) -> float:
        """The condition number of the roots for these multiplicities."""
        if not self.multiplicities:
            return 0.0
        z = ldexp((self.roots - self._centre) / self._radius, -self._exponent)
        condition = root_condition(self._monic, z, np.array(self.multiplicities))
        with np.errstate(over="ignore"):
            return float(np.ldexp(condition * abs(self._radius), self._exponent))

    def _table(self) -> Table:
        rows = zip(format_distinct(self.roots), map(str, self.multiplicities), strict=True)
        return ("root", "multiplicity"), list(rows)

    def _captions(self) -> tuple[str, str]:
        return "", f"backward error {format_error(self.backward_error)}"
