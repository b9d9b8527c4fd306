"""`jcf --pencil`."""

import json

import numpy as np
import pytest
import scipy.io

from jcf_tools.cli import main

A, E = np.array([[2, 1, 0], [0, 2, 0], [0, 0, 1.0]]), np.diag([1, 1, 0.0])
WIDE = np.eye(2, 3, 1), np.eye(2, 3)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *options: (main([*options, "--pencil"]), *capsys.readouterr())


def test_one_file_holds_both_and_the_bases_are_saved(run):
    scipy.io.savemat("system.mat", {"A": A, "E": E, "B": np.ones((3, 1))})
    status, out, _ = run("system.mat", "--save", "form.npz")
    assert status == 0
    assert "3 x 3, regular" in out
    assert ["inf", "1", "1"] in map(str.split, out.splitlines())
    with np.load("form.npz") as f:
        assert np.allclose(A @ f["X"], f["Y"] @ f["J"])
        assert np.allclose(E @ f["Z"], f["Q"] @ f["T"])


def test_var_names_the_two(run):
    np.savez("model.npz", K=A, M=E)
    record = json.loads(run("model.npz", "--var", "K,M", "--json")[1])
    assert record["eigenvalues"] == [{"value": [pytest.approx(2), 0], "segre": [2]}]
    assert (record["infinite"], record["index"], record["diagnostics"]) == ([1], 1, [])


@pytest.mark.parametrize(
    ("suffix", "write"), [("txt", np.savetxt), ("npy", np.save), ("mtx", scipy.io.mmwrite)]
)
def test_two_files_may_hold_rectangles(run, suffix, write):
    for name, M in zip("AE", WIDE, strict=True):
        write(f"{name}.{suffix}", M)
    record = json.loads(run(f"A.{suffix}", f"E.{suffix}", "--json")[1])
    assert (record["shape"], record["right_indices"]) == ([2, 3], [2])


def test_a_fault_names_the_matrix_or_the_file(run):
    np.savez("only.npz", A=A)
    np.save("wide.npy", WIDE[0])
    for files, cause in (
        (["only.npz"], "called E"),
        (["only.npz", "wide.npy"], "E has (2, 3)"),
        (["only.npz", "absent.csv"], "in absent.csv"),
    ):
        status, out, err = run(*files)
        assert (status, out) == (1, "")
        assert cause in err
