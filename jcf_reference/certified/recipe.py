"""A fixed recipe for a small matrix, which settles most of them before any search.

It takes no decision that is close. If a group is not plainly one or two eigenvalues, if a rank is
not clear, or if Gauss–Newton does not converge at once, it declines, and the search takes over.
`jcf_fast` runs the whole of it as one kernel.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, Indices, Matrix, Vector, adjoint, is_real, norm
from jcf_reference.certified.budget import SLACK, Budget, log
from jcf_reference.certified.fit import Fit, Frame, empty_fit, framed, in_order, measured
from jcf_reference.certified.grow import Estimate
from jcf_reference.certified.polish import FLAT, has_converged
from jcf_reference.certified.propose import WHOLE
from jcf_reference.certified.step import Stair, System, direct_solver
from jcf_reference.certified.window import Window
from jcf_reference.decomposition.groups import Spectrum, link_eigenvalues
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import schur_form
from jcf_reference.decomposition.solution import Solution, sort_solution
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.kernels import Kernels

ZERO = 1e-9  # of ‖A‖: rounding errors grow from stair to stair, but seldom beyond this
LINK = 1e-8  # of ‖A‖: a weaker link is for the search to judge
GAP = 100  # between a link, and the errors that could pass for one
SHARE = 1 / 8  # of the radius: the first limit of the search
STEPS = 3  # of Gauss–Newton, whose start is accurate already


class Form(NamedTuple):
    """What a compiled recipe has worked out besides, in the user's units."""

    eigenvalues: Vector
    backward_error: float
    X: Matrix
    J: Matrix


class Report(NamedTuple):
    """The answer of the recipe."""

    solution: Solution
    settled: bool = False
    """Whether it is known that there is nothing to warn of."""
    form: Form | None = None


Recipe: TypeAlias = Callable[[Kernels, Matrix, float], Report | None]


def recipe(kernels: Kernels, A: Matrix, tol: float) -> Report | None:
    """The structure of A, if it is plain."""
    problem = Problem.scaled(kernels, A)
    A, size = problem.A, norm(problem.A)
    schur, radius = schur_form(kernels, A), (tol + SLACK) * size
    spectrum = link_eigenvalues(kernels, schur, radius)
    if not spectrum.links:
        simple = Decomposition(A, schur, schur.Z[:, :0], schur.T[:0, :0], ())
        return Report(sort_solution(problem, simple))
    parts = kernels.strong_components(A).max() + 1
    if tol > DOUBLE_TOL or parts == len(A):  # noise needs the search, which also keeps a triangle
        return None
    for groups in [np.arange(len(A))], spectrum.groups():
        found = [eigenvalues_of(spectrum, group, size, radius) for group in groups]
        estimates = [estimate for pair in found for estimate in pair]
        columns = sum(multiplicity for _, multiplicity in estimates)
        if not all(found) or (parts > 1 and columns < len(A)):  # or blocks would mix their errors
            continue
        if fit := certified(whole_window(kernels, A), estimates):
            decomposition = assemble(kernels, A, schur, fit.frame.Q, fit.structure)
            if decomposition.backward_error() * size <= SHARE * radius:
                return Report(sort_solution(problem, decomposition))
    return None


def log_answer(solution: Solution) -> None:
    """Tell the log what a recipe found, as a compiled one cannot."""
    found, size = solution.decomposition, norm(solution.problem.A) or 1
    if found.structure:
        units = Budget(math.inf, 0, size, solution.problem.exponent)
        units.judge("the recipe gave", found.structure, found.backward_error() * size)
    else:
        log.info("the recipe found no eigenvalues that could merge")


def eigenvalues_of(
    spectrum: Spectrum, group: Indices, size: float, radius: float
) -> list[Estimate]:
    """The one or two multiple eigenvalues that the power sums of a group show, or none."""
    z, g = spectrum.eigenvalues[group].astype(complex), len(group)
    if spectrum.real and z.imag.min() != -z.imag.max():
        return []
    part = np.real if spectrum.real else np.asarray
    mean = part(z[0] + (z - z[0]).mean()).item()
    second, third = (part(((z - mean) ** p).mean()).item() for p in (2, 3))
    change = radius * (1 + np.delete(spectrum.conditions, group).sum())  # of the group's block
    if g * abs(second) <= change * (8 * size + 2 * change):
        return [Estimate(mean, g)]
    if spectrum.real and second < 0:
        return []
    root = ((third / second) ** 2 + 4 * second) ** 0.5  # the Gauss rule of two points
    node = (third / second + root) / 2
    weight = g * (1 - node / root) if root else 0
    if not (abs(weight - (m := round(weight.real))) < WHOLE and 2 <= m <= g - 2):
        return []
    exact = (second * (g - m) / m) ** 0.5  # whole weights need only the more accurate sum
    node = exact if abs(exact - node) < abs(exact + node) else -exact
    return [Estimate(mean + node, m), Estimate(mean - node * m / (g - m), g - m)]


def whole_window(kernels: Kernels, A: Matrix) -> Window:
    """A itself, in which a distance needs no weight."""
    identity = np.eye(len(A))
    return Window(kernels, A, identity, identity, np.arange(len(A)))


def certified(window: Window, estimates: list[Estimate]) -> Fit | None:
    """The refined staircase, with one eigenvalue after another."""
    size = norm(window.W)
    fit = climbed(window, estimates, ZERO * size, LINK * size)
    for _ in range(STEPS if fit else 0):
        assert fit
        fit, length, predicted = newton_step(window, fit)
        if not length < FLAT:
            break
        if has_converged(fit.distance, length, predicted, size):
            return in_order(window, fit)
    return None


def climbed(window: Window, estimates: list[Estimate], zero: float, weakest: float) -> Fit | None:
    """The eigenvalues take turns, each with one more stair, if every rank is clear."""
    frame, stairs = empty_fit(window).frame, list[Stair]()
    left = [int(multiplicity) for _, multiplicity in estimates]
    last, cost, links = left.copy(), 0.0, [math.inf] * 2
    for owner in turns(left):
        p, widest = sum(width for _, width in stairs), min(left[owner], last[owner])
        *turned, costs = window.kernels.next_stair(*frame, p, estimates[owner].value)
        if not (width := min(int((costs <= zero).sum()), widest)):
            return None
        cost = max(cost, costs[width - 1])
        if width < widest:
            links.append(costs[width])
        frame, left[owner], last[owner] = Frame(*turned), left[owner] - width, width
        stairs.append(Stair(owner, width))
    # A link ℓ magnifies the errors of later stairs by ‖W‖/ℓ, and those can pass for links.
    (link, second), size = sorted(links)[:2], norm(window.W)
    if link <= weakest or link * min(second, size) <= GAP * cost * size:
        return None
    return measured(window, frame, np.array([value for value, _ in estimates]), tuple(stairs))


def turns(left: list[int]) -> Iterator[int]:
    """Each eigenvalue that has columns left, again and again."""
    while any(left):
        yield from (owner for owner, columns in enumerate(left) if columns)


def newton_step(window: Window, fit: Fit) -> tuple[Fit, float, float]:
    """The fit after one undamped step, its length, and the distance that it predicted."""
    kernels, A, (Q, M, _), m = window.kernels, window.W, fit.frame, fit.columns
    T = kernels.split_staircase(M, window.B, fit.values, fit.pattern.layout)[0]
    F = adjoint(Q) @ kernels.extended_residual(A, Q[:, :m], T[:m, :m])
    step = direct_solver(kernels, System(T, window.B, F, fit.values, fit.pattern, is_real(A)))(0.0)
    if not step.length < FLAT:
        return fit, step.length, step.predicted
    return framed(window, Q[:, :m] + Q @ step.L, step.values, fit.pattern.stairs), *step[2:]
