"""Tell a file's format from its content, never from its name, and read it."""

import bz2
import gzip
import io
import lzma
import os
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO, Literal

from jcf_reference.arrays import Matrix
from jcf_tools.files import excel, market, matlab, matlab_hdf5, npy, octave
from jcf_tools.files.decoding import decode
from jcf_tools.files.errors import MatrixFileError, MatrixFileWarning, reading_as
from jcf_tools.files.rows import Layout
from jcf_tools.files.text import text_variables
from jcf_tools.files.variables import Reading, Variable, read_variable

DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZh": bz2.decompress,
    b"\xfd7zXZ": lzma.decompress,
}

# Formats that are not read, by their first bytes, and what to save instead.
REFUSED: dict[tuple[bytes, ...], str] = {
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted Office file; save it as plain .xlsx or CSV",
    (b"\x89HDF",): "HDF5, but no MAT-file, so rows cannot be told from columns; save .npy or .mat",
    (b"Octave-1-",): "in Octave's binary format; use save -text or save -v7",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, unsafe to load; save .npy",
    (b"RDX2", b"RDX3", b"X\n\0\0"): "in R's binary format; use write.csv",
    (b"PAR1", b"ARROW1"): "in Parquet or Arrow format; save it as CSV",
    (b"%PDF", b"{\\rtf"): "a formatted document; copy the matrix to plain text",
}
TAR_MARK = slice(257, 262)  # where a tar archive says "ustar"


def read_matrix(
    path: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    var: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    decimal: Literal[".", ","] | None = None,
) -> Matrix:
    """Read a square matrix from a file, in whatever ordinary way it was saved or pasted.

    The content decides the format: Matrix Market, ``.npy``, ``.npz``, ``.xlsx``, a MAT-file of
    any version, Octave's text format, CSV and other tables, or the printed output of MATLAB,
    NumPy, SymPy, R, Julia and Wolfram. Each may be compressed with gzip, bzip2 or xz.
    Nothing in a file is ever executed or unpickled.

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

    Returns
    -------
    numpy.ndarray
        A dense, finite matrix, real or complex. It has single precision if the file says so,
        and double precision otherwise.

    Raises
    ------
    MatrixFileError
        If the file is broken or ambiguous, or has no square matrix of order at most 10,000.
    OSError
        If the file cannot be opened.

    Warns
    -----
    MatrixFileWarning
        If the reading rests on a guess, such as that a row of numbers is a header.

    Examples
    --------
    >>> from io import StringIO
    >>> read_matrix(StringIO("A = [2 1/2; 0 2]"))
    array([[2. , 0.5],
           [0. , 2. ]])
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    data = Path(path).read_bytes() if isinstance(path, str | os.PathLike) else path.read()
    reading = read_content(data, var, Layout(header, index, decimal))
    for note in reading.notes:
        warnings.warn(note, MatrixFileWarning, stacklevel=2)
    return reading.matrix


def read_content(data: bytes | str, var: str | None, layout: Layout) -> Reading:
    """Read the matrix in the content of a file."""
    data = data.encode(errors="replace") if isinstance(data, str) else _decompressed(data)
    return read_variable(_variables(data, layout), var)


def _decompressed(data: bytes) -> bytes:
    for mark, decompress in DECOMPRESSORS.items():
        if data.startswith(mark):
            with reading_as("compressed file"):
                return decompress(data)
    return data


def _variables(data: bytes, layout: Layout) -> list[Variable]:
    for marks, what in REFUSED.items():
        if data.startswith(marks):
            raise MatrixFileError(f"the file is {what}")
    if data[TAR_MARK] == b"ustar":
        raise MatrixFileError("the file is a tar archive; unpack it first")
    if data.startswith(b"\x93NUMPY"):
        return npy.npy_variables(data)
    if data.startswith(b"PK\x03\x04"):
        return _zip_variables(data, layout)
    if matlab_hdf5.recognizes(data):
        return matlab_hdf5.variables(data)
    if matlab.recognizes(data):
        return matlab.variables(data)
    text = decode(data)
    if market.recognizes(text):
        return market.variables(text)
    if octave.recognizes(text):
        return octave.variables(text)
    return text_variables(text, layout)


def _zip_variables(data: bytes, layout: Layout) -> list[Variable]:
    with reading_as("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return excel.variables(data, layout)
    if all(member.endswith(".npy") for member in members):
        return npy.npz_variables(archive)
    if "content.xml" in members or "xl/workbook.bin" in members:
        raise MatrixFileError("the file is an .ods or .xlsb workbook; save it as .xlsx or CSV")
    raise MatrixFileError("the file is a zip archive, but neither .npz nor .xlsx; unpack it first")
