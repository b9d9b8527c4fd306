"""The tokenizer. Each character is spacing or part of a token, and a pair of brackets is one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from jcf_tools.files.errors import MatrixFileError

MAX_NESTING = 32  # of brackets
MAX_TOKENS = 10**6  # side by side, within one pair of brackets or outside all
# A group's possessive repeat, which Python mismatches before 3.11.5. The lots of 999 bound memory.
RUN_OF = "(?>(?>(?:%s){1,999})*)"
ENVIRONMENT = r"[ ]?\{(?:\w*[mM]atrix\*?|array|tabular)\}"
SPACING = r"""[^\S\n] | ~ | \\[ ,;:!]
    | \\(?:left|right)(?:[.|]|\\[{}]|\\[lr]brac[ke]|(?![a-zA-Z]))
    | \\(?:[bB]igg?[lr]?|(?:display|text)style|hline|(?:top|mid|bottom)rule|q?quad|nonumber
        |centering)(?![a-zA-Z])
    | \\(?:[hv]?phantom|hspace|label|tag|(?:text)?color|noalign)\*?(?:\{[^{}]*\}|[-+])"""
KINDS = {  # any other character is a kind of its own
    "number": r"""10⁻?[⁰¹²³⁴-⁹]+ | [¼-¾⅐-⅞] | (?P<digits>\d++(?>(?:_\d+){0,9999})\.?\d*+|\.\d++)
        (?:`[`\d.]*)? (?:(?:[eEdDf]|\*\^)(?P<exponent>[-+]?\d++))?
        (?P<unit>(?:im|[ijIJL])(?![a-zA-Z]))?""",
    "name": r"""[A-Z]\w\w++\{[\w{}, ]{1,80}\}
        | @?[^\W\d]\w*+(?>(?:\.[^\W\d]\w*+){0,99})(?:\.(?=\())? | \\\[\w+\] | %p?i\b""",
    "group": rf"""[(\[{{] | \\begin{ENVIRONMENT}
        | (?<!\w)<{RUN_OF % "[^<>]++|<[^<>]*+>"}>(?=[ ]*+(?:[;:,|*/)^]|\n|\Z))""",
    "=": r":= | &?=&? | <-",
    ":": r"::|:-(?=[A-Z ])",  # after the name of a package
    "^": r"\*\* | \.?\^",
    "*": r"\.?\* | [×·⋅] | \\(?:cdot|times)(?![a-zA-Z])",
    "/": r"\.?//? | ÷",
    "%": r"\\?%",
    "\\\\": r"\\\\(?:\[[-\d. ]+\\?[a-z]{2,}\])? | \\cr\b",
    "$": r"""\$ | \\[][()] | \\item\b | \\(?:begin|end|text\w*|\w*section|caption|usepackage
        |documentclass)\*?(?:\[[^][]*\])?\{(?![-\d.]+\})[^{}]{2,}\}""",
    "over": r"\\over(?![a-zA-Z])",
    "command": r"\\[a-zA-Z]+ | √",
}
CHOICES = "|".join(f"(?P<k{k}>{pattern})" for k, pattern in enumerate(KINDS.values()))
TOKEN = re.compile(rf"{RUN_OF % SPACING}(?:{CHOICES}|(?P<other>[\s\S])|\Z)", re.VERBOSE)
KIND_OF = {f"k{k}": kind for k, kind in enumerate(KINDS)}
# Text in which every separator counts, as it has no brackets but those of simple fractions.
FRACTION = r"\\[dt]?frac\{(-?\d{1,99})\}\{(\d{1,99})\}"
FLAT = re.compile(RUN_OF % rf"[^(\[{{<\\$~]++|\\\\(?!\[)|{FRACTION}")
BRACKET = re.compile(rf"[][(){{}}\\](?:(?<=\\)(?:(?:begin|end){ENVIRONMENT}|\[\w+\]|.))?")
STEPS = dict.fromkeys(["(", "[", "{", "\\beg"], 1) | dict.fromkeys([")", "]", "}", "\\end"], -1)


class Token(NamedTuple):
    """A piece of text, and where it starts and ends."""

    kind: str
    text: str
    start: int
    end: int


def tokens(text: str) -> Iterator[Token]:
    """The tokens of a text, one at a time. What is inside brackets waits to be asked for."""
    end = 0
    for _ in range(MAX_TOKENS):
        if not (match := TOKEN.match(text, end)) or not (name := match.lastgroup):
            return
        kind, (start, end) = KIND_OF.get(name, match[name]), match.span(name)
        if kind == "group" and text[start] != "<":
            end = _closing(text, start) or (end if text[start] == "(" else len(text))
        yield Token(kind, text[start:end], start, end)
    raise MatrixFileError(f"the text has more parts in a row than the limit of {MAX_TOKENS:,}")


def inside(group: str) -> str:
    """What stands between a pair of brackets."""
    if group.startswith("\\") and "\\end" in group:
        return group[group.index("}") + 1 : group.rindex("\\end")]
    if group[0] + group[-1] not in ("()", "[]", "{}", "<>"):
        raise MatrixFileError("the brackets do not match; the matrix may be incomplete")
    return group[1:-1]


def split(text: str, separator: str) -> Iterator[str]:
    """The parts of a text between the separators that stand outside all brackets."""
    if text.count(separator) < MAX_TOKENS and FLAT.fullmatch(text):
        yield from map(str.strip, text.split(separator))  # the same, and far quicker
        return
    start = 0
    for token in tokens(text):
        if token.kind == separator:
            yield text[start : token.start].strip()
            start = token.end
    yield text[start:].strip()


def _closing(text: str, start: int) -> int | None:
    depth = 0
    for bracket in BRACKET.finditer(text, start):
        depth += STEPS.get(bracket[0][:4], 0)
        if not depth:
            return bracket.end()
        if depth > MAX_NESTING:
            raise MatrixFileError(f"brackets are nested deeper than the limit of {MAX_NESTING}")
    return None
