"""Encodings, separators and quotes."""

import bz2
import codecs
import gzip
import io
import lzma

import pytest

from kernelcore import DataError
from kernelcore.tables import read_table
from kernelcore.tables.formats import delimited
from tests.tables.files import contents, doubts, note, read, zipped

GERMAN = "Länge;Gewicht\n1,5;2,25\n3;4,5\n"
GERMAN_VALUES = {"Länge": [1.5, 3.0], "Gewicht": [2.25, 4.5]}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_line_end(encoding, line_end):
    table = read(GERMAN.replace("\n", line_end).encode(encoding))
    assert contents(table) == GERMAN_VALUES
    assert (table.separator, table.decimal, table.header, table.format) == (";", ",", 1, "text")
    assert not doubts(table)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Длина тела"), ("cp932", "身長のデータ"), ("cp1252", "Größe µm")]
)
def test_a_guessed_code_page_is_named(encoding, name):
    table = read(f"{name}\n1.5\n2.5\n".encode(encoding))
    assert contents(table) == {name: [1.5, 2.5]}
    assert table.encoding == encoding
    assert "encoding option" in note(table, "encoding").message


def test_the_encoding_option():
    data = "Długość\n1.5\n2.5\n".encode("cp1250")
    assert contents(read(data, encoding="cp1250")) == {"Długość": [1.5, 2.5]}
    with pytest.raises(DataError, match="not in the encoding utf-8"):
        read(data, encoding="utf8")


def test_a_stray_byte_does_not_spoil_utf8():
    table = read("Länge,Ort\n−1.5,Köln\n2.5,".encode() + b"Z\xfcrich\n")
    assert contents(table) == {"Länge": [-1.5, 2.5], "Ort": ["Köln", "Zürich"]}


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data})]
)
def test_compressed_text(pack):
    assert contents(read(pack(codecs.BOM_UTF8 + GERMAN.encode()))) == GERMAN_VALUES


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,2\n3,40\n",
        "a, b\n1.5, 2\n3, 40",
        'a, b\n"1.5", "2"\n"3", "40"',
        '"a","b"\n"1,5","2"\n"3","40"\n',
        "a\tb\n1,5\t2\n3\t40\n",
        "a b\n1.5 2\n3 40\n",
        "a b\n1,5 2\n3 40\n",
        "   a     b\n 1.5     2\n   3    40  \n",
        "a\t\tb\n1.5\t2\n3\t\t\t40\n",
        "a|b\n1.5|2\n3|40\n",
        "| a | b |\n|---|--:|\n| 1.5 | 2 |\n| 3 | 40 |\n",
        "```csv\na,b\n1.5,2\n3,40\n```\n",
        "sep=;\na;b\n1,5;2\n3;40\n",
        "sep=~\na~b\n1.5~2\n3~40\n",
        "a,b,\n1.5,2,\n3,40,\n",
        "a,b\n1.5,2,\n3,40,\n",
        "a,b,\n1.5,2\n3,40\n",
        "a,b\n1.5,2\n3,40\n,\n,\n\x1a",
    ],
)
def test_separators(text):
    table = read(text)
    assert contents(table) == {"a": [1.5, 3], "b": [2, 40]}
    assert not doubts(table)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name;x\nSmith, J;1,5\nLee, K;2,5\n", [1.5, 2.5]),
        ("tags,x\na;b,1.5\nc;d,2.5\n", [1.5, 2.5]),
        ("a;1,5\nb;2,5\n", [1.5, 2.5]),
        ("Report, May\na;1,5\nb;2,5\n", [1.5, 2.5]),
        ("place\tx\nNew York\t1.5\nLe Mans\t2.5\n", [1.5, 2.5]),
        ("Length, cm\n1.5\n2.5\n", [1.5, 2.5]),
        ("body weight\n1 234,5\n987\n", [1234.5, 987]),
        ("1,5\n2,25\n3\n", [1.5, 2.25, 3]),
        ("x\n1,5\n2,25\n", [1.5, 2.25]),
        ("x\n1,5\nn.d.\n2,25\n", [1.5, 2.25]),
        ('x\n"1,234.5"\n"2,000.25"\n', [1234.5, 2000.25]),
        ("x\n1,234.5\n2,000.25\n", [1234.5, 2000.25]),
        ("x,y\n7,5\n2,25\n", [7, 2]),
        ("weight\n12 kg\n14.5 kg\n", [12, 14.5]),
    ],
)
def test_marks_inside_cells_do_not_split_them(text, expected):
    table = read(text)
    assert table.column().dropna().tolist() == expected
    assert "ambiguous-separator" not in doubts(table)


def test_one_column_or_two_is_noted_and_can_be_switched():
    table = read("1,5\n2,25\n7,75\n")
    assert contents(table) == {"value": [1.5, 2.25, 7.75]}
    assert 'separator option to "comma"' in note(table, "ambiguous-separator").message
    switched = read("1,5\n2,25\n7,75\n", separator="comma")
    assert contents(switched) == {"column 1": [1, 2, 7], "column 2": [5, 25, 75]}
    assert doubts(read("1 234\n7 345\n")) == ["ambiguous-separator"]
    assert contents(read("1 234\n7 345\n", separator="none")) == {"value": [1234, 7345]}


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2,30",
        "1.5, 2, 30\n",
        "1,5;2;30",
        "1,5 2 30",
        "1.5\t2\t30\t",
        "x,1.5,2,30",
        "x\n1.5 2 30",
        "[1.5, 2, 30]",
    ],
)
def test_a_bare_row_is_a_column(text):
    assert read(text).column().tolist() == [1.5, 2, 30]


def test_a_bare_row_may_be_longer_than_the_column_limit():
    values = [i / 4 for i in range(30_000)]
    assert read(",".join(map(str, values))).column().tolist() == values


def test_pasted_cells_and_open_files(tmp_path):
    assert contents(read_table(io.StringIO(GERMAN))) == GERMAN_VALUES
    path = tmp_path / "misnamed.xlsx"
    path.write_bytes(GERMAN.encode())
    with path.open("rb") as file:
        for table in (read_table(file), read_table(path), read_table(str(path))):
            assert (contents(table), table.name) == (GERMAN_VALUES, "misnamed.xlsx")


@pytest.mark.parametrize("block", [7, 16, 1 << 20])
def test_quoted_line_breaks_keep_line_numbers_across_blocks(monkeypatch, block):
    monkeypatch.setattr(delimited, "BLOCK", block)
    table = read('note,x\n"two\nlines, ""quoted""",1.5\nplain,2.5\n\n"a,b",oops\nlast,4\n')
    assert contents(table) == {
        "note": ['two\nlines, "quoted"', "plain", "a,b", "last"],
        "x": [1.5, 2.5, None, 4],
    }
    assert '"oops" on line 6' in note(table, "left-out").message
    assert "1 empty line" in note(table, "empty-rows").message


def test_a_stray_quote_swallows_no_rows():
    assert read('part,x\n"open,1.5\n5" nail,2.5\nplain,3.5\n').column().tolist() == [1.5, 2.5, 3.5]


def test_ditto_marks_that_pair_up_are_noted():
    assert doubts(read('part,x\nnail,1.5\n",2.5\n",3.5\nbolt,4.5\n')) == ["quotes"]
