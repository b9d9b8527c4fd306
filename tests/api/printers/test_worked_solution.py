"""Every formula of a worked solution is read back, and checked by SymPy."""

import json
import pickle
import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
import sympy
from planted import in_sympy, planted, x

from jcf_reference import Gaussian

MATRICES = {
    "rational": planted({(1, -2): (3, 1, 1), (1, 1): (1,)}) * Fraction(1, 2),
    "radicals": planted({(1, -1, -1): (2,), (1, 1, 1): (1,), (1, 0, -2): (1,)}),
    "gaussian": planted({(1, 2, 5): (2, 1)}) * Fraction(1, 3),
    "complex": planted({(1, 0, 1): (2,), (1, 0, -2): (1,)}) * Gaussian(0, 1),
}
CUBIC = planted({(1, 0, 0, -2): (2,), (1, 0, 3): (1,)})


def read(text, **names):
    return sympy.sympify(text.replace("λ", "z"), {"i": sympy.I, **names})


def matrices(text, name):
    blocks = re.findall(rf"(?m)^  {name} = (\[.*\](?:\n +\[.*\])*)", text)
    rows = ([re.split("  +", row) for row in re.findall(r"\[ +(.*) \]", b)] for b in blocks)
    return [sympy.Matrix([[*map(read, row)] for row in M]) for M in rows]


@pytest.mark.parametrize(("name", "real"), [(n, False) for n in MATRICES] + [("radicals", True)])
def test_every_formula_holds(jcf, name, real):
    text, A = (
        str(jcf.exact_jordan_form(MATRICES[name], real=real).steps()),
        in_sympy(MATRICES[name]),
    )
    (shown,), (X,), (J,) = (matrices(text, letter) for letter in "AXJ")
    assert shown == A
    assert (A * X - X * J).expand().is_zero_matrix
    assert np.linalg.cond(np.array(X.n(), complex)) < 1e8
    for side in re.search(r"det\(x I - A\) = (.*)", text)[1].split(" = "):
        assert sympy.expand(read(side) - A.charpoly(x).as_expr()) == 0
    for section in text.split("The eigenvalue λ")[1:]:
        N, known = A - read(section.splitlines()[0].split(" = ")[1]) * sympy.eye(A.rows), {}
        for j, rank in re.findall(r"(?m)^  (\d)  (\d)", section):
            assert np.linalg.matrix_rank(np.array((N ** int(j)).n(), complex), 1e-8) == int(rank)
        for left, *middle, right in (m.split(" = ") for m in re.findall(r"  ([ux]\d.*)", section)):
            known[left] = sympy.Matrix(read(right))
            for way in middle:
                value = read(way.replace("N ", "N*"), N=N, **known)
                assert (value - known[left]).expand().is_zero_matrix


def test_eigenvalues_of_degree_three_are_named(jcf):
    text = str(jcf.exact_jordan_form(CUBIC).steps())
    assert re.search(r"\(x\^3 - 2\)\^2\*\(x\^2 \+ 3\)", text)
    (X,), (J,) = matrices(text, "X"), matrices(text, "J")
    for entry in (in_sympy(CUBIC) * X - X * J).expand():
        assert entry == 0 or sympy.rem(entry, entry.free_symbols.pop() ** 3 - 2) == 0


def test_the_chains_are_those_of_the_form(jcf):
    form = jcf.exact_jordan_form(MATRICES["rational"])
    steps = pickle.loads(pickle.dumps(form.steps()))
    assert matrices(str(steps), "X") == [in_sympy(form.X)]
    assert "So there are 3 blocks, of sizes 3, 1, 1." in steps._repr_markdown_()
    with pytest.raises(ValueError, match="order 25, and the limit"):
        jcf.exact_jordan_form(np.eye(25)).steps()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles(jcf, tmp_path):
    forms = [jcf.exact_jordan_form(A) for A in (*MATRICES.values(), CUBIC, np.eye(12), [])]
    bodies = [form.steps().latex() for form in (*forms, jcf.exact_jordan_form(CUBIC, real=True))]
    document = forms[0].steps().latex(document=True).replace(bodies[0], "\n\n".join(bodies))
    (tmp_path / "steps.tex").write_text(document, "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "steps.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_the_command(command, jcf):
    A = np.array([[0, 1], [-1, 0]])
    options = "--exact", "--real", "--backend", jcf.__name__[4:]
    steps = jcf.exact_jordan_form(A, real=True).steps()
    assert command(A, "--steps", *options)[1].endswith(f"{steps}\n")
    assert command(A, "--latex", *options)[1] == steps.latex(document=True) + "\n"
    assert json.loads(command(A, "--steps", "--json", *options)[1])["steps"] == str(steps)
    assert "--steps needs --exact" in command(A, "--steps")[2]
    assert "nothing else" in command(A, "--latex", "--exact", "--json")[2]
