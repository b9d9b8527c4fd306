"""What files of many variables share: structs and cells, sparse matrices, and packed systems."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn, TypeAlias

from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.variables import Reading, Variable

Parts: TypeAlias = Iterator[Variable | tuple[str, Any]]
"""What a node holds: a numeric array, or more nodes with their names."""

MAX_DEPTH = 100  # of structs and cells within each other
MAX_PARTS = 100_000  # fields and cells in one variable, which take seconds to list
STATES = re.compile(r"n_?x|(?:n|nb|nr|num|number)?_?(?:of)?_?states?|state_?dim", re.IGNORECASE)
MAYBE_STATES = re.compile(r"n|ns|order", re.IGNORECASE)  # beside an A, these count other things


def flatten(name: str, node: Any, parts: Callable[[str, Any], Parts]) -> list[Variable]:
    """The numeric arrays in a node. Past a limit it fails on loading, so others stay readable."""
    found, stack, count = [], [parts(name, node)], 0
    while stack and len(stack) <= MAX_DEPTH + 1 and count <= MAX_PARTS:
        part = next(stack[-1], None)
        if part is None:
            stack.pop()
        elif isinstance(part, Variable):
            found.append(part)
        else:
            stack.append(parts(*part))
            count += 1
    limit = f"{MAX_PARTS:,} parts" if count > MAX_PARTS else f"{MAX_DEPTH} levels of nesting"
    return [Variable(name, None, partial(_refuse, limit))] if stack else found


def _refuse(limit: str) -> NoReturn:
    raise MatrixFileError(f"the structs and cells are above the limit of {limit}")


def from_sparse(S: Any) -> Reading:
    """A stored sparse matrix. Its indices are checked first, as `toarray` trusts them."""
    if hasattr(S, "indptr"):
        if (S.indptr[1:] < S.indptr[:-1]).any():  # SciPy looks only if the last one is positive
            raise ValueError("its pointers decrease")
        S.check_format(full_check=True)
    return Reading(S.toarray())


def packed_system_notes(reading: Reading, variables: list[Variable]) -> Iterator[str]:
    """A note if a number of states beside the matrix shows that it may be [A B; C D]."""
    owner, _, own_name = reading.name.rpartition(".")
    for variable in variables:
        parent, _, name = variable.name.rpartition(".")
        named = STATES.fullmatch(name) or (own_name != "A" and MAYBE_STATES.fullmatch(name))
        if named and parent in (owner, "") and variable.shape in ((), (1,), (1, 1)):
            n = variable.load().matrix.item()
            if n in range(1, len(reading.matrix)) and all(v.shape != (n, n) for v in variables):
                n = int(n.real)
                yield (
                    f"all of {reading.name} was read, but {variable.name} is {n}; if it packs "
                    f"a system as [A B; C D], save only its leading {n} x {n} block"
                )
