import re
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.linalg

from jcf_reference.api.printers.display import Tabular, format_distinct, format_number


def test_text(jcf, exact):
    form = jcf.jordan_form(exact.A)
    headline, *table, proof = str(form).splitlines()
    assert proof.startswith("proved for tol from ")
    assert headline.startswith("JordanForm of order 11: codimension 8, backward error")
    assert table == [
        "i  eigenvalue  multiplicity  blocks",
        "0  -1          1             1",
        "1  0           3             2, 1",
        "2  1-2j        2             2",
        "3  1+2j        2             2",
        "4  2           3             3",
    ]
    assert repr(form) == (
        "<JordanForm of order 11: (2, 1) at 0, (2) at 1-2j, (2) at 1+2j, (3) at 2, 1 simple>"
    )


def test_many_simple_eigenvalues_take_one_row(jcf):
    s = jcf.jordan_structure(np.diag([*range(20), *[7] * 5]))
    rows = [line.split() for line in str(s).splitlines()[2:-1]]
    assert rows == [["7", "7", "6", "1×6"], ["19", "simple", "1", "1"]]


def test_html_is_well_formed(jcf, exact):
    s = jcf.staircase_form(exact.A)
    rows = list(ElementTree.fromstring(f"<div>{s._repr_html_()}</div>").iter("tr"))
    assert [cell.text for cell in rows[2]] == ["1", "0", "3", "2, 1"]
    assert len(list(ElementTree.fromstring(s.rank_table(1)._repr_html_()).iter("tr"))) == 5
    table = type("Table", (Tabular,), {"_table": lambda self: (["a<b"], [])})()
    assert "a&lt;b" in table._repr_html_()


@pytest.mark.parametrize("z", [0, -0.0, 1e300, -1e-300j, 1 / 3 - 1e-30j, 2.5 + 1e22j])
def test_all_digits_read_back(z):
    assert complex(format_number(z, 17)) == z


def test_neighbouring_doubles_look_different():
    assert format_distinct([1, 1 + 2**-52, 1, 5]) == ["1", "1.0000000000000002", "1", "5"]


def test_latex(jcf):
    A = scipy.linalg.block_diag([[0, 2], [-2, 0]], [[3e-5, 1], [0, 3e-5]], 7, 7)
    form = jcf.jordan_form(A, real=True)
    assert form.latex().splitlines() == [
        r"\left[\begin{array}{cccccc}",
        r"0 & 2 &  &  &  &  \\",
        r"-2 & 0 &  &  &  &  \\",
        r" &  & 3 \times 10^{-5} & 1 &  &  \\",
        r" &  & 0 & 3 \times 10^{-5} &  &  \\",
        r" &  &  &  & 7 &  \\",
        r" &  &  &  &  & 7",
        r"\end{array}\right]",
    ]
    compact = r"C_{1}(2i) \oplus J_{2}(3 \times 10^{-5}) \oplus J_{1}(7)^{\oplus 2}"
    assert form.latex(compact=True) == compact
    assert form._repr_latex_() == f"$$J = {form.latex()}$$"
    assert jcf.jordan_form(A).latex(compact=True).startswith(r"J_{1}(-2i) \oplus J_{1}(2i)")


def test_latex_digits(jcf):
    form = jcf.jordan_form([[1 / 3]])
    assert form.latex(2, compact=True) == "J_{1}(0.33)"
    with pytest.raises(ValueError, match="digits"):
        form.latex(0)


@pytest.mark.parametrize("real", [False, True])
def test_latex_tells_apart_only_the_eigenvalues(jcf, real):
    near_one, near_two = 1 - 2**-50, 2 + 2**-49
    pair = [[near_one, near_two], [-near_two, near_one]]
    form = jcf.jordan_form(scipy.linalg.block_diag(pair, near_one, [[2, 1], [0, 2]]), real=real)
    assert set(re.findall(r"[\d.]+", form.latex())) == {"0", "1", "2"}
    close = jcf.jordan_form(np.diag([1, 1 + 1e-9]), real=real)
    assert re.findall(r"[\d.]+", close.latex()) == ["1", "1.000000001"]


def test_an_error_below_rounding_is_shown_as_a_bound(jcf):
    A = np.diag([1.0, 2])
    form = jcf.jordan_form(A)
    assert form.backward_error == 0
    for result in form, jcf.tolerance_sweep(A), jcf.eigentriplet(A, 1, (1,)), jcf.multroot([1, 2]):
        assert "< 1e-16" in str(result)
        page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
        assert "< 1e-16" in "".join(page.itertext())
    assert "backward error 5.8e-09" in str(jcf.jordan_form([[1, 1], [1e-8, 1]], 1e-8))
