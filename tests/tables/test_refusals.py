"""Input that is no table, is damaged, or is past a limit."""

import gzip

import numpy as np
import pytest

from kernelcore import DataError
from kernelcore.tables import APP_LIMITS, Limits, read_table
from kernelcore.tables.formats import delimited
from tests.tables import files
from tests.tables.files import read
from tests.tables.valid import CSV, VALID

WIDE_RECORD = b'{"a": 1, "b": 2, "c": 3, "d": 4, "e": 5, "f": 6}\n'
SMALL = Limits(file_bytes=100_000, unpacked_bytes=1_000_000, rows=100, columns=5)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n\n", "empty"),
        (b"a,b,c\n", "no rows of data"),
        (b"[]", "no rows of data"),
        (b"%PDF-1.7\n1 0 obj", "a PDF"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"\xff\xd8\xff\xe0", "an image"),
        (b"<!DOCTYPE html><p>404", "a web page"),
        (np.random.default_rng(0).bytes(2000), "binary data"),
        (b'[{"x": 1},\n{"x"', "JSON is cut off or damaged at line 2"),
        (b"[" * 100_000, "JSON"),
        (files.zipped({"a.csv": "1", "b.csv": "2"}), "holds 2 files"),
        (files.zipped({"word/document.xml": ""}), "Word"),
        (files.xlsx({"Data": []}), "workbook is empty"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (files.npy(np.zeros((2, 2, 2))), "shape"),
        (files.npy(np.array([1j, 2j])), "complex"),
        *[(VALID[kind][:-30][:3000], "cut off") for kind in ("xlsx", "xls", "ods", "gzip", "parquet", "npy")],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_sentence_names_the_cause(data, cause):
    with pytest.raises(DataError, match=cause) as refusal:
        read(data)
    assert "\n" not in str(refusal.value)
    assert ". " not in str(refusal.value)


def test_paths_that_cannot_be_read(tmp_path):
    for source, cause in [(tmp_path, "folder"), (tmp_path / "no.csv", "no file"), ("file:///a.csv", "local")]:
        with pytest.raises(DataError, match=cause):
            read_table(source)


@pytest.mark.parametrize(
    "option",
    [
        {"separator": "ab"},
        {"decimal": ";"},
        {"header": 0},
        {"header": 10**30},
        {"encoding": "zip"},
        {"encoding": "idna"},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(DataError, match=next(iter(option))):
        read(CSV, **option)


@pytest.mark.parametrize(("data", "encoding"), [(b"x\n+2AA-\n1", "utf-7"), (b"\\ud800\n1", "unicode_escape")])
def test_an_encoding_that_gives_half_a_character_is_refused(data, encoding):
    with pytest.raises(DataError, match="not in the encoding"):
        read(data, encoding=encoding)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1" * 100_001, "larger than the limit of 100 kB"),
        (gzip.compress(b"1" * 1_000_001), "unpacks to more than the limit of 1 MB"),
        (files.zipped({"a.csv": b"1" * 1_000_001}), "unpacks"),
        (files.zipped({"xl/workbook.xml": b" " * 1_000_001}), "unpacks"),
        pytest.param(files.repeated_text_parquet(50_000, 50), "unpacks", marks=pytest.mark.slow),
        pytest.param(files.delta_text_parquet(50_000, 50), "unpacks", marks=pytest.mark.slow),
        (files.zipped({"content.xml": b" " * 1_000_001}), "unpacks"),
        (b"x\n" + b"1\n" * 101, "more rows than the limit of 100"),
        (gzip.compress(b"1\n" * 400_000), "more rows"),
        (b"1;" * 101, "more rows"),
        (b"[" + b"1," * 100 + b"1]", "more rows"),
        (files.parquet({"x": np.zeros(101)}), "more rows"),
        (files.npy_header((10**12,)), "more rows"),
        (files.xlsx({"Data": [[1.5]] * 101}), "more rows"),
        (b"1,2,3,4,5,6\n" * 3, "more columns than the limit of 5"),
        (files.npy(np.zeros((2, 6))), "more columns"),
        (files.xlsx({"Data": [[1.5] * 6] * 3}), "more columns"),
        # Cut off further on, which shows that the rest was not parsed.
        (b"[" + WIDE_RECORD + b", {", "more columns"),
        (WIDE_RECORD * 2 + b"{", "more columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_limit(data, cause):
    with pytest.raises(DataError, match=cause):
        read(data, limits=SMALL)


def test_exactly_at_the_limits():
    assert read(b"title\na,b,c,d,e,\n" + b"1,2,3,4,5,\n" * 100, limits=SMALL).frame.shape == (100, 5)


@pytest.mark.parametrize("limits", [None, APP_LIMITS])
@pytest.mark.parametrize(
    "data", [files.far_cell_xlsx("XFD1048576"), files.repeated_ods(10**6, 10**4)], ids=["xlsx", "ods"]
)
def test_a_tiny_workbook_of_vast_extent(data, limits):
    with pytest.raises(DataError, match="limit"):
        read(data, limits=limits)


def test_2001_columns_are_refused_before_the_rest_is_split(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK", 20_000)
    seen = []
    with pytest.raises(DataError, match="more columns than the limit of 2,000"):
        read((b"1," * 2000 + b"1\n") * 50, limits=APP_LIMITS, progress=seen.append)
    assert max(seen) == 0


def test_one_row_too_many_is_refused_before_the_rest_is_split(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK", 20_000)
    limits, seen = Limits(rows=20_000), []
    above, row, below = b"Title\n\ng,x\n", b"a,1.5\n", b"Total,9\n\nSource: the lab\n"
    assert len(read(above + row * 20_000 + below, limits=limits).frame) == 20_000
    with pytest.raises(DataError, match="more rows than the limit of 20,000"):
        read(above + row * 20_001 + below, limits=limits, progress=seen.append)
    assert max(seen) == 0
