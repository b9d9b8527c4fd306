"""The command line."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from jcf_reference import gallery
from jcf_reference.arrays import DOUBLE_TOL, SINGLE_TOL
from jcf_reference.inputs import as_tolerance

STDIN = "-"


class Source(NamedTuple):
    """A file, standard input, or a matrix of the gallery."""

    name: str
    is_example: bool = False

    @property
    def label(self) -> str:
        """What messages call it."""
        return "standard input" if self.name == STDIN else self.name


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
    if len(options.sources) > 1 and (options.save or options.plot):
        parser.error("--save and --plot write one file, so they take one matrix")
    return options


def _tolerance(text: str) -> float:
    try:
        return as_tolerance(float(text), DOUBLE_TOL)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _parser() -> Parser:
    parser = Parser(
        prog="jcf",
        usage="jcf [options] FILE ...",
        description="Print the eigenvalues and Jordan blocks of a matrix.",
        epilog="Try: jcf --example example5",
    )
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
        help="CSV, text, pasted output, .mtx, .npy, .npz, .mat or .xlsx; - is standard input",
    )
    add(
        "--example",
        action="append",
        default=[],
        choices=gallery.NAMES,
        metavar="NAME",
        help="a matrix of the gallery: %(choices)s",
    )
    add("--var", metavar="NAME", help="the variable or sheet, if the file has several")
    add("--header", action=switch, help="whether the first row is labels (default: detected)")
    add("--index", action=switch, help="whether the first column is labels (default: detected)")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',' (default: detected)")


def _add_computation(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "--tol",
        type=_tolerance,
        help=f"relative error in the data (default: {DOUBLE_TOL}; {SINGLE_TOL} for singles)",
    )
    add(
        "--method",
        choices=["auto", "paper"],
        default="auto",
        help="the certified method (default), or the paper's",
    )
    add(
        "--backend",
        choices=["fast", "reference"],
        default="fast",
        help="compiled kernels (default), or plain NumPy",
    )
    add("--balance", action="store_true", help="take zeros as exact and small entries as accurate")
    add("--real", action="store_true", help="the real Jordan form, with 2x2 blocks for pairs")


def _add_output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--conditions", action="store_true", help="add the staircase condition numbers")
    add("--sweep", action="store_true", help="add each structure that a larger tol gives")
    add("--json", action="store_true", help="print one JSON object for each matrix")
    add("--save", type=Path, metavar="FILE", help="write X and J to a .npz or .mat file")
    add("--plot", type=Path, metavar="FILE", help="draw the result to a .png, .pdf or .svg file")
    add("-v", "--verbose", action="store_true", help="show the progress of the search")
