"""The marks by which a page cites the code. `contributing.md` lists them for authors."""

import re
from collections.abc import Iterator

from codebase import EQUATION

LINK = re.compile(r"\[\[([a-z_][\w.]*)\]\]")
CONSTANT = re.compile(r"\{\{([a-z_][\w.]*)\}\}")
SOURCE = re.compile(r"^( *)@source ([\w.]+): (.+)$", re.MULTILINE)
TAG = re.compile(r"\\tag\{(M?\d+)\}")
CODE = re.compile(r"(^ *```.*?^ *```$|`[^`\n]+`)", re.MULTILINE | re.DOTALL)


def prose(markdown: str) -> str:
    """A page without its code."""
    return " ".join(CODE.split(markdown)[::2])


def cited_names(markdown: str) -> Iterator[str]:
    """The dotted names that a page links to, quotes or shows."""
    text = prose(markdown)
    yield from LINK.findall(text) + CONSTANT.findall(text)
    for _, module, names in SOURCE.findall(text):
        yield from (f"{module}.{name}" for name in names.split())


def cited_equations(markdown: str) -> list[str]:
    """The numbers of the equations that a page displays or refers to."""
    return TAG.findall(prose(markdown)) + EQUATION.findall(prose(markdown))
