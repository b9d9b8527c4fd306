"""The words around a matrix, some of which change what its numbers mean."""

import contextlib
import re
from collections.abc import Iterable

from jcf_tools.files.arithmetic import evaluate
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import Number

FACTOR = re.compile(r"(?>.*[:=]|)(?P<before>.+)[*×·⋅]|(?:[*×·]|\\times|\\cdot)(?P<after>.+)")
UNFINISHED_CODE = re.compile(r"[(\[{]$")
SCALES = re.compile(r"[\d)] ?[*×]$|[*×x] ?10 ?\^|scale factor")
MAY_SCALE = re.compile(
    r"(?:(?<![\w ])|(?<![\d ]) )[*×x/] ?[\d.]+(?:e[-+]?\d+)?\)?$|10\^|10[⁻¹²³⁴-⁹]|\\frac"
    r"|(?i:\b(?:scal|fa[ck]tor|multipl|divide|times|units? of)[^\d\n]{0,30}\d|\d ?times"
    r"|\bin (?:thousands|millions|per ?cent|%)|\(%\))"
    r"|^(?!.*\d-\d)(?:[A-Z] ?= ?)?[-+*/^ .,(]*(?:sqrt\()?\d(?:[-+*/^ .,()\de]|sqrt)*$"
)


def factor_in(line: str) -> Number | None:
    """The value of a line such as MATLAB's "1.0e+03 *"."""
    match = FACTOR.fullmatch(line.strip(" \t,;")) if len(line) < 200 else None
    if match and not re.fullmatch(r"\s*10-?[1-9]\d? ?×\s*", line):  # 10³ without its superscript
        with contextlib.suppress(ValueError, ArithmeticError):
            return evaluate(match["before"] or match["after"], code=True, factor=True)
    return None


def check_title(number: int, text: str) -> str:
    """A line above a table, unless it opens code or scales the table in a way that is not read."""
    if UNFINISHED_CODE.search(text):
        raise MatrixFileError(f"row {number}: {quote(text)} is code, which is not run")
    if SCALES.search(text):
        raise MatrixFileError(f"row {number}: {quote(text)} seems to scale the entries")
    return text


def remarks(texts: Iterable[str]) -> tuple[str, ...]:
    """A note on the first of the texts that are left out, but may be more than a title."""
    text = next((text for text in texts if MAY_SCALE.search(text[:200])), None)
    return (f"left out {quote(text)}, which may scale or belong to the entries",) if text else ()
