"""A short mathematical text, as plain text, as LaTeX or as Markdown.

Its author writes formulas between dollar signs, with numbers from the page's `notation`.
"""

import re
import textwrap
from collections.abc import Sequence

from jcf_reference.api.printers.display import Rows, table_text
from jcf_reference.api.printers.exact_display import TABLE
from jcf_reference.api.printers.latex import latex_array
from jcf_reference.api.printers.notation import LATEX

WIDTH = 96
SYMBOLS = {r"\lambda": "λ", r"\ge": "≥", r"\approx": "≈", r"\dots": "...", r"\quad": " ", "$": ""}
SCRIPTS = re.compile(r"(?:_|(\^))\{(\d+|j)\}")
WORDS = re.compile(r"\\(?:text|operatorname)\{([^}]*)\}|\\(det|ker)")


class TextPage:
    """For a terminal."""

    notation = TABLE

    def heading(self, text: str) -> str:
        """The title of a section."""
        return f"{(title := plain(text))}\n{'-' * len(title)}"

    def paragraph(self, text: str) -> str:
        """Prose."""
        return textwrap.fill(plain(text), WIDTH, break_long_words=False, break_on_hyphens=False)

    def formulas(self, lines: Sequence[str]) -> str:
        """Formulas that stand alone, one in each line."""
        return "\n".join(f"  {plain(line)}" for line in lines)

    def matrix(self, name: str, rows: Rows) -> str:
        """A named matrix."""
        widths = [max(map(len, map(plain, column))) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, map(plain, row), widths)) for row in rows] or [""]
        label = f"  {plain(name)} = "
        return label + f"\n{' ' * len(label)}".join(f"[ {line} ]" for line in lines)

    def table(self, headers: Sequence[str], rows: Rows) -> str:
        """Columns of numbers under their headers."""
        return textwrap.indent(table_text([*map(plain, headers)], rows), "  ")


class LatexPage(TextPage):
    """For the body of a document. It needs the package amsmath."""

    notation = LATEX
    display = "\\[\n%s\n\\]"

    def heading(self, text: str) -> str:
        """The title of a section."""
        return f"\\subsection*{{{text}}}"

    def paragraph(self, text: str) -> str:
        """Prose."""
        return text

    def formulas(self, lines: Sequence[str]) -> str:
        """Formulas that stand alone, one in each line."""
        body = " \\\\\n".join(f"& {line}" for line in lines)
        return self.display % f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"

    def matrix(self, name: str, rows: Rows) -> str:
        """A named matrix."""
        return self.display % f"{name} = {latex_array(map(' & '.join, rows), len(rows))}"

    def table(self, headers: Sequence[str], rows: Rows) -> str:
        """Columns of numbers under their headers."""
        head, body = " & ".join(headers), " \\\\\n".join(map(" & ".join, rows))
        array = f"\\begin{{array}}{{{'c' * len(headers)}}}\n{head} \\\\ \\hline\n{body}"
        return self.display % f"{array}\n\\end{{array}}"


class MarkdownPage(LatexPage):
    """For a notebook."""

    display = "$$\n%s\n$$"

    def heading(self, text: str) -> str:
        """The title of a section."""
        return f"#### {text}"


def plain(text: str) -> str:
    r"""The text without the little LaTeX that a page may use.

    >>> plain(r"$\ker (A - \lambda_{2} I)^{3}$")
    'ker (A - λ2 I)^3'
    """
    text = WORDS.sub(r"\1\2", SCRIPTS.sub(r"\1\2", text))
    for command, symbol in SYMBOLS.items():
        text = text.replace(command, symbol)
    return text
