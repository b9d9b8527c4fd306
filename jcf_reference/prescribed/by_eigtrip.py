"""The paper's Stage II for a given structure, at any distance and for any multiplicity."""

from functools import partial

from numpy.random import Generator

from jcf_reference.arrays import DOUBLE_TOL, Matrix, is_real, norm
from jcf_reference.certified.doubts import with_bound
from jcf_reference.certified.polish import polish_freely
from jcf_reference.certified.step import keep_symmetry, moved, values_of
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import CHEAP, Refinement, fits_in_memory
from jcf_reference.eigentriplets.system import Triplet, backward_error
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.deflation import Deflation
from jcf_reference.numjcf.stage_two import decomposition_of, eigentriplets_in_turn
from jcf_reference.prescribed.damped import refine_from_afar
from jcf_reference.structure.characteristics import Eigenvalue, Structure, multiplicity

WIDEST = 1500  # entries of Y; the paper's dense Jacobian has their square


def by_eigtrip(
    kernels: Kernels, deflation: Deflation, estimates: Structure, rng: Generator
) -> Decomposition:
    """Refine the eigenvalues in turn, then together, and then on all of A if a distance remains.

    Each deflation hands its error on to the next eigenvalue, magnified. And the rows of A
    outside the leading block can take up some of the distance.
    """
    A, W = deflation.A, deflation.W
    triplet = eigentriplets_in_turn(kernels, W, estimates, rng, partial(one_triplet, size=norm(A)))
    structure, Y, T = triplet
    if len(structure) > 1 and (Y.size <= CHEAP or backward_error(W, Y, T, norm(A)) > DOUBLE_TOL):
        triplet = refined(kernels, W, triplet, norm(A))
    found, m = decomposition_of(kernels, deflation, triplet), multiplicity(structure)
    if found.backward_error() <= DOUBLE_TOL:
        return found
    if len(A) * m > WIDEST:  # the default method's last step scales to large orders
        best, budget = polish_freely(kernels, A, found.U[:, :m], found.structure)
        return with_bound(assemble(kernels, A, found.schur, best.U, best.structure), budget)
    if len(W) == len(A):
        return found
    start = Triplet(found.structure, found.U[:, :m], found.T[:m, :m])
    whole = Deflation.whole(A, found.schur)
    again = decomposition_of(kernels, whole, refined(kernels, A, start, norm(A)))
    return min(again, found, key=Decomposition.backward_error)


def one_triplet(
    kernels: Kernels, W: Matrix, estimate: Eigenvalue, rng: Generator, size: float
) -> Triplet:
    """EigTrip with damped steps, on a block W of a matrix whose norm is `size`."""
    return refined(kernels, W, initial_eigentriplet(kernels, W, estimate, rng), size)


def refined(kernels: Kernels, W: Matrix, triplet: Triplet, size: float) -> Triplet:
    """A better triplet of W, unless its Jacobian is beyond our memory."""
    if not fits_in_memory(len(W), structure := triplet.structure):
        return triplet
    better = refine_from_afar(Refinement.of(kernels, W, size), triplet)
    if is_real(W) and len(structure) > 1:
        values = keep_symmetry(values_of(structure), values_of(better.structure))
        return better._replace(structure=moved(structure, values))
    return better
