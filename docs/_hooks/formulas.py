"""LaTeX to MathML when the site is built, so that a page needs no script and bad LaTeX fails."""

import html
import re

from citations import TAG
from math_core import LatexToMathML

FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>([.,:]?)', re.DOTALL)
CONVERTER = LatexToMathML(
    macros={"H": r"\mathrm{H}", "norm": r"\lVert #1 \rVert", "smin": r"\sigma_{\mathrm{min}}"},
    fancy_error=False,
)


def render_formulas(content: str, index_url: str) -> str:
    """The page with its formulas as MathML, and each number linked to the equation index."""

    def render(match: re.Match[str]) -> str:
        latex, display = html.unescape(match[2]), match[1] == "div"
        mathml = CONVERTER.convert_with_local_state(TAG.sub("", latex), displaystyle=display)
        if not display:  # keep the punctuation after it on the same line
            return f'<span class="unbroken">{mathml}{match[3]}</span>'
        numbers = "".join(
            f'<a id="eq-{n}" href="{index_url}#eq-{n}">({n})</a>' for n in TAG.findall(latex)
        )
        return f'<div class="equation"><div>{mathml}</div><span>{numbers}</span></div>'

    return FORMULA.sub(render, content)
