"""Input that is no table, is damaged, or is past a limit."""

import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kernelcore import DataError
from kernelcore.tables import APP_LIMITS, Limits, read_table
from tests.tables import files
from tests.tables.files import read

ROWS = [["name", "x"], ["a", 1.5], ["b", 2.5], ["c", 4]]
CSV = b'# c\nname,x,day\n"a, b",1.5,2024-01-02\nb,"1,234.5",3/4/24\nc,NA,12:30\nTotal,9,\n'
VALID = {
    "csv": CSV,
    "utf-16": CSV.decode().encode("utf-16"),
    "gzip": gzip.compress(CSV, mtime=0),
    "zip": files.zipped({"a.csv": CSV}),
    "json": b'{"data": [{"x": 1.5, "g": "a\\u00e9"}, {"x": 2e3, "g": {"h": [1]}}], "n": [[1, 2], [3]]}',
    "parquet": files.parquet(
        {"x": [1.5, 2.5], "g": ["a", "b"], "t": np.array([1, 2], "M8[s]")}, compression="none"
    ),
    "npy": files.npy(np.array([(1.5, "a", 3)] * 2, [("x", "f8"), ("g", "U1"), ("t", "M8[D]")])),
    "xlsx": files.xlsx({"Data": ROWS}),
    "xls": files.xls({"Data": ROWS}),
    "ods": files.ods({"Data": ROWS}),
}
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
    "option", [{"separator": "ab"}, {"decimal": ";"}, {"header": 0}, {"encoding": "zip"}]
)
def test_bad_options_are_named(option):
    with pytest.raises(DataError, match=next(iter(option))):
        read(CSV, **option)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1" * 100_001, "larger than the limit of 100 kB"),
        (gzip.compress(b"1" * 1_000_001), "unpacks to more than the limit of 1 MB"),
        (files.zipped({"a.csv": b"1" * 1_000_001}), "unpacks"),
        (files.zipped({"xl/workbook.xml": b" " * 1_000_001}), "unpacks"),
        (files.repeated_text_parquet(50_000, 50), "unpacks"),
        (b"x\n" + b"1\n" * 101, "more rows than the limit of 100"),
        (gzip.compress(b"1\n" * 400_000), "more rows"),
        (b"1;" * 101, "more rows"),
        (b"[" + b"1," * 100 + b"1]", "more rows"),
        (files.parquet({"x": np.zeros(101)}), "more rows"),
        (files.npy_header((10**12,)), "more rows"),
        (files.xlsx({"Data": [[1.5]] * 101}), "more rows"),
        (b"1,2,3,4,5,6\n" * 3, "more columns than the limit of 5"),
        (files.npy(np.zeros((2, 6))), "more columns"),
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


def table_or_refusal(data):
    with contextlib.suppress(DataError):
        table = read(data, limits=APP_LIMITS)
        names = list(table.frame.columns)
        assert len(table.frame)
        assert all(names)
        assert len(set(names)) == len(names)
        assert all(table.column(name).dtype.kind in "iufmM" for name in table.measurements)


PIECES = [*'\n\n\n,,;\t "#.-:|[]{}()%e', *"0 1 25 234 2024 x NA Total 1,5 é 1/2/2024 12:30 kg".split()]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=4)


def mutated(data, edits):
    for place, length, replacement in edits:
        start = int(place * len(data))
        data = data[:start] + replacement + data[start + (length or len(replacement)) :]
    return data


@settings(max_examples=300)
@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_bytes(data):
    table_or_refusal(data)


@settings(max_examples=250)
@given(st.sampled_from([kind for kind in VALID if kind not in ("xlsx", "xls", "ods")]), EDITS)
def test_any_damage(kind, edits):
    table_or_refusal(mutated(VALID[kind], edits))


@pytest.mark.parametrize(
    ("kind", "part"), [("xlsx", "xl/worksheets/sheet1.xml"), ("ods", "content.xml"), ("xls", None)]
)
@settings(max_examples=12)
@given(edits=EDITS)
def test_any_damage_to_a_workbook(kind, part, edits):
    if part is None:
        table_or_refusal(mutated(VALID[kind], edits))
    else:
        members = files.members_of(VALID[kind])
        table_or_refusal(files.zipped(members | {part: mutated(members[part], edits)}))
