"""Tables to and from spreadsheets. A user's text is never written as a formula."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

from pshs.case.problems import InputError

MAX_CELLS = 6_000_000
MAX_UNPACKED_BYTES = 300_000_000
_LONGEST_CELL = 32_767
Rows = Iterable[Sequence[Any]]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Rows) -> bytes:
    def inert(cell: Any) -> Any:
        risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if risky else cell

    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in cells] for cells in rows)
    # Excel reads UTF-8 only with a byte-order mark.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def workbook_bytes(sheets: dict[str, Rows]) -> bytes:
    """One sheet for each table, whose first row is its header."""
    import xlsxwriter

    file = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(file, options) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for number, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    style = None if number else bold
                    if isinstance(cell, str) and len(cell) > _LONGEST_CELL:
                        raise InputError(
                            f"Sheet {name}, row {number + 1}: a cell is too long for a workbook."
                        )
                    if isinstance(cell, str):
                        sheet.write_string(number, column, cell, style)
                    elif cell is not None:
                        sheet.write(
                            number, column, _Exact(cell) if isinstance(cell, float) else cell, style
                        )
                    if not number:
                        sheet.set_column(column, column, min(max(len(str(cell)) + 2, 12), 40))
    return file.getvalue()


class _Exact(float):
    """XlsxWriter writes 16 digits, one too few for every float to be read back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


def read_workbook(content: bytes, name: str) -> dict[str, list[list[Any]]]:
    """Each sheet's rows that are not empty, as values. Formulas count by their saved results."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB."
                )
            sheets = _cells(content, name, results=True)
            if any(
                re.search(rb"<(\w+:)?f[ >]", archive.read(n))
                for n in archive.namelist()
                if "worksheets/" in n
            ):
                _refuse_bare_formulas(sheets, _cells(content, name, results=False), name)
    except InputError:
        raise
    except Exception:  # openpyxl and the zip and XML readers under it raise every kind
        raise InputError(
            f"{name} is not a readable .xlsx workbook. Save it again in that format."
        ) from None
    return {
        title: [row for row in rows if any(c is not None for c in row)]
        for title, rows in sheets.items()
    }


def _cells(content: bytes, name: str, *, results: bool) -> dict[str, list[list[Any]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[list[Any]]] = {}
    count = 0
    for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=results).worksheets:
        sheet.reset_dimensions()  # The size that a file states is often wrong.
        rows = sheets[sheet.title] = []
        for row in sheet.iter_rows(values_only=True):
            count += len(row) or 1
            if count > MAX_CELLS:
                raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells.")
            rows.append(
                [None if isinstance(cell, str) and not cell.strip() else cell for cell in row]
            )
    return sheets


def _refuse_bare_formulas(results: dict[str, Any], formulas: dict[str, Any], name: str) -> None:
    for title, rows in formulas.items():
        for number, (row, values) in enumerate(zip(rows, results[title], strict=True), 1):
            if any(
                cell is not None and value is None for cell, value in zip(row, values, strict=True)
            ):
                raise InputError(
                    f"{name}, sheet {title}, row {number}: a formula has no saved result. "
                    "Open the file in a spreadsheet and save it."
                )
