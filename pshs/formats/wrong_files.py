"""Naming a wrong file for what it is, from its first bytes, before a reader stumbles over it."""

import io
import re
import zipfile
from pathlib import PurePath
from typing import Literal

from pshs.case.problems import InputError
from pshs.formats.archive import is_zip
from pshs.formats.registry import one_of, readable_suffixes
from pshs.formats.text import unicode_encoding

Wanted = Literal["case", "series"]

OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_HEAD_BYTES = 4_096
_SIGNATURES = {
    rb"%PDF": "a PDF",
    rb"\x89PNG": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"GIF8[79]a": "a GIF image",
    rb"II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0|\0...ftyp(heic|avif)": "an image",
    rb"\{\\rtf": "a Word document",
    rb"MZ.{0,62}\0\0\0|\x7fELF|[\xce\xcf]\xfa\xed\xfe": "a program",
    rb"\x1f\x8b": "a gzip archive, which must be unpacked first",
    rb"7z\xbc\xaf": "a 7-Zip archive, which must be unpacked first",
    rb"Rar!": "a RAR archive, which must be unpacked first",
    rb"PAR1\x15": "a Parquet file",
    rb"MATLAB \d\.\d MAT": "a MATLAB data file",
    rb"\x89HDF|CDF[\1\2]": "an HDF5 or NetCDF file",
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\2-\5]": "a Python pickle",
}
# Office files share two containers. They differ in the names of their parts.
_OFFICE_PARTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary Excel workbook",
}
_OLD_OFFICE_PARTS = {
    "WordDocument": "a Word document",
    "PowerPoint Document": "a PowerPoint presentation",
    "EncryptedPackage": "an Office file that needs a password",
}
_CONTROL = re.compile("[\1-\10\16-\31\34-\37]")
_ROW_OF_NUMBERS = re.compile(r"""\d["']?[ ,;\t|]{0,20}$""")
_A_TABLE = "a table of values, which can be imported as a time series"
_A_CASE = "a case, which can be opened but is not a time series"


def refuse_wrong_file(content: bytes, name: str, wanted: Wanted) -> None:
    """A file that passes may still have faults, which its own reader names."""
    suffix = PurePath(name).suffix.lower()
    if is_zip(content):
        kind = _zip_kind(content, suffix, wanted)
    elif content.startswith(OLD_OFFICE_SIGNATURE):
        kind = _old_office_kind(content, wanted)
    else:
        kind = _signed_kind(content[:_HEAD_BYTES]) or _text_kind(content, suffix, wanted)
    if kind and wanted == "case":
        raise InputError(f"{name} is {kind}. A case is a {one_of(readable_suffixes())} file.")
    if kind:
        raise InputError(
            f"{name} is {kind}. A time series is a table in a CSV or other text file, "
            "a workbook, or a zip of these."
        )


def _signed_kind(head: bytes) -> str:
    return next((kind for sign, kind in _SIGNATURES.items() if re.match(sign, head, re.DOTALL)), "")


def _zip_kind(content: bytes, suffix: str, wanted: Wanted) -> str:
    try:
        parts = set(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except Exception:  # zipfile raises every kind, and the reader names a damaged zip
        return ""
    if found := parts & _OFFICE_PARTS.keys():
        return _OFFICE_PARTS[min(found)]
    if document := re.search(rb"mimetypeapplication/vnd.oasis.opendocument.(\w)", content[:100]):
        if document[1] != b"s":
            return "an OpenDocument text, presentation or drawing"
        return "an .ods workbook, which must be saved as .xlsx" if wanted == "case" else ""
    if wanted == "series":
        return ""
    if "xl/workbook.xml" in parts:
        return "" if suffix.startswith(".xls") else "a workbook, so its name must end in .xlsx"
    return "" if suffix in (".zip", ".xlsx") else "a zip, so its name must end in .zip"


def _old_office_kind(content: bytes, wanted: Wanted) -> str:
    if "Workbook".encode("utf-16-le") not in content:  # A workbook may embed a document.
        for part, kind in _OLD_OFFICE_PARTS.items():
            if part.encode("utf-16-le") in content:
                return kind
    return "in an old Excel format, which must be saved as .xlsx" if wanted == "case" else ""


def _text_kind(content: bytes, suffix: str, wanted: Wanted) -> str:
    text = content.decode(unicode_encoding(content), errors="replace").strip("\ufeff\0 \t\r\n")
    head = text[:_HEAD_BYTES]
    if not head:
        return "empty"
    if len(_CONTROL.findall(head)) > len(head) / 20:
        return "a binary file of an unknown kind"
    if re.match(r"<[!?a-zA-Z]", head):
        if wanted == "series" and re.search("<table", text, re.IGNORECASE):
            return ""
        if re.search("<html|<!doctype html", head, re.IGNORECASE):
            return "a web page" if wanted == "case" else "a web page with no table"
        if re.search("<[?]xml|</|/>", head):
            return "an XML file"
    is_json = re.match(r"""\{\s*["}]|\[\s*[{\[\n]""", head)
    if wanted == "series" and is_json:
        return _A_CASE if '"period_hours"' in text else "a JSON file"
    if wanted == "series":
        return _A_CASE if re.search(r"^mpc\.(bus|version) ?=", head, re.MULTILINE) else ""
    if suffix in (".m", ".raw") or head[0] in "{[":  # The first two are rows of numbers too.
        return ""
    is_table = sum(bool(_ROW_OF_NUMBERS.search(line)) for line in head.splitlines()) > 1
    return _A_TABLE if is_table and "{" not in head else ""
