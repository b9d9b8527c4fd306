"""Pickles of versions 1 and 2, which hold instances of classes that are gone.

`paths` gives `pickle` an empty stand-in for each. A result then converts them to the dicts of
version 3, and reads those. Their warnings were not stored, so their `diagnostics` are empty.
"""

from typing import Any

import numpy as np

from jcf_reference.released.stored import from_plain

MIGRATED = "JordanStructure Eigentriplet ExactJordanForm Modes Kernels"  # they have private parts
RECORDS = """Problem Decomposition Solution Block BlockForm BlockSolution Calculus Response Terms
ExactExpansion ExactFormula RoundedFormula Evaluator Neighbourhood BlockNeighbourhood Staircase
Scattered Rebased"""
TUPLES = {  # the named tuples, by today's name of the class and of each field
    "Schur": "Schur Z T",
    "Embedding": "Embedding matrix shift",
    "Spectrum": "Spectrum M denominator groups eigenvalues",
    "Group": "Group factor discs",
    "Eigenvalue": "Root group root value",
    "Factor": "Factor polynomial segre",
    "Discs": "Discs polynomial centres bits radius",
    "Term": "Term discs degree top divisor bottom power",
    "Chains": "unused",
    "Chain": "unused",
}


class OldRecord:
    """Stands in for a dataclass of `RECORDS`. `pickle` fills in its attributes."""


class OldTuple(tuple[Any, ...]):
    """Stands in for a named tuple."""

    def __new__(cls, *items: Any) -> "OldTuple":
        """As `pickle` calls it."""
        return super().__new__(cls, items)


def migrate(result: Any, state: dict[str, Any]) -> None:
    """Fill in a result from its old attributes. Of what it had cached, the public stays."""
    if "_kernels" in state:
        state = state | {"_backend": state["_kernels"].partition(".")[0]}
    public = {name for name in dir(type(result)) if not name.startswith("_")}
    cached = {name: value for name, value in state.items() if name in public}
    today = from_plain(convert({"record": type(result).__name__} | to_version_3(state)))
    vars(result).update(cached | vars(today))


def to_version_3(old: Any) -> Any:
    """The value with a dict for each stand-in in it."""
    if isinstance(old, OldTuple):
        name, *names = TUPLES[type(old).__name__].split()
        return {"record": name} | dict(zip(names, map(to_version_3, old), strict=False))
    if isinstance(old, OldRecord):
        return convert({"record": type(old).__name__} | to_version_3(vars(old)))
    if isinstance(old, dict):
        return {key: to_version_3(item) for key, item in old.items()}
    return tuple(map(to_version_3, old)) if type(old) is tuple else old


def convert(old: dict[str, Any]) -> dict[str, Any]:
    """One record, whose fields are converted already. Those that are gone do no harm."""
    match old["record"]:
        case "Kernels":
            kernel = getattr(old["schur"], "args", [old["schur"]])[0]  # a batch wraps its kernels
            return old | {"backend": kernel.__module__.partition(".")[0]}
        case "Solution":  # it was always dense
            n, block = len(old["problem"]["A"]), old | {"record": "DiagonalBlock"}
            return old | {"blocks": (block,), "order": np.arange(n), "entries": np.zeros(n)}
        case "Block":
            own = {"start": old["places"].start, "least_scale": old["least_scale"]}
            return old["solution"]["blocks"][0] | own
        case "BlockSolution":
            listing = {name: old[name] for name in ("eigenvalues", "segre")}
            return old["form"] | listing | {"record": "Solution", "exact_zeros": True}
    return old
