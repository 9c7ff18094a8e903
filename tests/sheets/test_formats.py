import bz2
import datetime
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet as pq

from vldp import InputError, read_column
from vldp_core import extras
from vldp_core.sheets import gathering, opening, parquet, workbook
from vldp_core.sheets.columns import Sought
from vldp_core.sheets.gathering import gather

CSV = b"id,q\n1,1\n2,2\n3,\n4,2\n"
EXPECTED = [("1", 1), ("2", 2), 1]


def as_xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def as_excel(rows, merges=(), code="General"):
    """Write a workbook as Excel does, with shared and escaped texts."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": code})
        for span in merges:
            sheet.merge_range(span, "")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row, style)
    return file.getvalue()


def as_parquet(columns, **options):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, **options)
    return file.getvalue()


def as_zip(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def rewritten(xlsx, old, new):
    with zipfile.ZipFile(io.BytesIO(xlsx)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in members.values())
    return as_zip({name: data.replace(old, new) for name, data in members.items()})


XLSX = as_xlsx(data=[["Title"], [], ["id", "q"], [1, 1], [2, 2.0], [3, None], [], [4, "2"]])
PARQUET = as_parquet({"id": [1, 2, 3, 4], "q": [1.0, 2.0, None, 2.0]}, row_group_size=3)
FILES = {
    "csv": CSV,
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV.decode().encode("utf-16")),
    "xlsx": XLSX,
    "xlsx of a wrong stated size": rewritten(XLSX, b"A1:B8", b"A1:A1"),
    "parquet": PARQUET,
    "parquet in gzip": gzip.compress(PARQUET),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_every_format_from_a_file_and_from_a_pipe(counts, saved, monkeypatch, content):
    assert counts(read_column(saved(content), "q")) == EXPECTED
    assert list(read_column(saved(content), 2, skip_rows=1)) == ["2", "", "2"]
    assert counts(read_column(saved(content), "Q"), "1,2", limit=2) == [("1", 1), ("2", 1), 0]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    columns = gather("-", [Sought("q"), Sought("id")]).values()
    assert [each.codes.tolist() for (each,) in columns] == [[0, 1, 2, 1], [0, 1, 2, 3]]


@pytest.mark.parametrize("name", list(FILES)[1:])
def test_a_file_cut_short_is_called_damaged(saved, name):
    with pytest.raises(InputError, match="damaged"):
        list(read_column(saved(FILES[name][:-12]), "q"))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (b"$FL2@(#) IBM", "SPSS"),
        (b"<stata_dta><header>", "Stata"),
        (b"\x72\x02\x01\0\2\0", "Stata"),
        (gzip.compress(b"X\n\0\0\0\3"), "R data"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard; unpack"),
        (gzip.compress(tarfile.TarInfo("a.csv").tobuf()), "tar archive"),
        (gzip.compress(gzip.compress(CSV)), "gzip; unpack"),
        (as_zip({"a.csv": CSV}), "zip archive; unpack"),
        (as_zip({"content.xml": ""}), "OpenDocument"),
        (b'[{"q": 1}]', "JSON"),
        (b"<!DOCTYPE html>", "HTML"),
        (b"\x01\x02\0\x07binary" * 9, "NUL"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(saved, content, kind):
    with pytest.raises(InputError, match=kind):
        list(read_column(saved(content), "q"))


@pytest.mark.parametrize("name", ["PAR1", "BZh9", "ORCID", "X", "[a]"])
def test_a_header_is_not_taken_for_a_signature(saved, name):
    assert list(read_column(saved(f"{name}\na\n"), name)) == ["a"]


BAD_FIRST = b"q\n\0a\n" + b"a\n" * 5000


@pytest.mark.parametrize(
    "content",
    [
        *(pack(BAD_FIRST) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        XLSX,
        as_parquet({"q": ["a" * 10_000]}),
    ],
    ids=["gzip", "bzip2", "xz", "xlsx", "parquet"],
)
def test_a_file_that_unpacks_too_far_is_refused_before_any_row(saved, monkeypatch, content):
    monkeypatch.setattr(opening, "MAX_UNPACKED_BYTES", 9000)
    with pytest.raises(InputError, match="unpacks to over"):
        next(iter(read_column(saved(content), "q")))


@pytest.mark.parametrize(
    "content",
    [
        bz2.compress(b"q\n" * 200_000),
        rewritten(XLSX, b"<sheetData>", b"<sheetData>" + b" " * 2**21),
    ],
    ids=["bzip2", "xlsx"],
)
def test_a_file_packed_too_tightly_is_refused_sooner(saved, monkeypatch, content):
    monkeypatch.setattr(opening, "_SMALL_BYTES", 9000)
    monkeypatch.setattr(workbook, "_SMALL_BYTES", 9000)
    with pytest.raises(InputError, match="times its size"):
        next(iter(read_column(saved(content), "q")))


@pytest.mark.parametrize(
    ("module", "limit", "content", "message"),
    [
        (parquet, "MAX_ROWS", PARQUET, "over 2 rows"),
        (workbook, "_MAX_ROWS", XLSX, "Excel's 2 rows"),
        (workbook, "_MAX_TEXT_BYTES", as_excel([["shared"]]), "MiB of text"),
        (gathering, "MAX_DISTINCT", CSV, "by row 4 the distinct values"),
    ],
    ids=range(4),
)
def test_other_limits(saved, monkeypatch, module, limit, content, message):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match=message):
        gather(saved(content), [Sought("q")])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('q,r\na,"' + ("x" * 4000 + "\n") * 1100, "row 2 has 4,194,304 characters or more"),
        ("q" + "," * 70_000, "over 65,536 cells"),
        ("q\na\n" + "b" * 1001, "row 3 has over 1,000 characters"),
    ],
    ids=range(3),
)
def test_the_limits_of_a_row(counts, saved, content, message):
    with pytest.raises(InputError, match=message):
        counts(read_column(saved(content), "q"))


def test_sheets(saved, notes):
    path = saved(as_xlsx(About=[["A pilot"]], One=[["q"], ["a"]], Two=[["q"], ["b"]]))
    assert list(read_column(path, "q")) == ["a"]
    assert "read the sheet 'One'" in notes()
    assert list(read_column(path, "q", sheet="two")) == ["b"]
    with pytest.raises(InputError, match="the sheets are 'About', 'One', 'Two'"):
        list(read_column(path, "q", sheet="Three"))
    with pytest.raises(InputError, match="in the sheet 'About', no column 'r'"):
        list(read_column(path, "r"))
    with pytest.raises(InputError, match="not a workbook"):
        list(read_column(saved(CSV), "q", sheet="One"))


def test_a_workbooks_cells_read_as_excel_shows_them(saved):
    values = ["q", 0.1 + 0.2, True, datetime.date(2024, 3, 4), "#N/A"]
    found = read_column(saved(as_xlsx(data=[[value] for value in values])), "q")
    assert list(found) == ["0.3", "True", "2024-03-04", "#N/A"]


def test_a_workbook_cannot_define_entities(saved):
    content = rewritten(XLSX, b"<worksheet", b'<!DOCTYPE a [<!ENTITY e "x">]><worksheet')
    with pytest.raises(InputError, match="damaged"):
        list(read_column(saved(content), "q"))


def test_parquet_keeps_levels_and_lists(counts, saved):
    levels = pa.DictionaryArray.from_arrays([2, 0, None], ["low", "mid", "high"], ordered=True)
    path = saved(as_parquet({"q": levels, "r": [["a", "b"], [], ["b"]], "s": ["z", "a", None]}))
    assert counts(read_column(path, "q")) == [("low", 1), ("mid", 0), ("high", 1), 1]
    assert counts(read_column(path, "s")) == [("a", 1), ("z", 1), 1]
    assert gather(path, [lists := Sought("r")])[lists][0].texts == ["a;b", "", "b"]


@pytest.mark.parametrize("content", [XLSX, PARQUET], ids=["xlsx", "parquet"])
def test_a_missing_extra_is_named(saved, monkeypatch, content):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"\[sheets\]"):
        list(read_column(saved(content), "q"))
