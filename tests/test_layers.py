"""Each layer of `jcf_reference` imports only from itself and from the layers before it."""

import ast
import sys
from pathlib import Path

import pytest

import jcf_reference

ROOT = Path(jcf_reference.__file__).parent
LAYERS = [
    {"kernels", "arrays", "errors", "newton"},
    {"structure", "eigentriplets", "minimal", "roots", "decomposition", "numjcf"},
    {"certified", "balanced", "prescribed", "multiplicities", "functions", "exact"},
    {"inputs", "entry", "backend", "results", "sweep", "gallery", "aliases", "__init__"},
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}
FILES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.py"))


def imported(file):
    """The dotted names that a file imports, anywhere in it."""
    for node in ast.walk(ast.parse((ROOT / file).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("file", FILES)
def test_imports_go_one_way(file):
    level = LEVELS[file.partition("/")[0].removesuffix(".py")]
    for name in imported(file):
        package, folder, *_ = [*name.split("."), ""]
        if package == "jcf_reference":
            assert LEVELS[folder] <= level, name
        elif (file, package) != ("results/symbolic.py", "sympy"):  # only to_sympy() loads it
            assert package == "numpy" or package in sys.stdlib_module_names, name
