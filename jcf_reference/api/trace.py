"""The public `trace`: the notes that a run of NumJCF makes, sorted and in the user's units."""

from collections.abc import Iterator
from itertools import pairwise, zip_longest
from types import SimpleNamespace
from typing import TypeAlias

import numpy as np

from jcf_reference.api.arguments.request import PaperControls, Request
from jcf_reference.api.build import build_staircase_form
from jcf_reference.api.results.trace import (
    ClusterTrace,
    DegreeTrace,
    PolynomialTrace,
    Trace,
    TripletTrace,
)
from jcf_reference.api.solve import solve
from jcf_reference.beyond.default import nearest_form
from jcf_reference.core.arrays import Vector, norm, plain
from jcf_reference.core.characteristics import conjugate_partition
from jcf_reference.core.diagnostics.notes import watching
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.staircase import backward_error
from jcf_reference.core.kernels import Kernels

Notes: TypeAlias = list[SimpleNamespace]


def trace(kernels: Kernels, request: Request) -> Trace:
    """Run the paper's method as `staircase_form` does, and watch."""
    with watching() as notes:
        try:
            solution = solve(kernels, request, nearest_form, wants_basis=False)
        except ConvergenceError:
            if not only(notes, "deflation"):
                raise
            solution = None
    verdicts, problem = only(notes, "verdict"), Problem.scaled(kernels, request.A)
    chosen = [v.solution and solution and v.solution.blocks is solution.blocks for v in verdicts]
    run = chosen.index(True) if solution else len(verdicts) - 1
    notes = list(ending_with(notes, "verdict"))[run]
    (deflation,) = only(notes, "deflation")
    return Trace(
        problem.unscale(deflation.clustering.eigenvalues),
        deflation.clustering.conditions,
        ~deflation.kept,
        (request.controls or PaperControls()).gap,
        tuple(cluster_trace(problem, part) for part in ending_with(notes, "blocks")),
        tuple(triplet_trace(problem, part) for part in ending_with(notes, "EigTrip")),
        tuple(str(verdict.fault or "") for verdict in verdicts),
        run,
        build_staircase_form(solution, request.tol) if solution else None,
    )


def only(notes: Notes, step: str) -> Notes:
    """The notes of one kind."""
    return [note for note in notes if note.step == step]


def ending_with(notes: Notes, step: str) -> Iterator[Notes]:
    """The notes in runs, each up to one of this kind."""
    ends = [k for k, note in enumerate(notes, 1) if note.step == step]
    return (notes[start:end] for start, end in pairwise([0, *ends]))


def cluster_trace(problem: Problem, notes: Notes) -> ClusterTrace:
    """Stage I has worked on (A − μI) / s, and has run all rank tests before it found any roots."""
    (cluster,), blocks = only(notes, "cluster"), notes[-1]
    shift, scale = map(problem.in_user_units, (cluster.shift, cluster.scale))
    starts = [k for k, note in enumerate(notes) if note.step == "rank test"]
    tests = [rank_test(notes[start:end]) for start, end in pairwise([*starts, len(notes)])]
    no_test = np.zeros(0), np.zeros(0), 0.0, ()
    polynomials = [
        PolynomialTrace(
            substituted(found.p, shift, scale),
            shift + scale * found.roots,
            tuple(found.multiplicities.tolist()),
            *(test or no_test),
        )
        for found, test in zip_longest(only(notes, "polynomial"), tests)
    ]
    roots = map(plain, shift + scale * blocks.roots)
    segres = (tuple(sorted(segre, reverse=True)) for segre in blocks.segres)
    estimates = tuple(zip(roots, segres, strict=True))
    return ClusterTrace(cluster.order, shift, tuple(polynomials), estimates)


def rank_test(notes: Notes) -> tuple[Vector, Vector, float, tuple[DegreeTrace, ...]]:
    """The last four fields of a `PolynomialTrace`."""
    test, tried = notes[0], []
    for *steps, split in ending_with(notes[1:], "split"):
        residuals = [norm(step.A @ step.point[0] - step.point[0] @ step.point[1]) for step in steps]
        tried.append(DegreeTrace(split.degree, (*residuals, split.residual)))
    return abs(test.H.diagonal(-1)), np.array(test.sigmas[1:]), test.epsilon, tuple(tried)


def substituted(p: Vector, shift: complex, scale: complex) -> Vector:
    """The monic polynomial whose roots are shift + scale · z, for the roots z of p."""
    result = p[:1]
    with np.errstate(all="ignore"):  # its coefficients may be beyond doubles, though no root is
        for c in p[1:] * np.cumprod(np.full(len(p) - 1, scale)):
            result = np.polyadd(np.convolve(result, [1, -shift]), [c])
    return result


def triplet_trace(problem: Problem, notes: Notes) -> TripletTrace:
    """EigTrip has worked on a block of A, but the residuals are relative to all of it."""
    last = notes[-1]
    share = norm(last.A) / (norm(problem.A) or 1)
    iterates = (note.triplet for note in (*only(notes, "iterate"), last))
    return TripletTrace(
        problem.in_user_units(last.estimate.value),
        problem.in_user_units(last.triplet.structure[0].value),
        conjugate_partition(last.estimate.weyr),
        tuple(share * backward_error(last.A, Y, T) for _, Y, T in iterates),
    )
