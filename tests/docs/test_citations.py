"""The pages cite only what the code has. This needs no MkDocs."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import jcf_fast
import jcf_tools
from jcf_reference.core.forms.staircase import backward_error
from jcf_reference.core.kernels import KERNELS

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGES = {path.relative_to(DOCS).as_posix(): path.read_text("utf-8") for path in DOCS.rglob("*.md")}
CHAPTERS = ["primer", "structure", "system", "errors", "eigtrip", "minimal", "multroot", "numjcf"]
CORE = [13, 14, 15, 20, 22, 23, 25, 40, 41, 43, 44, 46, 47, 48, 54, 56, 59, 61]

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(DOCS / "_hooks")
    citations, codebase, notebooks = map(
        importlib.import_module, ["citations", "codebase", "notebooks"]
    )
PAGES |= {f"examples/{path.name}": notebooks.notebook_page(path) for path in notebooks.notebooks()}


def missing(markdown):
    lacking = [n for n in citations.cited_equations(markdown) if n not in codebase.equations()]
    for name in citations.cited_names(markdown):
        try:
            codebase.find(name)
        except LookupError:
            lacking.append(name)
    return lacking


@pytest.mark.parametrize("page", sorted(PAGES))
def test_page_cites_only_what_exists(page):
    assert missing(PAGES[page]) == []


@pytest.mark.parametrize(
    ("markdown", "lacking"),
    [
        ("By Eq. (40) and Eq. (99).", ["99"]),
        ("$$\nx \\tag{M99}\n$$", ["M99"]),
        ("[[paper.newton.converge]] calls [[paper.newton.gone]].", ["paper.newton.gone"]),
        (
            "[[gone.converge]] takes {{paper.newton.GONE}} steps.",
            ["gone.converge", "paper.newton.GONE"],
        ),
        ("@source jcf_fast.kernels.givens: eliminate gone", ["jcf_fast.kernels.givens.gone"]),
        ("`[[paper.newton.gone]]`\n```python\n[[x]]  # Eq. (99)\n```", []),
    ],
)
def test_a_false_citation_is_caught(markdown, lacking):
    assert missing(markdown) == lacking


def test_the_core_equations_are_marked_inside_functions():
    for number in CORE:
        assert all(definition.name for definition, _ in codebase.equations()[str(number)])


def test_each_marked_equation_is_stated_once():
    stated = [n for text in PAGES.values() for n in citations.TAG.findall(citations.prose(text))]
    assert sorted(stated) == sorted(codebase.equations())


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_ends_with_exercises_whose_solutions_run(chapter):
    last = PAGES[f"paper/{chapter}.md"].rpartition("\n## ")[2]
    title, *exercises = re.split(r"(?m)^\*\*\d\.\*\* ", last)
    assert title.strip() == "Exercises"
    assert len(exercises) >= 2
    for exercise in exercises:
        assert "\n    ```python run\n" in exercise.partition('??? success "Solution"')[2]


def test_an_excerpt_is_the_source_that_runs():
    excerpt = codebase.find("core.forms.staircase.backward_error")
    assert excerpt.text == inspect.getsource(backward_error).rstrip()
    assert excerpt in dict(codebase.equations()["40"])


def test_each_compiled_kernel_is_found_whole():
    for name in (name for name, kernel in vars(KERNELS).items() if callable(kernel)):
        file = getattr(KERNELS, name).__module__.rpartition(".")[2]
        first, *body = codebase.find(f"jcf_fast.kernels.{file}.{name}").text.splitlines()
        assert first.startswith(f"def {name}(")
        assert any(line.lstrip().startswith("return") for line in body)
        assert not any(line.startswith(("def", "cdef")) for line in body)


def test_the_api_reference_has_every_public_name():
    text = "\n".join(text for page, text in PAGES.items() if page.startswith("api/"))
    documented = re.findall(r"^::: .*\.(\w+)$", text, re.MULTILINE)
    parts_of_a_trace = ["ClusterTrace", "DegreeTrace", "PolynomialTrace", "TripletTrace"]
    assert sorted(documented) == sorted(jcf_fast.__all__ + jcf_tools.__all__ + parts_of_a_trace)
