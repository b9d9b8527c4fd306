import pickle
from itertools import accumulate, product

import numpy as np
import pytest
import scipy.linalg

from jcf_reference import Bundle, stratification


def in_closure(inner, outer):
    """Whether the eigenvalues of `outer` can tend to those of `inner`, with no rank rising."""
    n = outer.order

    def nullities(segres):
        return [sum(min(size, j) for sizes in segres for size in sizes) for j in range(n + 1)]

    def largest_nullities(segres):
        """Of a product of j factors A − λI, with each λ among these eigenvalues."""
        weyr = [sum(size > j for size in sizes) for sizes in segres for j in range(n)]
        return list(accumulate(sorted([*weyr, *[0] * n], reverse=True)[:n], initial=0))

    def can_tend(group, sizes):
        before, after = largest_nullities(group), nullities([sizes])
        return before[-1] == after[-1] and all(map(int.__le__, before, after))

    return any(
        all(
            can_tend([s for s, j in zip(outer.segre, limits, strict=True) if j == i], sizes)
            for i, sizes in enumerate(inner.segre)
        )
        for limits in product(range(len(inner.segre)), repeat=len(outer.segre))
    )


def test_figure_1():
    graph = stratification(4)
    assert [bundle.codimension for bundle in graph] == [0, 1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 9, 15]
    assert sum(map(len, graph.values())) == 20


def test_counts_are_those_of_the_partitions_of_partitions():
    partitions = [1, 2, 3, 5, 7, 11, 15, 22]
    counts = [1] + [0] * 8  # the coefficients of Π (1 − x^k)^(−p(k))
    for k, kinds in enumerate(partitions, 1):
        for _, n in product(range(kinds), range(k, 9)):
            counts[n] += counts[n - k]
    assert [len(stratification(n)) for n in range(9)] == counts


@pytest.mark.parametrize("n", range(1, 7))
def test_edges_are_the_coverings_of_the_closure_order(n):
    graph = stratification(n)
    below = {
        a: {b for b in graph if b != a and len(b.segre) <= len(a.segre) and in_closure(b, a)}
        for a in graph
    }
    for a, covered in graph.items():
        assert set(covered) == below[a].difference(*(below[b] for b in below[a]))


def test_covered_by_reverses_covers():
    graph = stratification(8)
    edges = {(a, b) for a in graph for b in graph[a]}
    assert {(a, b) for b in graph for a in b.covered_by()} == edges


def test_codimension_is_that_of_the_tangent_space():
    for bundle in stratification(5):
        blocks = [(z, k) for z, sizes in enumerate(bundle.segre) for k in sizes]
        J = scipy.linalg.block_diag(*(z * np.eye(k) + np.eye(k, k=1) for z, k in blocks))
        orbit = np.linalg.matrix_rank(np.kron(np.eye(5), J) - np.kron(J.T, np.eye(5)))
        assert bundle.codimension == 25 - orbit - len(bundle.segre)


def test_bundles_are_values():
    bundle = Bundle([[1]] * 80 + [np.array([4, 2, 2])])
    assert {bundle, pickle.loads(pickle.dumps(bundle))} == {Bundle([(4, 2, 2)] + [(1,)] * 80)}
    assert (str(bundle), bundle.order) == ("(4, 2, 2) (1)×80", 88)
    assert all(bundle in other.covered_by() for other in bundle.covers())


@pytest.mark.parametrize(
    ("function", "argument", "error", "message"),
    [
        (Bundle, 3, TypeError, "segre must list"),
        (Bundle, (3, 1), TypeError, r"segre\[0\] must be a sequence"),
        (Bundle, [(2,), (1, 2)], ValueError, r"segre\[1\] must list positive"),
        (stratification, 2.0, TypeError, "n must be an integer"),
        (stratification, -1, ValueError, "between 0 and 14"),
        (stratification, 100, ValueError, "Bundle.covers"),
    ],
)
def test_bad_arguments(function, argument, error, message):
    with pytest.raises(error, match=message):
        function(argument)
