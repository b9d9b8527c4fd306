"""What the command prints: a table for people, or a record for programs."""

import math
from typing import Any

from jcf_reference import JordanForm, JordanStructure, ToleranceSweep
from jcf_reference.api.printers.display import (
    format_blocks,
    format_error,
    format_number,
    table_text,
)
from jcf_reference.api.results.forms import WIDEST_MATRIX
from jcf_tools.internals import eigenvalue_texts, proof_text, structure_text

DIGITS = 10  # --json gives them all
LONG_TABLE = 20  # a longer one scrolls away, so its multiple eigenvalues are repeated below it


def as_text(title: str, result: JordanStructure, *, conditions: bool, real: bool) -> str:
    """Each eigenvalue with its blocks and conditions, and how near A is to that structure."""
    columns = {
        "eigenvalue": eigenvalue_texts(result, DIGITS),
        "multiplicity": list(map(str, result.algebraic_multiplicities)),
        "blocks": [format_blocks(segre) for segre in result.segre],
        "cluster condition": [f"{value:.3g}" for value in result.cluster_conditions],
    }
    if conditions:
        columns["staircase condition"] = [f"{value:.3g}" for value in result.conditions]
    n = sum(result.algebraic_multiplicities)
    parts = [
        f"{title}: {n} x {n}",
        table_text(list(columns), list(zip(*columns.values(), strict=True))),
        _summary(result),
    ]
    if real and isinstance(result, JordanForm) and 0 < n <= WIDEST_MATRIX:
        first, *rest = ([format_number(x) for x in row] for row in result.J)
        parts.append("The real Jordan form:\n\n" + table_text(first, rest))
    return "\n\n".join(parts)


def as_record(
    result: JordanStructure, sweep: ToleranceSweep | None, *, conditions: bool
) -> dict[str, Any]:
    """The same, with every digit, as JSON can hold it."""
    record = {"n": sum(result.algebraic_multiplicities), **_structure(result)}
    numbers = {"cluster_condition": result.cluster_conditions}
    if conditions:
        numbers["condition"] = result.conditions
    for key, values in numbers.items():
        for eigenvalue, value in zip(record["eigenvalues"], values, strict=True):
            eigenvalue[key] = finite_or_none(value)
    if proof_text(result):
        record["proved"], record["tol_range"] = (
            result.proved,
            [*map(finite_or_none, result.tol_range)],
        )
    if isinstance(result, JordanForm):
        record["residual"] = finite_or_none(result.residual)
        record["basis_condition"] = finite_or_none(result.basis_condition)
    if sweep is not None:
        record["sweep"] = [_structure(structure) for structure in sweep]
    return record


def _summary(result: JordanStructure) -> str:
    lines = [("backward error", f"{format_error(result.backward_error)} (tol {result.tol:g})")]
    if text := proof_text(result):
        lines.append(("proof", text))
    if len(result.segre) > LONG_TABLE:
        lines.insert(0, ("structure", structure_text(result)))
    if isinstance(result, JordanForm):
        lines.append(("residual", f"{result.residual:.1e}"))
        lines.append(("condition of X", f"{result.basis_condition:.3g}"))
    return table_text(lines[0], lines[1:])


def _structure(result: JordanStructure) -> dict[str, Any]:
    return {
        "backward_error": finite_or_none(result.backward_error),
        "eigenvalues": [
            {
                "value": [finite_or_none(z.real), finite_or_none(z.imag)],
                "segre": [int(size) for size in segre],
            }
            for z, segre in zip(result.eigenvalues, result.segre, strict=True)
        ],
        "tol": result.tol,
        "codimension": int(result.codimension),
    }


def finite_or_none(value: float) -> float | None:
    """JSON has no infinity, so that becomes null."""
    return float(value) if math.isfinite(value) else None
