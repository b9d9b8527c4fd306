"""What the command and the plots need of a result beyond its public attributes."""

from importlib import import_module
from types import ModuleType

import numpy as np

from jcf_reference.api.printers import exact_display, summary
from jcf_reference.api.results.exact import ExactJordanForm
from jcf_reference.api.results.forms import JordanForm
from jcf_reference.api.results.pencils import KroneckerForm
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.beyond.scaling.blocks import block_norms
from jcf_reference.core.arrays import Matrix, ldexp
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.forms.real import real_jordan_matrix


def backend_of(result: JordanStructure) -> ModuleType:
    """The package that computed it."""
    return import_module(result._solution.problem.kernels.backend)


def eigenvalue_texts(result: JordanStructure, digits: int) -> list[str]:
    """The eigenvalues as they are shown, with more digits where two would look the same."""
    return summary.eigenvalue_texts(result._solution, digits)


def pencil_texts(form: KroneckerForm, digits: int) -> list[str]:
    """The same for the finite eigenvalues of a pencil."""
    return form._eigenvalue_texts(digits)


def exact_texts(form: ExactJordanForm, digits: int) -> tuple[list[str], list[str]]:
    """Each eigenvalue as it is shown, and its polynomial if it had to be rounded."""
    spectrum = form._spectrum
    return exact_display.eigenvalue_texts(spectrum, digits), exact_display.polynomial_texts(
        spectrum
    )


def structure_text(result: JordanStructure) -> str:
    """The multiple eigenvalues and their blocks, in one line."""
    return result._one_line()


def shown_jordan_matrix(form: JordanForm) -> Matrix:
    """J, with 0 for a part of an eigenvalue that is only rounding."""
    write = real_jordan_matrix if form._real else jordan_matrix
    return write(summary.shown_eigenvalues(form._solution), form.segre)


def relative_size(result: JordanStructure, E: Matrix) -> float:
    """‖E‖_F / ‖A‖_F for an error E in A, measured where tol is: in the worst balanced block."""
    solution, problem = result._solution, result._solution.problem
    with np.errstate(over="ignore"):
        E = abs(ldexp(E, problem.balance - problem.balance[:, None] - problem.exponent))
    errors, sizes = (block_norms(solution, M).diagonal() for M in (E, problem.A))
    return float((errors[sizes > 0] / sizes[sizes > 0]).max(initial=0))


def may_merge(result: JordanStructure, error: float) -> bool:
    """Whether at this relative error the first-order disc of a simple eigenvalue meets another."""
    z = result._solution.eigenvalues
    radii = error * result._solution.scales * result.cluster_conditions
    simple = (i for i, segre in enumerate(result.segre) if segre == (1,))
    return any(np.sum(abs(z - z[i]) <= radii + radii[i]) > 1 for i in simple)


def proof_text(result: JordanStructure) -> str:
    """What is proved of it, or nothing if that is not known and would take long."""
    return result._proof_text()
