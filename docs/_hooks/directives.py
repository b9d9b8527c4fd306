"""Expand the marks of a page into plain Markdown, and into blocks for markdown-exec."""

import re
import textwrap

from citations import CODE, CONSTANT, LINK, SOURCE
from codebase import EQUATION, constant, find
from listings import INDEX, equation_index, excerpt, kernel_twins, link, onward_links
from mkdocs.utils import get_relative_url

RUN = re.compile(r"^( *)```python (run|folded|hidden)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
FIGURE = re.compile(r"^@figure (.+)$", re.MULTILINE)


def expand(markdown: str, page: str) -> str:
    """The page at this path, ready for Markdown."""
    pieces = CODE.split(markdown)
    pieces[::2] = [expand_prose(piece, page) for piece in pieces[::2]]
    return RUN.sub(lambda match: indented_runnable(match, page), "".join(pieces))


def expand_prose(text: str, page: str) -> str:
    """Links come first, so that the code which is then included stays as it is."""
    index = get_relative_url(INDEX, page)
    text = EQUATION.sub(rf"[Eq.&nbsp;(\1)]({index}#eq-\1)", text)
    text = LINK.sub(lambda match: link(find(match[1]), page), text)
    text = CONSTANT.sub(lambda match: number(constant(match[1])), text)
    text = FIGURE.sub(lambda match: figure(match[1]), text)
    text = re.sub(r"(?m)^@equations$", lambda _: equation_index(), text)
    text = re.sub(r"(?m)^@kernels$", lambda _: kernel_twins(page), text)
    return SOURCE.sub(lambda match: source(match, page), text)


def number(value: float) -> str:
    """A constant as one would type it."""
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:g}")


def source(match: re.Match[str], page: str) -> str:
    """The named definitions of a module."""
    indent, module, names = match.groups()
    parts = [find(f"{module}.{name}") for name in names.split()]
    return textwrap.indent(f"{excerpt(parts)}\n\n{onward_links(parts, page)}", indent)


def figure(caption: str) -> str:
    """A block that shows the figure which the block before it drew."""
    code = f"from figures import figure_html\nprint(figure_html({caption!r}))"
    return f'```python exec="1" html="1"\n{code}\n```'


def indented_runnable(match: re.Match[str], page: str) -> str:
    """A fence keeps its indentation, and so its place in a folded solution."""
    indent, kind, code = match.groups()
    return textwrap.indent(runnable(kind, textwrap.dedent(code), page), indent)


def runnable(kind: str, code: str, page: str) -> str:
    """A block that runs in the namespace of its page. Unless it is `run`, it prints Markdown."""
    shown, options = f"```python\n{code}```", f'exec="1" session="{page}"'
    if kind == "run":
        result = ' result="text"' if "print(" in code else ""
        return f"{shown}\n\n```python {options}{result}\n{code}```"
    folded = f'??? example "Code"\n\n{textwrap.indent(shown, "    ")}\n\n' * (kind == "folded")
    return f"{folded}```python {options}\n{code}```"
