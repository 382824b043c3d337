"""Writing tables that spreadsheets open safely: a user's text is never a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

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
