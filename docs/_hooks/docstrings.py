"""Correct the reading of numpydoc in the API reference."""

from itertools import groupby

import griffe


class NumpydocParameters(griffe.Extension):
    """Keep ``a, b`` as one entry, and take each default from the signature.

    Griffe would give b the type of a, and take the first of ``{"x", "y"}`` as the default.
    """

    def on_function(self, *, func: griffe.Function, **_: object) -> None:
        """Rewrite one docstring."""
        if not func.docstring:
            return
        for section in func.docstring.parsed:
            if isinstance(section, griffe.DocstringSectionParameters):
                groups = groupby(section.value, lambda entry: entry.description)
                section.value = [merged(func, list(group)) for _, group in groups]


def merged(
    function: griffe.Function, group: list[griffe.DocstringParameter]
) -> griffe.DocstringParameter:
    """One entry for parameters that share a description."""
    first = group[0]
    if len(group) > 1:
        names = ", ".join(entry.name for entry in group)
        return griffe.DocstringParameter(names, description=first.description)
    first.value = function.parameters[first.name].default
    return first
