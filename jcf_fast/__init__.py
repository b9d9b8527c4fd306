"""The numerical Jordan canonical form on compiled kernels.

Every name of `jcf_reference` is here too, with the same algorithm behind it.
"""

from jcf_fast.batch import jordan_forms
from jcf_fast.kernels import KERNELS as _KERNELS
from jcf_fast.recipe import RECIPES as _RECIPES
from jcf_fast.threads import threads_for as _threads_for
from jcf_reference import (
    Bundle,
    ConvergenceError,
    Eigentriplet,
    ExactJordanForm,
    Gaussian,
    JordanForm,
    JordanStructure,
    JordanWarning,
    Mode,
    Modes,
    PaperControls,
    RankTable,
    Roots,
    StaircaseForm,
    ToleranceSweep,
    gallery,
    stratification,
)
from jcf_reference.aliases import keep_old_paths as _keep_old_paths
from jcf_reference.backend import Backend as _Backend

__all__ = [
    "Bundle",
    "ConvergenceError",
    "Eigentriplet",
    "ExactJordanForm",
    "Gaussian",
    "JordanForm",
    "JordanStructure",
    "JordanWarning",
    "Mode",
    "Modes",
    "PaperControls",
    "RankTable",
    "Roots",
    "StaircaseForm",
    "ToleranceSweep",
    "eigentriplet",
    "exact_jordan_form",
    "gallery",
    "jordan_form",
    "jordan_forms",
    "jordan_structure",
    "minimal_polynomials",
    "multroot",
    "residues",
    "staircase_form",
    "stratification",
    "tolerance_sweep",
]

_backend = _Backend(_KERNELS, _threads_for, _exact="jcf_fast.exact", _recipes=_RECIPES)
eigentriplet = _backend.eigentriplet
exact_jordan_form = _backend.exact_jordan_form
jordan_form = _backend.jordan_form
jordan_structure = _backend.jordan_structure
minimal_polynomials = _backend.minimal_polynomials
multroot = _backend.multroot
residues = _backend.residues
staircase_form = _backend.staircase_form
tolerance_sweep = _backend.tolerance_sweep

_keep_old_paths(__name__, "kernels.")
