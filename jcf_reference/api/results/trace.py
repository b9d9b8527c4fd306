"""What each step of one run of NumJCF did."""

from dataclasses import dataclass
from typing import NamedTuple

from jcf_reference.api.printers.account import account
from jcf_reference.api.results.forms import StaircaseForm
from jcf_reference.core.arrays import Mask, Partition, Vector
from jcf_reference.core.errstate import own_errstates


class DegreeTrace(NamedTuple):
    """A degree that the rank test proposed, and its refinement by Gauss–Newton, Eq. (58)."""

    degree: int
    residuals: tuple[float, ...]
    """How far the Krylov space is from invariant: at the start, and after each step."""


class PolynomialTrace(NamedTuple):
    """One minimal polynomial of §6.3, and the test that gave its degree.

    The test runs on the cluster's block, centred and scaled to columns of about unit length.
    If only a multiple of I was left, there was no test, and its arrays are empty.
    """

    coefficients: Vector
    """Highest degree first, in the units of A."""
    roots: Vector
    """The distinct roots, from MultRoot."""
    multiplicities: Partition
    """Those of the roots, each of which is the size of one Jordan block."""
    subdiagonal: Vector
    """The moduli of h_(j+1,j) in the Hessenberg form (54), from j = 1."""
    singular_values: Vector
    """σ_min of [e₁, h₁, …, h_j], from j = 1. It vanishes when j reaches the degree."""
    allowed: float
    """The residual that confirms a degree."""
    tried: tuple[DegreeTrace, ...]
    """The proposed degrees, up to the first that was confirmed."""


class ClusterTrace(NamedTuple):
    """Stage I on one set of eigenvalues that could merge."""

    order: int
    """Their number."""
    centre: complex
    """Their mean."""
    polynomials: tuple[PolynomialTrace, ...]
    """p₁, p₂, … of Eq. (49)."""
    estimates: tuple[tuple[complex, Partition], ...]
    """Each root, with its multiplicities in those polynomials."""


class TripletTrace(NamedTuple):
    """Stage II on one eigenvalue: EigTrip, §5.4."""

    estimate: complex
    """The eigenvalue before it."""
    eigenvalue: complex
    """The eigenvalue after it."""
    segre: Partition
    """The sizes of the blocks."""
    residuals: tuple[float, ...]
    """‖A Y − Y (λI + S)‖_F / ‖A‖_F at the start, and after each Gauss–Newton step (48)."""


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """The steps of NumJCF, §7.1, in the run that gave its answer. It prints as an account.

    If every run failed, these are the steps of the last, as far as it came.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> run = jcf.trace(jcf.gallery.example5())
    >>> sorted([p.multiplicities for p in cluster.polynomials] for cluster in run.clusters)
    [[(2,), (2,)], [(3,), (2,)]]
    """

    eigenvalues: Vector
    """Step 1: the n eigenvalues of the Schur form, among which the multiple ones are scattered."""
    conditions: Vector
    """The condition number of each."""
    deflated: Mask
    """Step 2: whether each was set aside as simple."""
    gap: float
    """γ: the factor by which σ_min must fall in a rank test."""
    clusters: tuple[ClusterTrace, ...]
    """Step 3. For a real A, one cluster stands for its mirror image too."""
    triplets: tuple[TripletTrace, ...]
    """Step 4(a). For a real A, one eigenvalue stands for its conjugate too."""
    faults: tuple[str, ...]
    """§7.2: what was wrong with each run, or "" if nothing was."""
    run: int
    """The position in `faults` of the run that is shown."""
    form: StaircaseForm | None
    """The answer, as from ``staircase_form(A, method="paper")``, or None if every run failed."""

    def __str__(self) -> str:
        return account(self)

    __repr__ = __str__
