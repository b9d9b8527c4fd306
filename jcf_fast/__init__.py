"""The numerical Jordan canonical form on compiled kernels.

Every name of `jcf_reference` is here too, with the same algorithm behind it.
"""

from jcf_fast.backend import FastBackend as _FastBackend
from jcf_fast.batch import jordan_forms
from jcf_fast.kernels import KERNELS as _KERNELS
from jcf_reference import (
    Bundle,
    ConvergenceError,
    Diagnostic,
    Eigentriplet,
    ExactJordanForm,
    ExceptionalCurve,
    ExceptionalPoint,
    Gaussian,
    JordanForm,
    JordanStructure,
    JordanWarning,
    KroneckerForm,
    Mode,
    Modes,
    NearestDefective,
    PaperControls,
    PolynomialStructure,
    RankTable,
    Roots,
    Similarity,
    Splitting,
    StaircaseForm,
    Steps,
    ToleranceSweep,
    Trace,
    gallery,
    stratification,
)
from jcf_reference.released.paths import module_at as _module_at

__all__ = [
    "Bundle",
    "ConvergenceError",
    "Diagnostic",
    "Eigentriplet",
    "ExactJordanForm",
    "ExceptionalCurve",
    "ExceptionalPoint",
    "Gaussian",
    "JordanForm",
    "JordanStructure",
    "JordanWarning",
    "KroneckerForm",
    "Mode",
    "Modes",
    "NearestDefective",
    "PaperControls",
    "PolynomialStructure",
    "RankTable",
    "Roots",
    "Similarity",
    "Splitting",
    "StaircaseForm",
    "Steps",
    "ToleranceSweep",
    "Trace",
    "eigentriplet",
    "exact_jordan_form",
    "exceptional_curve",
    "exceptional_point",
    "exceptional_points",
    "gallery",
    "jordan_form",
    "jordan_forms",
    "jordan_structure",
    "kronecker_form",
    "minimal_polynomials",
    "multroot",
    "nearest_defective",
    "polynomial_structure",
    "residues",
    "similarity",
    "splitting",
    "staircase_form",
    "stratification",
    "tolerance_sweep",
    "trace",
]

_backend = _FastBackend(_KERNELS)
eigentriplet = _backend.eigentriplet
exact_jordan_form = _backend.exact_jordan_form
exceptional_curve = _backend.exceptional_curve
exceptional_point = _backend.exceptional_point
exceptional_points = _backend.exceptional_points
jordan_form = _backend.jordan_form
jordan_structure = _backend.jordan_structure
kronecker_form = _backend.kronecker_form
minimal_polynomials = _backend.minimal_polynomials
multroot = _backend.multroot
nearest_defective = _backend.nearest_defective
polynomial_structure = _backend.polynomial_structure
residues = _backend.residues
similarity = _backend.similarity
splitting = _backend.splitting
staircase_form = _backend.staircase_form
tolerance_sweep = _backend.tolerance_sweep
trace = _backend.trace

# Pickles of version 1 name every kernel, though they need only one. These have moved or gone.
for _file, _name in (
    ("dense", "balance"),
    ("links", "link_heights"),
    ("links", "spanning_tree"),
    ("windows", "extended_residual"),
):
    setattr(_module_at(f"jcf_fast.kernels.{_file}"), _name, None)
