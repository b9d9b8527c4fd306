"""A trace of NumJCF in words, with the paper's section and equation numbers."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from jcf_reference.api.printers.display import (
    format_blocks,
    format_distinct,
    format_number,
    table_text,
)
from jcf_reference.api.printers.notation import Notation, total

WIDTH = 96
MOST_LISTED = 12  # numbers in a list, beyond which its middle is left out
PLAIN = Notation(times=" ", raised="%s^%s")


def account(trace: Any) -> str:
    """The steps of §7.1 for a `Trace`."""
    lines = [f"NumJCF (§7.1) on a matrix of order {len(trace.eigenvalues)}", *_deflation(trace)]
    if trace.clusters:
        lines += [
            "",
            "Step 3, Stage I: the blocks, from the minimal polynomials of each cluster (§6)",
        ]
        lines += _wrapped(
            "The degree of p is the first j at which v, Av, ..., A^j v are dependent, for a random"
            " v. In the Hessenberg form (54) that shows as a small h(j+1,j), and more reliably as"
            f" a gap: σ_min of [e1, h1, ..., hj] falls by the factor γ = {trace.gap:g}, or to the"
            " error in A. Each p is split off by (59) before the next is sought."
        )
        lines += [line for cluster in trace.clusters for line in _cluster(cluster)]
    if trace.triplets:
        lines += ["", "Step 4(a), Stage II: Gauss–Newton (48) on each eigentriplet (§5)"]
        lines += [line for triplet in trace.triplets for line in _triplet(triplet)]
    return "\n".join([*lines, "", *_verdict(trace)])


def _deflation(trace: Any) -> Iterator[str]:
    z, deflated = trace.eigenvalues, trace.deflated
    yield from ["", "Step 1: the eigenvalues from Francis QR"]
    yield from _wrapped(_listed(format_distinct(np.sort(z))) or "none")
    yield from ["", f"Step 2: deflated {deflated.sum()} of {len(z)} as simple"]
    for name, chosen in ("deflated", deflated), ("kept", ~deflated):
        if chosen.any():
            values = _listed(map(format_number, np.sort(z[chosen]))) if name == "deflated" else ""
            low, high = (f"{x:.1e}" for x in np.sort(trace.conditions[chosen])[[0, -1]])
            conditions = f"number {low}" if low == high else f"numbers {low} to {high}"
            yield from _wrapped(f"{name}: {values or chosen.sum()}, with condition {conditions}")


def _cluster(cluster: Any) -> Iterator[str]:
    yield from ["", f"  {cluster.order} eigenvalues around {format_number(cluster.centre)}"]
    left = cluster.order
    for i, p in enumerate(cluster.polynomials, 1):
        if not len(p.singular_values) and left > 1:
            names, left = f"p{i} to p{i + left - 1}", 0
            yield f"    {names} = {_factored(p)}, as a multiple of I is left"
        elif left:
            yield f"    minimal polynomial p{i}, of a matrix of order {left}"
            yield from textwrap.indent("\n".join(_polynomial(i, p)), " " * 6).splitlines()
            left -= len(p.coefficients) - 1
    for z, segre in cluster.estimates:
        yield f"    so by (49), λ = {format_number(z)} has the blocks {format_blocks(segre)}"


def _polynomial(i: int, p: Any) -> Iterator[str]:
    degree = len(p.coefficients) - 1
    if count := len(p.singular_values):
        shown = slice(max(degree - MOST_LISTED // 2, 0), degree + 1)
        rows = [("h(j+1,j)", p.subdiagonal), ("σ_min", p.singular_values)]
        cells = [[name, *(f"{x:.1e}" for x in values[shown])] for name, values in rows]
        numbers = (f"{j}{' (gap)' * (j == degree)}" for j in range(1, count + 1)[shown])
        yield table_text(["j", *numbers], cells)
    for j, residuals in p.tried:
        outcome = "confirmed" if j == degree else "rejected"
        history = _history(residuals)
        yield f"degree {j} {outcome} by (58): residual {history}, allowed {p.allowed:.0e}"
    if degree > count:
        yield f"no lower degree holds, so the degree is the order, {degree}"
    if 1 < degree <= MOST_LISTED // 2:
        yield f"p{i} = {_expanded(p.coefficients)}, by (61)"
    yield f"p{i} = {_factored(p)}" + ", by MultRoot" * (degree > 1)


def _expanded(coefficients: Any) -> str:
    terms = enumerate(
        [format_number(c) if not c.imag else f"({format_number(c)})" for c in coefficients[::-1]]
    )
    products = [PLAIN.product([c], PLAIN.monomial("t", k)) for k, c in terms if c != "0"]
    return total([summand for product in products[::-1] for summand in product])


def _factored(p: Any) -> str:
    def factor(z: complex, power: int) -> str:
        text = format_number(-z)
        base = total(["t", text if "j" not in text else f"({text})"])
        return (f"({base})" if z else "t") + f"^{power}" * (power > 1)

    return _listed(map(factor, p.roots, p.multiplicities), " ")


def _triplet(triplet: Any) -> Iterator[str]:
    before, after = (format_number(z, 16) for z in triplet[:2])
    yield f"  blocks {format_blocks(triplet.segre)}: λ goes from {before} to {after}"
    yield from _wrapped(f"residual {_history(triplet.residuals)}", 4)


def _verdict(trace: Any) -> Iterator[str]:
    if any(trace.faults):
        yield f"Runs, each with new random vectors (§7.2); run {trace.run + 1} is shown above"
        for i, fault in enumerate(trace.faults, 1):
            yield from _wrapped(f"run {i}: {fault or 'passed'}")
        yield ""
    if trace.form is None:
        yield "No result: every run failed. Set tol to the error in A, or use the default method."
    else:
        yield f"Result: {trace.form._one_line()}; backward error {trace.form.backward_error:.1e}"


def _history(residuals: Iterable[float]) -> str:
    return _listed((f"{x:.0e}" for x in residuals), " -> ")


def _listed(texts: Iterable[str], between: str = ", ") -> str:
    items, half = list(texts), MOST_LISTED // 2
    return between.join(
        items if len(items) <= MOST_LISTED else [*items[:half], "...", *items[-half:]]
    )


def _wrapped(text: str, indent: int = 2) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(text, WIDTH, initial_indent=margin, subsequent_indent=margin)
