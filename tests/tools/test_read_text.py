"""Text as programs print it and people type it."""

import io
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from jcf_tools import MatrixFileError, MatrixFileWarning, read_matrix

REAL = [[1.5, -2], [0, 0.25]]
COMPLEX = [[1 + 2j, -1j], [3, 0.5 - 4j]]
WHOLE = [[5, -2, 7], [0, 3, 1], [4, 4, 9]]


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_matrix(io.BytesIO(data), **options)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n0,0.25",
        "1.5, -2,\r\n0, .25,\r\n",
        "1.5 -2\r0 0.25\r\x1a",
        "1.5\t\t-2\n+0\t0.25\n",
        "1,5;-2\n0;0,25\n",
        "sep=;\n1.5;-2\n0;0.25\n",
        "1,5 -2\n0 0,25\n",
        "1,5\t-2\n0\t0,25\n",
        '"1,5","-2"\n"0","0,25"\n',
        "1.5\xa0−2\n0\xa0０.２５\n",
        "0.15D+01 -2.0d0\n0.0D0 2.5D-1\n",
        "3/2 -2\n0 1/4\n",
        "150%,-200%\n0%,25 %\n",
        "1.5 -2; 0 0.25",
        "1.5,-2;\n0,0.25;\n",
        "# saved in 2020\n1.5 -2\n% second row\n0 0.25\n",
        "1.5 -2  # first row\n0 0.25  # second row\n",
        "Table 1\n\n1.5 -2\n\n0 0.25\n\nSource: my notes of 2020\n",
        "Rates,,\n,,\n,1.5,-2\n,0,0.25\n,,\n",
        "Rates [1/s]\na,b\n1.5,-2\n0,0.25\n",
        "2\n1.5 -2\n0 0.25\n",
        ",a,b\na,1.5,-2\nb,0,0.25\n",
        ",i,j\ni,1.5,-2\nj,0,0.25\n",
        ",0,1\n0,1.5,-2\n1,0,0.25\n",
        '"","V1","V2"\n"1",1.5,-2\n"2",0,0.25\n',
        '"V1" "V2"\n"1" 1.5 -2\n"2" 0 0.25\n',
        '"","[0,1)","[1,2)"\n"[0,1)",1.5,-2\n"[1,2)",0,0.25\n',
        "New York 1.5 -2\nRome 0 0.25\n",
        "         state 1  state 2\nstate 1      1.5    -2.00\nstate 2      0.0     0.25\n",
        "     [,1]  [,2]\n[1,]  1.5 -2.00\n[2,]  0.0  0.25\n",
        "> A\n     [,1]\n[1,]  1.5\n[2,]  0.0\n      [,2]\n[1,] -2.00\n[2,]  0.25\n> ",
        "##      [,1]  [,2]\n## [1,]  1.5 -2.00\n## [2,]  0.0  0.25\n",
        '2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] 1.5 -2.00\n[2,] .    0.25\n',
        "|   | a | b |\n|---|--:|--:|\n| a | 1.5 | -2 |\n| b | 0 | 0.25 |\n",
        ">> A\n\nA =\n\n    1.5000   -2.0000\n         0    0.2500\n\n>> ",
        "A =\n\n   1.0e+02 *\n\n    0.0150   -0.0200\n         0    0.0025\n",
        "ans =\n 1.0e-01 *\n Column 1\n 15\n 0\n Column 2\n -20\n 2.5\n",
        ">> A = [1.5 -2; 0 0.25];",
        "A = [1.5, -2  % first row\n     0, ...\n 1 / 4];",
        "[2 - 0.5 -2; 0 2^-2]",
        "[3/2,  -2]\n[  0, 1/4]\n",
        "array([[ 1.5 , -2.  ],\n       [ 0.  ,  0.25]])",
        "import numpy as np\nA = np.array(\n  [[1.5, -2],\n   [0, .25],\n  ],\n  dtype=float,\n)",
        "In [2]: A\nOut[2]:\narray([[1.5, -2.],\n       [0., 0.25]])\n\nIn [3]: ",
        ">>> A = np.array([[1.5, -2],\n...               [0, 0.25]])",
        "np.array([(1.5, -2), (0, 0.25)])",
        "[1.5, -2], [0, 0.25]",
        "| 1.5 -2 |\n| 0 0.25 |",
        "[[ 1.5  -2.  ]\n [ 0.    0.25]]",
        "[[np.float64(1.5), np.float64(-2.0)], [np.float64(0.0), np.float64(0.25)]]",
        '{"name": "A", "rows": [[1.5, -2], [0, 0.25]]}',
        "Matrix([\n[3/2,  -2],\n[  0, 1/4]])",
        "Matrix([[Rational(3, 2), -sqrt(4)], [0, 1/4]])",
        "⎡3/2  -2 ⎤\n⎢        ⎥\n⎣ 0   1/4⎦",
        "Out[1]= {{1.5`20., -2}, {0, 2.5*^-1}}",
        "m = {{3/2, -2 Sqrt[1]},\n {0, 0.2\\\n5}} // MatrixForm",
        "julia> A\n2×2 Matrix{Float64}:\n 1.5  -2.0\n 0.0   0.25\n",
        "2×2 UpperTriangular{Rational{Int64}, Matrix{Rational{Int64}}}:\n 3//2  -2\n  ⋅  1//4\n",
        "$$A = \\begin{pmatrix} \\frac{3}{2} & -2 \\\\\n 0 & 0.25 \\end{pmatrix}$$",
        "```\n\x1b[32m1.5\x1b[0m -2\n0 0.25\n```",
    ],
)
def test_real(text):
    A = read(text)
    assert A.dtype == np.float64
    assert_array_equal(A, REAL)


def latex(body, kind="bmatrix"):
    return f"\\begin{{{kind}}}{body}\\end{{{kind}}}"


PLAIN, DOUBLED = latex(r"1.5 & -2 \\ 0 & 0.25"), latex(r"3 & -4 \\ 0 & 0.5")


@pytest.mark.parametrize(
    "text",
    [
        "Rates:\n1.0e+02 *\nColumn 1\n0.015\n0\nColumn 2\n-0.02\n0.0025",
        "Rates of 2020\n\n1.0e-01 *\n15 -20\n0 2.5",
        "A = 1/sqrt(4) *\n3 -4\n0 0.5",
        "A = 2×2\n10⁻¹ ×\n15 -20\n0 2.5",
        "× 10^-1\n15,-20\n0,2.5",
        "0.5 * [3 -4\n0 0.5]",
        "A = (1/2)*[3 -4; 0 .5];",
        "A = 2 * [\n3 -4\n0 .5\n] ./ 4",
        "-[-1.5 2; 0 -.25]",
        "[3 -4; 0 .5]\n/ 2",
        "[[1.5; 0] [-2; .25]]",
        "[[1.5 -2]; [0 .25]]",
        "reshape([1.5 0 -2 .25], 2, 2)",
        "n = 2; % order\nA = [sqrt(9 / 4), -(1 + 1); sin(0), 2^-2];\nb = [1; 2];\neig(A)",
        "from sympy import *\nA = Rational(1, 2) * Matrix([[3, -4], [0, S(1)/2]])\nA.jordan_form()",
        "sp.Matrix(2, 2, [sp.Rational(3, 2), -2, 0, sp.sqrt(1)/4])",
        "np.matrix('1.5 -2; 0 .25')",
        "np.array([[3, -4], [0, .5]], dtype=np.float64) / 2",
        "array([[Fraction(3, 2), Fraction(-2, 1)],\n [0, Fraction(1, 4)]], dtype=object)",
        "matrix(QQ, [[3/2, -2], [0, 1/4]])",
        "A: matrix([3/2, -2], [0, 1/4])$",
        "double A[2][2] = {{1.5, -2}, {0, 0.25}};",
        "Rational{Int64}[3//2 -2; 0 1//4]",
        "Matrix{Float64}([1.5 -2; 0 0.25])",
        "[1.5; 0;; -2; 0.25]",
        "A = @SMatrix [1.5 -2; 0 0.25]",
        "A <- matrix(c(1.5, 0, -2, 0.25), nrow = 2)",
        "A<-matrix(data = c(1.5, -2,\n 0, 1/4), ncol=2, byrow=T)",
        "> m = matrix(c(1.5, -2,\n+   0, 0.25), 2, 2, TRUE)",
        "> m = matrix(c(1.5, -2,\n+ 0, 0.25), 2, 2, TRUE)",
        "matrix(byrow = TRUE, nrow = 2, c(1.5, -2, 0, 0.25))",
        "matrix(nrow = 2, ncol = 2, data = c(1.5, 0, -2, 0.25))",
        "rbind(a = c(1.5, -2L), b = c(0, 0.25))",
        "cbind(c(1.5, 0), c(-2, 0.25))",
        "array(c(1.5, 0, -2, 0.25), c(2, 2))",
        'structure(c(1.5, 0, -2, 0.25), dim = c(2L, 2L), dimnames = list(c("a", "b"), NULL))',
        "A := Matrix(2, 2, [[3/2, -2], [0, 1/4]]):",
        "> A := Matrix(2, [[3/2, -2], [0, 1/4]], datatype = anything);",
        "Matrix(2, 2, {(1, 1) = 3/2, (1, 2) = -2, (2, 2) = 1/4}, storage = rectangular)",
        "<3/2, -2; 0, 1/4>",
        "A := <<3/2, 0> | <-2, 1/4>>;",
        "A:=<<3/2 | -2>, <0 | 1/4>>:",
        "<-3, 4; 0, -1/2> / (-2)",
        "     [3/2  -2 ]\nA := [        ]\n     [ 0   1/4]",
        "(3/2 | -2\n0 | 1/4)",
        "(1.5 -2; 0 0.25)",
        "((1.5, -2), (0, 0.25))",
        "( {\n {3/2, -2},\n {0, 1/4}\n} )",
        "1/2 {{3, -4}, {0, Rational[1, 2]}} (* rates *)",
        "MatrixForm[{{1.5, -2}, {0, 2.5*10^-1}}]",
        latex(r"\frac32 & \frac{-4}{2} \\[2pt] 0 & 2^{-2} \\"),
        latex("\\phantom{-}1.5 & -\\sqrt4 \\\\ % first (row\n0 & 2.5 \\times 10^{-1}\n"),
        latex(r"1{,}5 & -\,2 \\ 0 & 0{,}25"),
        latex(r"150\% & -\left(1+1\right) \cr \mathbf{0} & \tfrac{1}{\sqrt{16}}"),
        latex(r"[r] 1.5 & -2 \\ 0 & .25", "pmatrix*"),
        r"\left(" + latex(r"{c|c} 1.5 & -2 \\ \hline 0 & .25", "array") + r"\right)",
        f"\\frac12\n{DOUBLED}",
        f"\\[ \\mathbf{{A}} = \\frac{{1}}{{2}} \\cdot {DOUBLED}. \\]",
        f"Let $A_1 = 0.5{DOUBLED}$ be the matrix of step 2.",
        f"\\begin{{equation}}\\label{{eq:1}}\nA =\n{PLAIN},\n\\end{{equation}}",
        f"\\begin{{align*}}\nA &= {DOUBLED} / 2\n\\end{{align*}}",
        f"The matrix of example 2:\n{PLAIN}",
        r"\pmatrix{1.5 & -2 \cr 0 & 0.25}",
        latex(r"{l|rr} & a & b \\ \hline a & $1.5$ & $-2$ \\ b & 0 & 0.25 \\", "tabular"),
        "[3 0; -4 .5]' / 2",
        "LinearAlgebra:-Transpose(<3/2, 0; -2, 1/4>)",
        "Matrix([<3/2, 0>, <-2, 1/4>])",
        f"(i) {PLAIN}",
        "{1.5, -2},\n{0, .25}",
        "np.array([[1.5, 0], [-2, .25]]).T",
        "np.array([1.5, 0, -2, .25]).reshape(2, -1).transpose()",
        "t(matrix(c(1.5, -2, 0, .25), 2))",
        "Transpose[{{3/2, 0}, {-2, 1/4}}]",
        latex(r"1.5 & 0 \\ -2 & .25") + r"^{\top}",
        latex(r"{3 \over 2} & -2 \\ 0 & 1 \over 4") + r"\in \mathbb{R}^{2 \times 2}",
        "matrix(c(1.5, 0, -2, .25), 2) -> A\nrownames(A) <- c('a', 'b')",
        "matrix (c(1.5, 0, -2, .25), 2)",
        "data.frame(a = c(1.5, 0), b = c(-2, .25))",
        "pd.DataFrame({'a': [1.5, 0], 'b': [-2, .25]})",
        "Array(1 .. 2, 1..2, [[3/2, -2], [0, 1/4]])",
        "Matrix([[Float('1.5', precision=53), Mul(-1, 2)], [S.Zero, Rational('1/4')]])",
        "[array([ 1.5, -2. ]), array([0.  , 0.25])]",
        "A = [[1.5, -2], [0, .25]]\nA = np.array(A)",
        "A = [1.5 -2; 0 .25]\n\nA =\n\n 1.5 -2\n 0 0.25",
        "Find the Jordan form of [[1.5, -2][0, .25]].",
        "A = | 1.5  -2  |\n    | 0   0.25 |",
        r"1.5 & -2 \\ 0 & 0.25 \\",
        "sqrt(2.25),-sqrt(4)\n0,¼",
        "a,b,state\n1.5,-2,a\n0,0.25,b",
        "1.5 -2 a\n0 0.25 b\na b",
        ",a,b,\na,1.5,-2,a\nb,0,0.25,b\n,a,b,",
        "a,1.5,-2\nb,0,0.25\n,a,b",
        "Run 3 4\n1.0e-01 *\nColumn 1\n15\n0\nColumn 2\n-20\n2.5",
        "(3/2 | -sqrt(4)\n0 | 1/4)",
        "np.array([1.5, -2, 0, 0.25]).reshape(2, 2)",
        "matrix(c(1.5, 0, -2, 0.25), nr = 2)",
        ",// a,>> b\n// a,1.5,-2\n>> b,0,0.25",
        latex(r"{@{}rr@{}}\textcolor{red}{1.5} & -\sqrt[3]{8} \\[.5\jot] \phantom-0&.25", "array"),
        "1 1/2,-2\n0,1/4",
        "1½;-2\n0;0,25",
        r"\left[ \begin {array}{cc} 3/2&-2\\ \noalign{\medskip}0&1/4\end {array} \right]",
        ",#1,> 10\n#1,1.5,-2\n> 10,0,0.25",
        ",<10,>=10\n<10,1.5,-2\n>=10,0,0.25",
        "\t% up\t% down\n% up\t1.5\t-2\n% down\t0\t0.25",
        "   #1 #2\n#1 1.5 -2\n#2 0 0.25",
        "team,a,b\n#1,1.5,-2\n#2,0,0.25",
        ",0-4,5-9\n0-4,1.5,-2\n5-9,0,0.25",
        "┌───┬─────┐\n│ 1.5 │ -2 │\n│ 0 │ 0.25 │\n└───┴─────┘",
    ],
)
def test_factors_constructors_and_labels(text):
    assert_array_equal(read(text), REAL)


@pytest.mark.parametrize(
    "text",
    [
        latex(r"1 + 2i & \frac{1}{i} \\ 3 & \frac{1}{2} - \frac82\mathrm{i}"),
        "[1+sqrt(-sqrt(16)) i^3; 3 complex(.5, -4)]",
        "⎡1 + 2⋅ⅈ     -ⅈ    ⎤\n⎢                  ⎥\n⎣   3     1/2 - 4⋅ⅈ⎦",
        "Complex{Rational{Int64}}[1//1+2//1*im -im; 3 1//2-4im]",
        "[1-2i 3; i .5+4i]'",
        "[1+2i 3; -i .5-4i].'",
        "(i * [-2-i -3i; 1 4-.5i])'",
        "1+2i,-i\n3,0.5-4i",
        "1 + 2i, -1i\n3, 1/2 - 4i",
        "1+2i;0-1i\n3+0i;0,5-4i",
        " (1.0e+00+2.0e+00j)  (0.0e+00-1.0e+00j)\n (3.0e+00+0.0e+00j)  (5.0e-01+-4.0e+00j)",
        "(1.0, 2.0) (0.0,-1.0)\n(3,0) (0.5,-4)",
        "   1.0000 + 2.0000i   0.0000 - 1.0000i\n   3.0000 + 0.0000i   0.5000 - 4.0000i",
        "1.0e+01 *\n 0.1000 + 0.2000i  0.0000 - 0.1000i\n 0.3000 + 0.0000i  0.0500 - 0.4000i",
        "[1+2i -1i; 3 0.5 - 4i]",
        "[[1. +2.j 0. -1.j]\n [3. +0.j 0.5-4.j]]",
        "array([[1. +2.j, 0. -1.j],\n       [3. +0.j, 0.5-4.j]])",
        "[[(1+2j), -1j], [3, (0.5-4j)]]",
        "Matrix([[1 + 2*I, -I], [3, 1/2 - 8*I/2]])",
        "{{1 + 2 I, -I}, {3, 0.5 - 4.*^0*I}}",
        "2×2 Matrix{ComplexF64}:\n 1.0+2.0im  0.0-1.0im\n 3.0+0.0im  0.5-4.0im",
    ],
)
def test_complex(text):
    assert_array_equal(read(text), COMPLEX)


@pytest.mark.parametrize(
    "text",
    [
        "array([[1.5, -2.], [0., 0.25]], dtype=float32)",
        "A =\n\n  2×2 single matrix\n\n    1.5000   -2.0000\n         0    0.2500\n",
        "2×2 Matrix{Float32}:\n 1.5  -2.0\n 0.0  2.5f-1\n",
        "Float32[1.5 -2.0; 0.0 2.5f-1]",
        "single([1.5 -2; 0 0.25])",
    ],
)
def test_single_precision_stays_single(text):
    A = read(text)
    assert A.dtype == np.float32
    assert_array_equal(A, REAL)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250"]
)
def test_encodings(encoding):
    assert_array_equal(read("Übergänge\n;ä;ö\nä;1,5;–2\nö;0;0,25\n".encode(encoding)), REAL)


def test_matlab_column_blocks():
    text = "Columns 1 through 2\n\n 5 -2\n 0 3\n 4 4\n\nColumn 3\n\n 7\n 1\n 9\n"
    assert_array_equal(read(text), WHOLE)
    assert_array_equal(read(text.replace("through 2", "and 2:")), WHOLE)


@pytest.mark.parametrize(
    "text", ["matrix(1:4, 2)", "structure(1:4, dim = c(2L, 2L))", "cbind(1:2, 3:4)", "[1:2; 3:4]'"]
)
def test_ranges(text):
    assert read(text).tolist() == [[1, 3], [2, 4]]


def test_a_diagonal_and_equal_entries():
    assert read("diag([1 2])").tolist() == [[1, 0], [0, 2]]
    assert_array_equal(read(",a,b,c\na,.3,.3,.3\nb,.3,.3,.3\nc,.3,.3,.3"), np.full((3, 3), 0.3))


def test_irrational_entries():
    expected = [[2**0.5 / 2, np.pi], [-1, np.exp(1)]]
    assert_allclose(read("Matrix([[sqrt(2)/2, pi], [I**2, exp(1)]])"), expected, rtol=1e-15)


@pytest.mark.parametrize(
    "text", ["A = [1 2; 3 4];\nB = [5 6; 7 8];", "A =\n1 2\n3 4\nB =\n5 6\n7 8"]
)
def test_several_matrices(text):
    with pytest.raises(MatrixFileError, match="choose with --var: A, B"):
        read(text)
    assert_array_equal(read(text, var="B"), [[5, 6], [7, 8]])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0,1,2\n5,-2,7\n0,3,1\n4,4,9", "took the first row"),
        ("0,5,-2,7\n1,0,3,1\n2,4,4,9", "took the first column"),
        ("x 1 2 3\na 5 -2 7\nb 0 3 1\nc 4 4 9", "took the first row"),
        ("id,a,b,c\n1,5,-2,7\n2,0,3,1\n3,4,4,9", "took the first column"),
        (",10,20,30\n10,5,-2,7\n20,0,3,1\n30,4,4,9", "took the first row and column"),
        (",a,b,c\nb,5,-2,7\na,0,3,1\nc,4,4,9", "labelled 'b', but column 1 is 'a'"),
        (",a,b,c\na,5,-2,7\nb,0,3,1\nc,4,4,9\nTotal,9,5,17", "left out the last row"),
        (",a,b,c,Summe\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17\nSumme,9,5,17,31", "last row and col"),
        (",a,b,c,\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17\n,9,5,17,31", "last row and column"),
        (",a,b,c,合計\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17", "left out the last column"),
        (",a,b,c\nΣ,9,5,17\na,5,-2,7\nb,0,3,1\nc,4,4,9", "left out the first row"),
        (",a,b,c,Suma\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17\nSuma,9,5,17,", "last row and column"),
        (",a,b,c,Suma\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17\nSuma,9,5,17", "last row and column"),
        (",a,b,c\na,5,-2,7\nb,0,3,1\nc,4,4,9\nMittel,3,1.67,5.67", "the means of the others"),
        (",a,b,c\na,5,-2,7\nb,0,3,1\nc,4,4,9\nSum,9,5,17\nMean,3,1.7,5.7", "the last row"),
        ("A - 2I = " + latex(r"5&-2&7 \\ 0&3&1 \\ 4&4&9"), "calls it 'A - 2I'"),
        ("i = 2; A = [5 -2 7; 0*i 3 1; 4 4 9]", "left out 'i = 2'"),
        ("1. [5 -2 7; 0 3 1; 4 4 9]", "for a factor"),
        ("Counts (x 1000)\n5,-2,7\n0,3,1\n4,4,9", "may scale"),
        ("5,-2,7\n0,3,1\n4,4,9\nAll entries are multiplied by 10", "may scale"),
        ("A = 2\n5 -2 7\n0 3 1\n4 4 9", "may scale"),
        ("1/3\n[5 -2 7; 0 3 1; 4 4 9]", "left out '1/3'"),
        ("A = 1\n" + latex(r"5&-2&7 \\ 0&3&1 \\ 4&4&9"), "for a factor"),
        ("[[5, 0, 4] [-2, 3, 4] [7, 1, 9]]", "for columns"),
        (",a,b,c,All\na,5,-2,7,10\nb,0,3,1,4\nc,4,4,9,17\nAll,9,5,17,31", "left out the last"),
    ],
)
def test_a_guess_is_never_silent(text, note):
    with pytest.warns(MatrixFileWarning, match=note):
        assert_array_equal(read(text), WHOLE)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1 2 3\n3 4 7\n4 6 10", "sums of the others, but were taken for entries"),
        ("0,1,2\n1,0.5,0.5\n2,0.3,0.7", "--header --index"),
        (",a,b,Summe\na,1,0,1\nb,0,0,0\nSumme,1,0,1", "sums of the others"),
        (",a,b,Ø\na,5,-2,1.5\nb,3,7,5\nØ,4,2.5,3.3", "means of the others"),
        ("0,2019,2020\n2019,5,6\n2020,7,8", "--header --index"),
    ],
)
def test_bare_numbers_stay_entries_with_a_warning(text, note):
    with pytest.warns(MatrixFileWarning, match=note):
        assert read(text).shape == (3, 3)


@pytest.mark.parametrize(
    "text",
    [
        "0,1;1/3\n100000000000000000001;1/2-0,2i",
        "1/10 * [1 10/3; 10^21+10 5-sqrt(-4)]",
        latex(r"10^{-1} & \frac13 \\ 10^{20}+1 & \frac{5-2i}{10}"),
        '{"A": [[0.1, "1/3"], [100000000000000000001, "0.5-0.2j"]]}',
    ],
)
def test_entries_are_exact(text):
    entries = read(text, exact=True)
    expected = [("1/10", 0), ("1/3", 0), (10**20 + 1, 0), ("1/2", "-1/5")]
    found = [(x.real, x.imag) for row in entries for x in row]
    assert found == [tuple(map(Fraction, pair)) for pair in expected]


@pytest.mark.parametrize(
    ("piece", "count", "frame"),
    [
        ("0," * 10_000 + "1\n", 3, "{}"),
        ("0,5;" * 10_000 + "1\n", 3, "{}"),
        ("1 2\n", 20_001, "{}"),
        ("\n", 500_001, "1{}"),
        ("1 ", 10_001, "[{}; 1]"),
        ("[1],", 10_001, "[{}]"),
        ("[", 33, "{}1"),
        ("1+", 2001, "[{}1 2; 3 4]"),
        ("9", 5, "Matrix({0}, {0}, [1])"),
    ],
    ids=range(9),
)
def test_limits(piece, count, frame):
    with pytest.raises(MatrixFileError, match="limit of"):
        read(frame.format(piece * count))


def test_a_single_number_among_others_is_reported():
    with pytest.warns(MatrixFileWarning, match="only one entry was found, in row 2"):
        assert read("Log of run A12\n7\n") == 7


def test_options_settle_the_labels():
    text = "0,7,8,9\n7,5,-2,7\n8,0,3,1\n9,4,4,9"
    with pytest.warns(MatrixFileWarning, match="--header --index"):
        assert read(text).shape == (4, 4)
    assert_array_equal(read(text, header=True, index=True), WHOLE)
    with pytest.raises(MatrixFileError, match="4 x 3, not square"):
        read("0,1,2\n5,-2,7\n0,3,1\n4,4,9", header=False)
    with pytest.raises(MatrixFileError, match="row 1, column 1: 'a' is not a number"):
        read("a,1,2\nb,3,4", index=False)


def test_counting_edges_are_entries_with_a_warning():
    distances = abs(np.subtract.outer(range(5), range(5)))
    text = "\n".join(" ".join(map(str, row)) for row in distances)
    with pytest.warns(MatrixFileWarning, match="--header --index"):
        assert_array_equal(read(text), distances)
    assert_array_equal(read(text, header=False), distances)


def test_thousands_marks():
    assert read('"1,234.5",0\n0,"2,000"').tolist() == [[1234.5, 0], [0, 2000]]
    assert read("1.234,5;0\n0;2.000").tolist() == [[1234.5, 0], [0, 2000]]
    for text in ("1,234;0\n0;2", "1.234;0\n0;2"):
        with pytest.warns(MatrixFileWarning, match="a decimal mark or a thousands mark"):
            assert read(text).tolist() == [[1.234, 0], [0, 2]]
    assert read("1,234\t0\n0\t2", decimal=",")[0, 0] == 1.234
    assert read("1,234\t0\n0\t2", decimal=".")[0, 0] == 1234


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ("hello\nworld", "no rows of numbers"),
        ("a,b\n", "no rows of numbers"),
        ("1,2,3\n4,5\n7,8,9", "row 2 has 2 entries, but row 1 has 3"),
        ("1 2 3\n4 5 6\n7 8", "row 3 has 2 entries"),
        ("1 2\n3 4 5\n6 7 8", "row 1 has 2 entries"),
        ("1,2\n3,4,5\n6,7,8", "row 1 has 2 entries"),
        ("1,2,3\n4,5,6", "2 x 3, not square"),
        ("1,2\n3,4\n5,6", "3 x 2, not square"),
        ("# title\n1,2\n3,x", "row 3, column 2: 'x' is not a number"),
        ("x,2,3\n4,5,6\n7,8,9", "row 1, column 1: 'x' is not a number"),
        ("1,2,3\n4,5,6\nx,8,9", "row 3, column 1: 'x' is not a number"),
        (",2,3\n4,5,6\n7,8,9", "row 1, column 1 is empty"),
        ("1,,3\n4,5,6\n7,8,9", "row 1, column 2 is empty"),
        ("1,2\nNaN,4", "row 2, column 1: 'NaN' is not a finite number"),
        ("1,2\n#N/A,4", "row 2, column 1: '#N/A' is not a finite"),
        ("1,2\n3,1e999", "not a finite"),
        ("1,2\n3,1/0", "not a finite"),
        ("1,2\n3,1_000", "not a number"),
        ("1,2\n3,2020-01-05", "not a number"),
        ("1,2\n3,2²", "not a number"),
        ("1,234\t0\n0\t2", "'1,234' in row 1, column 1 may have a decimal mark or a thousands"),
        ("0,5;1.234\n0;2", "'1.234' in row 1, column 2 may have"),
        ("0,5;1.5\n0;2", "the decimal marks differ"),
        ("[[1, 2], [3, 4]", "brackets do not match"),
        ("[[1, 2], [3]]", "row 2 has 1 entry"),
        ("[[[1, 2], [3, 4]]]", "three deep"),
        ("[[1, 2], 5, [3, 4]]", "'5' stands between the rows"),
        ("[1 2; 3 4]' + 1", "is code"),
        ("[1 2; 3 4] + 3", "is code"),
        ("1 + 2 * [1 2; 3 4]", "is code"),
        ("1 / [1 2; 3 4]", "is code"),
        ("2^[1 2; 3 4]", "is code"),
        ("[1 2; 3 4]^2", "is code"),
        ("[1 2; 3 4] * [1 2; 3 4]", "is code"),
        ("x * [1 2; 3 4]", "is code"),
        ("A += [1 2; 3 4]", "is code"),
        ("A(1:2, 1:2) = [1 2; 3 4]", "is code"),
        ("solve(matrix(c(1, 2, 3, 4), 2))", "is code"),
        ("A <- matrix(c(1, 2, 3, 4), 2)\ndiag(A) <- 0", "is code"),
        ("\\alpha\n\\begin{bmatrix}1&2\\\\3&4\\end{bmatrix}", "is code"),
        ("\\begin{bmatrix}1&2\\\\3&4\\end{bmatrix}\n^{-1}", "is code"),
        ("\\begin{bmatrix}1\\frac12&2\\\\3&4\\end{bmatrix}", "may be a mixed number"),
        ("\\begin{bmatrix}1&2\\\\3&4", "brackets do not match"),
        ("[[1 1/2, 2], [3, 4]]", "'1 1/2' is not a number"),
        ("1,2\n3,(4)", "is not a number"),
        ("[2^3^2 1; 0 1]", "grouped differently"),
        ("[1/2pi 1; 0 1]", "where the divisor ends"),
        ("[1 e; 0 1]", "'e' is not a number"),
        ("Matrix(3, 3, [1, 2, 3, 4])", "the size is 3 x 3"),
        ("matrix(c(1, 2, 3, 4, 5, 6), 2, 3)", "2 x 3, not square"),
        ("A = [1 2; 3 4];\nA(1, 1) = 5;", "is code"),
        ("A = [1 2; 3 4]; A = A / 2", "is code"),
        ("A = 2×2\n103 ×\n1 2\n3 4", "row 2: .* seems to scale the entries"),
        ("x 1\n1 x", "row 1, column 1: 'x' is not a number"),
        ("1,1/2i\n3,4", "'1/2i' is not a number"),
        (",a,b,c\na,1,2,\nb,3,4,", "row 1 has 3 labels, but row 3 has 2 entries"),
        ("inv([1 2; 3 4])", "is code"),
        ("np.array([[1, 2], [3, 4]]).round()", "is code"),
        ("np.array([[1, 2], [3, 4]]) // 2", "is code"),
        ("np.array([[2^3, 2], [3, 4]])", "is code"),
        ("np.array([[1.5, 2], [3, 4]], dtype=int)", "is code"),
        ("np.array([[1, 2], [3, 4]], dtype=bool)", "is code"),
        ("np.reshape([1, 2, 3, 4], (2, 2))", "is code"),
        ("cbind(matrix(1:4, 2))", "is code"),
        ("JordanBlockMatrix([[2, 1], [3, 1]])", "is code"),
        ("[1 0.(3); 3 4]", "repeating digits"),
        ("1,2\n3,1/2/2020", "not a number"),
        ("diag([1 2; 3 4])", "is code"),
        ("twice the matrix [1 2; 3 4]", "is code"),
        ("row,col,value\n0,0,1\n1,1,2\n2,2,3", "list of nonzeros"),
        (",a,b,c\na,1,2,3\nb,3,4,8\nc,4,6,", "row 4, column 4 is empty"),
        ("[[1, __import__('os').getpid()], [3, 4]]", "row 1, column 2: .* is not a number"),
        ("[[1, 9**9**9**9], [3, 4]]", "not a finite number"),
        ("Matrix([[1, x], [3, 4]])", "row 1, column 2: 'x' is not a number"),
        ("[[1 2 ... 3]\n ...\n [4 5 ... 6]]", "row 1: the output was cut short"),
        ("   0 ... 9\n0  1 ... 2\n.. . ... .\n9  3 ... 4", "cut short"),
        ("9×9 Matrix{Int64}:\n 1 … 2\n ⋮ ⋱ ⋮\n 3 … 4", "cut short"),
        ("{{1, 2}, <<5>>, {3, 4}}", "cut short"),
        ('[1,] 1 2\n[2,] 3 4\n [ reached getOption("max.print") -- omitted 1 row ]', "cut short"),
        ("3×3 Matrix{Int64}:\n 1 2\n 3 4", "the title says 3 x 3"),
        ("Columns 3 through 4\n1 2\n3 4", "column 1 should come next"),
        ("Column 1\n1\n2\nColumn 2\n3", "1 rows follow, not 2"),
        ("(1,1) 5\n(2,2) 7", "list of nonzeros"),
        (b"\x07\x00\x01\xff\x13\x88\x00\x00", "neither text nor"),
    ],
)
def test_refused(text, message):
    with pytest.raises(MatrixFileError, match=message) as caught:
        read(text)
    assert "\n" not in str(caught.value)
