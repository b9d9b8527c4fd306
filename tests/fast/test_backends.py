"""The two backends offer one interface, and the algorithms really run on the kernels."""

import ast
import inspect
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np
import pytest
from contract import assert_structure

import jcf_fast
import jcf_reference
from jcf_fast.kernels import KERNELS as FAST
from jcf_reference import gallery
from jcf_reference.api.backend import Backend
from jcf_reference.core.kernels import KERNELS as REFERENCE

NAMES = [name for name, kernel in vars(REFERENCE).items() if callable(kernel)]
SOLVERS = [name for name in vars(Backend) if not name.startswith("_")]


def counting(kernels):
    """A backend on these kernels, and the number of times that it has called each."""
    calls = Counter()

    def counted(name):
        def kernel(*arguments):
            calls[name] += 1
            return getattr(kernels, name)(*arguments)

        return kernel

    return Backend(replace(kernels, **{name: counted(name) for name in NAMES})), calls


def test_the_papers_method_runs_on_qr_updates_sweeps_and_jacobians(kernels):
    backend, calls = counting(kernels)
    result = backend.jordan_form(gallery.example5(), method="paper")
    assert_structure(result, gallery.STRUCTURES["example5"])
    assert calls.keys() >= {"qr_insert_row", "qr_delete_row", "qr_append_column"}
    assert calls.keys() >= {"jacobian", "structured_qr", "inverse_iteration", "hessenberg"}
    assert calls.keys().isdisjoint({"gauss_rule", "next_stair"})


def test_the_default_method_runs_on_them_too(kernels):
    backend, calls = counting(kernels)
    assert backend.jordan_form(gallery.example7()).codimension == 57
    assert calls.keys() >= {"jacobian", "structured_qr", "qr_append_rows", "merge_levels"}


def test_every_kernel_is_used(kernels):
    backend, calls = counting(kernels)
    for method in ("auto", "paper"):
        backend.jordan_form(gallery.example5(), balance=True, method=method)
    backend.jordan_form(gallery.example1(), 1e-12)  # its rings overlap, so it takes a Gauss rule
    backend.jordan_form([[0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 1], [0, 0, 0, 0]])  # a graph
    assert set(calls) == set(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_every_fast_kernel_is_compiled(name):
    kernel = getattr(FAST, name)
    assert not inspect.isfunction(kernel)
    assert kernel.__module__.startswith("jcf_fast.kernels.")
    assert sys.modules[kernel.__module__].__file__.endswith(tuple(EXTENSION_SUFFIXES))


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_the_fast_backend_never_falls_back_on_a_twin(method):
    modules, profiler = set(), sys.getprofile()
    sys.setprofile(lambda frame, *_: modules.add(frame.f_globals.get("__name__", "")))
    try:
        jcf_fast.jordan_form(gallery.example5(), balance=True, method=method)
    finally:
        sys.setprofile(profiler)
    assert "jcf_reference.api.backend" in modules
    assert not [name for name in modules if name.startswith("jcf_reference.core.kernels")]


@pytest.mark.parametrize("name", SOLVERS)
def test_each_backend_is_bound_to_its_own_kernels(jcf, kernels, name):
    assert getattr(jcf, name).__self__.kernels is kernels


def test_the_fast_backend_adds_only_the_batch_function():
    assert set(jcf_fast.__all__) == {*jcf_reference.__all__, "jordan_forms"}


@pytest.mark.parametrize("name", jcf_reference.__all__)
def test_signatures_and_docstrings_are_the_same(name):
    fast, reference = getattr(jcf_fast, name), getattr(jcf_reference, name)
    assert reference.__doc__
    assert fast.__doc__ == reference.__doc__
    if name in SOLVERS:
        assert inspect.signature(fast) == inspect.signature(reference)
    else:
        assert fast is reference


def imported_packages(package):
    for path in Path(package.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_imports_go_one_way():
    foreign = set(imported_packages(jcf_reference)) - sys.stdlib_module_names
    assert foreign == {"jcf_reference", "numpy", "sympy"}  # the last only in to_sympy()
    assert "jcf_tools" not in set(imported_packages(jcf_fast))


def run_without(modules, code):
    """Run the code in a fresh interpreter in which these modules cannot be imported."""
    code = f"import sys; sys.modules.update(dict.fromkeys({modules})); {code}"
    root = Path(jcf_reference.__file__).parents[1]
    return subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)


def test_the_reference_runs_on_numpy_alone():
    code = (
        "import jcf_reference as jcf; A = jcf.gallery.example5();"
        " print(jcf.jordan_form(A).segre, len(jcf.exact_jordan_form(A).X))"
    )
    process = run_without(["scipy", "sympy", "flint", "jcf_fast", "jcf_tools"], code)
    assert process.stdout.strip() == "((1,), (3, 2), (2, 2)) 10", process.stderr


def test_without_flint_only_the_exact_form_fails_and_names_the_other_backend():
    code = (
        "import jcf_fast as jcf; print(jcf.jordan_form([[1]]).segre); jcf.exact_jordan_form([[1]])"
    )
    process = run_without(["flint"], code)
    assert process.stdout.strip() == "((1,),)"
    assert "jcf_reference offers" in process.stderr.splitlines()[-1]


def test_a_missing_extension_says_how_to_build_it():
    message = run_without(["jcf_fast.kernels.givens"], "import jcf_fast").stderr.splitlines()[-1]
    assert message.startswith("ImportError")
    assert "make build" in message


def test_no_call_touches_the_global_random_state(jcf):
    before = np.random.get_state(legacy=False)["state"]  # noqa: NPY002
    for method in ("auto", "paper"):
        jcf.jordan_form(gallery.example5(), method=method)
    np.testing.assert_equal(np.random.get_state(legacy=False)["state"], before)  # noqa: NPY002
