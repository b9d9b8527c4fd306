"""Where the search for one point starts: from which x, and with which staircase."""

from collections.abc import Iterator

import numpy as np

from jcf_reference.beyond.nearest.nilpotent import deflate_as_told
from jcf_reference.beyond.parametric.family import TINY, Chart, Frame
from jcf_reference.beyond.parametric.spectrum import Cluster, Spectrum, clusters
from jcf_reference.beyond.parametric.system import LARGEST_JACOBIAN, Point
from jcf_reference.core.arrays import Partition, Vector, adjoint, is_real, plain
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition
from jcf_reference.core.forms.staircase import real_basis

MOST_STARTS = 12
JOLT = 0.3  # of the reach of each parameter, at most, for the second start
SHRUNK = 100  # where A is this many times smaller than at the start, it needs units of its own


def origins(chart: Chart, x: Vector, misses: list[Point]) -> Iterator[tuple[Chart, Vector]]:
    """Where to search from, each time that there were only misses."""
    # x may lie on a ridge between two points, or so close to one that its eigenvalues look like one
    yield from [(chart, chart.nudged(x, share)) for share in (1, JOLT / chart.family.nudge)]
    if misses:  # far from x, the balance of A(x) no longer fits
        x = closest(misses).x
        x = chart.family.clip(x * (abs(x) >= TINY))  # or A(x) may be too small to scale others by
        chart = Chart(chart.family, x)
        yield chart, chart.nudged(x)


def refitted(point: Point, origin: Vector) -> Chart | None:
    """A new chart if A has shrunk since the origin, as errors of its old size could hide a gap.

    The frame is taken some way back, for a defective matrix may have no balance. A crossing keeps
    its chart, as A may vanish there.
    """
    family, way = point.chart.family, origin - point.x
    size = abs(family.matrix(point.x)).max()
    if point.segre[0] == 1 or abs(family.matrix(origin)).max() <= SHRUNK * size:
        return None
    while abs(A := family.matrix(family.clip(point.x + way))).max() > 2 * size:
        way = way / 2
    return Chart(family, point.x, Frame.of(family.kernels, A))


def closest(misses: list[Point]) -> Point:
    """The one that came closest to its blocks."""
    return min(misses, key=lambda point: point.backward_error)


def starts(
    chart: Chart, x: Vector, wanted: Partition, near: complex | None
) -> Iterator[tuple[Cluster, Point]]:
    """For each promising cluster, a staircase in its invariant subspace, real if that is.

    It is taken where the cluster should meet. At x itself, the entry that is cheapest to cut may be
    one that no parameter moves, like the 1 in [[0, 1], [p, 0]] for p > 1.
    """
    kernels, A, spectrum = chart.kernels, chart.matrix(x), Spectrum.at(chart, x)
    if len(spectrum.values) < 2:
        return
    U, T, labels = spectrum.solution.U, spectrum.solution.T, spectrum.solution.labels
    reach = chart.reach  # at x; the chart keeps that of its latest derivative
    for cluster in clusters(spectrum, wanted, near)[:MOST_STARTS]:
        (Z, _), m = kernels.reorder(U, T, np.isin(labels, cluster.members)), sum(cluster.segre)
        if m * len(T) > LARGEST_JACOBIAN:
            raise ValueError(f"{m} eigenvalues of a matrix of order {len(T)} are too many to join")
        z = spectrum.values[[*cluster.members]]
        Z = real_basis(Z[:, :m]) if is_real(A) and set(z) == set(z.conj()) else Z[:, :m]
        ahead = chart.family.clip(x + spectrum.meeting([*cluster.members], reach))
        W = adjoint(Z) @ chart.matrix(ahead) @ Z
        eigenvalue = Eigenvalue(plain(W.trace() / m), conjugate_partition(cluster.segre))
        Y = Z @ deflate_as_told(kernels, W, (eigenvalue,)).Z
        yield cluster, Point.at(chart, ahead, Y, eigenvalue)
