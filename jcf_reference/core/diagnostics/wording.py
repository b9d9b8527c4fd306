"""Every kind of diagnostic, and the sentence that it becomes."""

from collections import Counter
from collections.abc import Callable, Sequence
from string import Formatter
from typing import Any, NamedTuple, TypeAlias

Spelling: TypeAlias = Callable[[str, Any], str]
"""Writes one entry of a remedy. The command has its own, with flags for keywords."""


class Wording(NamedTuple):
    """Templates that may quote the eigenvalue {z}, the {remedy}, and the details by name."""

    fault: str
    advice: str = ""
    otherwise: str = ""
    """Follows the fault in the place of the advice, if there is no remedy."""


OTHER_TOL = (
    ". If it suits your data, {remedy} gives other blocks, with no doubt",
    ". tolerance_sweep shows the choices, and structure= takes one",
)
AS_NOISE = (
    "this answer takes the zeros and small entries of A for noise, as tol is relative to its"
    " norm. If they are accurate, use {remedy}, which gives other "
)
INACCURATE = "{function} may be inaccurate: "
FOUND = "found {multiplicities:roots}, but "  # `root_advice` follows these

WORDING = {
    # The default method, and structure=
    "ambiguous_blocks": Wording(
        "other blocks may fit the eigenvalues around {z:.6g} about as well", *OTHER_TOL
    ),
    "search_cut_short": Wording(
        "the search reached its bound on the work, and may have missed a structure", *OTHER_TOL
    ),
    "refinement_cut_short": Wording(
        "the refinement stopped short of a minimum, so a nearer matrix may have this structure"
    ),
    "broken_chain": Wording(
        "the nearest matrix has shorter chains at {z:.6g} than were asked for, within tol, so X is"
        " nearly singular: trust only the eigenvalues and the distance"
    ),
    "ambiguous_tol": Wording(
        "tol={tol:g} was chosen, but {remedy} gives other blocks, which hold about as widely"
    ),
    "pairs_left_out": Wording(
        "the work ran out before every pair of eigenvalues was tried, so a nearer matrix may be"
        " defective, though none within lower_bound"
    ),
    "balance_changes_blocks": Wording(AS_NOISE + "Jordan blocks"),
    "balance_changes_eigenvalues": Wording(AS_NOISE + "eigenvalues"),
    "exact_blocks_differ": Wording(
        "the entries of A look exact, and if they are, A has other Jordan blocks than this nearby"
        " matrix: ",
        "{remedy} gives its own",
        "exact_jordan_form gives its own, up to order {max_order}",
    ),
    # balance=True
    "merged_slow_rates": Wording(
        "eigenvalues have merged that may differ by a rate far below the fastest of A: ",
        "{remedy} tells them apart",
        "no option tells them apart in double precision",
    ),
    "uncertain_chains": Wording(
        "the couplings that link the chains at {z:.6g} cancel too far for double precision, or to"
        " about tol: its multiplicity holds, but the sizes of its Jordan blocks may be wrong"
    ),
    "inaccurate_basis": Wording(
        "the structure holds for the balanced matrix, but the growth of rounding errors spoils X:"
        " A X − X J has a relative size of {error:.0e}"
    ),
    # method="paper"
    "weak_link": Wording("a more degenerate structure lies within {distance:.0e}: use {remedy}"),
    "missed_multiplicity": Wording(
        "an eigenvalue may have a higher multiplicity than was found: use {remedy}"
    ),
    "large_backward_error": Wording(
        "the backward error is {error:.0e}, so the structure may be too degenerate: use {remedy}"
    ),
    # Pencils and matrix polynomials
    "ambiguous_pencil": Wording(
        "another structure may fit about as well: see whether a tenth of tol, and ten times tol,"
        " give the same"
    ),
    "pencil_cut_short": Wording(
        "a more degenerate structure may lie within tol, but refining it would take too long"
    ),
    "near_infinity": Wording(
        "a part of a huge multiple eigenvalue may have been taken for infinite. The reversed"
        " pencil, E − λA, has the reciprocal eigenvalues, and shows other blocks"
    ),
    "balance_changes_pencil": Wording(
        "this answer takes small entries for noise, as tol is relative to the norms. If they are"
        " accurate, use {remedy}, which gives another structure"
    ),
    # Families
    "points_missed": Wording(
        "there may be more exceptional points, near p = {p}: the zeros of the discriminant there"
        " were not all found. The family may be rough or ill conditioned, or need a larger tol"
    ),
    "points_not_counted": Wording(
        "there may be more exceptional points: the family is not analytic in the rectangle, or has"
        " a pole in or near it, so they were sought from a grid and not counted"
    ),
    "curve_lost": Wording("the curve could not be followed beyond p = {p}, and may go on"),
    # Functions of a matrix
    "sensitive_to_rounding": Wording(
        INACCURATE + "a rounding error in A changes it {error:change}"
    ),
    "sensitive_to_distance": Wording(
        INACCURATE
        + "the step from A to the nearest matrix of this structure changes it {error:change}"
    ),
    "inaccurate_square_root": Wording(
        "sqrtm() is inaccurate: its square differs from A by a relative {error:.0e}"
    ),
    "taken_as_zero": Wording(
        "the eigenvalue {z:.3g} counts as 0 within tol = {tol:g}, and has {segre:blocks}",
        ". If the entries of A are accurate, use {remedy}, which keeps it apart from 0",
    ),
    "taken_as_negative": Wording(
        "the eigenvalue {z:.3g} lies within its error of the negative axis, so A itself may have"
        " it on the other side of the branch cut, and another principal value",
        ". sqrtm and logm give a real one with {remedy}",
    ),
    # multroot and residues
    "roots_beyond_tol": Wording(FOUND + "the backward error of {error:.1e} exceeds the tolerance"),
    "ambiguous_multiplicities": Wording(FOUND + "other multiplicities fit about as well"),
    "root_may_be_cluster": Wording(
        FOUND + "a multiple root fits less well than rounding explains, and may be a cluster"
    ),
    "rounding_hides_cluster": Wording(
        FOUND + "rounding alone would make a cluster of distinct roots look like this"
    ),
    # The command
    "rounded_on_saving": Wording("--save has rounded X and J to doubles"),
}


def sentence(kind: str, remedy: dict[str, Any], spell: Spelling, facts: dict[str, Any]) -> str:
    """The fault, and what to do about it."""
    fault, advice, otherwise = WORDING[kind]
    text = Phrases().format(
        fault + (advice if remedy else otherwise),
        remedy=" with ".join(spell(name, value) for name, value in remedy.items()),
        **facts,
    )
    return f"{text}. {root_advice(remedy, **facts)}" if "choices" in facts else text


def in_python(name: str, value: Any) -> str:
    """The name of a function, or a keyword argument."""
    return value if name == "function" else f"{name}={value!r}"


class Phrases(Formatter):
    """`str.format`, with the formats "blocks", "change" and "roots"."""

    def format_field(self, value: Any, format_spec: str) -> str:
        """One field of a template."""
        if format_spec == "blocks":
            return f"a block of size {value[0]}" if len(value) == 1 else f"blocks {value}"
        if format_spec == "change":
            return f"by a relative {value:.0e}" if value < 1 else "entirely"
        return count_roots(value) if format_spec == "roots" else format(value, format_spec)


def count_roots(multiplicities: Sequence[int]) -> str:
    """How many roots have each multiplicity."""
    counts = sorted(Counter(multiplicities).items(), reverse=True)
    names = {1: "simple", 2: "double", 3: "triple"}
    return ", ".join(f"{k} {names.get(m, f'{m}-fold')} root{'s' * (k > 1)}" for m, k in counts)


def root_advice(remedy: dict[str, Any], choices: Any, simple_roots_fit: bool, **_: Any) -> str:
    """For a polynomial: the `choices` of tol with their multiplicities, or else a last resort."""
    if choices:
        options = (f"tol={tol:.0e} gives {count_roots(found)}" for tol, found in choices)
        return f"Pass the relative error of the coefficients: {'; '.join(options)}"
    if remedy:
        return "If even the smallest coefficients have all their digits right, use numpy.roots"
    if not simple_roots_fit:
        return "Not even simple roots were found that fit, so do not use these"
    return "Double-precision coefficients cannot tell: work from the factors, if you have them"
