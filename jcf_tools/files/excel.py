"""Excel workbooks, through openpyxl. Each sheet is a table."""

import io
import warnings
from functools import partial
from typing import Any

from jcf_tools.files.decoding import normalize
from jcf_tools.files.errors import reading_as
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.table import read_table
from jcf_tools.files.variables import Reading, Variable


def variables(data: bytes, layout: Layout) -> list[Variable]:
    """The sheets of a workbook."""
    with reading_as("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no numbers
        # Where no result of a formula was saved, the formula itself is the cause to report.
        results, formulas = _sheets(data, results=True), _sheets(data, results=False)
    return [
        Variable(name, None, partial(_load, results[name], formulas[name], layout))
        for name in results
    ]


def _sheets(data: bytes, *, results: bool) -> dict[str, list[Any]]:
    from openpyxl import load_workbook

    workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # the size that a sheet claims is often wrong
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in workbook.worksheets}


def _load(results: list[Any], formulas: list[Any], layout: Layout) -> Reading:
    rows = [
        Row(number, [_text(*cell) for cell in zip(*pair, strict=True)])
        for number, pair in enumerate(zip(results, formulas, strict=True), 1)
    ]
    rows = [row for row in rows if any(row.cells)]
    width = max((len(row.cells) for row in rows), default=0)  # a row stops at its last value
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return read_table(rows, layout)


def _text(result: object, formula: object) -> str:
    value = formula if result is None else result
    return "" if value is None else normalize(str(value)).strip()
