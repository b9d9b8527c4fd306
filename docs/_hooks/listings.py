"""Source code on the site: excerpts, whole files, the equation index and the kernels."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from citations import TAG
from codebase import EQUATION, ROOT, Definition, definitions, equations, find
from mkdocs.utils import get_relative_url
from pygments import formatters, highlight, lexers  # type: ignore[import-untyped]

INDEX = "paper/equations.md"


def link(definition: Definition, page: str, line: int | None = None) -> str:
    """A link from a page to a definition in the listing of its file."""
    label = definition.name or definition.file.removeprefix("jcf_reference/")
    anchor = f"#L-{line or definition.line}" if definition.name else ""
    target = get_relative_url(f"source/{definition.file}.md", page)
    return f"[`{label.removesuffix('__init__.py')}`]({target}{anchor})"


def excerpt(parts: list[Definition]) -> str:
    """Definitions of one file as a code block, with the lines that compute an equation lit."""
    text = "\n\n\n".join(part.text for part in parts)
    lit = [str(i) for i, line in enumerate(text.splitlines(), 1) if EQUATION.search(line)]
    language = "cython" if parts[0].path.suffix == ".pyx" else "python"
    options = f'title="{parts[0].file}"' + (f' hl_lines="{" ".join(lit)}"' if lit else "")
    return f"```{language} {options}\n{text}\n```"


def onward_links(parts: list[Definition], page: str) -> str:
    """Links from an excerpt to its place in the file, and to the kernels that it calls."""
    places = ", ".join(link(part, page) for part in parts)
    return f"In the source: {places}. {kernel_links(parts, page)}\n{{.onward}}"


def kernel_links(parts: list[Definition], page: str) -> str:
    """A sentence that links each ``kernels.name`` in these definitions to its NumPy function."""
    called = {name for part in parts for name in re.findall(r"kernels\.(\w+)\(", part.text)}
    links = [link(kernel, page) for kernel in kernel_definitions() if kernel.name in called]
    return f"Kernels called: {', '.join(links)}." if links else ""


def kernel_definitions() -> list[Definition]:
    """The NumPy function of each kernel, in the order of the interface."""
    interface = find("core.kernels.Kernels")
    names = re.findall(r"^    (\w+): Callable", interface.text, re.MULTILINE)
    files = [definitions(path) for path in sorted(interface.path.parent.glob("*.py"))]
    return [file[name] for name in names for file in files if name in file]


def listing(whole: Definition) -> str:
    """The page of a whole file, with an anchor on each line."""
    formatter = formatters.HtmlFormatter(linespans="L", wrapcode=True)
    code = highlight(whole.text, lexers.get_lexer_for_filename(whole.file), formatter)
    meta = "---\nsearch: {exclude: true}\nhide: [toc]\n---"
    kernels = kernel_links([whole], f"source/{whole.file}.md")
    return f"{meta}\n# `{whole.file}`\n\n{kernels}\n\n{code}"


def equation_index() -> str:
    """A row for each equation: its chapter, and the functions that compute it."""
    chapters = {}
    for path in sorted((ROOT / "docs/paper").glob("*.md")):
        text = path.read_text(encoding="utf-8")
        for number in TAG.findall(text):
            title = text.splitlines()[0].removeprefix("# ")
            chapters[number] = f"[{title}]({path.name}#eq-{number})"
    rows = ["| Equation | Stated in | Computed by |", "|---|---|---|"]
    for number, places in equations().items():
        functions = ", ".join(link(definition, INDEX, line) for definition, line in places)
        rows.append(
            f"| **({number})**{{#eq-{number}}} | {chapters.get(number, '')} | {functions} |"
        )
    return "\n".join(rows)


def kernel_twins(page: str) -> str:
    """Each kernel of the interface in both languages, with the helpers not yet shown."""
    sections: list[str] = []
    shown: set[Definition] = set()
    kernels = kernel_definitions()
    names = [kernel.name for kernel in kernels]
    for twin in kernels:
        compiled = find(f"jcf_fast.kernels.{twin.path.stem}.{twin.name}")
        files_of = " and ".join(link(definitions(d.path)[""], page) for d in (twin, compiled))
        sections.append(f"### `{twin.name}`\n\nIn {files_of}.")
        for title, kernel in ("NumPy", twin), ("Cython", compiled):
            code = excerpt(list(with_helpers(kernel, shown, names)))
            sections.append(f'=== "{title}"\n\n{textwrap.indent(code, "    ")}')
    return "\n\n".join(sections)


def with_helpers(
    function: Definition, shown: set[Definition], kernels: Iterable[str]
) -> Iterator[Definition]:
    """A function, followed by those of its file that it calls."""
    shown.add(function)
    yield function
    for name, other in definitions(function.path).items():
        called = name and re.search(rf"(?<![\w.]){name}(\[\w+\])?\(", function.text)
        if called and other not in shown and name not in kernels:
            yield from with_helpers(other, shown, kernels)
