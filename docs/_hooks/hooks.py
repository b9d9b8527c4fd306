"""The events of MkDocs that the site handles."""

import os
import sys
from pathlib import Path

from citations import TAG
from codebase import PACKAGES, ROOT, definitions, equations, source_files
from directives import expand
from figures import use_style
from formulas import render_formulas
from listings import INDEX, listing
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from mkdocs.utils import get_relative_url
from notebooks import notebook_page, notebooks


def on_config(config: MkDocsConfig) -> None:
    """Let the examples run as they would at the root of the checkout, in this environment."""
    os.chdir(ROOT)
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    sys.path[:0] = [str(ROOT), str(Path(__file__).parent)]
    definitions.cache_clear()  # `mkdocs serve` builds again in the same process
    equations.cache_clear()
    use_style()


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add a listing of each source file, the notebooks, and the stored figure of the benchmarks."""
    for path in (path for package in PACKAGES for path in source_files(package)):
        whole = definitions(path)[""]
        files.append(File.generated(config, f"source/{whole.file}.md", content=listing(whole)))
    for path in notebooks():
        files.append(File.generated(config, f"examples/{path.name}", abs_src_path=str(path)))
        page = notebook_page(path)
        files.append(File.generated(config, f"examples/{path.stem}.md", content=page))
    for path in (ROOT / "benchmarks/results").glob("*.svg"):
        files.append(File.generated(config, f"fast/{path.name}", abs_src_path=str(path)))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Expand the marks, except in the listings."""
    path = page.file.src_uri
    return markdown if path.startswith("source/") else expand(markdown, path)


def on_page_content(content: str, page: Page, files: Files, **_: object) -> str:
    """Typeset the formulas. MkDocs has collected the anchors already, so add their numbers."""
    numbers = {f"eq-{number}" for number in TAG.findall(content)}
    page.present_anchor_ids = numbers.union(page.present_anchor_ids or ())
    return render_formulas(content, get_relative_url(files.src_uris[INDEX].url, page.url))
