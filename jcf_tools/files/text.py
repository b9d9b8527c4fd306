"""Text of any kind: take away what a console or a document adds, and find the matrices."""

import re
from functools import partial

import numpy as np

from jcf_tools.files import literals
from jcf_tools.files.delimited import read_delimited, split_at_spaces
from jcf_tools.files.displays import join_column_blocks
from jcf_tools.files.errors import MatrixFileError, NoMatrixError
from jcf_tools.files.numbers import scaled
from jcf_tools.files.rows import Layout, Lines
from jcf_tools.files.table import read_table
from jcf_tools.files.variables import Reading, Variable, in_single_precision

COLOUR = re.compile(r"\x1b\[[\d;]*m")
KNITTED = re.compile(r"^#[#>]", re.MULTILINE)
PROMPT = re.compile(r"^(?:>>>?|>(?= |$)|julia>|octave:\d+>|In ?\[\d+\]:=?)(.*)", re.MULTILINE)
# Replacements within a line. None moves it, so that messages can give the rows of the file.
REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"^[ \t]*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|```).*", ""),  # comments, but not Excel's #N/A
        (r"(?<=\d)[ \t]+(?:# |% +[^\W\d]).*", ""),  # comments after a row
        (r"^Out ?\[\d+\](?://\w+)?[:=]", ""),  # IPython and Wolfram
        (r"^\.\.\.:?(?= +[\[\]])", ""),  # Python's second prompt
        (r"^\[\d+ rows x \d+ columns\]", ""),  # pandas
        (r"  \\$", ""),  # pandas, where it wraps
        (r"\[(\d+),\]", r"r\1"),  # R's labels
        (r"\[,(\d+)\]", r"c\1"),
        (r"^[ \t]*[|+]?[-=:]{3}[-=:|+ ]*$|^\|[-:| ]+$", ""),  # rules
        (r"^ *[|(]([^|()]*\d[^|()]*)[|)] *$", r"\1"),  # a row between drawn brackets
        (r"[⎡⎢⎣⎤⎥⎦]", " "),  # SymPy's pprint
        (r"⋅?ⅈ", "i"),
        (r"⋅(?<!\S⋅)(?!\S)", "0"),  # Julia's structural zeros
    ]
]
ONLY_NUMBERS = re.compile(r"[-+ \t]*\d[-+.0-9eE,; \t]*")  # nothing to rewrite: saves time
LATEX = re.compile(r"\\begin\{(\w*matrix|array)\}(?:\{[lcr| ]*\})?(.*?)\\end\{\1\}", re.DOTALL)
LATEX_MARGIN = re.compile(r"(?:.*=)?(?:\s|\$|\\[\[\]()]|\\left.|\\right.|\\displaystyle|[.,])*")
LATEX_FRACTION = re.compile(r"(-?) ?\\[dt]?frac\{([\d.]+)\}\{([\d.]+)\}")
LATEX_EXPONENT = re.compile(r"\\(?:cdot|times) ?10\^\{([-+]?\d+)\}")

NAME = re.compile(r"\s*([A-Za-z_][\w.]*) =\s*")
FACTOR = re.compile(r"\s*1(?:\.0*)?e([-+]\d{1,3})\s+\*\s*")
SIZE = re.compile(r"\s*(\d+) ?[×x] ?(\d+) [\w ]*(?:[mM]atrix|[aA]rray)")
SINGLE = re.compile(r"\s*\d+[×x]\d+ .*\b(?:single|Float32|ComplexF32)\b")
SPARSE_ENTRY = re.compile(r"\s*\(\d+, ?\d+\)\s+(?:->\s+)?[-\d][^(]*")
ONLY_WORDS = re.compile(r"[^\W\d]\D*")
CUT_SHORT = re.compile(
    r"(?<![^\s,;\[{&])(?:\.\.\.?|[…⋯⋮⋱]|<<\d+>>|\\[cvdl]?dots)(?![^\s,;\]}&])|\[ reached "
)


def text_variables(text: str, layout: Layout) -> list[Variable]:
    """The matrices in a text: in brackets, under "A =" headings, or the whole as one table."""
    text = _without_prompts(_uncommented(COLOUR.sub("", text)))
    text = "\n".join(map(_rewritten, text.split("\n")))
    if "\\begin{" in text:
        text = _from_latex(text)
    if literals.recognizes(text):
        text = literals.without_continuations(text)
        _check_complete(text)
        return literals.variables(text)
    _check_complete(text)
    sections = _sections(text)
    return [Variable(name, None, partial(_load, lines, layout)) for name, lines in sections]


def _rewritten(line: str) -> str:
    if not ONLY_NUMBERS.fullmatch(line):
        for pattern, replacement in REWRITES:
            line = pattern.sub(replacement, line)
    return line


def _uncommented(text: str) -> str:
    """The output of R Markdown, which has "##" or "#>" before every line."""
    lines = [line for line in text.split("\n") if line.strip()]
    return KNITTED.sub("", text) if all(map(KNITTED.match, lines)) else text


def _without_prompts(text: str) -> str:
    """What a console printed, or if it printed no numbers, what was typed."""
    printed = PROMPT.sub("", text)
    if printed == text or (re.search(r"\d", printed) and literals.is_balanced(printed)):
        return printed
    return PROMPT.sub(r"\1", text)


def _from_latex(text: str) -> str:
    """A LaTeX matrix, rewritten in MATLAB's brackets."""

    def bracketed(match: re.Match[str]) -> str:
        body = LATEX_FRACTION.sub(r"\1\2/\3", match[2].replace("\n", " "))
        body = LATEX_EXPONENT.sub(r"e\1", body)
        rows = [row.replace(" ", "").replace("&", ",") for row in body.split("\\\\")]
        return "[" + ";".join(rows) + "]"

    def margin(part: str) -> str:
        return "\n".join("" if LATEX_MARGIN.fullmatch(line) else line for line in part.split("\n"))

    match = LATEX.search(text)
    if match is None:
        return text
    rest = text[match.end() :]
    rest = "\n" + _from_latex(rest) if LATEX.search(rest) else margin(rest)
    return margin(text[: match.start()]) + bracketed(match) + rest


def _check_complete(text: str) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if (ONLY_NUMBERS.fullmatch(line) and ".." not in line) or ONLY_WORDS.fullmatch(line):
            continue
        if cut := CUT_SHORT.search(line):
            raise MatrixFileError(
                f"row {number}: the output was cut short with {cut[0].strip('[ ')!r}; "
                "print it in full, or save it to a file"
            )


def _sections(text: str) -> list[tuple[str, Lines]]:
    """The lines that are not blank, under each name that MATLAB or Octave printed."""
    sections: list[tuple[str, Lines]] = [("", [])]
    for number, line in enumerate(text.split("\n"), 1):
        if name := NAME.fullmatch(line):
            sections.append((name[1], []))
        elif line.strip():
            sections[-1][1].append((number, line))
    return sections if sections[0][1] or len(sections) == 1 else sections[1:]


def _load(lines: Lines, layout: Layout) -> Reading:
    if not lines:
        raise NoMatrixError("found no rows of numbers")
    if SPARSE_ENTRY.fullmatch(lines[-1][1]):
        raise MatrixFileError("a list of nonzeros does not give the order; print the full matrix")
    title = lines[0][1]
    if size := SIZE.match(title):
        lines = lines[1:]
    if "sparse Matrix" in title:  # R prints a dot for each zero
        lines = [(number, re.sub(r"(?<!\S)\.(?!\S)", "0", line)) for number, line in lines]
    factor = FACTOR.fullmatch(lines[0][1]) if lines else None
    A, notes, _ = _read_lines(lines[1:] if factor else lines, layout)
    if size and A.shape != (int(size[1]), int(size[2])):
        raise MatrixFileError(f"the title says {size[1]} x {size[2]}, but the order is {len(A)}")
    if factor:
        parts = [scaled(part, int(factor[1])) for part in A.view(float).ravel()]
        A = np.array(parts).view(A.dtype).reshape(A.shape)
    return Reading(in_single_precision(A) if SINGLE.match(title) else A, notes)


def _read_lines(lines: Lines, layout: Layout) -> Reading:
    if rows := join_column_blocks(lines, split_at_spaces):
        return read_table(rows, Layout(header=False, index=False, decimal=layout.decimal))
    if len(lines) == 1 and ";" in lines[0][1]:  # 1 2; 3 4
        parts = list(enumerate(lines[0][1].split(";"), 1))
        if re.search(r"\d[ ,]+[-+.\d]", parts[0][1]):
            lines = parts
    return read_delimited(lines, layout)
