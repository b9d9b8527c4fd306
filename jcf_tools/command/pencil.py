"""What --pencil reads and prints."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from jcf_reference import KroneckerForm
from jcf_reference.api.arguments.pencils import MAX_ORDER
from jcf_reference.api.printers.display import DIGITS, format_blocks, format_error, table_text
from jcf_reference.api.printers.exact_display import matrix_text
from jcf_reference.beyond.functions.modes import without_noise
from jcf_reference.core.arrays import ROUNDING
from jcf_tools.command import report
from jcf_tools.command.answers import as_json
from jcf_tools.command.arguments import Source
from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.reader import read_file, read_several
from jcf_tools.files.rows import Layout
from jcf_tools.files.variables import Reading
from jcf_tools.internals import pencil_texts


def source(options: Namespace) -> Source:
    """One name for the file or the two."""
    return Source(" and ".join(each.label for each in options.sources))


def read(options: Namespace) -> list[Reading]:
    """A and E."""
    layout = Layout(options.header, options.index, options.decimal, most=MAX_ORDER, square=False)
    names = [name.strip() for name in options.var.split(",")] if options.var else None
    if len(options.sources) == 1:
        return read_several(options.sources[0].file(), names or ["A", "E"], layout)
    readings = []
    for each, name in zip(options.sources, names or [None, None], strict=True):
        try:
            readings.append(read_file(each.file(), name, layout))
        except (MatrixFileError, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            raise ValueError(f"in {each.label}, {cause}") from error
    return readings


def paragraphs(title: str, form: KroneckerForm, *, basis: bool) -> Iterator[str]:
    """The blocks, the indices, and perhaps the matrices."""
    kind = "regular" if form.is_regular else "singular"
    yield f"{title}: {form.shape[0]} x {form.shape[1]}, {kind}"
    blocks = [*zip(pencil_texts(form, report.DIGITS), form.segre, strict=True)]
    blocks += [("inf", form.infinite)] * bool(form.infinite)
    if rows := [(z, str(sum(segre)), format_blocks(segre)) for z, segre in blocks]:
        yield "\n" + table_text(["eigenvalue", "multiplicity", "blocks"], rows)
    lines = [("index", str(form.index)) if form.is_regular else ("rank", str(form.normal_rank))]
    sides = ("right", form.right_indices), ("left", form.left_indices)
    lines += [(f"{side} indices", format_blocks(sizes)) for side, sizes in sides if sizes]
    lines.append(("backward error", f"{format_error(form.backward_error)} (tol {form.tol:g})"))
    yield "\n" + table_text(lines[0], lines[1:])
    if basis:
        what = "A X = Y J and E X = Y N" if form.is_regular else "A Z = Q S and E Z = Q T"
        yield f"\nWith {what}:"
        for name, M in matrices(form).items():
            noise = ROUNDING * abs(M).max(axis=0, initial=0) * (name not in "JN")
            yield f"\n{name}:\n\n{matrix_text(without_noise(M, noise), DIGITS)}"


def as_record(form: KroneckerForm, *, basis: bool) -> dict[str, Any]:
    """The same, with every digit, as JSON can hold it."""
    pairs = zip(form.eigenvalues.tolist(), form.segre, strict=True)
    names = "shape", "infinite", "right_indices", "left_indices", "index", "backward_error", "tol"
    record = {"eigenvalues": [{"value": as_json(z), "segre": segre} for z, segre in pairs]}
    record |= {name: getattr(form, name) for name in names}
    return record | ({name: as_json(M) for name, M in matrices(form).items()} if basis else {})


def matrices(form: KroneckerForm) -> dict[str, Any]:
    """The Weierstrass form, or else the staircase."""
    names, arrays = ("YJNX", form) if form.is_regular else ("QZST", form.staircase())
    return dict(zip(names, arrays, strict=True))
