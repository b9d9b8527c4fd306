"""The worked solution of an exact Jordan form."""

from dataclasses import dataclass
from functools import cached_property

from jcf_reference.api.printers.page import LatexPage, MarkdownPage, TextPage
from jcf_reference.api.printers.worked import Case, Worked, cases
from jcf_reference.beyond.exact.basis import jordan_chains
from jcf_reference.beyond.exact.kernels import load
from jcf_reference.beyond.exact.spectrum import Spectrum
from jcf_reference.core.errstate import own_errstates

MOST_WORKED = 24  # beyond this order, one matrix no longer fits on a page
DOCUMENT = """\
\\documentclass{article}
\\usepackage{amsmath}
\\usepackage[margin=2cm]{geometry}
\\setlength{\\parindent}{0pt}
\\begin{document}

%s

\\end{document}"""


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class Steps:
    """The way to an exact Jordan form. It prints as text, and is typeset in a notebook.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> print(jcf.exact_jordan_form([[5, 4], [-1, 1]]).steps())
    The characteristic polynomial
    ...
      det(x I - A) = x^2 - 6*x + 9 = (x - 3)^2
    ...
    So there is one block, of size 2.
    ...
    """

    _spectrum: Spectrum
    _backend: str
    _real: bool

    def latex(self, *, document: bool = False) -> str:
        r"""The same in LaTeX, for the body of a document that uses the package amsmath.

        Parameters
        ----------
        document : bool
            Give a whole document, which compiles as it is.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> jcf.exact_jordan_form([[2]]).steps().latex(document=True).splitlines()[0]
        '\\documentclass{article}'
        """
        body = self._written(LatexPage())
        return DOCUMENT % body if document else body

    @cached_property
    def _cases(self) -> list[Case]:
        return list(cases(self._spectrum, jordan_chains(load(self._backend), self._spectrum)))

    def _written(self, page: TextPage) -> str:
        return Worked(page, self._spectrum, self._cases, self._real).text()

    def __repr__(self) -> str:
        return self._written(TextPage())

    def _repr_markdown_(self) -> str:
        return self._written(MarkdownPage())
