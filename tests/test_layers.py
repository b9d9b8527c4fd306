"""Imports in `jcf_reference` go one way, and the paper's calls run the paper's code."""

import ast
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import jcf_reference
from jcf_reference import gallery

ROOT = Path(jcf_reference.__file__).parent
LAYERS = ["core", "paper", "beyond", "api", "gallery", "released", "__init__.py"]
FILES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.py"))


def imported(file):
    """The dotted names that a file imports, anywhere in it, each as a list of its parts."""
    for node in ast.walk(ast.parse((ROOT / file).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def folder_of(parts):
    """The deepest folder on a dotted path."""
    while not ROOT.joinpath(*parts).is_dir():
        parts = parts[:-1]
    return "/".join(parts)


def test_the_top_level_is_the_layers():
    assert {file.partition("/")[0] for file in FILES} == set(LAYERS)


@pytest.mark.parametrize("file", FILES)
def test_no_import_goes_upward_or_outside(file):
    for package, *parts in imported(file):
        if package == "jcf_reference":
            assert LAYERS.index(parts[0]) <= LAYERS.index(file.partition("/")[0]), parts
        elif (file, package) != ("api/results/symbolic.py", "sympy"):  # only to_sympy() loads it
            assert package == "numpy" or package in sys.stdlib_module_names, package


def test_no_folders_import_each_other_in_a_cycle():
    needs = defaultdict(set)
    for file in FILES:
        own = file.rpartition("/")[0]
        needs[own] |= {folder_of(p[1:]) for p in imported(file) if p[0] == "jcf_reference"} - {own}
    order = list(TopologicalSorter(needs).static_order())  # which raises on a cycle
    assert order.index("core/kernels") < order.index("paper/numjcf") < order.index("api")


def modules_run_by(call):
    modules, profiler = set(), sys.getprofile()
    sys.setprofile(lambda frame, *_: modules.add(frame.f_globals.get("__name__", "")))
    try:
        call()
    finally:
        sys.setprofile(profiler)
    return modules


A = gallery.example5()
PAPERS_CALLS = {
    "jordan_form": lambda jcf: jcf.jordan_form(A, method="paper"),
    "staircase_form": lambda jcf: jcf.staircase_form(A, method="paper"),
    "long integers": lambda jcf: jcf.jordan_structure([[2**70, 2**70], [0, 2**70]], method="paper"),
    "structure": lambda jcf: jcf.jordan_form(
        gallery.frank(), structure=[(0, (4,))], method="paper"
    ),
    "eigentriplet": lambda jcf: jcf.eigentriplet(gallery.frank(), 0, (6,)),
    "minimal_polynomials": lambda jcf: jcf.minimal_polynomials(A),
}


@pytest.mark.parametrize("name", PAPERS_CALLS)
def test_the_papers_calls_reach_nothing_beyond_it(jcf, name):
    modules = modules_run_by(lambda: PAPERS_CALLS[name](jcf))
    assert not {module for module in modules if module.startswith("jcf_reference.beyond")}
    core = "minimal.krylov" if name == "minimal_polynomials" else "eigentriplets.eigtrip"
    assert f"jcf_reference.paper.{core}" in modules
