"""Every reader names a wrong file for what it is, and says what is wanted."""

import io
import random
import zipfile

import pytest

import pshs
from pshs.formats.cases import read_case, write_case
from pshs.formats.series.options import ChoiceNeededError
from pshs.formats.series.table import read_table
from pshs.formats.wrong_files import OLD_OFFICE_SIGNATURE

CSV = "Time,Load\n2024-01-01 00:00,5\n2024-01-01 01:00,6\n"


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


NEVER_RIGHT = [
    ("empty", b""),
    ("empty", b"\xef\xbb\xbf \r\n"),
    ("a PDF", b"%PDF-1.7\n1 0 obj\n"),
    ("a PNG image", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
    ("a JPEG image", b"\xff\xd8\xff\xe0\0\x10JFIF"),
    ("a GIF image", b"GIF89a\1\0"),
    ("a Word document", zipped({"[Content_Types].xml": "", "word/document.xml": ""})),
    ("a Word document", OLD_OFFICE_SIGNATURE + "WordDocument".encode("utf-16-le")),
    ("an OpenDocument text", zipped({"mimetype": "application/vnd.oasis.opendocument.text"})),
    ("a program", b"MZ\x90\0\3\0\0\0"),
    ("a program", b"\x7fELF\2\1"),
    ("a MATLAB data file", b"MATLAB 5.0 MAT-file"),
    ("a web page", b"<!DOCTYPE html>\n<html><body>Please sign in</body></html>"),
    ("an XML file", b'<?xml version="1.0"?><Point>5</Point>'),
    ("a binary file", b"ab" + random.Random(0).randbytes(3000)),
]


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.xlsx", "a.m", "a.raw", "a.zip", "a"])
@pytest.mark.parametrize(("kind", "content"), NEVER_RIGHT, ids=[kind for kind, _ in NEVER_RIGHT])
def test_whatever_its_name(kind, content, name):
    with pytest.raises(pshs.InputError, match=f"^{name} is {kind}.* A case is a .json, "):
        read_case(content, name)
    with pytest.raises(pshs.InputError, match=f"^{name} is {kind}.* A time series is") as caught:
        read_table(content, name)
    assert not isinstance(caught.value, ChoiceNeededError)


@pytest.mark.parametrize("name", ["load.csv", "load.txt", "load.json", "load.xlsx"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_series_given_as_a_case(name, encoding):
    with pytest.raises(pshs.InputError, match="is a table of values, which can be imported"):
        read_case(CSV.encode(encoding), name)


@pytest.mark.parametrize("name", ["case.json", "case.m"])
def test_a_case_given_as_a_series_or_as_prices(twelve_bus, tmp_path, name):
    file = tmp_path / name
    file.write_bytes(write_case(twelve_bus, name)[0])
    with pytest.raises(pshs.InputError, match=f"{name} is a case, which can be opened"):
        pshs.series(file)
    with pytest.raises(pshs.InputError, match=f"{name} is a case, which can be opened"):
        pshs.value(file, power_mw=10, storage_hours=4)


def test_other_files_given_as_a_case(twelve_bus):
    with pytest.raises(pshs.InputError, match=r"a workbook, so its name must end in \.xlsx"):
        read_case(write_case(twelve_bus, "a.xlsx")[0], "a.json")
    with pytest.raises(pshs.InputError, match="old Excel format"):
        read_case(OLD_OFFICE_SIGNATURE + "Workbook".encode("utf-16-le"), "a.xls")
    result = pshs.solve(pshs.load_case("arbitrage")).model_dump_json().encode()
    with pytest.raises(pshs.InputError, match="holds the results of a solve"):
        read_case(result, "a.json")


@pytest.mark.parametrize("title", ["MZ", "BM price", "PAR1", "<DATE>", "[Time]"])
def test_a_header_that_begins_like_another_kind_of_file_is_read(title):
    assert read_table(CSV.replace("Time", title).encode(), "a.csv").header == [title, "Load"]
