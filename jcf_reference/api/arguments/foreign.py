"""Objects of other packages, recognized by their attributes so that we import none of them.

Nothing here rounds. Each entry passes through the caller's `number`, which checks it and makes
it a double or an exact number, and all arithmetic is done in that type.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from jcf_reference.core.arrays import Matrix

Converter: TypeAlias = Callable[[Any, str], Any]
"""Takes a value and its name for messages, and returns it as a number."""

Edge: TypeAlias = tuple[Hashable, Hashable, Any]
"""From one node to another, with a weight."""

SEVERAL_CHANNELS = (
    "the transfer function has {} outputs and {} inputs, and its Jordan blocks depend on how"
    " they share states: pass a state-space realization, or a single channel"
)
NO_STATES = "a {} has no state matrix: pass a linear state-space system or a transfer function"
DESCRIPTOR = "the system has an E, so its poles are not those of its A: use kronecker_form"


def foreign_matrix(A: Any, number: Converter, check_order: Callable[[int], None]) -> Any:
    """The matrix of a system, a graph or an operator. Anything else as it is."""
    if type(A) is np.ndarray:
        return A
    if isinstance(A, list | tuple):
        check_order(len(A))  # its rows may all be one list
        return A
    if _has(A, "full", "isoper", "dims"):  # of QuTiP
        check_order(A.shape[0])
        return A.full()
    if hasattr(A, "__array__"):  # a frame may have columns A, B, C and D
        return A
    if _is_system(A):
        if system_pair(A)[1] is not None:
            raise TypeError(DESCRIPTOR)
        return A.A
    if _has(A, "nodes", "edges", "is_directed"):
        check_order(len(A.nodes))
        return adjacency(list(A.nodes), _graph_edges(A, number))
    if _has(A, "num", "den"):
        denominator = _denominator(A)
        check_order(len(denominator) - 1)
        return companion([number(c, f"den[{i}]") for i, c in enumerate(denominator)])
    if _has(A, "zeros", "poles", "gain"):
        check_order(len(A.poles))
        return cascade([number(z, f"poles[{i}]") for i, z in enumerate(A.poles)])
    if _has(A, "ninputs", "noutputs") or _has(A, "var", "doit"):  # such as frequency data
        raise TypeError(NO_STATES.format(type(A).__name__))
    if _has(A, "tolist", "rows", "cols") or _has(A, "tolist", "nrows"):  # of mpmath, or FLINT
        check_order(A.rows if hasattr(A, "rows") else A.nrows())
        return A.tolist()
    return A


def system_pair(A: Any) -> tuple[Any, Any]:
    """The A and E of a system E x′ = A x + B u. Anything else, or one with E = I, has no E."""
    E = getattr(A, "E", None) if _is_system(A) else None
    return (A, None) if E is None or _is_identity(E) else (A.A, E)


def is_sampled(A: Any) -> bool:
    """Whether A is a system in discrete time."""
    if hasattr(A, "__array__"):
        return False
    return bool(getattr(A, "dt", None) or getattr(A, "sampling_time", None))


def is_stored_in_single(values: Any) -> bool:
    """Whether a frame, a series or a system holds single precision that its array may not show."""
    if hasattr(values, "dtypes"):
        types = values.dtypes if np.iterable(values.dtypes) else [values.dtypes]
    else:
        names = (name for name in ("A", "den", "poles", "coef") if hasattr(values, name))
        stored = next((getattr(values, name) for name in names), values)  # later ones are computed
        types = [getattr(stored, "dtype", None)]
    return any(re.search(r"(?i)float(16|32)|halffloat|^float\[|complex64", str(t)) for t in types)


def is_known_sequence(values: Any) -> bool:
    """Whether iterating gives the entries in order. A polynomial may start at either end."""
    protocols = "__array__", "__array_interface__", "__array_struct__"
    is_array = any(hasattr(values, name) for name in protocols) or _has(values, "tolist", "rows")
    return is_array or isinstance(values, Sequence)


def polynomial_coefficients(p: Any) -> Any:
    """Those of a polynomial of NumPy, SymPy or FLINT, highest degree first. Others as they are."""
    if _is_series(p):
        return p.convert(kind=np.polynomial.Polynomial).coef[::-1]
    if type(p).__name__ in ("fmpz_poly", "fmpq_poly"):
        return [Fraction(int(c.numerator), int(c.denominator)) for c in reversed(p.coeffs())]
    return p.all_coeffs() if _has(p, "all_coeffs", "gens") else p


def in_window(p: Any) -> tuple[Any, complex, complex]:
    """The same in the variable u = (x − centre) / radius of the series, and those two numbers.

    A series is often far better conditioned there than in powers of x.
    """
    if not _is_series(p):
        return polynomial_coefficients(p), 0.0, 1.0
    offset, scale = p.mapparms()
    return polynomial_coefficients(type(p)(p.coef)), -offset / scale, 1 / scale


def adjacency(nodes: Sequence[Hashable], edges: Iterable[Edge]) -> Matrix:
    """The matrix whose entry (i, j) adds up the weights of the edges from node i to node j."""
    position = {node: i for i, node in enumerate(nodes)}
    A = np.zeros((len(nodes), len(nodes)), dtype=object)
    for source, target, weight in edges:
        A[position[source], position[target]] += weight
    return A


def companion(p: Sequence[Any]) -> Matrix:
    """The state matrix of the controller form, as `scipy.signal.tf2ss` has it."""
    A = np.eye(len(p) - 1, k=-1, dtype=object)
    A[:1] = [-c / p[0] for c in p[1:]]
    return A


def cascade(poles: Sequence[Any]) -> Matrix:
    """The state matrix of sections in series: one for each conjugate pair, or for a single pole.

    It is block triangular, so the poles are not rounded. Each link is as large as its pole.
    """
    A, rest, p = np.zeros((len(poles), len(poles)), dtype=object), list(poles), 0
    while rest:
        z = rest.pop(0)
        cell = [[z]]
        if z.imag and z.conjugate() in rest:
            rest.remove(z.conjugate())
            cell = [[z.real, z.imag], [-z.imag, z.real]]
        A[p : p + len(cell), p : p + len(cell)] = cell
        if p:
            A[p, p - 1] = max(abs(z.real), abs(z.imag)) or 1
        p += len(cell)
    return A


def _denominator(system: Any) -> Any:
    """That of a transfer function. Factors that it shares with the numerator stay."""
    if hasattr(system, "var"):  # SymPy's is an expression
        if (polynomial := system.den.as_poly(system.var)) is None:
            raise ValueError(f"the denominator {system.den} is no polynomial in {system.var}")
        return polynomial.all_coeffs()
    if not hasattr(system, "ninputs"):  # SciPy's has one input, and one denominator
        return system.den
    if (system.noutputs, system.ninputs) != (1, 1):
        raise ValueError(SEVERAL_CHANNELS.format(system.noutputs, system.ninputs))
    return system.den[0][0]


def _graph_edges(graph: Any, number: Converter) -> Iterable[Edge]:
    """An undirected edge goes both ways, unless it is a loop."""
    for source, target, value in graph.edges(data="weight", default=1):
        weight = number(value, f"the weight of the edge from {source!r} to {target!r}")
        yield source, target, weight
        if not graph.is_directed() and source != target:
            yield target, source, weight


def _is_system(A: Any) -> bool:
    is_frame = hasattr(A, "__array__")
    return not is_frame and _has(A, "A", "B", "C") and (hasattr(A, "D") or hasattr(A, "E"))


def _is_identity(E: Any) -> bool:
    E = np.asarray(E.toarray() if hasattr(E, "toarray") else E)
    return not E.size or (E.ndim == 2 and np.array_equal(E, np.eye(len(E))))


def _is_series(p: Any) -> bool:
    return _has(p, "coef", "convert", "mapparms")


def _has(value: Any, *names: str) -> bool:
    return all(hasattr(value, name) for name in names)
