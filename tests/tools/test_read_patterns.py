"""The patterns of the readers match alike on every Python, and in bounded memory."""

import ast
import re
import tracemalloc
from pathlib import Path

import pytest

import jcf_tools
from jcf_tools.files import literals, numbers, statements, tokens

SOURCES = sorted(Path(jcf_tools.__file__).parent.rglob("*.py"))
# The end of a group, or the start of a piece that is joined to another, and a possessive repeat.
POSSESSIVE_GROUP = re.compile(r"(?:(?<!\\)(?:\\\\)*\)\s*|%s|\A)(?:[*+?]|\{[\d,]+\})\+")
LONG = 200_000


def possessive_groups(code):
    """The strings of some code with such a repeat. In an f-string, each part is a string."""
    values = [node.value for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant)]
    texts = [value.decode("latin-1") if isinstance(value, bytes) else value for value in values]
    return [text for text in texts if isinstance(text, str) and POSSESSIVE_GROUP.search(text)]


def test_no_group_is_repeated_possessively():
    """Before Python 3.11.5, such a repeat keeps what its last, failed, round has consumed."""
    found = [text for path in SOURCES for text in possessive_groups(path.read_bytes())]
    assert found == [], "use tokens.RUN_OF, or an atomic group around a bounded repeat"


@pytest.mark.parametrize(
    "code",
    ['"(ab)*+"', 'b"(ab)++"', '"(ab) ?+"', '"(ab){2,}+"', r'r"(a\\)*+"', 'f"{A}*+"', 'A + "*+"'],
)
def test_each_spelling_is_found(code):
    assert possessive_groups(code)
    assert not possessive_groups(r'r"\)*+[()]++(?>(ab)*)"')


@pytest.mark.parametrize("count", [0, 1, 998, 999, 1000, 1998, 1999])
def test_a_run_takes_whole_rounds_and_gives_none_back(count):
    run, text = tokens.RUN_OF % "a+b", "ab" * count
    assert re.match(run, text + "aac")[0] == text
    assert not re.match(run + "ab", text)


@pytest.mark.parametrize(
    ("pattern", "start", "repeated", "end"),
    [
        (tokens.FLAT, "", r"\frac{1}{2}\\", ""),
        (tokens.TOKEN, "", " ~", "1"),
        (tokens.TOKEN, "<", "<1>,", ">"),
        (tokens.TOKEN, "1", "_1", ""),
        (tokens.TOKEN, "a", ".a", ""),
        (literals.SUFFIX, "", " \n", "'"),
        (numbers.PLAIN["."], "", "(1+2j)\n", ""),
        (statements.OPENS_MATRIX, "(1", " f(1)", ";"),
        (statements.FLAT_ROW, "[", "1,\n", "]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_long_run_takes_little_memory(pattern, start, repeated, end):
    text = start + repeated * LONG + end
    tracemalloc.start()
    try:
        assert pattern.match(text)
        assert tracemalloc.get_traced_memory()[1] < 20 * LONG  # a plain repeat takes 100 a round
    finally:
        tracemalloc.stop()
