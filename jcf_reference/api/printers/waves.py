"""The formula of one entry of the modes, from numbers that are already written."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jcf_reference.api.printers.notation import ONE, Notation, Sum, total


class Wave(NamedTuple):
    """The terms of one eigenvalue, of a conjugate pair, or of all the roots z of a polynomial."""

    rate: Sum
    """The eigenvalue. For a pair, its real part, or in discrete time its modulus."""
    coefficients: Sequence[Sum]
    """By degree. For a pair, those of the cosine."""
    frequency: Sum = ()
    """For a pair, its imaginary part, or in discrete time its argument."""
    sines: Sequence[Sum] = ()
    polynomial: Sum = ()


def write_waves(notation: Notation, waves: Iterable[Wave], discrete: bool) -> str:
    """The sum of the waves."""
    summands: list[str] = []
    write = in_discrete_time if discrete else in_continuous_time
    for wave in waves:
        terms = [
            *write(notation, wave, wave.coefficients, "cos"),
            *write(notation, wave, wave.sines, "sin"),
        ]
        if terms and wave.polynomial:
            parts = {"term": total(terms), "polynomial": total(wave.polynomial)}
            terms = [notation.root_sum % parts]
        summands += terms
    return total(summands)


def in_continuous_time(n: Notation, wave: Wave, coefficients: Sequence[Sum], name: str) -> Sum:
    """A polynomial in t, times an exponential, times the function of this name for a pair."""
    polynomial = [s for j, c in enumerate(coefficients) for s in n.product(c, n.monomial("t", j))]
    growth = [n.exp % total(n.product(wave.rate, ["t"]))] if wave.rate else ONE
    return n.product(polynomial, growth, oscillation(n, wave, name, ["t"]))


def in_discrete_time(n: Notation, wave: Wave, coefficients: Sequence[Sum], name: str) -> Sum:
    """The same for the powers. At the eigenvalue 0, the term of degree j lives only at k = j."""
    summands: list[str] = []
    for j, c in enumerate(coefficients):
        time = ["k", f"-{j}"] if j else ["k"]
        if wave.rate:
            binomial = [n.binomial % j] if j > 1 else n.monomial("k", j)
            factors = [binomial, n.power(wave.rate, time), oscillation(n, wave, name, time)]
        else:
            factors = [n.call("delta", time)]
        summands += n.product(c, *factors)
    return summands


def oscillation(n: Notation, wave: Wave, name: str, time: Sum) -> Sum:
    """The sine or the cosine of a pair, and 1 for any other wave."""
    return n.call(name, n.product(wave.frequency, time)) if wave.frequency else ONE
