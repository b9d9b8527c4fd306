"""Time large sparse and reducible matrices, whose zero eigenvalue comes from their pattern."""

from argparse import Namespace
from functools import partial

import numpy as np

import jcf_fast
from benchmarks.report import duration, figures, table
from benchmarks.timing import medians
from jcf_reference.core.arrays import Matrix


def random_digraph(n: int, rng: int = 0) -> Matrix:
    """Each arc is there with the chance 1.5 / n, which gives a giant strong component."""
    arcs = np.random.default_rng(rng).random((n, n)) < 1.5 / n
    return 1.0 * (arcs & ~np.eye(n, dtype=bool))


def citation_graph(n: int, rng: int = 0) -> Matrix:
    """Each paper cites about three earlier ones, and most often the first. It has no cycle."""
    generator, paper = np.random.default_rng(rng), np.arange(1.0, n + 1)
    chance = 1.5 / np.sqrt(paper[:, None] * paper)
    order = generator.permutation(n)
    return np.tril(1.0 * (generator.random((n, n)) < chance), -1)[np.ix_(order, order)]


def absorbing_chain(n: int, rng: int = 0) -> Matrix:
    """The generator of a Markov chain in which four states of five are never left."""
    generator = np.random.default_rng(rng)
    rates = generator.random((n, n)) * (generator.random((n, n)) < 0.05)
    rates[generator.permutation(n)[n // 5 :]] = 0
    return rates - np.diag(rates.sum(axis=1))


def graphs(options: Namespace) -> str:
    """Beside `eig` of the same matrix, and of a full one."""
    rows = []
    for build, order in (random_digraph, 2000), (citation_graph, 2000), (absorbing_chain, 1200):
        A = build(n := 200 if options.quick else order)
        full = np.random.default_rng(0).standard_normal((n, n))
        calls = partial(jcf_fast.jordan_form, A), *(partial(np.linalg.eig, M) for M in (A, full))
        ours, eig, dense = medians(calls, 1)
        rows.append((build.__name__, n, duration(ours), figures(ours / eig), figures(ours / dense)))
    return table(
        "Graphs",
        "`eig` permutes the zeros of these matrices away, and has little left to do. So the last"
        " column compares with `eig` of a full matrix of the same order.",
        ("Matrix", "n", "jordan_form", "Over eig", "Over a full eig"),
        rows,
    )
