"""A file's bytes as grids of cells: one for a text, and one for each sheet or file inside."""

import codecs
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from pshs.case.problems import InputError
from pshs.formats.archive import Archive, is_zip
from pshs.formats.encodings import LEGACY_ENCODINGS
from pshs.formats.series import spreadsheets
from pshs.formats.series.delimited import split_text, unwrapped
from pshs.formats.series.options import DELIMITERS, Findings, TableOptions
from pshs.formats.sheets import MAX_CELLS, MAX_UNPACKED_BYTES, Row, read_workbook
from pshs.formats.text import check_size, decode_any, unicode_encoding
from pshs.formats.wrong_files import OLD_OFFICE_SIGNATURE, refuse_wrong_file

_XLSX_MEMBER, _ODS_MEMBER = "[Content_Types].xml", "content.xml"
_MOST_NAMED = 3


@dataclass(frozen=True)
class Grid:
    """Every row that is not empty, titles and footnotes included."""

    rows: list[Row]
    file: str = ""  # its path in a zip
    sheet: str = ""  # of a workbook that has several
    delimiter: str = ""
    findings: Findings = field(default_factory=Findings)

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.file, self.sheet]))


def decode_grids(content: bytes, name: str, options: TableOptions) -> tuple[list[Grid], list[str]]:
    """The grids, and a note on any file of a zip that gave none."""
    check_size(content, name)
    refuse_wrong_file(content, name, "series")
    if is_zip(content) and not name.lower().endswith(".xlsx"):
        archive = Archive(content, name)
        if not _is_workbook(archive):
            return _grids_of_zip(archive, options)
    return _grids_of_file(content, name, options), []


def _is_workbook(archive: Archive) -> bool:
    return _XLSX_MEMBER in archive or _ODS_MEMBER in archive


def _grids_of_zip(archive: Archive, options: TableOptions) -> tuple[list[Grid], list[str]]:
    """The limits on cells and on unpacked size hold for all of its files together."""
    grids: list[Grid] = []
    faults, cells, unpacked = [], 0, archive.unpacked_bytes
    for path in sorted(archive):
        content = archive[path]
        if is_zip(content):
            inner = Archive(content, path)
            unpacked += inner.unpacked_bytes
            if unpacked > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{archive.name} unpacks to more than the limit of "
                    f"{MAX_UNPACKED_BYTES // 10**6} MB."
                )
            if not _is_workbook(inner):
                faults.append(f"{path} is a zip in a zip. Unpack it first.")
                continue
        try:
            refuse_wrong_file(content, path, "series")
            found = _grids_of_file(content, PurePosixPath(path).name, options)
        except InputError as error:
            faults.append(str(error))
            continue
        cells += sum(len(row) for grid in found for row in grid.rows)
        if cells > MAX_CELLS:
            raise InputError(f"{archive.name} has more than the limit of {MAX_CELLS:,} cells.")
        grids += [replace(grid, file=path) for grid in found]
    said = " ".join(faults[:_MOST_NAMED])
    if not grids:
        raise InputError(f"{archive.name} holds no table. {said}".strip())
    return grids, [f"Left out {len(faults)} file(s) of the zip. {said}"] if faults else []


def _grids_of_file(content: bytes, name: str, options: TableOptions) -> list[Grid]:
    sheets = _sheets(content, name)
    if sheets is None:
        return [_unwrapped(_text_grid(content, name, options), name)]
    filled = {title: rows for title, rows in sheets.items() if rows}
    return [
        _unwrapped(Grid(rows, sheet=title if len(filled) > 1 else ""), name)
        for title, rows in filled.items()
    ]


def _sheets(content: bytes, name: str) -> spreadsheets.Sheets | None:
    """None if the file is no workbook. Operators name all sorts of things .xls."""
    if content.startswith(OLD_OFFICE_SIGNATURE):
        return spreadsheets.read_old_workbook(content, name)
    if name.lower().endswith(".xlsx"):
        return read_workbook(content, name)
    if not is_zip(content):
        return None
    archive = Archive(content, name, largest_file=MAX_UNPACKED_BYTES)
    if _ODS_MEMBER not in archive or _XLSX_MEMBER in archive:
        return read_workbook(content, name)
    spreadsheets.check_ods_size(archive[_ODS_MEMBER], name)
    return spreadsheets.read_old_workbook(content, name)


def _text_grid(content: bytes, name: str, options: TableOptions) -> Grid:
    findings = Findings()
    text = _text(content, name, options, findings)
    if spreadsheets.is_markup(text):
        return Grid(spreadsheets.read_markup(text, name), findings=findings)
    rows, delimiter = split_text(text, name, DELIMITERS.get(options.delimiter or "", ""))
    return Grid(rows, delimiter=delimiter, findings=findings)


def _text(content: bytes, name: str, options: TableOptions, findings: Findings) -> str:
    if options.encoding:
        return _decode_as(content, name, options.encoding)
    text, legacy = decode_any(content, name, options.column or "")
    if legacy:
        findings.add(f"The text is not Unicode, and was read as {LEGACY_ENCODINGS[legacy]}.")
    findings.add(encoding=legacy or unicode_encoding(content).removesuffix("-sig"))
    return text


def _decode_as(content: bytes, name: str, encoding: str) -> str:
    try:
        # Python has codecs that are no character sets, and some of those take very long.
        if codecs.lookup(encoding).name in ("punycode", "idna") or "escape" in encoding.lower():
            raise LookupError
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(f"{name} is not in the encoding {encoding}.") from None
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding named {encoding!r}. Try cp1252.") from None


def _unwrapped(grid: Grid, name: str) -> Grid:
    if not (found := unwrapped(grid.rows, name)):
        return grid
    grid.findings.add("Each row was saved as one cell, and was parted again.")
    return replace(grid, rows=found[0], delimiter=found[1])
