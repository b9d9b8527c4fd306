"""Add arrays to a .mat or .npz file. Its other variables are copied as bytes, never loaded."""

import shutil
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import IO, Any

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files import matlab
from jcf_tools.files.errors import CHUNK, MatrixFileError, reading_as

NATIVE_ORDER = "<" if np.little_endian else ">"  # the one that SciPy writes


def check_keepable(path: Path) -> None:
    """Refuse an existing file whose variables could not all be kept."""
    if not _has_content(path):
        return
    try:
        with path.open("rb") as file, reading_as("file"):
            if _is_mat(path):
                _mat_spans(file, ())
            else:
                zipfile.ZipFile(file).close()
    except MatrixFileError as error:
        advice = "cannot keep what it holds, so give another name"
        raise ValueError(f"--save {path}: {error}; {advice}") from error


def write_arrays(draft: Path, arrays: dict[str, Matrix], old: Path) -> None:
    """Write the arrays to `draft`, with all other variables of `old`."""
    check_keepable(old)  # again, as it may have changed during the computation
    (_write_mat if _is_mat(old) else _write_npz)(draft, arrays, old)


def _is_mat(path: Path) -> bool:
    return path.suffix.lower() == ".mat"


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _write_npz(draft: Path, arrays: dict[str, Any], old: Path) -> None:
    np.savez(draft, **arrays)
    if not _has_content(old):
        return
    with zipfile.ZipFile(old) as source, zipfile.ZipFile(draft, "a") as target:
        target.comment = source.comment
        for member in source.infolist():
            if member.filename.removesuffix(".npy") not in arrays:
                _copy_member(source, target, member)


def _copy_member(source: zipfile.ZipFile, target: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    entry = zipfile.ZipInfo(member.filename, member.date_time)
    entry.compress_type = member.compress_type
    try:
        with source.open(member) as content, target.open(entry, "w", force_zip64=True) as copy:
            shutil.copyfileobj(content, copy)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise OSError(f"its member {member.filename} cannot be kept: {error}") from error


def _write_mat(draft: Path, arrays: dict[str, Matrix], old: Path) -> None:
    from scipy.io import savemat

    savemat(draft, arrays)
    if not _has_content(old):
        return
    with old.open("rb") as source, draft.open("ab") as target:
        for start, end in _mat_spans(source, arrays):
            source.seek(start)
            target.writelines(source.read(min(CHUNK, end - k)) for k in range(start, end, CHUNK))


def _mat_spans(file: IO[bytes], replaced: Collection[str]) -> list[tuple[int, int]]:
    """Where the variables to keep start and end."""
    if matlab.BYTE_ORDERS.get(file.read(matlab.HEADER_BYTES)[matlab.VERSION_MARK]) != NATIVE_ORDER:
        raise MatrixFileError("it is no MAT-file of version 5 to 7 in this machine's byte order")
    spans = []
    for name, cursor, flags, _ in matlab.elements(file, NATIVE_ORDER):
        if not name or flags & 0xFF == matlab.OBJECT:  # they refer to a place in the file
            raise MatrixFileError("it holds MATLAB objects or functions")
        if name not in replaced:
            spans.append((cursor.start, cursor.end))
    return spans
