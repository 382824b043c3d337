import subprocess
import sys

import pytest

import pshs
from pshs.cli.arguments import parser
from pshs.formats import registry
from pshs.formats.cases import read_case, write_case
from pshs.formats.imported import Source
from pshs.formats.registry import FORMATS, Format, format_to_read, format_to_write

WRITTEN = [(each, suffix) for each in FORMATS for suffix in each.write_suffixes]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("row", "suffix"), WRITTEN, ids=[suffix for _, suffix in WRITTEN])
def test_each_format_reads_what_it_writes(row, suffix, twelve_bus):
    name = f"case{suffix}".upper()
    content, notes = write_case(twelve_bus, name)
    assert format_to_write(name) is row
    assert format_to_read(Source(content, name)) is row
    assert bool(notes) == row.one_period
    assert len(read_case(content, name).case.network.buses) == 12


def test_errors_list_the_formats(twelve_bus):
    with pytest.raises(
        pshs.InputError, match=r"Cases are \.json, \.xlsx, \.m, \.raw or \.zip files"
    ):
        read_case(b"x", "a.mat")
    with pytest.raises(pshs.InputError, match=r"\.xlsx, \.m or \(for pandapower\) \.pp\.json\.$"):
        write_case(twelve_bus, "a.txt")


def test_a_new_row_is_read_and_listed(monkeypatch, twelve_bus):
    row = Format(name="New", read_suffixes=(".new",), reader="case_json:read")
    monkeypatch.setattr(registry, "FORMATS", (*FORMATS, row))
    assert read_case(write_case(twelve_bus, "a.json")[0], "a.new").case == twelve_bus
    with pytest.raises(pshs.InputError, match=r"\.zip or \.new files"):
        read_case(b"x", "a.csv")


def test_the_help_lists_the_formats(capsys):
    with pytest.raises(SystemExit):
        parser().parse_args(["convert", "--help"])
    text = " ".join(capsys.readouterr().out.split()).replace("- ", "-")
    assert all(f"{each.name} ({each.read_suffixes[0]})" in text for each in FORMATS)
    assert "pandapower (.pp.json)" in text


def test_opening_json_imports_no_library_of_another_format():
    script = "import sys, pshs; pshs.load_case('twelve-bus'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "pshs.formats.case_json" in modules
    assert {"pandapower", "pandas", "openpyxl", "xlsxwriter"}.isdisjoint(modules)
