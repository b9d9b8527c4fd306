"""The notebooks of examples/ as pages. Run this file to refresh their stored outputs."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from codebase import ROOT

Cell = dict[str, Any]


def notebooks() -> list[Path]:
    """The notebooks, in the order of reading."""
    return sorted((ROOT / "examples").glob("*.ipynb"))


def cells(path: Path) -> list[Cell]:
    """The cells of a notebook, each with its source as one string."""
    stored = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in stored]


def notebook_page(path: Path) -> str:
    """A notebook with its stored outputs, as the Markdown of a page in examples/."""
    title, *blocks = (block for cell in cells(path) for block in cell_blocks(cell))
    download = f"[Download this notebook]({path.name}){{download}} to run it in Jupyter."
    return "\n\n".join([title, *blocks, f"{download}\n{{.onward}}\n"])


def cell_blocks(cell: Cell) -> Iterator[str]:
    """The text of a cell, with its links led to the site, or its code and outputs."""
    if cell["cell_type"] == "markdown":
        text = cell["source"].replace("](../docs/", "](../")
        yield re.sub(r"\]\((\w+)\.ipynb", r"](\1.md", text)
        return
    yield f"```python\n{cell['source']}\n```"
    for output in cell["outputs"]:
        if output.get("name") == "stdout":
            yield f"```text\n{''.join(output['text']).rstrip()}\n```"
        elif png := output.get("data", {}).get("image/png"):
            source = f"data:image/png;base64,{''.join(png).strip()}"
            yield f'<img class="plot opaque" alt="The figure that this code draws" src="{source}">'
        else:
            raise ValueError(f"cell {cell['id']} has an output that is neither print nor figure")


def refresh(path: Path) -> None:
    """Run a notebook in Jupyter, and store its outputs with nothing about this machine."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(cwd=ROOT)
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else notebooks():
        refresh(path)
