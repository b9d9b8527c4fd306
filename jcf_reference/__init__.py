"""The numerical Jordan canonical form, in plain Python and NumPy.

It follows Zeng and Li, *A numerical method for computing the Jordan Canonical Form*
(arXiv:2103.02086), and each formula is marked with its number there. `jcf_fast` offers the
same names on compiled kernels.

Each folder imports only from those above it here, and its own docstring is a map of its files.

| Folder | Holds | Start at |
|---|---|---|
| `core` | Kernels, warnings, and the records that every method shares | `core.forms.solution` |
| `paper` | The paper's algorithms, which are ``method="paper"`` | `paper.numjcf.algorithm` |
| `beyond` | The default method, and all else that is ours | `beyond.default` |
| `api` | The public functions and their results | `api.solve` |

Beside them, `gallery` has examples, and `released` keeps old import paths and pickles working.
One structure is *more degenerate* than another if its bundle has a higher codimension.
"""

from jcf_reference import gallery
from jcf_reference.api.arguments.request import PaperControls
from jcf_reference.api.backend import Backend as _Backend
from jcf_reference.api.results.blocks import RankTable
from jcf_reference.api.results.bundle import Bundle, stratification
from jcf_reference.api.results.defective import NearestDefective
from jcf_reference.api.results.eigentriplet import Eigentriplet
from jcf_reference.api.results.exact import ExactJordanForm
from jcf_reference.api.results.exceptional import ExceptionalCurve, ExceptionalPoint, Splitting
from jcf_reference.api.results.forms import JordanForm, StaircaseForm
from jcf_reference.api.results.modes import Modes
from jcf_reference.api.results.pencils import KroneckerForm, PolynomialStructure
from jcf_reference.api.results.roots import Roots
from jcf_reference.api.results.similarity import Similarity
from jcf_reference.api.results.steps import Steps
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.api.results.trace import Trace
from jcf_reference.beyond.exact.gaussian import Gaussian
from jcf_reference.beyond.functions.terms import Mode
from jcf_reference.core.diagnostics.record import Diagnostic, JordanWarning
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.kernels import KERNELS as _KERNELS
from jcf_reference.released import install as _install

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

_backend = _Backend(_KERNELS)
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

_install()
