"""Decoding, and the layout of CSV files."""

import bz2
import gzip
import subprocess
import sys

import pytest

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import open_csv
from stacy_neo.formats.text import read_text
from stacy_neo.formats.values import parse_integer, parse_number
from stacy_neo.model import limits
from stacy_neo.model.slots import Slots

TEXT = "name,lat\r\nCafé Müller,50.5\r\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_unicode_reads_the_same_packed_or_not(saved, codec, pack):
    assert read_text(saved(pack(TEXT.encode(codec)))) == TEXT


def test_western_code_page_is_taken_with_a_warning(saved):
    with pytest.warns(StacyWarning, match="line 2.*Windows-1252.*Café"):
        assert read_text(saved(TEXT.encode("cp1252"))) == TEXT


@pytest.mark.parametrize(
    ("word", "codec"), [("Кофейня", "cp1251"), ("Małgosia", "cp1250"), ("喫茶店", "shift_jis")]
)
def test_other_code_pages_must_be_named(saved, word, codec):
    path = saved(f"name\n{word}\n".encode(codec))
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read_text(path)
    assert read_text(path, codec) == f"name\n{word}\n"


def test_xml_declares_its_encoding(saved):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><name>Łódź</name>'
    assert read_text(saved(text.encode("iso-8859-2"))) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(TEXT.encode(), mtime=0)[:-12], "truncated"),
        ("é,é".encode()[:-1], "middle of a letter"),
        (b"id\n\xe9 " + "Müller".encode(), "line 2: this is not UTF-8"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (b"id\n1\0\n", "line 2.*not a text file"),
    ],
)
def test_what_is_no_whole_text_is_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(content))


def test_wrong_arguments_are_named(saved, tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="unknown encoding 'klingon'"):
        read_text(saved(TEXT), "klingon")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_limit_counts_unpacked_bytes(saved, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="limit is 100 bytes"):
        read_text(saved(pack(b"a" * 101)))


def test_rows_keep_their_lines_and_go_on_past_bad_ones(saved):
    text = 'My list\n\nName;Latitude\n"two\nlines";1\n;\na;2;3\n"b"c;4\n d ;5\n"open;6'
    table = open_csv(saved(text), {"name": (), "lat": ("latitude",)})
    rows = list(table.rows())
    assert [(row.line, bool(row.problem)) for row in rows] == [
        (4, False),
        (7, True),
        (8, True),
        (9, False),
        (10, True),
    ]
    assert table.record(rows[3]) == {"name": "d", "lat": "5"}
    with pytest.raises(InputError, match="line 7: 3 values for 2 columns"):
        table.record(rows[1])


@pytest.mark.parametrize(
    ("cell", "decimal_comma", "number"),
    [
        ("1.234,5", True, 1234.5),
        ("1,234.5", False, 1234.5),
        ("1\u202f234,5", True, 1234.5),
        ("1,234", True, 1.234),
        ("\u22126.5", False, -6.5),
    ],
)
def test_numbers_as_locales_write_them(cell, decimal_comma, number):
    assert parse_number(cell, decimal_comma) == number


@pytest.mark.parametrize("cell", ["1200000", "1200000.0", "1.2e+06", "1 200 000", "1.200.000"])
def test_whole_numbers_as_programs_write_them(cell):
    assert parse_integer(cell) == 1_200_000


def test_doubtful_numbers_are_not_guessed():
    for cell, decimal_comma in [("1,234", False), ("1.234", True)]:
        with pytest.raises(ValueError, match="two ways"):
            parse_number(cell, decimal_comma)
    with pytest.raises(ValueError, match="rounded"):
        parse_integer("1.23457E+11")


def test_csv_reader_needs_no_heavy_library():
    code = "import sys, stacy_neo.formats.delimited; print({'pandas', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_slot_starts_as_a_spreadsheet_saves_them():
    starts = ["12:00:00 AM", "8:15 am", "12:30 PM", "8:00:00\u202fPM"]
    assert Slots.parse(starts).names == ["00:00", "08:15", "12:30", "20:00"]
