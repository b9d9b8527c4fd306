"""The notebooks run on jcf_reference alone, and print what they store. This needs no Jupyter."""

import importlib
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).resolve().parents[2] / "docs/_hooks")
    notebooks = importlib.import_module("notebooks")

PATHS = {path.stem: path for path in notebooks.notebooks()}
CODE = {
    name: [cell for cell in notebooks.cells(path) if cell["cell_type"] == "code"]
    for name, path in PATHS.items()
}
LARGEST = 150_000  # bytes

# What the text says of the cells that are tagged "rounding". Stored and new outputs must show it.
TINY, HUGE = r"(\de-1[3-9]|\de-[2-9]\d|0e\+00)", r"(\de\+(1\d|[2-9]\d)|inf)"
CLAIMS = {
    "1_why_eig_fails": [
        r"error of the eigenvalues: +\de-0[45]",
        rf"residual of AV = V diag z: {TINY}",
        rf"condition number of V: {HUGE}",
        r"by eig: +\de-0[2-8]",
        rf"by jcf: +{TINY}",
    ],
    "2_example5_step_by_step": [
        r"1\.0+[+-]0\.0+j +condition 3e\+01 +deflated",
        rf": \de.0\d \de-0\d {TINY} \S+\n +p1 = \(t - 2\)\^3\n.*: \de.0\d\n +p2 = \(t - 2\)\^2",
        rf": \de.0\d {TINY} \S+\n +p1 = \(t - 3\)\^2\n.*: \de.0\d\n +p2 = \(t - 3\)\^2",
        rf"λ = 2\.0{{12}}\nresiduals: \de-0\d .* {TINY}\n",
        r"\(2, 2, 1\) +backward error \de-0[2-5]",
        rf"\(3, 2\) +backward error {TINY} +condition \de\+0[2-4]",
        rf"\(4, 1\) +backward error {TINY} +condition {HUGE}",
        r"\(3, 2\) at 2, \(2, 2\) at 3, 1 simple",
    ],
    "3_choosing_and_proving_tol": [
        r"proved: True, from 6\.4e-08 to \d\.\de-03\ndistance to nearest: 6\.4e-08",
        rf"at A: 7e-07\n.* at nearest: {TINY}",
    ],
}

RUNNER = """
import contextlib, io, json, sys, warnings

sys.modules["jcf_fast"] = sys.modules["scipy"] = None  # as if neither were installed
import matplotlib

matplotlib.use("agg")
import matplotlib.pyplot as plt

warnings.simplefilter("error", UserWarning)
warnings.simplefilter("error", RuntimeWarning)

def run(source, namespace):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(source, namespace)
    figures = len(plt.get_fignums())
    plt.close("all")
    return printed.getvalue(), figures

results = {}
for name, cells in json.load(sys.stdin).items():
    namespace = {}
    results[name] = [run(cell["source"], namespace) for cell in cells]
json.dump(results, sys.stdout)
"""


def stored(cell):
    """What a cell printed, and how many figures it drew."""
    text = "".join("".join(output.get("text", "")) for output in cell["outputs"])
    return text, sum("image/png" in output.get("data", {}) for output in cell["outputs"])


def words(text):
    """Those of the unindented lines: the details of a trace may differ between machines."""
    return set(re.findall(r"[A-Za-z]{4,}", re.sub(r"(?m)^ .*", "", text)))


def test_they_print_what_they_store():
    process = subprocess.run(
        [sys.executable, "-c", RUNNER],
        input=json.dumps(CODE),
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert process.returncode == 0, process.stderr
    results = json.loads(process.stdout)
    assert list(results) == list(CLAIMS)
    for name, cells in CODE.items():
        for cell, (text, figures) in zip(cells, results[name], strict=True):
            view = words if "rounding" in cell["metadata"].get("tags", []) else str
            old_text, old_figures = stored(cell)
            assert (view(text), figures) == (view(old_text), old_figures), f"refresh {name}"
        printed = "".join(text for text, _ in results[name])
        assert [claim for claim in CLAIMS[name] if not re.search(claim, printed)] == []


@pytest.mark.parametrize("name", PATHS)
def test_stored_outputs_are_those_of_one_clean_run(name):
    cells = CODE[name]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert all(cell["outputs"] and set(cell["metadata"]) <= {"tags"} for cell in cells)
    assert all(output.get("name") != "stderr" for cell in cells for output in cell["outputs"])
    assert any(stored(cell)[1] for cell in cells)
    assert PATHS[name].stat().st_size < LARGEST
    printed = "".join(stored(cell)[0] for cell in cells)
    assert [claim for claim in CLAIMS[name] if not re.search(claim, printed)] == []


@pytest.mark.parametrize("name", PATHS)
def test_links_lead_to_files_of_the_checkout(name):
    text = "".join(c["source"] for c in notebooks.cells(PATHS[name]) if c not in CODE[name])
    targets = re.findall(r"\]\((?!https:)([^)#]+)", text)
    assert targets
    assert [target for target in targets if not (PATHS[name].parent / target).is_file()] == []
