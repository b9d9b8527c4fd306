"""The stairs at infinity: Van Dooren's staircase, with each rank decided by a distance.

A singular value only proposes. It may be far above tol and still be an error, which the stairs
before it have magnified. So a random change of the pencil goes through the stairs too, to first
order, and shows how large such an error can be.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.pencils.refine import Judge
from jcf_reference.beyond.pencils.staircase import Stair, Staircase
from jcf_reference.beyond.pencils.step import Turns
from jcf_reference.core.arrays import Matrix, Vector, adjoint, norm

GAP = 4  # between the singular values that a proposal takes for zero, and the next
REACH = 30  # one random change may by chance have this much less effect than the true error


class Progress(NamedTuple):
    """A staircase, and what a change of about 1 in each entry of the pencil does to its rest."""

    staircase: Staircase
    noise: Matrix

    @classmethod
    def start(cls, pair: Matrix) -> "Progress":
        """With no stairs yet."""
        return cls(Staircase.of(pair), random_change(pair))


def random_change(pair: Matrix) -> Matrix:
    """The same each time. A matrix that is 0 has no error."""
    noise = np.random.default_rng(0).standard_normal(pair.shape).astype(pair.dtype)
    return noise * pair.any(axis=(1, 2), keepdims=True)


def stairs_at_infinity(judge: Judge, progress: Progress) -> Progress:
    """Those of the columns, and then of the rows. They leave a square rest, with E regular."""
    widest = progress.staircase.pair.shape[2]
    while found := next_stair(judge, progress, widest, transposed=False):
        progress, widest = found, found.staircase.stairs[-1].height
    while found := next_stair(judge, progress, 0, transposed=True):  # E has full rank by now
        progress = found
    return progress


def next_stair(judge: Judge, progress: Progress, widest: int, transposed: bool) -> Progress | None:
    """The most degenerate stair within the radius, or None if E has full column rank."""
    before = progress.staircase
    for candidate, is_forced in proposals(judge, progress, widest, transposed):
        if found := candidate if is_forced else judge.accepted(candidate, before):
            return Progress(found, noise_after(judge, progress, found, found is not candidate))
    return None


def proposals(
    judge: Judge, progress: Progress, widest: int, transposed: bool
) -> Iterator[tuple[Staircase, bool]]:
    """The staircase with one more stair, and whether the shape of the rest alone gives that."""
    facing = Stair(math.inf, 0, 0, transposed).facing
    (A, E), (noise_A, noise_E) = facing(progress.staircase.rest), facing(progress.noise)
    (m, n), least = E.shape, max(E.shape[1] - len(E), 0)
    if not max(widest, least):
        return
    W, sigmas, Vh = np.linalg.svd(E)
    for w in nullities(judge, sigmas, n, norm(noise_E), max(widest, least)):
        if not w:
            return
        V, k = adjoint(Vh[::-1]), n - w
        with np.errstate(all="ignore"):
            R = adjoint(Vh[:k]) @ (adjoint(W[:, :k]) @ noise_E @ V[:, :w] / sigmas[:k, None])
            noise = norm(noise_A @ V[:, :w] - A @ R)
        Q, links, _ = np.linalg.svd(A @ V[:, :w])
        for ending in nullities(judge, links, w, noise, w):
            bases = (V, Q.conj()) if transposed else (Q.conj(), V)
            stair = Stair(math.inf, w, w - ending, transposed)
            yield progress.staircase.extended(*bases, stair), (w, w - ending) == (least, min(w, m))


def nullities(judge: Judge, sigmas: Vector, columns: int, noise: float, most: int) -> Iterator[int]:
    """Those that are worth a trial, from the largest down to the one that the shape gives.

    Beyond what the radius surely covers, they are the next one, and any other that ends at a gap.
    """
    least, sigmas = columns - len(sigmas), np.append(sigmas[::-1], math.inf)
    sure = int(np.searchsorted(np.sqrt(np.cumsum(sigmas**2)), judge.radius, "right"))
    reach = REACH * judge.radius * (max(noise, 1) if math.isfinite(noise) else 1)
    for k in range(min(most - least, int(np.searchsorted(sigmas, reach))), 0, -1):
        if k <= sure + 1 or sigmas[k] > GAP * sigmas[k - 1]:
            yield least + k
    yield least


def noise_after(judge: Judge, before: Progress, after: Staircase, is_refined: bool) -> Matrix:
    """That of the new rest. A refinement takes from it all that the stairs can tell from a turn."""
    (r, c), (p, q), old = before.staircase.corner, after.corner, before.staircase
    with np.errstate(all="ignore"):
        if is_refined and (linear := judge.linearized(after)):
            return linear.step(random_change(after.pair)).change[:, p:, q:]
        rows, columns = (
            adjoint(old.U[:, r:]) @ after.U[:, r:],
            adjoint(old.Z[:, c:]) @ after.Z[:, c:],
        )
        noise, stair = rows.T @ before.noise @ columns, after.stairs[-1]
        Turns(judge.kernels, stair, after.form[:, r:, c:]).carry(stair.equations(noise), noise)
    return noise[:, p - r :, q - c :]
