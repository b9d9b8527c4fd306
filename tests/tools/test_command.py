"""The `jcf` command."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose
from test_read_formats import an_object, doubles, mat_file, saved

import jcf_reference
from jcf_reference.core.diagnostics.record import warn
from jcf_tools.cli import main
from jcf_tools.command.rounding import rounding_errors

EXAMPLE = Path(__file__).parents[2] / "examples" / "example5.csv"
BLOCKS = [[1], [3, 2], [2, 2]]  # of the eigenvalues 1, 2 and 3
COMMAND = [sys.executable, "-m", "jcf_tools", "--backend", "reference"]


@pytest.fixture
def jcf(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder, for its status, output and lines of messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=None):
        if stdin is not None:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, out, err.splitlines()

    return run


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def blocks(text):
    return [eigenvalue["segre"] for eigenvalue in strict_json(text)["eigenvalues"]]


def rounded_jordan_block():
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    return (Q @ (np.diag([2.0, 2, 2, 5]) + np.diag([1, 1, 0], 1)) @ Q.T).round(4)


def test_table(jcf):
    status, out, messages = jcf(EXAMPLE, "--conditions")
    assert (status, messages) == (0, [])
    lines = [line.split() for line in out.splitlines()]
    assert [line[:-2] for line in lines[3:6]] == [
        ["1", "1", "1"],
        ["2", "5", "3,", "2"],
        ["3", "4", "2,", "2"],
    ]
    assert "cluster condition  staircase condition" in out
    assert [lines[-2][:2], lines[-1][:2]] == [["backward", "error"], ["proof", "proved"]]
    assert float(lines[-2][-3]) < 1e-13  # the number, or the bound that stands for it


def test_only_the_table_bounds_an_error_below_rounding(jcf):
    np.savetxt("simple.txt", np.diag([1, 2]))
    assert "backward error  < 1e-16 (tol 1e-13)" in jcf("simple.txt")[1]
    assert json.loads(jcf("simple.txt", "--json")[1])["backward_error"] == 0


@pytest.mark.parametrize("backend", ["fast", "reference"])
@pytest.mark.parametrize("method", ["auto", "paper"])
def test_json(jcf, backend, method):
    status, out, _ = jcf(EXAMPLE, "--json", "--backend", backend, "--method", method)
    record = strict_json(out)
    assert (status, record["n"], blocks(out)) == (0, 10, BLOCKS)
    assert record["backward_error"] < 1e-13
    assert_allclose([e["value"] for e in record["eigenvalues"]], [[1, 0], [2, 0], [3, 0]], 0, 1e-10)


def test_the_example_file_is_the_gallery_matrix(jcf):
    assert jcf("--example", "example5", "--json") == jcf(EXAMPLE, "--json")


@pytest.mark.parametrize("arguments", [["-"], []])
def test_standard_input(jcf, arguments):
    assert blocks(jcf("--json", *arguments, stdin="[2 1; 0 2]")[1]) == [[2]]


def test_several_files_go_on_after_a_failure(jcf):
    Path("one.txt").write_text("7")
    status, out, messages = jcf(EXAMPLE, "--json", "missing.csv", "one.txt")
    assert status == 1
    assert [strict_json(line)["file"] for line in out.splitlines()] == [str(EXAMPLE), "one.txt"]
    assert messages == ["jcf: missing.csv: No such file or directory"]


@pytest.mark.parametrize(
    ("arguments", "stdin", "expected", "cause"),
    [
        ([], "", 1, "the file is empty"),
        ([], "1 2\n3", 1, "row 2 has 1 entry"),
        ([], "1 2 3\n4 5 6", 1, "not square"),
        (["."], None, 1, "directory"),
        (["--real"], "[1i 0; 0 1]", 1, "real"),
        (["--var", "B"], "1", 1, "no named variables"),
        (["--tol", "2"], "1", 2, "tol must lie in"),
        (["--example", "example99"], None, 2, "example5"),
        (["--save", "out.csv"], "1", 1, "must end in one of .npz, .mat"),
        (["--save", "none/out.npz"], "1", 1, "there is no folder none"),
        (["--plot", "out.txt"], "1", 1, "must end in one of .png"),
        (["a", "b", "--save", "out.npz"], None, 2, "one matrix"),
    ],
)
def test_an_error_is_one_line(jcf, arguments, stdin, expected, cause):
    status, out, (message,) = jcf(*arguments, stdin=stdin)
    assert (status, out) == (expected, "")
    assert cause in message


def test_variable_and_table_options(jcf):
    np.savez("two.npz", A=np.eye(2), B=np.eye(3, k=1))
    assert "A (2 x 2), B (3 x 3)" in jcf("two.npz")[2][0]
    assert jcf("two.npz", "--var", "B")[1].startswith("two.npz, B: 3 x 3")
    options = ["--json", "--header", "--index", "--decimal", ","]
    assert blocks(jcf(*options, stdin="0 7 8\n7 1,500 1\n8 0 1,500")[1]) == [[2]]


def test_single_precision_sets_the_tolerance(jcf):
    np.save("single.npy", np.float32(jcf_reference.gallery.example("example5") / 3))
    out = jcf("single.npy", "--json")[1]
    assert (strict_json(out)["tol"], blocks(out)) == (1e-6, BLOCKS)


def test_balance(jcf):
    text = "[1 1e12; 1e-12 1]"  # similar to [1 1; 1 1], but within tol of a Jordan block
    assert blocks(jcf("--json", stdin=text)[1]) == [[2]]
    assert blocks(jcf("--json", "--balance", stdin=text)[1]) == [[1], [1]]


def test_a_decay_chain_needs_balance(jcf):
    Path("decay.txt").write_text("[-1e-10 0 0; 1e-10 -1e4 0; 0 1e4 0]")
    (record,) = json.loads(jcf("decay.txt", "--json")[1])["diagnostics"]
    assert (record["kind"], record["remedy"]) == ("balance_changes_blocks", {"balance": True})
    extras = "--conditions", "--sweep", "--save", "form.npz", "--plot", "form.png"
    status, out, messages = jcf("decay.txt", "--balance", "--json", *extras)
    assert (status, blocks(out)) == (0, [[1], [1], [1]])
    assert not any("warning" in message for message in messages)
    assert list(np.load("form.npz")["J"].diagonal()) == [-1e4, -1e-10, 0]
    assert Path("form.png").read_bytes().startswith(b"\x89PNG")


def test_a_warning_is_one_line_beside_the_result(jcf, monkeypatch):
    solve = jcf_reference.jordan_structure

    def doubtful(*arguments, **options):
        warn(jcf_reference.Diagnostic("merged_slow_rates", 2.0, {"balance": True, "tol": 1e-8}))
        return solve(*arguments, **options)

    monkeypatch.setattr(jcf_reference, "jordan_structure", doubtful)
    status, out, messages = jcf("--json", "--backend", "reference", stdin="0,1\n2,1\n0,2")
    assert (status, blocks(out)) == (0, [[2]])
    assert messages[0].startswith("jcf: standard input: warning: took the first row")
    (record,) = json.loads(out)["diagnostics"]
    assert messages[1:] == [f"jcf: standard input: warning: {record.pop('message')}"]
    assert "--balance with --tol 1e-08" in messages[1]
    remedy = {"balance": True, "tol": 1e-8}
    assert record == {"kind": "merged_slow_rates", "eigenvalue": [2, 0], "remedy": remedy}


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_verbose_leaves_the_output_alone(jcf, method):
    _, out, messages = jcf(EXAMPLE, "--json", "--method", method, "-v")
    assert messages
    assert jcf(EXAMPLE, "--json", "--method", method) == (0, out, [])


def test_rounded_data_gets_a_hint_that_the_sweep_bears_out(jcf):
    np.savetxt("rounded.csv", rounded_jordan_block(), "%.4f", ",")
    _, out, (hint,) = jcf("rounded.csv", "--json")
    assert blocks(out) == [[1]] * 4
    assert "look rounded" in hint
    assert "--sweep" in hint
    _, out, messages = jcf("rounded.csv", "--json", "--sweep")
    assert not messages
    assert [[3], [1]] in [blocks(json.dumps(step)) for step in strict_json(out)["sweep"]]
    assert "(3) at " in jcf("rounded.csv", "--sweep")[1]
    _, out, messages = jcf("rounded.csv", "--json", "--tol", "1e-4")
    assert (blocks(out), messages) == ([[3], [1]], [])


@pytest.mark.parametrize(
    "text", ["[100000 99999; 0 100001]", "[1.2345 0.1; 0 2.3456]", "[.5 9; 0 .75]"]
)
def test_no_hint_for_exact_or_well_separated_data(jcf, text):
    assert jcf(stdin=text)[2] == []


def test_the_hint_measures_after_balancing(jcf):
    text = "[1.2345 1.2345e6; 1.2345e-6 5.4321]"
    assert "hint" in jcf(stdin=text)[2][-1]
    assert jcf("--balance", stdin=text)[2] == []


@pytest.mark.parametrize(
    ("entries", "errors"),
    [
        ([123.457, 0.001, 4.5, 7], [5e-4, 5e-4, 5e-4, 0]),
        ([1.23e-200, 4.56e-210], [5e-203, 5e-213]),
        (np.float32([0.123]), [5e-4]),
        ([1 / 3], [0]),
    ],
)
def test_rounding_errors(entries, errors):
    assert_allclose(rounding_errors(np.diag(entries)), np.diag(errors))


def test_the_real_form_is_shown(jcf):
    rows = jcf("--real", stdin="[1 -4; 1 1]")[1].splitlines()[-2:]
    assert [row.split() for row in rows] == [["1", "2"], ["-2", "1"]]


@pytest.mark.parametrize(("name", "load"), [("form.npz", np.load), ("form.MAT", scipy.io.loadmat)])
def test_save_the_real_form(jcf, name, load):
    A = np.array([[1.0, -2, 0], [3, 1, 1], [0, 0, 4]])
    assert jcf("--real", "--save", name, stdin=str(A))[0] == 0
    assert os.listdir() == [name]
    stored = load(io.BytesIO(Path(name).read_bytes()))
    X, J = stored["X"], stored["J"]
    assert X.dtype == J.dtype == float
    assert_allclose(X @ J @ np.linalg.inv(X), A, atol=1e-12)


@pytest.mark.parametrize("source", ["A.npz", "link.npz", "-"])
def test_save_never_overwrites_the_input(jcf, source, monkeypatch):
    np.savez("A.npz", A=np.eye(2))
    os.link("A.npz", "link.npz")
    before = Path("A.npz").read_bytes()
    with open("A.npz") as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        status, _, (message,) = jcf(source, "--save", "./A.npz")
    assert (status, Path("A.npz").read_bytes()) == (1, before)
    assert "overwrite the input" in message


@pytest.mark.parametrize(
    ("failure", "expected", "message"),
    [
        (OSError(28, "No space left"), 1, "cannot write out.npz: No space left"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_failed_save_leaves_the_old_file(jcf, monkeypatch, failure, expected, message):
    def fail(path, **arrays):
        path.write_text("half")
        raise failure

    np.savez("out.npz", notes=7)
    old = Path("out.npz").read_bytes()
    monkeypatch.setattr(np, "savez", fail)
    status, out, messages = jcf(EXAMPLE, "--json", "--save", "out.npz")
    assert (status, blocks(out)) == (expected, BLOCKS)
    assert messages[0].endswith(message)
    assert (os.listdir(), Path("out.npz").read_bytes()) == (["out.npz"], old)


@pytest.mark.parametrize("compress", [False, True])
def test_save_keeps_the_rest_of_a_mat_file(jcf, compress):
    rest = {"notes": "run 7", "s": {"on": True, "k": np.int8(3)}}
    scipy.io.savemat("work.mat", {"X": 1, **rest, "J": 2}, do_compression=compress)
    for _ in range(2):
        assert jcf("--save", "work.mat", stdin="[2 1; 0 2]")[::2] == (0, [])
    assert (
        Path("work.mat")
        .read_bytes()
        .endswith(saved(scipy.io.savemat, rest, do_compression=compress)[128:])
    )
    assert [entry[0] for entry in scipy.io.whosmat("work.mat")] == ["X", "J", "notes", "s"]
    assert_allclose(scipy.io.loadmat("work.mat")["J"], [[2, 1], [0, 2]])


def test_save_keeps_the_rest_of_an_npz_file(jcf):
    np.savez_compressed("work.npz", J=1, notes=np.array([{"run": 7}]), b=np.arange(3))
    with zipfile.ZipFile("work.npz") as archive:
        rest = {name: archive.read(name) for name in ("notes.npy", "b.npy")}
    assert jcf("--save", "work.npz", stdin="[2 1; 0 2]")[::2] == (0, [])
    with zipfile.ZipFile("work.npz") as archive, np.load("work.npz") as stored:
        assert {name: archive.read(name) for name in archive.namelist()[2:]} == rest
        assert_allclose(stored["J"], [[2, 1], [0, 2]])


UNKEEPABLE = {
    "object.mat": mat_file(an_object("sys", "ss")),
    "hdf5.mat": b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM",
    "octave.mat": b"# name: n\n# type: scalar\n7\n",
    "short.mat": mat_file(doubles("A", np.eye(2)))[:-8],
    "text.npz": b"notes",
}


@pytest.mark.parametrize("name", UNKEEPABLE)
def test_save_refuses_what_it_cannot_keep(jcf, name):
    Path(name).write_bytes(UNKEEPABLE[name])
    status, out, (message,) = jcf(EXAMPLE, "--save", name)
    assert (status, out, Path(name).read_bytes()) == (1, "", UNKEEPABLE[name])
    assert "give another name" in message


@pytest.mark.parametrize("name", ["empty.mat", "empty.npz"])
def test_save_fills_an_empty_file(jcf, name):
    Path(name).touch()
    assert jcf(EXAMPLE, "--save", name)[0] == jcf(name, "--var", "J")[0] == 0


def test_version_and_help(jcf):
    status, out, _ = jcf("--version")
    assert (status, out.split()[0]) == (0, "jcf")
    assert "examples:" in jcf("--help")[1]


@pytest.mark.parametrize(
    ("arguments", "expected"), [([], 2), (["-"], 1), (["-", "--save", "a.npz"], 1)]
)
def test_a_closed_standard_input_is_one_line(jcf, monkeypatch, arguments, expected):
    monkeypatch.setattr(sys, "stdin", None)
    status, _, (message,) = jcf(*arguments)
    assert (status, "give a file" in message) == (expected, True)


def test_plot(jcf):
    assert jcf("--sweep", "--plot", "out.png", stdin="[1 1; 1e-8 1]")[0] == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_plot_without_matplotlib(jcf, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, (message,) = jcf(EXAMPLE, "--plot", "out.png")
    assert (status, out) == (1, "")
    assert "needs Matplotlib" in message


def test_heavy_libraries_wait_until_they_are_needed():
    code = "import sys, jcf_tools.command.run; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "h5py", "python_calamine", "xlrd", "scipy.io"}.intersection(modules)


def test_exact_reads_and_prints_every_digit(jcf):
    big = 10**30
    status, out, messages = jcf("--exact", stdin=f"{big} 1 0\n0 {big + 1} 0\n0 0 1/3")
    assert (status, messages) == (0, [])
    assert [line.split()[0] for line in out.splitlines()[3:6]] == ["1/3", str(big), str(big + 1)]


def test_exact_json_and_save(jcf):
    status, out, messages = jcf("--exact", "--json", "--save", "f.npz", stdin="0.1 0.3\n-0.3 0.7")
    (eigenvalue,) = json.loads(out)["eigenvalues"]
    assert eigenvalue == {"value": [0.4, 0], "segre": [2], "polynomial": ["1", "-2/5"]}
    assert (status, len(messages)) == (0, 1)
    assert "rounded" in messages[0]
    with np.load("f.npz") as file:
        assert_allclose([[0.1, 0.3], [-0.3, 0.7]] @ file["X"], file["X"] @ file["J"], atol=1e-15)


@pytest.mark.parametrize(
    ("options", "stdin", "expected", "cause"),
    [(["--tol", "1e-5"], "1", 2, "--tol"), ([], "[sqrt(2) 1; 0 1]", 1, "sqrt(2)")],
)
def test_exact_refuses_what_is_not_exact(jcf, options, stdin, expected, cause):
    status, _, (message,) = jcf("--exact", *options, stdin=stdin)
    assert status == expected
    assert cause in message


def test_the_second_opinion_names_the_option(jcf):
    assert "--exact" in jcf(stdin="100000000 -99999999\n100000000 -99999999")[2][-1]
