"""The README repeats the stored figures, and no others."""

import runpy
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_its_figures_are_those_of_the_stored_results():
    with_headlines = runpy.run_path(ROOT / "benchmarks/readme.py")["with_headlines"]
    readme = (ROOT / "README.md").read_text("utf-8")
    assert "| `directed_graph` | 1490 |" in readme
    assert with_headlines(readme, ROOT / "benchmarks/results") == readme
