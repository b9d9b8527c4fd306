"""Text of any kind: set aside what a console or a document adds, and find the matrices."""

import re
from functools import partial
from itertools import islice

from jcf_tools.files import statements
from jcf_tools.files.displays import read_display
from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.limits import HEAD
from jcf_tools.files.rows import Layout, Lines
from jcf_tools.files.table import ends_in_numbers
from jcf_tools.files.tokens import split
from jcf_tools.files.variables import Variable

KNITTED = re.compile(r"^#[#>]", re.MULTILINE)
# What may stand at the start of a line, and is no part of a matrix.
MARGIN = re.compile(
    r"""(?P<prompt>>>>?|>(?=[ ]|$)(?![ ][\d.]+[,;\t])|julia>|octave:\d+>|sage:|In[ ]?\[\d+\]:=?)
    | (?P<comment>[ \t]*+(?:\#(?![A-Z/0]+[!?]|N/A)|```|%(?![ ]?[*/^>]%?[ ]?\w|[ox]%)
        |//(?![ ]?\w+$)).*)
    | <(?:StateSpace|LinearIOSystem)>:.* | (?:Inputs|Outputs|States)[ ]\(\d+\):[ ]\['.*
    | Out[ ]?\[\d+\](?://\w+)?[:=] | \.\.\.:?(?=[ ]+[][])
    | \(%[io]\d+\) | \[\d+[ ]rows[ ]x[ ]\d+[ ]columns\]
    | [ \t]*+[|+]?[-=:]{3}[-=:|+ ]*+$ | \|[-:| ]++$ | [ ]*+[┌├└╭╰╞╒╘][─-╿ ]*+$""",
    re.VERBOSE,
)
BLOCK_COMMENT = re.compile(r"^[ \t]*+[%#]\{[ \t]*+$(?s:.*?)(?:^[ \t]*+[%#]\}|\Z)", re.MULTILINE)
COMMENT = re.compile(r"#.*|\(\*[^*]*\*\)|(?<!\\)\\\n")
# In the languages that these marks show, % is an operator. After a digit, it may be per cent.
NOT_MATLAB = re.compile(r"(?:array|tensor|[mM]atrix|bind)\(|<-|:=|\{\{|\], ?\[|(?:Int|64|\})\[")
PERCENT_COMMENT = re.compile(
    r"(?<![\d.\\^])%(?!(?:i|pi)\b|\*%|(?<=%\*%)).*|(?<=[\d.])%(?:[^-+\s;,\]]| +[^\W\d]).*"
)
LATEX_COMMENT = re.compile(r"(?<!\\)%(?! *(?:&|\\\\|\\end)).*|(?<=\\\\)%.*")
CONTINUATION = re.compile(r"(?<=[^\s.])[ \t]*+\.\.\.[ \t]*+(?:[^\W\d][ \w]*+)?\n")
ROW_COMMENT = re.compile(r"(?<=[\dij)])[ \t]++(?:# |% +[^\W\d]).*|  \\$")  # or pandas wraps
R_LABEL = re.compile(r"^ *\[(?:\d+,|,\d+)\]", re.MULTILINE)
NAME = re.compile(r"\s*([A-Za-z_][\w.]*) =\s*")
CUT_SHORT = re.compile(
    r"(?<![^\s,;\[{&])(?:\.\.\.|(?<!\b1 )\.\.|[…⋯⋮⋱]|<<\d+>>|\\[cvdl]?dots)"
    r"(?![^\s,;\]}&])|\[ reached "
)


def text_variables(text: str, layout: Layout) -> list[Variable]:
    """The matrices in a text: in brackets, under "A =" headings, or the whole as one table."""
    if text.lstrip().startswith("<TransferFunction>"):
        raise MatrixFileError("this is a transfer function; print control.ss of it")
    lines = _content(BLOCK_COMMENT.sub(lambda c: "\n" * c[0].count("\n"), text).split("\n"))
    if any(_has(line, "[{<(") for line in lines):
        code = _uncommented("\n".join(lines))
        if _is_code(code):
            _check_complete(code.split("\n"))
            if found := statements.variables(code, layout):
                return found
    lines = [ROW_COMMENT.sub("", line) if _has(line, "#%\\") else line for line in lines]
    _check_complete(lines)
    return [Variable(name, None, partial(read_display, x, layout)) for name, x in _sections(lines)]


def _has(text: str, characters: str) -> bool:
    return any(map(text.__contains__, characters))


def _content(lines: list[str]) -> list[str]:
    """Each line without its margin. Of a session: what was printed, or else what was typed."""
    if all(KNITTED.match(line) for line in lines if line.strip()):  # R Markdown
        lines = [line[2:] for line in lines]
    labels = _marked_labels(lines)
    printed, typed = [], []
    in_r = False  # whose second prompt is a plus
    for line in lines:
        margin = None if labels and _first_cell(line) in labels else MARGIN.match(line)
        second = in_r and line.startswith("+ ")
        in_r = second or line.startswith("> ")
        typed.append(line[margin.end() if margin else second :])
        printed.append("" if second or (margin and margin["prompt"]) else typed[-1])
    if printed == typed:
        return printed
    text = "\n".join(printed)
    whole = sum(map(text.count, "[{(")) == sum(map(text.count, "]})"))
    return printed if whole and re.search(r"\d", text) else typed


def _first_cell(line: str) -> str:
    return re.split(r"[,;\t]|  | (?=\S+ )|(?<=\w) ", line.strip(), maxsplit=1)[0]


def _marked_labels(lines: list[str]) -> set[str]:
    """Labels such as #1 and > 10, which start like a comment or a prompt, but head a column."""
    for line in lines[:10]:
        labels = re.findall(
            r"(?:^|(?<=[,;\t]))(?:[#>%]{1,3}|//)[ =]?\w[^,;\t]*+(?=[,;\t]|$)", line[:HEAD]
        )
        labels = labels if _has(line, ",;\t") else re.findall(r"(?<!\S)#\w+", line)
        if labels and (len(labels) > 1 or not MARGIN.match(line)):
            return {_first_cell(f"{label},") for label in labels}
    # Or they stand before every row, and nothing else would be left.
    rows = [line for line in lines[:100] if ends_in_numbers(line)]
    are_marked = rows and all(re.match(r"#\w", row) for row in rows)
    return {*map(_first_cell, lines)} if are_marked else set()


def _uncommented(text: str) -> str:
    if "\\begin" in text:
        return LATEX_COMMENT.sub("", text)
    bare = COMMENT.sub("", PERCENT_COMMENT.sub("", text)) if _has(text, "#%*\\") else text
    text = COMMENT.sub("", text) if "%" in text and NOT_MATLAB.search(bare) else bare
    nested = "..." not in text or re.search(r"\[\s*+\[", text)  # there, three dots are NumPy's
    return text if nested else CONTINUATION.sub(" ", text)


def _is_code(text: str) -> bool:
    """Whether the numbers stand in brackets, and not just a label or a title."""
    if R_LABEL.search(text) or not statements.OPENS_MATRIX.search(text):
        return False
    rows = (line for line in split(text, "\n") if "=" not in line and ends_in_numbers(line))
    return len([*islice(rows, 2)]) < 2


def _check_complete(lines: list[str]) -> None:
    for number, line in enumerate(lines, 1):
        suspect = ".." in line or _has(line, "…⋯⋮⋱<\\[")
        if suspect and not re.fullmatch(r"[^\W\d]\D*", line) and (cut := CUT_SHORT.search(line)):
            raise MatrixFileError(
                f"row {number}: the output was cut short with {cut[0].strip('[ ')!r}; "
                "print it in full, or save it to a file"
            )


def _sections(lines: list[str]) -> list[tuple[str, Lines]]:
    """The lines that are not blank, under each name that MATLAB or Octave printed."""
    sections: list[tuple[str, Lines]] = [("", [])]
    for number, line in enumerate(lines, 1):
        if name := NAME.fullmatch(line):
            sections.append((name[1], []))
        elif line.strip():
            sections[-1][1].append((number, line))
    # Before the first name, there may be titles, or the assignment whose result follows.
    (_, first), *named = sections
    if named and not any(ends_in_numbers(line) or "= [" in line for _, line in first):
        return [(name, first + lines) for name, lines in named]
    return named if any(first[0][1].startswith(f"{name} = [") for name, _ in named) else sections
