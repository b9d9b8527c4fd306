"""Programs written against a release keep working, and what it stored still opens.

`record.py` made each folder here, on the release with that format version.
"""

import json
import pickle
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
import scipy.linalg
from contract import check_jordan, check_staircase
from numpy.testing import assert_allclose
from record import BACKENDS, PAIR, SCALED, command, parameters

from jcf_reference import Bundle, PaperControls, gallery
from jcf_tools import read_matrix

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
EACH = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@EACH
def test_every_call_is_still_valid(release):
    surface = json.loads((release / "surface.json").read_text())
    for name, before in surface["names"].items():
        now = parameters(resolve_name(name))
        positional = [p[0] for p in before if p[1]]
        assert [p[0] for p in now if p[1]][: len(positional)] == positional, name
        assert {p[0] for p in before} <= {p[0] for p in now}, name
        assert {p[0] for p in now if not p[2]} <= {p[0] for p in before if not p[2]}, name
    usage = command("--help")
    assert [flag for flag in surface["flags"] if flag not in usage] == []


@EACH
@pytest.mark.parametrize("backend", BACKENDS)
def test_pickled_results_open_whole(release, backend):
    stored, A = pickle.loads((release / f"{backend}.pickle").read_bytes()), gallery.example5()
    check_staircase(A, stored["staircase"])
    for name, M in ("form", A), ("paper", A), ("real", PAIR), ("balanced", SCALED):
        assert_allclose(stored[name].expm(0.1), scipy.linalg.expm(0.1 * np.array(M)), 1e-9, 1e-9)
        assert np.isfinite(stored[name].conditions).all()
        assert "order" in str(stored[name])
    check_jordan(A, stored["form"])
    assert stored["structure"].segre == ((1,), (3, 2), (2, 2))
    assert stored["eigentriplet"].cluster_condition >= 1
    assert (stored["roots"].multiplicities, stored["roots"].condition > 0) == ((3, 2), True)
    assert stored["sweep"].codimensions == (0, 1)
    assert stored["ranks"].weyr[:3] == (2, 2, 1)
    assert stored["bundle"] == Bundle([(3, 2), (1,)])
    assert stored["controls"] == PaperControls(gap=1e-5)


@EACH
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_pickle_opens_before_anything_is_imported(release, backend):
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb'))['form'].segre)"
    output = subprocess.check_output([sys.executable, "-c", code, release / f"{backend}.pickle"])
    assert output.strip() == b"((1,), (3, 2), (2, 2))"


@EACH
@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_saved_files_open(release, suffix):
    X, J = (read_matrix(release / f"example5.{suffix}", var=name) for name in "XJ")
    assert_allclose(gallery.example5() @ X, X @ J, atol=1e-11)


@EACH
def test_the_json_output_keeps_its_keys(release):
    before = json.loads((release / "example5.json").read_text())
    now = json.loads(command("--example", "example5", "--json"))
    assert before.keys() <= now.keys()
    for old, new in zip(before["eigenvalues"], now["eigenvalues"], strict=True):
        assert old.keys() <= new.keys()


def test_the_import_paths_that_the_first_site_showed():
    from jcf_reference.eigentriplets.initial import initial_eigentriplet, staircase_columns
    from jcf_reference.eigentriplets.refine import Refinement
    from jcf_reference.eigentriplets.system import Triplet, equations, linearization
    from jcf_reference.kernels import KERNELS
    from jcf_reference.minimal.krylov import krylov_singular_values
    from jcf_reference.minimal.polynomials import centred
    from jcf_reference.newton import gauss_newton
    from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

    A, rng = gallery.example5(), np.random.default_rng(0)
    exact, rough = (Eigenvalue(value, conjugate_partition((3, 2))) for value in (2.0, 1.99))
    columns = list(staircase_columns(KERNELS, A, exact, rng))
    U = np.column_stack([column.u for column in columns])
    for u, s, sigma in columns:
        assert_allclose(A @ u - 2 * u, U[:, : len(s)] @ s, atol=1e-11)
        assert sigma < 1e-11

    start, refinement = initial_eigentriplet(KERNELS, A, rough, rng), Refinement.of(KERNELS, A)
    *_, (x, _) = gauss_newton(lambda x: refinement.step(start.Y, x), start)
    assert refinement.error(x) < 1e-14
    F = equations(KERNELS, A, start.Y, x.Y, x.T)
    rows, unknowns = linearization(KERNELS, A, start.Y, Triplet(*x), F)[:, :-1].shape
    assert rows - unknowns == 8  # the codimension of blocks (3, 2)

    _, H = KERNELS.hessenberg(centred(A, 0.0)[0], rng.standard_normal(10))
    assert krylov_singular_values(KERNELS, H)[6] < 1e-10
