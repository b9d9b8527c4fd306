"""The numerical Jordan canonical form, in plain Python and NumPy.

The folders follow Zeng and Li, *A numerical method for computing the Jordan Canonical Form*
(arXiv:2103.02086), and each formula is marked with its number there. `jcf_fast` offers the
same names on compiled kernels.

Read beside the paper in this order. Each folder's own docstring maps the paper to its functions.

| Folder | The paper |
|---|---|
| `structure` | §2: Segre and Weyr characteristics, bundles |
| `eigentriplets` | §3–5: InitialEigentriplet, EigentripletRefine and EigTrip |
| `minimal` | §6: MinimalPolynomials |
| `roots` | MultRoot, from an earlier paper of Zeng's |
| `numjcf` | §7: NumJCF, with the records that are in `decomposition` |

``jordan_form(A, method="paper")`` runs NumJCF. The default method is another one, in `certified`.
That, `balanced`, `prescribed`, `multiplicities`, `exact` and `functions` go beyond the paper, and
the folders above import nothing from them. The public functions are in `backend`.

- A call ``kernels.name(…)`` goes to a hot loop. `kernels.Kernels` says which file holds each.
- A comment that starts with "Departure" marks code that the paper does not have.
- An *estimate* is an approximate eigenvalue together with its Weyr characteristic.
- One structure is *more degenerate* than another if its bundle has a higher codimension.
"""

from jcf_reference import gallery
from jcf_reference.aliases import keep_old_paths as _keep_old_paths
from jcf_reference.backend import Backend as _Backend
from jcf_reference.entry.controls import PaperControls
from jcf_reference.errors import ConvergenceError, JordanWarning
from jcf_reference.exact.gaussian import Gaussian
from jcf_reference.functions.terms import Mode
from jcf_reference.kernels import KERNELS as _KERNELS
from jcf_reference.results.bundle import Bundle, stratification
from jcf_reference.results.eigentriplet import Eigentriplet
from jcf_reference.results.exact import ExactJordanForm
from jcf_reference.results.forms import JordanForm, StaircaseForm
from jcf_reference.results.modes import Modes
from jcf_reference.results.ranks import RankTable
from jcf_reference.results.roots import Roots
from jcf_reference.results.structure import JordanStructure
from jcf_reference.sweep import ToleranceSweep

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
    "jordan_structure",
    "minimal_polynomials",
    "multroot",
    "residues",
    "staircase_form",
    "stratification",
    "tolerance_sweep",
]

_backend = _Backend(_KERNELS)
eigentriplet = _backend.eigentriplet
exact_jordan_form = _backend.exact_jordan_form
jordan_form = _backend.jordan_form
jordan_structure = _backend.jordan_structure
minimal_polynomials = _backend.minimal_polynomials
multroot = _backend.multroot
residues = _backend.residues
staircase_form = _backend.staircase_form
tolerance_sweep = _backend.tolerance_sweep

_keep_old_paths(__name__)
