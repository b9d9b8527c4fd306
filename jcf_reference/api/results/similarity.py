"""Whether two rational matrices are similar."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.api.printers import exact_display
from jcf_reference.api.printers.display import format_blocks
from jcf_reference.api.results.exact import ExactJordanForm
from jcf_reference.beyond.exact.complex import Embedding, alike
from jcf_reference.beyond.exact.kernels import load
from jcf_reference.beyond.exact.similarity import similarity_matrix
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.errstate import own_errstates

MAX_ORDER = 40  # for P, whose lattice has entries with about n² digits
LARGEST_SHOWN = 12  # the order of a P that is computed only to be printed


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class Similarity:
    """The answer of `similarity`. It is true or false, and prints the reason.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> bool(found := jcf.similarity([[0, 2], [1, 0]], [[0, 1], [2, 0]])), found.P.tolist()
    (True, [[0, 1], [1, 0]])
    """

    forms: tuple[ExactJordanForm, ExactJordanForm]
    """Those of A and B."""

    def __bool__(self) -> bool:
        a, b = ([p.tolist() for p in form.invariant_factors] for form in self.forms)
        return a == b

    @cached_property
    def P(self) -> Matrix | None:
        """A nonsingular matrix of small integers with A P = P B, or None if there is none.

        It is computed when it is first read, up to order 40. If A or B is complex, it may hold
        `Gaussian` integers.
        """
        if not self:
            return None
        spectra = [form._spectrum for form in self.forms]
        if (n := spectra[0].M.order) > MAX_ORDER:
            raise ValueError(f"A and B have order {n}, and the limit for P is {MAX_ORDER}")
        common = math.lcm(*(each.denominator for each in spectra))
        A, B = alike([each.M.entries() * (common // each.denominator) for each in spectra])
        kernels = load(self.forms[0]._backend)
        P = kernels.interruptibly(A.matrix, similarity_matrix, kernels, A.shifted(), B.shifted())
        return Embedding(P, A.shift).entries()

    @property
    def reason(self) -> str:
        """The invariant that differs, or those that agree."""
        a, b = self.forms
        if self:
            return f"both have the same Jordan blocks: {a._one_line()}"
        if (n := a._spectrum.M.order) != (m := b._spectrum.M.order):
            return f"A has order {n}, and B has order {m}"
        p, q = a.characteristic_polynomial, b.characteristic_polynomial
        if not np.array_equal(p, q):
            return _different_polynomials(tuple(p), tuple(q))
        i = next(i for i, (s, t) in enumerate(zip(a.segre, b.segre, strict=True)) if s != t)
        ranks = enumerate(zip(a.rank_table(i).ranks, b.rank_table(i).ranks, strict=False))
        j, (r, s) = next((j, pair) for j, pair in ranks if pair[0] != pair[1])
        power = f"^{j}" * (j > 1)
        return (
            f"at λ = {a._eigenvalue_texts()[i]}, A has the blocks ({format_blocks(a.segre[i])}) and"
            f" B has ({format_blocks(b.segre[i])}): (A − λI){power} has rank {r}, but"
            f" (B − λI){power} has rank {s}"
        )

    def __repr__(self) -> str:
        return f"{'Similar' if self else 'Not similar'}: {self.reason}"

    def __str__(self) -> str:
        if 0 < self.forms[0]._spectrum.M.order <= LARGEST_SHOWN and self.P is not None:
            return f"{self!r}\nA P = P B for P =\n{exact_display.matrix_text(self.P)}"
        return repr(self)


def _different_polynomials(p: tuple[object, ...], q: tuple[object, ...]) -> str:
    first, second = map(exact_display.polynomial_text, (p, q))
    if "degree" not in first + second:
        return f"the characteristic polynomial of A is {first}, and that of B is {second}"
    i = next(i for i, (c, d) in enumerate(zip(p, q, strict=True)) if c != d)
    return f"the characteristic polynomials differ in the coefficient of x^{len(p) - 1 - i}"
