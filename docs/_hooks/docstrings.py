"""Correct the reading of numpydoc in the API reference, and link each entry to its source."""

import re
from itertools import groupby

import griffe

SEE_ALSO = re.compile(r"^(\w+) : ", re.MULTILINE)


class NumpydocParameters(griffe.Extension):
    """Keep ``a, b`` as one entry, take each default from the signature, and link See Also.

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
            elif isinstance(section, griffe.DocstringSectionAdmonition):
                section.value.description = SEE_ALSO.sub(
                    rf"- [`\1`][{func.path.rpartition('.')[0]}.\1]: ", section.value.description
                )


class SourceLinks(griffe.Extension):
    """End the docstring of each function and class with a link to its listing."""

    def on_function(self, *, func: griffe.Function, **_: object) -> None:
        """Link a function or method."""
        add_source_link(func)

    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        """Link a class."""
        add_source_link(cls)


def add_source_link(definition: griffe.Object) -> None:
    """The pages of the API reference lie one folder down."""
    if definition.docstring and definition.lineno:
        file = definition.relative_package_filepath.as_posix()
        link = f"[Source](../source/{file}.md#L-{definition.lineno})\n{{.onward}}"
        definition.docstring.parsed.append(griffe.DocstringSectionText(link))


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
