"""Tell a file's format from its content, never from its name, and read it."""

import os
import warnings
import zipfile
from collections.abc import Sequence
from typing import IO, Literal, TypeAlias

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files import excel, market, matlab, matlab_hdf5, npy, octave
from jcf_tools.files.containers import packed_system_notes
from jcf_tools.files.decoding import decode
from jcf_tools.files.errors import MatrixFileError, MatrixFileWarning, reading_as
from jcf_tools.files.limits import read_all
from jcf_tools.files.rows import Layout
from jcf_tools.files.streams import first_bytes, unpacked
from jcf_tools.files.text import text_variables
from jcf_tools.files.variables import Reading, Variable, read_variable

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

# Formats that are not read, by their first bytes, and what to save instead.
REFUSED: dict[tuple[bytes, ...], str] = {
    (b"\x89HDF",): "HDF5, but no MAT-file, so rows cannot be told from columns; save .npy or .mat",
    (b"Octave-1-",): "in Octave's binary format; use save -text or save -v7",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, unsafe to load; save .npy",
    (b"RDX2", b"RDX3", b"X\n\0\0"): "in R's binary format; use write.csv",
    (b"PAR1", b"ARROW1"): "in Parquet or Arrow format; save it as CSV",
    (b"%PDF", b"{\\rtf"): "a formatted document; copy the matrix to plain text",
}
TAR_MARK = slice(257, 262)  # where a tar archive says "ustar"


def read_matrix(
    path: File,
    *,
    var: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    exact: bool = False,
) -> Matrix:
    """Read a square matrix from a file, in whatever ordinary way it was saved or pasted.

    The content decides the format: Matrix Market, ``.npy``, ``.npz``, a workbook, a MAT-file, a
    table, or code or output of MATLAB, NumPy, SymPy, R, Julia, Maple, Wolfram or LaTeX, perhaps
    compressed with gzip, bzip2 or xz. Nothing in a file is ever executed or unpickled.

    Parameters
    ----------
    path : path or file object
        The file, or an open one in text or binary mode.
    var : str, optional
        The variable, field (``"Problem.A"``) or sheet. Needed if several are square matrices.
    header, index : bool, optional
        Whether the first row, and the first column, of a table are labels. By default the
        content decides.
    decimal : {".", ","}, optional
        The decimal mark of a table. Needed only if a number such as ``1,234`` leaves it open.
    exact : bool, default False
        Whether to keep each entry as it is written, so that ``0.1`` is 1/10.

    Returns
    -------
    numpy.ndarray
        A dense, finite matrix, real or complex. It has single precision if the file says so,
        and double precision otherwise. With `exact`, it is an array of objects: `int`,
        `fractions.Fraction`, and for complex entries a pair of them with ``real`` and ``imag``.
        The floats of a binary file stay floats.

    Raises
    ------
    MatrixFileError
        If the file is broken or ambiguous, has no square matrix, or is above a limit: order
        10,000, and 50 MB of text or 250 MB of unpacked content unless its matrix needs more.
        With `exact`, also if an entry is not rational.
    OSError
        If the file cannot be opened.

    Warns
    -----
    MatrixFileWarning
        If the reading rests on a guess, or leaves out text that is no comment and no title.

    Examples
    --------
    >>> from io import StringIO
    >>> read_matrix(StringIO("A = [2 1/2; 0 2]"))
    array([[2. , 0.5],
           [0. , 2. ]])
    >>> read_matrix(StringIO("0.1 1/3; 0 2"), exact=True).tolist()
    [[Fraction(1, 10), Fraction(1, 3)], [0, 2]]
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    reading = read_file(path, var, Layout(header, index, decimal, exact=exact))
    for note in reading.notes:
        warnings.warn(note, MatrixFileWarning, stacklevel=2)
    return reading.matrix


def read_file(file: File, var: str | None, layout: Layout) -> Reading:
    """Read the matrix in a file, with the notes on it."""
    return read_several(file, [var], layout)[0]


def read_several(file: File, names: Sequence[str | None], layout: Layout) -> list[Reading]:
    """The same for several variables, in one pass, as a pipe cannot be read twice."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            return read_several(stream, names, layout)
    with np.errstate(all="ignore"):  # for this thread only; what is not finite is reported later
        variables = _variables(unpacked(file), layout)
        readings = [read_variable(variables, name, layout) for name in names]
        return [r._replace(notes=(*r.notes, *packed_system_notes(r, variables))) for r in readings]


def _variables(file: IO[bytes], layout: Layout) -> list[Variable]:
    head = first_bytes(file)
    for marks, what in REFUSED.items():
        if head.startswith(marks):
            raise MatrixFileError(f"the file is {what}")
    if head[TAR_MARK] == b"ustar":
        raise MatrixFileError("the file is a tar archive; unpack it first")
    if head.startswith(b"\x93NUMPY"):
        return npy.npy_variables(file)
    if head.startswith(b"PK\x03\x04"):
        return _zip_variables(file, layout)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return excel.xls_variables(file, layout)
    for version in matlab_hdf5, matlab:
        if version.recognizes(head):
            return version.variables(file)
    text = decode(read_all(file, "the text", layout.most))
    for kind in market, octave:
        if kind.recognizes(text):
            return kind.variables(text, layout)
    return text_variables(text, layout)


def _zip_variables(file: IO[bytes], layout: Layout) -> list[Variable]:
    with reading_as("zip archive"):
        archive = zipfile.ZipFile(file)
    members = archive.namelist()
    if "xl/workbook.xml" in members or "content.xml" in members:
        return excel.zipped_variables(archive, layout)
    if all(member.endswith(".npy") for member in members):
        return npy.npz_variables(archive)
    what = "an .xlsb workbook" if "xl/workbook.bin" in members else "a zip archive, but no .npz"
    raise MatrixFileError(f"the file is {what}; unpack it first, or save it as .xlsx or CSV")
