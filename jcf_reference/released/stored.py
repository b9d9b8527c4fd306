"""Version 3 of the format of pickled results: dicts, tuples, numbers, strings and arrays.

Each record becomes a dict of its fields, with its class under "record". Such a pickle names no
path but that of `restore`, so any class may move. To rename a class or a field, raise `VERSION`,
and let `restore` convert the dicts of the older versions.
"""

from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

from jcf_reference.api.arguments.request import PaperControls
from jcf_reference.api.results import (
    blocks,
    bundle,
    eigentriplet,
    exact,
    forms,
    modes,
    roots,
    trace,
)
from jcf_reference.api.results.defective import NearestDefective
from jcf_reference.api.results.exceptional import ExceptionalCurve, ExceptionalPoint, Splitting
from jcf_reference.api.results.formulas import ExactFormula, RoundedFormula
from jcf_reference.api.results.pencils import KroneckerForm, PolynomialStructure
from jcf_reference.api.results.similarity import Similarity
from jcf_reference.api.results.steps import Steps
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.beyond.exact import spectrum
from jcf_reference.beyond.exact.complex import Embedding
from jcf_reference.beyond.exact.gaussian import Gaussian
from jcf_reference.beyond.exact.modes import ExactExpansion, Term
from jcf_reference.beyond.exact.roots import Discs
from jcf_reference.beyond.exact.stage_one import Factor
from jcf_reference.beyond.functions import calculus, response, terms
from jcf_reference.beyond.parametric.family import Frame
from jcf_reference.beyond.pencils.finite import Quotient
from jcf_reference.beyond.pencils.polynomials import Companion
from jcf_reference.beyond.pencils.route import Reduction
from jcf_reference.beyond.pencils.scaling import Scaling
from jcf_reference.beyond.pencils.staircase import Stair, Staircase
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms import block, problem, schur, solution, staircase
from jcf_reference.core.kernels import KERNELS, Kernels

VERSION = 3

PICKLED: list[Any] = [JordanStructure, forms.JordanForm, forms.StaircaseForm, exact.ExactJordanForm]
PICKLED += [eigentriplet.Eigentriplet, roots.Roots, ToleranceSweep, modes.Modes, terms.Mode]
PICKLED += [bundle.Bundle, blocks.RankTable, Gaussian, Diagnostic, PaperControls, Kernels]
PICKLED += [NearestDefective, trace.Trace, Similarity, Steps, KroneckerForm, PolynomialStructure]
PICKLED += [ExceptionalPoint, ExceptionalCurve, Splitting]
PARTS: list[Any] = [
    solution.Solution,
    solution.Chains,
    block.DiagonalBlock,
    problem.Problem,
    schur.Schur,
]
PARTS += [staircase.Decomposition, Eigenvalue, calculus.Calculus, response.Response, terms.Terms]
PARTS += [spectrum.Spectrum, spectrum.Group, spectrum.Root, Embedding, Factor, Discs, Term]
PARTS += [ExactExpansion, ExactFormula, RoundedFormula]
PARTS += [trace.ClusterTrace, trace.PolynomialTrace, trace.DegreeTrace, trace.TripletTrace]
PARTS += [Reduction, Staircase, Stair, Quotient, Scaling, Companion, Frame]
CLASSES: dict[str, Any] = {cls.__name__: cls for cls in PICKLED + PARTS}


def reduce(result: Any) -> Any:
    """What `pickle` and `copy` take a result apart into."""
    return restore, (VERSION, to_plain(result))


def restore(version: int, data: dict[str, Any]) -> Any:
    """The result that `reduce` took apart. Every pickle names this function, so it never moves."""
    if version > VERSION:
        raise ValueError(f"this result is stored in format {version}, and needs a later jcf")
    return from_plain(data)


def field_names(cls: Any) -> list[str]:
    """Those of a dataclass or a named tuple. What it has cached is not stored."""
    return [field.name for field in fields(cls)] if is_dataclass(cls) else list(cls._fields)


def to_plain(value: Any) -> Any:
    """The value with a dict for each record in it."""
    if isinstance(value, Kernels):
        return {"record": "Kernels", "backend": value.backend}
    if CLASSES.get(name := type(value).__name__) is type(value):
        return {"record": name} | {f: to_plain(getattr(value, f)) for f in field_names(type(value))}
    if isinstance(value, dict):
        return {key: to_plain(item) for key, item in value.items()}
    return tuple(map(to_plain, value)) if type(value) is tuple else value


def from_plain(value: Any) -> Any:
    """The inverse of `to_plain`. A field that is missing keeps its default."""
    if not isinstance(value, dict):
        return tuple(map(from_plain, value)) if type(value) is tuple else value
    if (cls := CLASSES.get(value.get("record", ""))) is None:
        return {key: from_plain(item) for key, item in value.items()}
    if cls is Kernels:
        ours = value["backend"] == KERNELS.backend
        return KERNELS if ours else import_module(f"{value['backend']}.kernels").KERNELS
    return cls(**{name: from_plain(value[name]) for name in field_names(cls) if name in value})
