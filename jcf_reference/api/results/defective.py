"""The nearest defective matrix."""

from dataclasses import dataclass

from jcf_reference.api.printers.display import format_number
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errstate import own_errstates


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class NearestDefective:
    """A matrix with a Jordan block of size 2, and how far from A it is.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> jcf.nearest_defective([[0, 0], [0, 1]])
    <NearestDefective: a double eigenvalue 0.5 at the distance 0.5>
    """

    matrix: Matrix
    """The n × n matrix. It is real if A is, and a real one is as near as any."""
    eigenvalue: complex
    """Its double eigenvalue."""
    distance: float
    """‖A − matrix‖_F. It is absolute, and not relative to ‖A‖."""
    lower_bound: float
    """No matrix with a multiple eigenvalue is nearer than this. It is proved as `tol_range` is."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """What the call warned of, as records."""

    def __repr__(self) -> str:
        found = f"{format_number(self.eigenvalue)} at the distance {self.distance:.6g}"
        return f"<NearestDefective: a double eigenvalue {found}>"
