"""The command line."""

import argparse
import importlib.metadata
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple, NoReturn

from jcf_reference import gallery
from jcf_reference.api.arguments.numbers import as_tolerance
from jcf_reference.core.arrays import DOUBLE_TOL, SINGLE_TOL

STDIN = "-"
NUMERICAL = ("tol", "balance", "conditions", "prove", "sweep", "plot", "trace")
NOT_EDGES = ("var", "index", "example")
NOT_PENCIL = "exact", "edges", "real", "modes", "trace", "conditions", "prove", "sweep", "plot"
DESCRIPTION = """\
Print the eigenvalues of a square matrix and the sizes of their Jordan blocks.
Eigenvalues that an error of --tol in the matrix could merge count as one."""
EPILOG = """\
examples:
  jcf matrix.csv                 a matrix in a file
  echo '[3 1; -1 1]' | jcf       a typed one: the eigenvalue 2, one block of 2
  jcf model.mat --var A          one variable of several
  jcf measured.txt --tol 1e-4    entries that are good to four digits
  jcf fractions.txt --exact      entries that are exact
  jcf work.txt --exact --steps   the way to the answer, as by hand
  jcf matrix.csv --modes         a formula for exp(A*t)
  jcf links.txt --edges          a list of edges or transitions
  jcf circuit.mat --pencil       the pencil of its variables A and E
  jcf --example example5         a built-in matrix

the table:
  multiplicity       how many times the eigenvalue occurs
  blocks             the sizes of its Jordan blocks; all 1 if it is not defective
  cluster condition  how much an error in the matrix is magnified in the eigenvalue
  backward error     the relative distance to a matrix with exactly these blocks
  proof              the tolerances within which no matrix has more degenerate ones"""


class Source(NamedTuple):
    """A file, standard input, or a matrix of the gallery."""

    name: str
    is_example: bool = False

    @property
    def label(self) -> str:
        """What messages call it."""
        return "standard input" if self.name == STDIN else self.name

    def file(self) -> str | IO[bytes]:
        """What to read."""
        if self.name == STDIN and sys.stdin is None:
            raise OSError("it is closed; give a file")
        return sys.stdin.buffer if self.name == STDIN else self.name


class Parser(argparse.ArgumentParser):
    """A parser whose errors take one line."""

    def error(self, message: str) -> NoReturn:
        """Name the cause, and leave."""
        self.exit(2, f"jcf: {message}; see jcf --help\n")


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options, with the matrices to work on in `sources`."""
    parser = _parser()
    options = parser.parse_intermixed_args(argv)
    options.sources = [Source(name) for name in options.files]
    options.sources += [Source(name, is_example=True) for name in options.example]
    if not options.sources:
        if sys.stdin is None or sys.stdin.isatty():
            parser.error("give a file, or - to paste a matrix, or --example example5")
        options.sources = [Source(STDIN)]
    if len(options.sources) > 1 and (options.save or options.plot) and not options.pencil:
        parser.error("--save and --plot write one file, so they take one matrix")
    options.steps |= options.latex
    if options.steps and not options.exact:
        parser.error(f"--{'latex' if options.latex else 'steps'} needs --exact; or try --trace")
    if options.latex and (len(options.sources) > 1 or _prints_more(options)):
        parser.error("--latex prints one document, of one matrix, and nothing else")
    if options.trace and (options.balance or options.tol == "auto"):
        parser.error("--trace runs the paper's method, which has no --balance and no --tol auto")
    if options.exact and (clashes := [name for name in NUMERICAL if getattr(options, name)]):
        parser.error(f"--{clashes[0]} is for floating point, and does not go with --exact")
    if options.exact and options.method != "auto":
        parser.error("--method is for floating point, and does not go with --exact")
    options.method = "paper" if options.trace else options.method
    options.edges |= options.undirected or bool(options.columns)
    options.modes |= bool(options.discrete or options.left or options.right)
    if options.edges and (clashes := [name for name in NOT_EDGES if getattr(options, name)]):
        parser.error(f"--{clashes[0]} does not go with --edges")
    if options.pencil:
        _check_pencil(parser, options)
    return options


def _check_pencil(parser: Parser, options: argparse.Namespace) -> None:
    if clashes := [name for name in NOT_PENCIL if getattr(options, name)]:
        parser.error(f"--{clashes[0]} does not go with --pencil")
    if options.tol == "auto" or options.method != "auto":
        parser.error("--pencil has no --tol auto and no --method")
    if options.example or len(options.files) > 2:
        parser.error("--pencil takes one file with A and E, or the two files A and E")
    if options.var is not None and options.var.count(",") != 1:
        parser.error("with --pencil, --var takes two names, such as K,M")


def _prints_more(options: argparse.Namespace) -> bool:
    names = "json", "basis", "modes", "discrete", "left", "right"
    return any(getattr(options, name) for name in names)


def _tolerance(text: str) -> float | str:
    try:
        return text if text == "auto" else as_tolerance(float(text), DOUBLE_TOL)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _columns(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in text.split(","))
    if len(names) not in (2, 3) or not all(names) or len({*names}) < len(names):
        raise argparse.ArgumentTypeError("give two or three different columns, such as from,to")
    return names


def _version() -> str:
    try:
        return importlib.metadata.version("jcf")
    except importlib.metadata.PackageNotFoundError:
        return "(not installed)"


def _parser() -> Parser:
    parser = Parser(
        prog="jcf",
        usage="jcf [options] FILE ...",
        description=DESCRIPTION,
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"jcf {_version()}")
    _add_input(parser.add_argument_group("input"))
    _add_computation(parser.add_argument_group("computation"))
    _add_output(parser.add_argument_group("output"))
    return parser


def _add_input(group: argparse._ArgumentGroup) -> None:
    add, switch = group.add_argument, argparse.BooleanOptionalAction
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="CSV, text, pasted output, .mtx, .npy, .npz, .mat, .xlsx, .xls or .ods; "
        "give - to type or paste a matrix, and end it with Ctrl-D",
    )
    add(
        "--example",
        action="append",
        default=[],
        choices=gallery.NAMES,
        metavar="NAME",
        help="use a built-in matrix: %(choices)s",
    )
    add(
        "--edges",
        action="store_true",
        help="the file lists edges or transitions, one a line: from, to, and perhaps a weight",
    )
    add("--undirected", action="store_true", help="like --edges, and each edge goes both ways")
    add(
        "--columns",
        type=_columns,
        default=(),
        metavar="FROM,TO[,WEIGHT]",
        help="like --edges, from the columns with these names or numbers (default: detected)",
    )
    add(
        "--pencil",
        action="store_true",
        help="find the Kronecker form of A - z*E, of any shape: from one file that holds A and E,"
        " or from two files",
    )
    add(
        "--var",
        metavar="NAME",
        help="the variable or sheet, if the file has several; with --pencil, two such as K,M",
    )
    add("--header", action=switch, help="whether the first row is labels (default: detected)")
    add("--index", action=switch, help="whether the first column is labels (default: detected)")
    add(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark, '.' or ',' (default: detected)",
    )


def _add_computation(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "--tol",
        type=_tolerance,
        help="the relative error in the matrix, such as 1e-4 for four good digits, or auto to"
        f" have it chosen (default: {DOUBLE_TOL}, or {SINGLE_TOL} for a file in single precision)",
    )
    add(
        "--exact",
        action="store_true",
        help="for integers, fractions and typed decimals: round nothing, and prove the blocks",
    )
    add(
        "--method",
        choices=["auto", "paper"],
        default="auto",
        help="auto (default) checks its answer against --tol; paper follows Zeng and Li's paper",
    )
    add(
        "--backend",
        choices=["fast", "reference"],
        help="fast is compiled; reference is the same in plain NumPy (default: fast, if built)",
    )
    add(
        "--balance",
        action="store_true",
        help="for entries of very different sizes: take zeros as exact, and small ones as accurate",
    )
    add(
        "--real",
        action="store_true",
        help="keep the form real, with 2 x 2 blocks for pairs of complex eigenvalues",
    )


def _add_output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--basis", action="store_true", help="also show the basis X and the Jordan form J")
    add("--steps", action="store_true", help="with --exact, also show the worked solution")
    add("--latex", action="store_true", help="like --steps, as a LaTeX document and nothing else")
    add("--trace", action="store_true", help="run the paper's method, and show each of its steps")
    add("--modes", action="store_true", help="also show exp(A*t) as a formula in t")
    add("--discrete", action="store_true", help="like --modes, for A**k as a formula in k")
    add("--left", metavar="ROW", help="like --modes, times this vector on the left: '1 0 0'")
    add("--right", metavar="COLUMN", help="like --modes, times this vector on the right")
    add(
        "--conditions",
        action="store_true",
        help="also show how sensitive each eigenvalue is if its blocks stay as they are",
    )
    add(
        "--prove",
        action="store_true",
        help="try to prove that nothing more degenerate lies within --tol, however long that takes",
    )
    add(
        "--sweep",
        action="store_true",
        help="also show how the blocks change as --tol grows, which helps to choose it",
    )
    add("--json", action="store_true", help="print one JSON object for each matrix")
    add(
        "--save",
        type=Path,
        metavar="FILE",
        help="write the Jordan form J and the basis X, with A X = X J, to a .npz or .mat file; "
        "its other variables are kept",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the result to a .png, .pdf or .svg file")
    add("-v", "--verbose", action="store_true", help="show the progress of the search")
