"""Pickles of every kind of result: those that releases stored, and those made today."""

import gzip
import importlib
import pickle
import pickletools
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import sympy
from contract import check_jordan, check_staircase
from numpy.testing import assert_allclose
from record import CUBIC, DECAY, EXACT, PAIR, REDUCIBLE, later_results, results, use
from structured import precise_expm
from warned import told, warns

from jcf_reference.released.stored import VERSION, restore

HERE = Path(__file__).parent
PACKED = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*.pickle.gz"))
FIBONACCI = [0, 1, 1, 2, 3, 5, 8]


def unpacked(path):
    data = (HERE / path).read_bytes()
    return gzip.decompress(data) if Path(path).suffix == ".gz" else data


@pytest.fixture(params=PACKED)
def stored(request):
    return pickle.loads(unpacked(request.param))


def copied(value):
    return pickle.loads(pickle.dumps(value))


def names_in(data):
    """The classes and functions that a pickle of protocol 3 or less imports."""
    return {name for code, name, _ in pickletools.genops(data) if code.name == "GLOBAL"}


def test_the_current_version_is_recorded_with_every_result_class(jcf):
    files = (HERE / f"v{VERSION}").glob(f"{jcf.__name__}.*")
    found = [result for file in files for result in pickle.loads(unpacked(file)).values()]
    classes = {c for name in jcf.__all__ if isinstance(c := getattr(jcf, name), type)}
    found += [record for result in found for record in getattr(result, "diagnostics", ())]
    assert classes - set(map(type, found)) == {jcf.ConvergenceError, jcf.JordanWarning}


def test_the_kinds_that_were_added_open_whole(jcf):
    stored = pickle.loads(unpacked(f"v3/{jcf.__name__}.added.pickle"))
    for name, result in stored.items():
        assert use(copied(result))[0] == use(result)[0], name
    assert [t.segre for t in stored["trace"].triplets] == [(2,)]
    assert "(x^2 - 2)^2" in str(stored["steps"])
    assert np.array_equal(
        PAIR @ stored["similarity"].P, stored["similarity"].P @ np.transpose(PAIR)
    )
    assert stored["exact real"] == jcf.exact_jordan_form(PAIR, real=True)


@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_every_attribute_can_be_read_and_stored_again(stored):
    for name, result in stored.items():
        assert use(copied(result))[0] == use(result)[0], name


def test_numerical_results_work(stored, assert_close):
    check_jordan(PAIR, stored["pair"])
    check_staircase(PAIR, stored["staircase"])
    assert_close(stored["pair"].sqrtm() @ stored["pair"].sqrtm(), PAIR)
    assert_close(stored["pair"].power(-1), np.linalg.inv(PAIR))
    assert_close(stored["pair"].nearest, PAIR)
    assert stored["eigentriplet"].eigenvalue == pytest.approx(1j)
    assert stored["eigentriplet"].cluster_condition >= 1
    assert (stored["roots"].roots, stored["roots"].multiplicities) == (pytest.approx([2]), (2,))


def test_results_with_several_diagonal_blocks_work(stored):
    A, form, (structure,) = np.array(REDUCIBLE), stored["reducible"], stored["reducible sweep"]
    for found in form, structure:
        assert found.segre == ((3,), (1,), (1,))
        assert_allclose(found.eigenvalues, [-2, -1e-3 - 2e-6**0.5, -1e-3 + 2e-6**0.5], rtol=1e-12)
        assert_allclose(found.nearest, A, rtol=1e-12)
        assert np.isfinite(found.conditions).all()
    for found in form.expm(0.5), form.modes()(0.5), stored["reducible modes"](0.5):
        assert_allclose(found, precise_expm(A, 0.5), rtol=1e-9)
    assert (abs(form.power(2) - A @ A) <= 1e-9 * abs(A) @ abs(A)).all()


@pytest.mark.parametrize("name", EXACT)
def test_exact_forms_work(stored, name, assert_close):
    form, M = stored[name], sympy.Matrix(EXACT[name]).applyfunc(sympy.nsimplify)
    A, (X, J) = np.array(M, complex), form.to_sympy()
    assert (M * X - X * J).expand().is_zero_matrix
    assert np.linalg.matrix_rank(np.array(X, complex)) == len(A)
    assert (form.is_rational, max(form.indices), form.diagnostics) == (name == "rational", 2, ())
    X, J = (np.array(factor, complex) for factor in form)
    assert_close(A @ X, X @ J)
    assert_close(form.characteristic_polynomial.astype(complex), M.charpoly().all_coeffs())
    assert_close(form.modes()(0.5), scipy.linalg.expm(0.5 * A))
    assert "J_{2}" in form.latex(compact=True)


def test_modes_work(stored, assert_close):
    matrices = {f"{name} modes": A for name, A in EXACT.items()}
    for name, A in (matrices | {"cubic modes": CUBIC, "modes": PAIR}).items():
        modes, true = stored[name], scipy.linalg.expm(0.5 * np.array(A, complex))
        assert_close(modes(0.5), true)
        terms = (0.5**j * np.exp(0.5 * complex(z)) * C.astype(complex) for z, j, C in modes.terms)
        assert_close(sum(terms), true)
        assert len(modes.text().splitlines()) == modes.latex().count("&") + len(A) == true.size
    assert stored["cubic modes"](1e-9)[0, 2] == pytest.approx(0.5e-18, rel=1e-12, abs=0)
    assert stored["exact powers"](range(7)).tolist() == FIBONACCI
    assert_close(stored["powers"](range(7)), FIBONACCI)
    assert stored["mode"] == pytest.approx((2, 0, 3))
    assert (stored["gaussian"].real, stored["gaussian"].imag) == (Fraction(-1, 2), -1)


@pytest.mark.parametrize("path", PACKED)
def test_diagnostics_are_stored_from_version_3_on(path):
    records = pickle.loads(unpacked(path))["doubtful"].diagnostics
    expected = [] if path.startswith("v2/") else [("balance_changes_blocks", {"balance": True})]
    assert [(record.kind, record.remedy) for record in records] == expected


@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_a_new_pickle_names_only_restore(jcf):
    found = [*results(jcf).values(), *later_results(jcf).values()]
    found += jcf.jordan_forms([PAIR, PAIR]) if hasattr(jcf, "jordan_forms") else []
    unused = pickle.dumps(found, 3)
    for result in found:
        use(result)
    for data in unused, pickle.dumps(found, 3):
        ours = {name for name in names_in(data) if name.startswith("jcf")}
        assert ours == {"jcf_reference.released.stored restore"}


@pytest.mark.parametrize("path", PACKED)
def test_they_open_before_anything_is_imported(path):
    code = "import pickle, sys; s = pickle.load(sys.stdin.buffer)"
    code += "; print(s['rational'].X.shape, s['exact powers'](10), s['reducible'].expm().shape)"
    output = subprocess.check_output([sys.executable, "-c", code], input=unpacked(path))
    assert output.strip() == b"(3, 3) 55 (5, 5)"


def test_a_new_pickle_of_a_function_opens_before_anything_is_imported(jcf):
    code = "import pickle, sys; f, form = pickle.load(sys.stdin.buffer); print(f(form.J).segre)"
    data = pickle.dumps((jcf.jordan_form, jcf.jordan_form(PAIR)))
    output = subprocess.check_output([sys.executable, "-c", code], input=data)
    assert output.strip() == b"((2,), (2,))"


def test_public_functions_survive(jcf):
    for name in jcf.__all__:
        if name.islower() and callable(function := getattr(jcf, name)):
            assert copied(function).__qualname__ == function.__qualname__
    A = jcf.gallery.example5()
    assert np.array_equal(copied(jcf.jordan_form)(A).X, jcf.jordan_form(A).X)


def test_diagnostics_survive(jcf):
    for call in (
        lambda: jcf.jordan_form(DECAY),
        lambda: jcf.jordan_structure(DECAY),
        lambda: jcf.staircase_form(DECAY),
        lambda: jcf.multroot(np.poly([1, 1.00001, 3])),
    ):
        result, said = told(call)
        assert said
        assert list(copied(result).diagnostics) == copied(said) == said
        assert list(map(str, copied(said))) == list(map(str, said))


def test_a_warning_survives_with_its_record(jcf):
    with warns("balance_changes_blocks") as caught:
        form = jcf.jordan_form(DECAY)
    warning = copied(caught[0].message)
    assert (type(warning), warning.args) == (jcf.JordanWarning, caught[0].message.args)
    assert (warning.diagnostic,) == form.diagnostics


def test_a_later_format_is_refused():
    class Later:
        def __reduce__(self):
            return restore, (VERSION + 1, {"record": "Unheard of"})

    with pytest.raises(ValueError, match=f"format {VERSION + 1}.*later jcf"):
        copied(Later())


@pytest.mark.parametrize("path", ["results.forms", "exact.spectrum", "kernels.dense", "newton"])
def test_a_misspelt_name_in_an_old_module_is_an_error(path):
    module = importlib.import_module(f"jcf_reference.{path}")
    with pytest.raises(AttributeError, match="JordanFrom"):
        _ = module.JordanFrom
    with pytest.raises(ImportError, match="JordanFrom"):
        exec(f"from jcf_reference.{path} import JordanFrom")
    with pytest.raises(ImportError):
        importlib.import_module(f"jcf_reference.{path}z")
