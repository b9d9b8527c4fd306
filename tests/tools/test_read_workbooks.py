"""Workbooks from four writers, with what people put around a matrix."""

import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
import xlwt
from numpy.testing import assert_array_equal
from odf import opendocument, table, text
from test_read_formats import read, saved

from jcf_tools import MatrixFileError, MatrixFileWarning


def cells(rows):
    return [(i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x is not None]


def is_formula(value):
    return str(value).startswith("=")


def with_openpyxl(rows):
    book = openpyxl.Workbook()
    for i, j, value in cells(rows):
        book.active.cell(i + 1, j + 1, value)
    return saved(book.save)


def with_xlsxwriter(rows, result=0):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for i, j, value in cells(rows):
            sheet.write(i, j, value, *[None, result] * is_formula(value))
    return stream.getvalue()


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for i, j, value in cells(rows):
        sheet.write(i, j, xlwt.Formula(value[1:]) if is_formula(value) else value)
    return saved(book.save)


def ods_cell(value, **repeat):
    if value is None or is_formula(value):
        return table.TableCell(**{"formula": f"of:{value}"} if value else repeat)
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value, **repeat)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def as_ods(rows, filler=None):
    """Padded to the full size of a sheet, as LibreOffice saves a formatted one."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for values, count in [*((row, 1) for row in rows), ([], 1_000_000)]:
        sheet.addElement(row := table.TableRow(numberrowsrepeated=count))
        for cell in *map(ods_cell, values), ods_cell(filler, numbercolumnsrepeated=1000):
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    with warnings.catch_warnings(action="ignore"):
        return saved(book.write)


EACH_WRITER = pytest.mark.parametrize("write", [with_openpyxl, with_xlsxwriter, as_xls, as_ods])


def matrix(n):
    return np.random.default_rng(n).integers(-9999, 9999, (n, n)) / 16


@EACH_WRITER
@pytest.mark.parametrize("n", [2, 3, 6])
@pytest.mark.parametrize("gap", [[], [None]])
def test_names_and_notes_beside_the_matrix(write, n, gap):
    A = matrix(n)
    for k in 0, n // 2, n - 1:
        name, note = ([[word if i == k else None] for i in range(n)] for word in ("A =", "run 7"))
        left = [a + gap + row for a, row in zip(name, A.tolist(), strict=True)]
        right = [row + gap + b for row, b in zip(A.tolist(), note, strict=True)]
        both = [row + gap + b for row, b in zip(left, note, strict=True)]
        for rows in left, right, both, [["Plant"], [], *both, [], ["Source: a test"]]:
            assert_array_equal(read(write(rows)), A)


@EACH_WRITER
def test_labels_and_a_column_of_remarks(write):
    rows = [[None, "a", "b"], ["a", 1, 2, None, "fast"], ["b", 3, 4, None, "slow"]]
    assert read(write(rows)).tolist() == [[1, 2], [3, 4]]


@EACH_WRITER
@pytest.mark.parametrize("beside", [["× 10^-3"], [None, "dt", 0.1], [None, 1000]])
def test_a_number_beside_the_matrix_is_pointed_out(write, beside):
    with pytest.warns(MatrixFileWarning, match=r"left out .* in row 1"):
        assert read(write([[1, 2, *beside], [3, 4]])).tolist() == [[1, 2], [3, 4]]


@EACH_WRITER
@pytest.mark.parametrize("rows", [[[1, 2, 5], [3, 4]], [[1, None, 2], [3, None, 4], [5, None, 6]]])
def test_missing_entries_are_no_margin(write, rows):
    with pytest.raises(MatrixFileError):
        read(write(rows))


@pytest.mark.parametrize("write", [with_openpyxl, as_xls, as_ods])
@pytest.mark.parametrize(
    "rows", [[[1, "=1/2"], [3, 4]], [[1, 2, "=1/2"], [3, 4, "=1/2"], ["=1/2"] * 3]]
)
def test_a_formula_without_a_result(write, rows):
    with pytest.raises((MatrixFileError, MatrixFileWarning), match="without its result"):
        read(write(rows))


def test_the_stored_result_of_a_formula():
    rows = [[2, "=1/2"], [0, 2]]
    assert read(with_xlsxwriter(rows, 0.5)).tolist() == [[2, 0.5], [0, 2]]
    with pytest.warns(MatrixFileWarning, match="row 1, column 2: .*never computed"):
        read(with_xlsxwriter(rows))
    with pytest.raises(MatrixFileError, match="#DIV/0!"):
        read(with_xlsxwriter(rows, "#DIV/0!"))


def test_formatted_cells_do_not_count_but_values_do():
    book = openpyxl.Workbook()
    book.active["C2"], book.active["D2"], book.active["C3"], book.active["D3"] = 1, 2, 3, 4
    book.active["XFD1048576"].number_format = "0.00"
    assert read(saved(book.save)).tolist() == [[1, 2], [3, 4]]
    book.active["XFD1048576"] = "end"
    for content in saved(book.save), as_ods([[1]], filler=0):
        with pytest.raises(MatrixFileError, match="limit of 10,000,000 cells"):
            read(content)


def test_an_error_in_an_ods_cell():
    marks = (
        b'office:value-type="string" office:string-value="" calcext:value-type="error" '
        b'xmlns:calcext="urn:calcext"><text:p>#DIV/0!'
    )
    source = zipfile.ZipFile(io.BytesIO(as_ods([[1, "?"], [3, 4]])))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            xml = source.read(name).replace(b'office:value-type="string"><text:p>?', marks)
            copy.writestr(name, xml)
    with pytest.raises(MatrixFileError, match="row 1, column 2: '#DIV/0!'"):
        read(stream.getvalue())


def test_a_chart_sheet_is_passed_over():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=M!$A$1:$A$2"})
        book.add_chartsheet().set_chart(chart)
        sheet = book.add_worksheet("M")
        sheet.write_row(0, 0, [1, 2])
        sheet.write_row(1, 0, [3, 4])
    assert read(stream.getvalue()).tolist() == [[1, 2], [3, 4]]


@EACH_WRITER
def test_a_decimal_mark_leaves_numeric_cells_alone(write):
    assert_array_equal(read(write([[1.125, "2,5"], [3, 4]]), decimal=","), [[1.125, 2.5], [3, 4]])


def test_an_impossible_date_on_another_sheet():
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.active.append([3, 4])
    book.create_sheet().cell(1, 1, -1e300).number_format = "yyyy-mm-dd"
    assert_array_equal(read(saved(book.save)), [[1, 2], [3, 4]])
