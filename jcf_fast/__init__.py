"""The numerical Jordan canonical form, in plain Python and NumPy."""

from jcf_reference.backend import Backend
from jcf_reference.errors import ConvergenceError, JordanWarning
from jcf_fast.kernels import KERNELS
from jcf_reference.results.forms import JordanForm, JordanStructure, StaircaseForm

_backend = Backend(KERNELS)
jordan_form = _backend.jordan_form
jordan_structure = _backend.jordan_structure
staircase_form = _backend.staircase_form
