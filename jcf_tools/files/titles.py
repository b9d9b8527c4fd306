"""The text around a matrix. Whatever is left out, and is no plain title, is named in a note."""

import contextlib
import re
from collections.abc import Iterable
from itertools import islice

from jcf_tools.files.arithmetic import evaluate
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import Number

FACTOR = re.compile(r"(?>.*[:=]|)(?P<before>.+)[*×·⋅]|(?:[*×·]|\\times|\\cdot)(?P<after>.+)")
SCALES = re.compile(r"[\d)] ?[*×]$|[*×x] ?10 ?\^|scale factor|(?P<call>[(\[{]$)")
WORD = re.compile(r"""[(\["'#§]*+\w[-\w.:/\\&°'’]*+[])"'.,:;!?]*+|[-–—&:]""")
PARAMETER = re.compile(r"\b[a-z]\w*+ ?= ?[-;,]?")
OPERATION = re.compile(  # that even a title or a row of labels is named for
    r"(?i:\b(?:scal|fa[ck]tor|multipl|divide|times|units? of)[^\d\n]{0,30}\d|\d ?times|\bin (?:thou"
    r"|million|per ?cent)|\b(?:transpos|inver[st]e|negate|minus|plus|twice|half|squared|mod\b))"
    r"|(?<!\d )\bx ?\d\d|10[⁻¹²³⁴-⁹]|(?:^| )[*/^×] ?[\d(]|^[-+*/^] ?\w*$|^[A-Z] ?=.*\d"
    r"|^\w+(?:'|\.T)$|\(%\)"
)


def factor_in(line: str) -> Number | None:
    """The value of a line such as MATLAB's "1.0e+03 *"."""
    match = FACTOR.fullmatch(line.strip(" \t,;")) if len(line) < 200 else None
    if match and not re.fullmatch(r"\s*10-?[1-9]\d? ?×\s*", line):  # 10³ without its superscript
        with contextlib.suppress(ValueError, ArithmeticError):
            return evaluate(match["before"] or match["after"], code=True, factor=True)
    return None


def check_title(number: int, text: str) -> None:
    """Refuse a line above a table that opens code, or scales it in a way that is not read."""
    if found := SCALES.search(text):
        fault = "is code, which is not run" if found["call"] else "seems to scale the entries"
        raise MatrixFileError(f"row {number}: {quote(text)} {fault}")


def is_title(text: str) -> bool:
    """Whether a text is plain words or parameters, with no sign of arithmetic and no call."""
    words = PARAMETER.sub("parameter ", text := text[:999]).removesuffix("=").split()
    is_prose = re.search(r"[^\W\d]{2}|^(?:\(?[^\W\d]\w*+[):]? ?)*$", " ".join(words))
    return bool(is_prose and all(map(WORD.fullmatch, words)) and not OPERATION.search(text))


def remarks(texts: Iterable[str]) -> tuple[str, ...]:
    """A note on each of the first texts that are left out."""
    doubts = "which may scale or change the entries", "a formula without its result"
    return tuple(f"left out {quote(x)}, {doubts[x[0] == '=']}" for x in islice(texts, 3))
