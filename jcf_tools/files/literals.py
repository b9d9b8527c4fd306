"""The grammar of a matrix in code, as MATLAB, Python, Julia, R, Maple, Wolfram or LaTeX has it.

scaled = [factor ["*"]] [function] group {suffix} [("*" | "/") factor]
group  = brackets | "(" scaled ")" | "(" arguments ")"
"""

import math
import re

from jcf_tools.files.arithmetic import evaluate
from jcf_tools.files.brackets import LIST, Grid, bracketed, entries, parts
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.limits import check_shape
from jcf_tools.files.tokens import RUN_OF, SPACING, Token, inside, split, tokens

# Functions and types, without their module, by what they do with the lists that they are given.
KEEPS = re.compile(
    r"(?:[a-z]{3}_|as|[pb]|border)?(?:array|matrix)|(?:Sparse)?Array|[mM]at|MatrixForm|[tT]ensor"
    r"|(?:[SM]|Immutable|Mutable|Domain)?(?:Dense|Sparse)?Matrix|DataFrame|structure|reshape"
    r"|single|double|sym|vpa|big|full|sparse|N|SA|(?:Float|U?Int|ComplexF)\d*|int(?:32|64)"
    r"|Complex|Bool|Rational|Real|Any|Big\w+|jordan|Jordan(?:Form|Decomposition)"
)
BINDS_ROWS = {"rbind", "vertcat", "vstack"}
BINDS_COLUMNS = {"cbind", "hcat", "frame"}
TRANSPOSES = BINDS_COLUMNS | {"column_stack", "t", "transpose", "Transpose", "permutedims"}
DIAGONALS = {"diag", "diagm", "Diagonal", "DiagonalMatrix"}
WOLFRAM = re.compile(r"N|MatrixForm|Transpose|SparseArray|Jordan\w+|DiagonalMatrix")
SUFFIX = re.compile(
    RUN_OF % rf"{SPACING}|\n"
    + r"""(?:(?P<transpose>\.' | \.T\b | \.transpose\(\) | //\ ?Transpose\b | ᵀ | \^%T
        | \^(?P<brace>\{)?(?:T|t|\\top|\\intercal|\\(?:math|text)\w*\{T\})(?(brace)\}))
    | (?P<adjoint>' | \.H\b | \.adjoint\(\) | \^(?:H|\\dagger|\{(?:H|\\dagger)\}))
    | (?P<conjugate>\.conj(?:ugate)?\(\))
    | \.astype\((?:np\.)?(?:float|complex)(?:64|128)?\) | \.(?:toarray|jordan_form)\(\)
    | _\{\d+\ ?\\times\ ?\d+\}
    | \\in\ ?(?:M_\w\()?\\mathbb\ ?\{?[RCQZ]\}?(?:\)|\^\{\d+\ ?\\times\ ?\d+\}))""",
    re.VERBOSE,
)
RESHAPE = re.compile(r"\.reshape\(\(?(\d{1,9}), ?(?:\1|-1)\)?\)")
# Arguments that do not change the entries.
OPTION = re.compile(
    r"(?:dtype|datatype|storage|order|dimnames|\.Dimnames|index|columns|copy|device"
    r"|sparse|requires_grad)\s*=.*|shape\s*=\s*(?:\[\]|\([\d, ]*\))|[QZRC]{2}|\[\]"
    r"""|["']?(?:\w+\.)?(?:float|complex|u?int|double|bool|object)\d*["']?""",
    re.DOTALL,
)
SIZE = re.compile(
    r"(?:(?:nr(?:ow)?|nc(?:ol)?|dim|\.Dim)\s*=\s*|1 ?\.\. ?)?"
    r"c?[(\[]?(\d{1,9}L?(?:[, ]+\d{1,9}L?)?)[)\]]?"
)
BY_ROW = re.compile(r"(?:byrow\s*=\s*)?(T|TRUE|F|FALSE)")
KEY = re.compile(r"""\A(?:\w+\s*=|["']?[\w ]+["']?\s*:(?=\s*\[))\s*""")
# Code that would not keep some entries as they are written: a type rounds, or a sign means more.
ALTERS = {
    r"(?:=|, )\s*\W?(?:\w+\.)?u?int\d*\b(?!\()|^int\d+\(": r"\.\d*[1-9]|/|\de-|sqrt",
    r"=\s*\W?(?:\w+\.)?bool": r"[2-9]|-1|\d\d",
    r"^(?:np|numpy|torch)\.": r"//|\^",
}


def core(found: list[Token]) -> Token | None:
    """The pair of brackets that is most like a matrix."""
    groups = [token for token in found if token.kind == "group"]
    return max(groups, key=_likeness, default=None)


def scaled(text: str) -> Grid:
    """A matrix with its factors. Any other code around it is refused."""
    found = [token for token in tokens(text) if token.kind != "\n"]
    if (group := core(found)) is None:
        raise not_run(text)
    before, right = found[: found.index(group)], text[group.end :]
    if name := _function(before[-1].text) if before else "":
        _check_unaltered(text[before.pop().start :], group.text + right)
    if name == "array" and (shape := RESHAPE.match(right)):
        grid, right = _shaped(inside(group.text), int(shape[1]), True), right[shape.end() :]
    else:
        grid = _grouped(name, group.text)
    while suffix := SUFFIX.match(right):
        grid = grid.transposed() if suffix["transpose"] or suffix["adjoint"] else grid
        grid = grid.conjugated() if suffix["conjugate"] or suffix["adjoint"] else grid
        right = right[suffix.end() :]
    after = next((token.kind for token in tokens(right) if token.kind != "\n"), "")
    if not before and not after:
        return grid
    left = text[: before[-1].end] if before else ""
    left += "1" if not before or before[-1].kind in ("*", "+", "-") else " *1"
    try:
        if after in ("", "*", "/") and not ("//" in right and "," in group.text):  # Python's rounds
            factor = evaluate(left + right, code=True, factor=True)
            return grid._replace(factor=grid.factor * factor)
    except (ValueError, ArithmeticError):
        pass
    raise not_run(f"{text[: group.start]}[...]{right}")


def not_run(code: str) -> MatrixFileError:
    """The error for code that would change the matrix."""
    return MatrixFileError(f"{quote(' '.join(code[:999].split()))} is code, which is not run")


def _likeness(group: Token) -> tuple[bool, bool, int]:
    text = group.text
    return "\\begin" in text, "[" in text or text[0] in "{<", sum(map(text.count, ",;&| \n"))


def _function(word: str) -> str:
    """The bare name of a function that makes a matrix, or nothing."""
    module, _, name = word.partition("{")[0].lstrip("@\\").rstrip(".").rpartition(".")
    if module and name == "reshape":  # NumPy's goes by rows, and all others by columns
        return ""
    known = KEEPS.fullmatch(name) or name in BINDS_ROWS | TRANSPOSES | DIAGONALS
    return name if known else ""


def _check_unaltered(call: str, data: str) -> None:
    ends = f"{call[:99]} {call[-99:]}"
    if any(re.search(code, ends) and re.search(cell, data) for code, cell in ALTERS.items()):
        raise not_run(call)


def _grouped(name: str, group: str) -> Grid:
    """The matrix in a pair of brackets, which may hold the arguments of a function."""
    body = inside(group).strip()
    if name and (group[0] == "(" or WOLFRAM.fullmatch(name)):
        grid = _called(name, body)
        return grid.transposed() if name in TRANSPOSES else grid
    if name and not KEEPS.fullmatch(name):
        raise not_run(name + group)
    holds_matrix = group[0] == "(" and re.search(r"\[|\{\s*+\{|matrix[({]", body)
    if "\\begin" in body or (holds_matrix and len(parts(body, ",")) == 1):
        return scaled(re.sub(r"\A(?:\\displaystyle)?\s*\w+\s*(?:=|<-)", "", body))
    return bracketed(group)


def _called(name: str, body: str) -> Grid:
    """The matrix that a function makes of its data, sizes and options."""
    if name == "DataFrame" and body.startswith("{"):  # its columns, by name
        return _called("cbind", inside(body)).transposed()
    data: list[str] = []
    sizes, by_row = [], False
    for argument in parts(body, ","):
        size = SIZE.fullmatch(argument)
        if size and (argument[0] not in "c([" or (data and name in ("array", "reshape"))):
            sizes += [int(n) for n in re.findall(r"\d+", size[1])]
            by_row |= not data and "=" not in argument  # SymPy and Maple put the sizes first
        elif order := BY_ROW.fullmatch(argument):
            by_row = order[1][0] == "T"
        elif not OPTION.fullmatch(argument):
            data.append(KEY.sub("", argument))
    if not sizes and len(data) > 1 and name in {"matrix", *BINDS_ROWS, *BINDS_COLUMNS}:
        return Grid([*map(entries, data)])
    takes_sizes = re.search("(?i)matrix|array|reshape|structure", name)
    if len(data) != 1 or name in BINDS_COLUMNS or (sizes and not takes_sizes):
        raise not_run(f"{name}({body})")
    if name in DIAGONALS:
        return _diagonal(data[0])
    if data[0][:1] in ("'", '"') and data[0][-1] == data[0][0]:
        return bracketed(f"[{data[0][1:-1]}]")
    if not sizes:
        return scaled(data[0])
    check_shape((sizes[0], sizes[-1]))
    return _shaped(data[0], sizes[0], by_row)


def _diagonal(data: str) -> Grid:
    cells = entries(data)
    if not LIST.match(data) or len(cells) < 2 or any(" " in cell for cell in cells if ";" in data):
        raise not_run(f"diag({data})")
    return Grid([["0"] * k + [x] + ["0"] * (len(cells) - k - 1) for k, x in enumerate(cells)])


def _shaped(data: str, n: int, by_row: bool) -> Grid:
    """A matrix of order n, from its rows, from all its entries in one list, or from places."""
    if data.startswith("{") and "=" in data:  # Maple's {(1, 2) = 5}
        given = dict("".join(x.split()).partition("=")[::2] for x in split(inside(data), ","))
        check_shape((n, n) if n * n <= 100 * len(data) + 10**6 else (n * n, n * n))
        cells = [given.pop(f"({k // n + 1},{k % n + 1})", "0") for k in range(n * n)] + [*given]
    elif re.match(r"\[\s*\[", data):
        if len((grid := bracketed(data)).rows) == n:
            return grid
        cells = []
    else:
        cells = entries(data, limited=False)
    if len(cells) != n * n or not n:
        order = math.isqrt(len(cells))
        raise MatrixFileError(f"the size is {n} x {n}, but the entries fill {order} x {order}")
    return Grid([cells[k * n : (k + 1) * n] if by_row else cells[k::n] for k in range(n)])
