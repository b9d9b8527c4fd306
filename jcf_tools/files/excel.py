"""The cells of workbooks: .xlsx and .ods through calamine, and .xls through xlrd.

Calamine shows errors and uncomputed formulas as empty cells, and allocates the rectangle around
all values. So the former are first turned into text, and the latter is measured.
"""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from jcf_tools.files.errors import CHUNK, MatrixFileError, reading_as
from jcf_tools.files.limits import check_size, claimed_order, read_all
from jcf_tools.files.rows import Layout
from jcf_tools.files.sheets import DOUBTFUL_ZERO, read_sheet
from jcf_tools.files.variables import Variable

MAX_CELLS = 10_000_000  # empty ones between the values of a sheet, which take 32 bytes each
PARTS = (".xml", ".rels", "mimetype")  # not the pictures
NEVER_COMPUTED = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calcOnSave="(?:0|false)"')
XLSX_VALUE = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>\s*<(?!/)')
XLSX_FORMULA = re.compile(
    rb'<((?:\w+:)?)c( r="\w+"|)([^<>]*)>\s*<\1f\b[^<>]*(?:/>|>([^<]*)</\1f>)\s*'
    rb"(?:<\1v ?/>|<\1v>(0?)</\1v>)?\s*</\1c>"
)
# Calamine would round an integer of many digits, but not the same digits as text.
XLSX_LONG = re.compile(rb'(<c r="\w+")(?: t="n")?(?=>\s*<v>-?\d{16,}<)')
# No date is this large, and calamine would panic on it. Without its style, it is a number.
XLSX_NO_DATE = re.compile(
    rb' s="\d+"(?=[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>-?(?:\d{9}|[\d.]+[eE]\+?\d))'
)
ODS_LONG = re.compile(rb'"float" office:value=(?="-?\d{16,}")')
ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*:value-type="error"[^<>]*?(/?>)')
ODS_FORMULA = re.compile(
    rb'(<table:table-cell(?![^<>]*:value-type)[^<>]*?:formula="[^="]*(=[^"]*"))'
)


def zipped_variables(archive: zipfile.ZipFile, layout: Layout) -> list[Variable]:
    """The sheets of an .xlsx or .ods workbook."""
    from python_calamine import CalamineWorkbook

    with reading_as("workbook"):
        book = CalamineWorkbook.from_filelike(_prepared(archive))
        sheet = partial(book.get_sheet_by_name, load_merged_cells=False)
        sheets = {name: _zipped_cells(sheet(name)) for name in book.sheet_names}
    return [Variable(name, None, partial(read_sheet, sheets[name], layout)) for name in sheets]


def xls_variables(file: IO[bytes], layout: Layout) -> list[Variable]:
    """The sheets of an .xls workbook."""
    import xlrd

    data = read_all(file)
    if "Workbook".encode("utf-16-le") not in data and "Book\0".encode("utf-16-le") not in data:
        raise MatrixFileError("the file is an encrypted or other Office file; save it as CSV")
    with reading_as("workbook"):
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
        sheets = {sheet.name: dict(_xls_cells(sheet)) for sheet in book}
    return [Variable(name, None, partial(read_sheet, sheets[name], layout)) for name in sheets]


def _xls_cells(sheet: Any) -> Iterator[tuple[tuple[int, int], object]]:
    import xlrd

    for i, row in enumerate(sheet, 1):
        for j, cell in enumerate(row, 1):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield (i, j), xlrd.error_text_from_code[cell.value]
            elif cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
                yield (i, j), xlrd.xldate_as_datetime(cell.value, sheet.book.datemode)
            elif cell.ctype != xlrd.XL_CELL_EMPTY:  # empty text is a formula without a result
                yield (i, j), "=..." if cell.value == "" else cell.value


def _zipped_cells(sheet: Any) -> dict[tuple[int, int], object]:
    top, left = sheet.start or (0, 0)
    rows = enumerate(sheet.to_python(), top + 1)
    return {(i, j): x for i, row in rows for j, x in enumerate(row, left + 1) if x != ""}


def _prepared(archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy of the workbook that calamine can read safely, and without hiding anything."""
    parts = [part for part in archive.infolist() if part.filename.endswith(PARTS)]
    order = max(claimed_order(archive.open(part).read(CHUNK)) for part in parts)
    check_size(sum(part.file_size for part in parts), "the unpacked workbook", order)
    texts = {part.filename: archive.open(part).read(part.file_size) for part in parts}
    formula = partial(_formula_text, bool(NEVER_COMPUTED.search(texts.get("xl/workbook.xml", b""))))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for name, xml in texts.items():
            if name == "content.xml":
                xml = ODS_FORMULA.sub(
                    rb'\1 office:value-type="string" office:string-value="\2', xml
                )
                xml = ODS_ERROR.sub(rb'<table:table-cell office:value-type="string"\1', xml)
                xml = ODS_LONG.sub(b'"string" office:string-value=', xml)
                _check_span(_ods_places(xml))
            elif name.startswith("xl/worksheets/"):
                _check_span(_xlsx_places(xml))
                xml = XLSX_FORMULA.sub(formula, xml).replace(b' t="e"', b' t="str"')
                xml = XLSX_LONG.sub(rb'\1 t="str"', XLSX_NO_DATE.sub(b"", xml))
            copy.writestr(name, xml)
    return io.BytesIO(content.getvalue())


def _formula_text(never_computed: bool, cell: re.Match[bytes]) -> bytes:
    """A formula without a result, as text. Some programs store 0 for the lack of one."""
    prefix, place, rest, formula, zero = cell.groups(b"")
    if not never_computed and (zero or b't="str"' in rest):
        return cell[0]
    place = b"".join(re.findall(rb' r="\w+"', place + rest))
    text = DOUBTFUL_ZERO.encode() if zero else b"=" + (formula or b"...")
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, place, prefix, text, prefix, prefix)


def _xlsx_places(xml: bytes) -> Iterator[tuple[int, int]]:
    for cell in XLSX_VALUE.finditer(xml):
        yield int(cell[2]), sum(26**k * (letter % 32) for k, letter in enumerate(cell[1][::-1]))


def _ods_places(xml: bytes) -> Iterator[tuple[int, int]]:
    yield 1, 1  # calamine counts from here, and a repeated value is given by its last place
    row = column = 0
    for kind, attributes in (tag.groups() for tag in ODS_TAG.finditer(xml)):
        count = int(found[1]) if (found := re.search(rb'repeated="(\d+)', attributes)) else 1
        if kind != b"-cell":
            row, column = row + count if kind else 0, 0
        elif (column := column + count) and b":value-type" in attributes:
            yield row, column


def _check_span(places: Iterator[tuple[int, int]]) -> None:
    top = left = sys.maxsize
    bottom = right = 0
    for count, (row, column) in enumerate(places):
        top, left = min(top, row), min(left, column)
        bottom, right = max(bottom, row), max(right, column)
        if (bottom - top + 1) * (right - left + 1) - count > MAX_CELLS:
            reach = f"a sheet has values as far as row {bottom:,} and column {right:,}"
            raise MatrixFileError(f"{reach}, above the limit of {MAX_CELLS:,} cells left empty")
