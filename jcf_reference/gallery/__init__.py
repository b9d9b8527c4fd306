"""Test matrices: the paper's examples, some classics, and matrices with any given structure.

Every function returns a new array, and the random ones are seeded. `STRUCTURES` gives the
Jordan blocks of each named example.

Examples
--------
>>> from jcf_reference import gallery
>>> gallery.example("example5").shape
(10, 10)
>>> gallery.STRUCTURES["example5"]
((2, (3, 2)), (3, (2, 2)))
"""

from jcf_reference.gallery.classics import collatz, frank, pascal
from jcf_reference.gallery.examples import (
    NAMES,
    STRUCTURES,
    example,
    example1,
    example2,
    example3,
    example4,
    example5,
    example6,
    example7,
)
from jcf_reference.gallery.seeded import directed_graph, pencil_with_structure, with_structure

__all__ = [
    "NAMES",
    "STRUCTURES",
    "collatz",
    "directed_graph",
    "example",
    "example1",
    "example2",
    "example3",
    "example4",
    "example5",
    "example6",
    "example7",
    "frank",
    "pascal",
    "pencil_with_structure",
    "with_structure",
]
