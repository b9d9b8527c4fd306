"""The command shows warnings about the matrix, and none about the code of other libraries."""

import warnings

from jcf_tools.cli import main
from jcf_tools.command import outputs


class ParserDeprecation(UserWarning, DeprecationWarning):
    """As pyparsing 3.3 raises some twenty times under Matplotlib 3.9."""


def test_a_plot_shows_no_deprecations_of_matplotlib(monkeypatch, capsys, tmp_path):
    def save_plot(*_):
        for message, category in ("old", ParserDeprecation), ("no such glyph", UserWarning):
            warnings.warn_explicit(message, category, "text.py", 1, "matplotlib.text")

    monkeypatch.setattr(outputs, "save_plot", save_plot)
    assert main(["--example", "example5", "--plot", str(tmp_path / "A.svg")]) == 0
    assert capsys.readouterr().err == "jcf: example5: warning: no such glyph\n"
