"""The kinds that the code makes are the kinds that have a sentence."""

import ast
import re
from pathlib import Path

import jcf_fast
import jcf_reference
import jcf_tools
from jcf_reference.core.diagnostics.wording import WORDING


def kinds_made_in(path):
    """Where the kind is a variable, it is a string that a function `fault` there returns."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        if ast.unparse(call.func).rpartition(".")[2] != "Diagnostic":
            continue
        kind = call.args[0] if call.args else {k.arg: k.value for k in call.keywords}["kind"]
        if isinstance(kind, ast.Constant):
            yield kind.value
            continue
        faults = [n for n in nodes if isinstance(n, ast.FunctionDef) and n.name == "fault"]
        assert faults, f"{path}:{call.lineno}: the kinds of this record cannot be read"
        returns = (n.value for n in ast.walk(faults[0]) if isinstance(n, ast.Return))
        yield from filter(None, map(ast.literal_eval, returns))


def test_every_kind_is_worded_and_every_wording_is_used():
    folders = (Path(package.__file__).parent for package in (jcf_reference, jcf_fast, jcf_tools))
    files = (path for folder in folders for path in folder.rglob("*.py"))
    assert {kind for path in files for kind in kinds_made_in(path)} == set(WORDING)


def test_the_manual_lists_every_kind():
    page = Path(__file__).resolve().parents[3] / "docs/beyond/diagnostics.md"
    rows = re.findall(r"^\| (`.*?) \|", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(rows))) == sorted(WORDING)
