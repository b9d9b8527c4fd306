"""The way from A to its Jordan form, as a textbook goes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count
from typing import Any, NamedTuple

import numpy as np

from jcf_reference.api.printers.display import DIGITS, format_blocks
from jcf_reference.api.printers.exact_display import algebraic, algebraic_parts
from jcf_reference.api.printers.notation import Sum, total
from jcf_reference.api.printers.page import TextPage
from jcf_reference.beyond.exact.algebraic import Algebraic
from jcf_reference.beyond.exact.basis import Chain
from jcf_reference.beyond.exact.closed import (
    closed_root,
    is_radical,
    neat_chain,
    null_vectors,
    own_factors,
)
from jcf_reference.beyond.exact.gaussian import ratios
from jcf_reference.beyond.exact.matrices import identity
from jcf_reference.beyond.exact.polynomials import Polynomial, product_of
from jcf_reference.beyond.exact.spectrum import Spectrum
from jcf_reference.core.arrays import Partition
from jcf_reference.core.characteristics import conjugate_partition

HEADERS = "j", r"\operatorname{rank} N^{j}", r"\text{blocks of size} \ge j", r"\text{of size} j"


class Case(NamedTuple):
    """One eigenvalue, with all that is found of it."""

    name: str
    value: Algebraic
    rounded: Any
    factor: Polynomial
    segre: Partition
    chains: list[Algebraic]
    start: int
    """The number of its first column in X."""


Basis = list[tuple[str, int, Algebraic]]
"""The name of each vector, the place where it alone is not zero, and the vector."""


def cases(spectrum: Spectrum, chains: list[list[Chain]]) -> Iterator[Case]:
    """Each eigenvalue, in the order of J."""
    starts = accumulate(map(sum, spectrum.segre), initial=1)
    rows = zip(spectrum.eigenvalues, own_factors(spectrum), spectrum.segre, starts, strict=False)
    for i, (z, (discs, place), segre, start) in enumerate(rows):
        value, q = closed_root(spectrum, discs, place), spectrum.unscaled(discs.polynomial)
        neat = [neat_chain(spectrum, z, value, chain) for chain in chains[i]]
        yield Case(rf"\lambda_{{{i + 1}}}", value, z.value, q, segre, neat, start)


@dataclass(frozen=True)
class Worked:
    """Each method yields pieces of one page."""

    page: TextPage
    spectrum: Spectrum
    cases: Sequence[Case]
    real: bool

    def text(self) -> str:
        """The whole solution."""
        eigenvalues = (piece for case in self.cases for piece in self.eigenvalue(case))
        return "\n\n".join([*self.polynomial(), *eigenvalues, *self.result()])

    @cached_property
    def A(self) -> Algebraic:
        """The matrix."""
        return Algebraic((ratios(self.spectrum.M.entries(), self.spectrum.denominator),), (1, 0))

    def polynomial(self) -> Iterator[str]:
        """A, its factored characteristic polynomial, and the roots."""
        page, n = self.page, self.page.notation
        powers = {case.factor: sum(case.segre) for case in self.cases}
        factors = [n.power(n.polynomial("x", q[::-1]), [str(k)]) for q, k in powers.items()]
        forms = n.polynomial("x", product_of(powers.items())[::-1]), n.product(*factors)
        yield page.heading("The characteristic polynomial")
        yield page.matrix("A", self.cells(self.A, ""))
        yield page.formulas([" = ".join([r"\det(x I - A)", *dict.fromkeys(map(total, forms))])])
        if self.cases:
            yield page.paragraph("Its roots are the eigenvalues:")
            yield page.formulas([*map(self.definition, self.cases)])

    def definition(self, case: Case) -> str:
        """An eigenvalue and its multiplicity."""
        n, multiplicity = self.page.notation, rf"\quad \text{{of multiplicity }}{sum(case.segre)}"
        if is_radical(case.value):
            return f"{case.name} = {self.number(case.value, '')} {multiplicity}"
        value, q = n.rounded(case.rounded, DIGITS), total(n.polynomial("x", case.factor[::-1]))
        return rf"{case.name} \approx {value} {multiplicity}\text{{, a root of }}{q}"

    def eigenvalue(self, case: Case) -> Iterator[str]:
        """The blocks and the chains of one eigenvalue."""
        page, first = self.page, next(c for c in self.cases if c.factor == case.factor)
        value = f" = {self.number(case.value, '')}" * is_radical(case.value)
        yield page.heading(f"The eigenvalue ${case.name}{value}$")
        if first is not case and not self.spectrum.M.shift:
            yield page.paragraph(
                f"It is a root of the same factor as ${first.name}$, and so the same steps give"
                " the same blocks, and these chains:"
            )
            vectors = [X[j] for X, k in zip(case.chains, case.segre, strict=True) for j in range(k)]
            numbered = enumerate(vectors, case.start)
            yield page.formulas([f"x_{{{i}}} = {self.vector(x, case)}" for i, x in numbered])
            return
        powers = self.powers(case)
        yield page.matrix(f"N = A - {case.name} I", self.cells(powers[0], case.name))
        for j, N in enumerate(powers[1:], 2):
            yield page.matrix(f"N^{{{j}}}", self.cells(N, case.name))
        yield from self.ranks(case)
        bases = self.null_spaces(powers) if is_radical(case.value) and case.segre != (1,) else []
        for j, basis in enumerate(bases, 1):
            yield page.paragraph(f"Row reduction gives a basis of {kernel(j)}:")
            yield page.formulas([f"{name} = {self.vector(u, case)}" for name, _, u in basis])
        for i, k in enumerate(case.segre):
            yield from self.chain(case, i, bases[k - 1] if bases else [])

    def powers(self, case: Case) -> list[Algebraic]:
        """N, N², …, up to the index."""
        (A,), found = self.A.coefficients, [case.value**0 * identity(self.spectrum.M.order)]
        for _ in range(case.segre[0]):
            found.append(found[-1].map(lambda C: A @ C) - case.value * found[-1])
        return found[1:]

    def ranks(self, case: Case) -> Iterator[str]:
        """From the ranks to the blocks."""
        page, n, weyr = self.page, self.spectrum.M.order, conjugate_partition(case.segre)
        if case.segre == (1,):
            yield page.paragraph(f"It is simple, so $N$ has rank {n - 1}: one block, of size 1.")
            return
        yield page.paragraph(
            "The rank of $N^{j}$ falls by the number of blocks of size $j$ or more. It stops at"
            f" the order minus the multiplicity, ${n} - {sum(weyr)} = {n - sum(weyr)}$."
        )
        rows = [(j, n - sum(weyr[:j]), w, case.segre.count(j)) for j, w in enumerate(weyr, 1)]
        yield page.table(HEADERS, [[*map(str, row)] for row in [(0, n, "", ""), *rows]])
        blocks = "is one block, of size" if weyr[0] == 1 else f"are {weyr[0]} blocks, of sizes"
        yield page.paragraph(f"So there {blocks} {format_blocks(case.segre).replace('×', ' x ')}.")

    def null_spaces(self, powers: list[Algebraic]) -> list[Basis]:
        """A basis for each power. A vector that occurs again keeps its name."""
        names: dict[str, str] = {}

        def named(j: int, u: Algebraic) -> tuple[str, int, Algebraic]:
            entries = str(self.cells(u[None], ""))
            return names.setdefault(entries, f"u_{{{len(names) + 1}}}"), j, u

        return [[named(j, u.cleared()) for j, u in null_vectors(N)] for N in powers]

    def chain(self, case: Case, i: int, basis: Basis) -> Iterator[str]:
        """Chain i, from its head down to its eigenvector."""
        n, k, X = self.page.notation, case.segre[i], case.chains[i]
        first = case.start + sum(case.segre[:i])
        head = f"x_{{{first + k - 1}}}"
        earlier = [f"x_{{{case.start + sum(case.segre[:j])}}}" for j in range(i)]
        yield self.page.paragraph(rule(k, head, f"x_{{{first}}}", earlier))
        weights = ((X[k - 1, j] * u[j].inverse(), name) for name, j, u in basis)
        terms = [term for c, name in weights for term in n.product(algebraic(n, c, ""), [name])]
        lines = [" = ".join([head, *[total(terms)] * bool(terms), self.vector(X[k - 1], case)])]
        for j in reversed(range(k - 1)):
            lines.append(f"x_{{{first + j}}} = N x_{{{first + j + 1}}} = {self.vector(X[j], case)}")
        yield self.page.formulas(lines)

    def result(self) -> Iterator[str]:
        """X and J."""
        n = self.spectrum.M.order
        X, J, places = np.full((n, n), "", object), np.full((n, n), "0", object), count()
        for case in self.cases:
            if self.real and case.rounded.imag < 0:
                continue
            cell = self.cell(case)
            for chain, k in zip(case.chains, case.segre, strict=True):
                for j in range(k):
                    own = [next(places) for _ in cell]
                    X[:, own] = [self.parts(chain[j, i], case) for i in range(n)]
                    J[np.ix_(own, own)] = cell
                    if j:
                        J[np.subtract(own, len(own)), own] = "1"
        yield self.page.heading("The real Jordan form" if self.real else "The Jordan form")
        yield self.page.paragraph(
            "The chains, each from its eigenvector on, are the columns of $X$. "
            + "Of two conjugate chains, take that of $a + bi$ with $b > 0$, and put the real and"
            " the imaginary part of each vector side by side. " * self.real + "Then $A X = X J$."
        )
        yield from [self.page.matrix("X", X.tolist()), self.page.matrix("J", J.tolist())]

    def cell(self, case: Case) -> list[list[str]]:
        """What an eigenvalue puts on the diagonal of J."""
        parts = self.parts(case.value, case)
        return [parts] if len(parts) == 1 else [parts, [f"-{parts[1]}", parts[0]]]

    def parts(self, x: Algebraic, case: Case) -> list[str]:
        """An entry of X or J, or its two parts for a pair in the real form."""
        n = self.page.notation
        split = self.real and case.rounded.imag
        sums: Sequence[Sum] = algebraic_parts(n, x, case.name) if split else []
        return [*map(total, sums)] or [self.number(x, case.name)]

    def number(self, x: Algebraic, name: str) -> str:
        """With radicals, or as a polynomial in the eigenvalue of this name."""
        return total(algebraic(self.page.notation, x, name))

    def vector(self, x: Algebraic, case: Case) -> str:
        """Its entries in a row."""
        return self.page.notation.brackets % ", ".join(self.cells(x[None], case.name)[0])

    def cells(self, M: Algebraic, name: str) -> list[list[str]]:
        """The entries of a matrix."""
        rows, columns = M.coefficients[0].shape
        return [[self.number(M[i, j], name) for j in range(columns)] for i in range(rows)]


def kernel(j: int) -> str:
    """The null space of the j-th power."""
    return r"$\ker N$" if j == 1 else rf"$\ker N^{{{j}}}$"


def rule(k: int, head: str, eigenvector: str, earlier: list[str]) -> str:
    """How the head of a chain of length k is chosen, after the chains with these eigenvectors."""
    others = f"independent of ${', '.join(earlier)}$"
    if k == 1:
        return "A chain of length 1 is an eigenvector" + f", here {others}" * bool(earlier) + ":"
    condition = f", and the eigenvector ${eigenvector}$ at its end must be {others}" * bool(earlier)
    return (
        f"The head ${head}$ of a chain of length {k} must lie in {kernel(k)} but not in"
        f" {kernel(k - 1)}{condition}. Any such vector will do. Take one that keeps the entries"
        " of the chain small, and multiply by $N$:"
    )
