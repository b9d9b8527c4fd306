"""A part of the spectrum, and the radius within which its block gains no codimension."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.beyond.nearest.large_step import chain_diagonals
from jcf_reference.core.arrays import EPS, Matrix, Partition, Vector, norm
from jcf_reference.core.characteristics import Structure, codimension
from jcf_reference.core.forms.long_chains import staircase_chains
from jcf_reference.core.kernels import Kernels

LARGEST_KRONECKER = 24  # the order of a block whose commutator map takes a tenth of a second


@dataclass(frozen=True, eq=False)
class Part:
    """A X ≈ X D, with ‖X‖₂ = 1, and D triangular with just these values on its diagonal."""

    kernels: Kernels
    X: Matrix
    D: Matrix
    structure: Structure
    numbers: tuple[int, ...]
    """Those of its eigenvalues in the answer."""

    @property
    def is_semisimple(self) -> bool:
        """Whether D = λI."""
        return len(self.structure) == 1 == len(self.structure[0].weyr)

    @cached_property
    def radius(self) -> float:
        """No D + F with ‖F‖_F below this has a higher codimension than the structure."""
        if self.is_semisimple:
            return np.inf  # no matrix of its order has more
        if len(self.structure) > 1:
            return min(
                commutator_radius(self.D, self.structure), count_radius(self.D, self.structure)
            )
        if len(self.D) <= LARGEST_KRONECKER:
            return commutator_radius(self.D, self.structure)
        return krylov_radius(self.kernels, self.D, self.structure[0].weyr)


def sylvester_map(A: Matrix, B: Matrix) -> Matrix:
    """The matrix of Z ↦ A Z − Z B."""
    M = np.einsum("ik,jl->ijkl", A, np.eye(len(B))) - np.einsum("ik,lj->ijkl", np.eye(len(A)), B)
    return M.reshape(len(A) * len(B), -1)


def sure_singular_values(M: Matrix) -> Vector:
    """Those of a matrix or a stack of them, each less the error of computing it."""
    sigma = np.linalg.svd(M, compute_uv=False)
    return np.maximum(sigma - 2 * (M.shape[-1] + 1) * EPS * sigma[..., :1], 0)


def commutator_radius(D: Matrix, structure: Structure) -> float:
    """Within it the kernel of Z ↦ D Z − Z D cannot grow: F moves that map by √2 ‖F‖_F at most."""
    rank = len(D) ** 2 - codimension(weyr for _, weyr in structure) - len(structure)
    return float(sure_singular_values(sylvester_map(D, D))[rank - 1]) / 2**0.5


def count_radius(D: Matrix, structure: Structure) -> float:
    """Within it no eigenvalue is lost, for the matrix of the traces of ℓᵢ ℓⱼ stays regular.

    The ℓᵢ are the Lagrange polynomials. That matrix, scaled to be I, moves by a e + b e² at most.
    """
    z, m = np.array([value for value, _ in structure]), len(D)
    factors = [D - value * np.eye(m) for value in z]
    sizes, pairs, majorants = np.array(list(map(norm, factors))), [], []
    for i, (_, weyr) in enumerate(structure):
        value, slope, majorant = np.eye(m) / sum(weyr) ** 0.5, np.zeros((m, m)), sum(weyr) ** -0.5
        for j in (j for j in range(len(z)) if j != i):
            gap = z[i] - z[j]
            value, slope = value @ factors[j] / gap, (slope @ factors[j] + value) / gap
            majorant *= sizes[j] / abs(gap)
        pairs.append((value, slope))
        majorants.append(majorant)
    values, slopes = (np.array(stack) for stack in zip(*pairs, strict=True))
    products = slopes[:, None] @ values
    total, rate = np.square(majorants).sum(), 2 * (1 / sizes).sum()
    a = norm(products + products.swapaxes(0, 1)) + 4 * len(z) * (m + 2) * m * EPS * total * rate
    radius = 2 / (a + np.sqrt(a * a + 4 * total * rate**2))
    return float(min(radius, 1 / rate)) if radius > 0 else 0.0  # and not NaN, after an overflow


def krylov_radius(kernels: Kernels, D: Matrix, weyr: Partition) -> float:
    """The same for one eigenvalue, in O(m³): the Krylov vectors of its chains stay a basis.

    In a Jordan basis K whose links are all ρ, those vectors are the columns of I.
    """
    G, exponents = staircase_chains(kernels, D, weyr)
    level, slope = np.arange(len(weyr)), exponents[0] / (len(weyr) - 1)
    K = G * np.exp2(exponents - exponents[0] + slope * level).repeat(weyr)
    chain = np.concatenate([np.arange(width) for width in weyr])
    K = K / np.sqrt(np.bincount(chain, np.linalg.norm(K, axis=0) ** 2) / np.bincount(chain))[chain]
    if not np.isfinite(K).all():
        return 0.0
    S, rho, m = np.triu(D, 1), 2.0**slope, len(D)
    residual = norm(S @ K - rho * K @ chain_diagonals(weyr)[0])
    residual += (m + 2) * EPS * (norm(S) + rho) * norm(K)
    sigma, steps = sure_singular_values(K), level.repeat(weyr)
    largest = sigma[0] * (1 + 8 * (m + 1) * EPS)
    return max(0.0, float(sigma[-1] * rho / (2 * norm(1.0 * steps)) - residual) / largest)
