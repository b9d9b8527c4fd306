"""What the pages may cite: the definitions of the code by name, and its equation marks.

It reads the source as text, and needs only the standard library.
"""

import ast
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("jcf_reference", "jcf_fast", "jcf_tools")

EQUATION = re.compile(r"Eq\. \((M?\d+)\)")
CYTHON_FUNCTION = re.compile(r"^c?def [\w *]*?(\w+)\(.*(?:\n(?:[ )].*)?$)*", re.MULTILINE)


@dataclass(frozen=True)
class Definition:
    """A function, class, method or constant. A whole file has an empty name."""

    path: Path
    name: str
    line: int
    text: str

    @property
    def file(self) -> str:
        """The path from the root of the checkout."""
        return self.path.relative_to(ROOT).as_posix()


def source_files(package: str) -> list[Path]:
    """The Python and Cython modules of a package."""
    return sorted(path for path in (ROOT / package).rglob("*") if path.suffix in (".py", ".pyx"))


@cache
def definitions(path: Path) -> dict[str, Definition]:
    """Everything that a file defines, with each class before its methods."""
    text = path.read_text(encoding="utf-8")
    lines = text.splitlines()
    spans = cython_spans(text) if path.suffix == ".pyx" else python_spans(ast.parse(text).body)
    found = {"": Definition(path, "", 1, text)}
    for name, first, last in spans:
        body = textwrap.dedent("\n".join(lines[first - 1 : last])).rstrip()
        found[name] = Definition(path, name, first, body)
    return found


def python_spans(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, int, int]]:
    """The name, first line and last line of each definition."""
    for node in body:
        last = node.end_lineno or node.lineno
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            first = min(part.lineno for part in (node, *node.decorator_list))
            yield prefix + node.name, first, last
        if isinstance(node, ast.ClassDef):
            yield from python_spans(node.body, f"{node.name}.")
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            yield prefix + node.targets[0].id, node.lineno, last


def cython_spans(text: str) -> Iterator[tuple[str, int, int]]:
    """The same for Cython, where a function runs to the next line that is not indented."""
    for match in CYTHON_FUNCTION.finditer(text):
        first, last = (text.count("\n", 0, place) + 1 for place in match.span())
        yield match[1], first, last


def find(dotted: str) -> Definition:
    """The definition with this dotted name, in which `jcf_reference.` may be left out."""
    parts = dotted.split(".")
    if parts[0] not in PACKAGES:
        parts.insert(0, PACKAGES[0])
    for cut in range(len(parts), 0, -1):
        stem, name = ROOT.joinpath(*parts[:cut]), ".".join(parts[cut:])
        for path in stem.with_suffix(".py"), stem.with_suffix(".pyx"), stem / "__init__.py":
            if path.is_file() and name in definitions(path):
                return definitions(path)[name]
    raise LookupError(f"the code has no {dotted}")


def constant(dotted: str) -> float:
    """The value of a constant that is written as a number."""
    return float(ast.literal_eval(find(dotted).text.partition("=")[2].strip()))


@cache
def equations() -> dict[str, list[tuple[Definition, int]]]:
    """For each equation, the functions that compute it and the marked line, in the paper's order.

    Only a mark in a comment counts. One in a docstring merely refers to the equation.
    """
    found: dict[str, dict[Definition, int]] = defaultdict(dict)
    for path in source_files(PACKAGES[0]):
        whole, *parts = definitions(path).values()
        for line, text in enumerate(whole.text.splitlines(), start=1):
            for number in EQUATION.findall(text.partition("  # ")[2]):
                around = [d for d in parts if 0 <= line - d.line <= d.text.count("\n")]
                found[number].setdefault(around[-1] if around else whole, line)
    order = sorted(found, key=lambda number: (number[0] == "M", int(number.lstrip("M"))))
    return {number: list(found[number].items()) for number in order}
