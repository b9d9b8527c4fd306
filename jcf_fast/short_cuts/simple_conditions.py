"""The condition numbers (43) of many simple eigenvalues, estimated together.

Let λ stand at place j of the triangular T, with right and left eigenvectors y and w that are 1
there. Then wᴴ y = 1. For the unit vector u along y, the Jacobian is [[T − λI, −u], [uᴴ, 0]].
Its inverse has the singular value 1, and those of the map

    f ↦ (σ, z),    σ = −‖y‖ wᴴ f,    z = (I − u uᴴ) G (f − y wᴴ f),

where G inverts T − λI without its row and column j. We take the norm by the power method, with
a column for each eigenvalue. Only the diagonal of T − λI differs between the columns, so nearly
all the work is in matrix products that they share.
"""

from dataclasses import dataclass

import numpy as np

from jcf_reference.beyond.conditioning.estimate import LEAST_RISE, POWER_STEPS
from jcf_reference.core.arrays import Indices, Mask, Matrix, Vector, adjoint

LEAF = 16  # halving to this order leaves most of the work to matrix products
LONGEST = 1e10  # removing the part along u costs a factor ‖y‖ in accuracy; this leaves six digits


def simple_conditions(T: Matrix, exponent: int, places: Indices) -> Vector:
    """Eq. (43) for the simple eigenvalues at the given places of the triangular 2^exponent · T.

    It is NaN where this method would be inaccurate, or overflows.
    """
    with np.errstate(all="ignore"):
        inverses = Inverses.of(T, exponent, places)
        usable = lengths(inverses.Y) <= LONGEST
        norms = np.full(len(places), np.nan)
        norms[usable] = power_method(inverses.only(usable))
        return np.maximum(1, np.ldexp(norms, max(-exponent, 0)))


@dataclass(frozen=True)
class Inverses:
    """The maps f ↦ (σ, z), each on its own column, and divided by max(1, 2^−exponent)."""

    T: Matrix
    flipped: Matrix
    """Tᴴ with its rows and columns reversed, which is upper triangular too."""
    exponent: int
    places: Indices
    Y: Matrix
    W: Matrix

    @classmethod
    def of(cls, T: Matrix, exponent: int, places: Indices) -> "Inverses":
        """Find the eigenvectors."""
        T, flipped = np.ascontiguousarray(T), np.ascontiguousarray(adjoint(T)[::-1, ::-1])
        E = np.eye(len(T))[:, places]
        Y = E - shifted_solve(T, places, T[:, places])
        W = E - shifted_solve(flipped, len(T) - 1 - places, adjoint(T[places])[::-1])[::-1]
        return cls(T, flipped, exponent, places, Y, W)

    def only(self, kept: Mask) -> "Inverses":
        """The same for some of the eigenvalues."""
        Y, W = self.Y.compress(kept, axis=1), self.W.compress(kept, axis=1)
        return Inverses(self.T, self.flipped, self.exponent, self.places[kept], Y, W)

    def weights(self) -> tuple[Vector, float]:
        """The factors of wᴴ f and of z. Scaling T scales z, but not σ."""
        return -np.ldexp(lengths(self.Y), min(self.exponent, 0)), 2.0 ** -max(self.exponent, 0)

    def across(self, Z: Matrix) -> Matrix:
        """(I − u uᴴ) z for each column z."""
        return Z - self.Y * (dots(self.Y, Z) / dots(self.Y, self.Y))

    def apply(self, F: Matrix) -> Matrix:
        """The columns [σ; z]."""
        (of_sigma, of_z), along = self.weights(), dots(self.W, F)
        Z = self.across(shifted_solve(self.T, self.places, F - self.Y * along))
        return np.vstack([of_sigma * along, of_z * Z])

    def apply_adjoint(self, X: Matrix) -> Matrix:
        """The adjoints of the same steps, in reverse order."""
        of_sigma, of_z = self.weights()
        Z = of_z * self.across(X[1:])
        F = shifted_solve(self.flipped, len(Z) - 1 - self.places, Z[::-1])[::-1]
        return F + self.W * (of_sigma * X[0] - dots(self.Y, F))


def power_method(inverses: Inverses) -> Vector:
    """The norm of each map, from below, or NaN on overflow. A column leaves once it settles."""
    F = np.random.default_rng(0).standard_normal(inverses.Y.shape)
    norms, active = np.zeros(F.shape[1]), np.arange(F.shape[1])
    for _ in range(POWER_STEPS):
        X = inverses.apply(F)
        F = inverses.apply_adjoint(X / lengths(X))
        previous, norms[active] = norms[active], lengths(F)
        rising = norms[active] > (1 + LEAST_RISE) * previous
        if not rising.any():
            break
        F = (F / norms[active]).compress(rising, axis=1)
        inverses, active = inverses.only(rising), active[rising]
    return norms


def shifted_solve(T: Matrix, places: Indices, B: Matrix) -> Matrix:
    """G b for each column b of B and its place j: (T − T[j, j] I) x = b, but x[j] = 0 for row j."""
    pivots = T.diagonal()[:, None] - T.diagonal()[places]
    pivots[places, np.arange(len(places))] = np.inf
    X = B.astype(np.result_type(T, B), order="C")
    substitute(T, pivots, X)
    return X


def substitute(T: Matrix, pivots: Matrix, X: Matrix) -> None:
    """Back substitution in place, where each column of X has its own diagonal for T."""
    if len(T) > LEAF:
        p = len(T) // 2
        substitute(T[p:, p:], pivots[p:], X[p:])
        X[:p] -= T[:p, p:] @ X[p:]
        substitute(T[:p, :p], pivots[:p], X[:p])
    else:
        for i in reversed(range(len(T))):
            X[i] = (X[i] - T[i, i + 1 :] @ X[i + 1 :]) / pivots[i]


def dots(X: Matrix, Y: Matrix) -> Vector:
    """xᴴ y for each pair of columns."""
    return np.einsum("ij,ij->j", X.conj(), Y)


def lengths(X: Matrix) -> Vector:
    """The length of each column, for entries of any size. It is NaN if one is not finite."""
    sizes = abs(X)
    largest = sizes.max(axis=0, initial=0)
    return largest * np.linalg.norm(sizes / largest, axis=0)
