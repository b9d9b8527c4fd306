"""Step 4: propose eigenvalues and multiplicities from the power sums of a group.

The computed eigenvalues of a group scatter widely, but their power sums are accurate. If the
group is k multiple eigenvalues, these are the nodes of the k-point Gauss rule for the sums,
and their multiplicities are its weights.
"""

import cmath
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import adjoint, is_real, norm, plain
from jcf_reference.certified.window import Window

WHOLE = 0.15  # a weight this near an integer counts as one
HEAVY = 1.5  # a node of greater weight may be a multiple eigenvalue
NEARLY_REAL = 1e-3  # of the group's radius: a rule for a real window is real up to rounding


class Node(NamedTuple):
    """An estimate of an eigenvalue, and of its multiplicity."""

    value: complex
    weight: complex


def gauss_nodes(window: Window, k: int) -> list[Node]:
    """The k-point rule, heaviest node first. A real window gives one node for each pair."""
    z, real = window.eigenvalues, is_real(window.W)
    centre = plain(window.W.trace() / len(z))
    if k == 1:
        return [Node(centre, len(z))]
    z = z - centre
    radius = float(abs(z).max()) or 1
    nodes, weights = window.kernels.gauss_rule(z / radius, k)
    rule = []
    for node, weight in zip(nodes.tolist(), weights.tolist(), strict=True):
        if real and abs(node.imag) <= NEARLY_REAL:
            node = node.real
        if cmath.isfinite(weight) and not (real and node.imag < 0):
            rule.append(Node(plain(centre + radius * node), weight))
    return sorted(rule, key=lambda node: -node.weight.real)


def multiplicities(rule: list[Node]) -> list[tuple[complex, int]]:
    """The multiple eigenvalues that a rule proposes: none unless all its weights are whole."""
    counts = [round(weight.real) for _, weight in rule]
    if any(m < 1 or abs(node.weight - m) > WHOLE for node, m in zip(rule, counts, strict=True)):
        return []
    return [(node.value, m) for node, m in zip(rule, counts, strict=True) if m > 1]


def may_be_one(window: Window, mean: complex, radius: float) -> bool:
    """Whether a change of A by `radius` can make the trace of (W − λI)² vanish, as it must."""
    shifted = window.W - mean * np.eye(len(window.W))
    reach = 2 * norm(shifted @ adjoint(window.K)) * radius + (window.magnification * radius) ** 2
    return abs((shifted * shifted.T).sum()) <= 2 * reach
