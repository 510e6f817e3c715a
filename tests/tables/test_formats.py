"""Workbooks, JSON, Parquet and .npy."""

import datetime
import decimal
import gzip

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from kernelcore import DataError
from tests.tables.files import contents, doubts, note, npy, ods, parquet, read, xls, xlsx

DAY = datetime.date(2024, 2, 1)


@pytest.mark.parametrize("write", [xlsx, pytest.param(xls, marks=pytest.mark.slow), ods])
def test_workbooks(write):
    data = write(
        {
            "About": [["Measured in spring"]],
            "Data": [
                [],
                [None, "Field trial"],
                [],
                [None, "No.", "Länge", "day"],
                [None, 1, 1.234, DAY],
                [None, 2, "2,5", DAY],
                [None, 3, "n.d.", DAY],
                [None, 4, 0.1 + 0.7, DAY],
                [None, "Total", 4.534],
            ],
            "More": [[7], [9]],
        }
    )
    table = read(data)
    assert contents(table) == {
        "No.": [1, 2, 3, 4],
        "Länge": [1.234, 2.5, None, 0.1 + 0.7],
        "day": [pd.Timestamp(DAY)] * 4,
    }
    assert (table.format, table.sheets, table.sheet) == (write.__name__, ("About", "Data", "More"), "Data")
    assert (table.header, table.default_column) == (4, "Länge")
    assert '"n.d." on row 7' in note(table, "left-out").message
    assert "sheet option" in note(table, "sheet").message
    assert contents(read(data, sheet="More")) == contents(read(data, sheet=3)) == {"value": [7, 9]}
    with pytest.raises(DataError, match='"Nope" does not exist; the sheets are "About", "Data", "More"'):
        read(data, sheet="Nope")


def test_times_in_a_workbook():
    rows = [
        ["at", "took", "ok"],
        *[[datetime.time(9, 30), datetime.timedelta(hours=30, seconds=1.5), True]] * 2,
    ]
    table = read(xlsx({"Data": rows}))
    assert table.column("at").dt.total_seconds().tolist() == [34200] * 2
    assert table.column("took").dt.total_seconds().tolist() == [108001.5] * 2
    assert (table.measurements, doubts(table)) == (("at", "took"), [])


def test_the_decimal_option_leaves_stored_numbers_alone():
    assert read(xlsx({"Data": [["x"], [1.234], [2.5]]}), decimal=",").column().tolist() == [1.234, 2.5]


FRAME = pd.DataFrame({"g": ["a", "b", "c"], "x": [1.234, None, 2.345]})


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split"])
def test_json_from_pandas(orient):
    table = read(FRAME.to_json(orient=orient))
    assert (contents(table), table.format) == ({"g": ["a", "b", "c"], "x": [1.234, None, 2.345]}, "json")
    assert not doubts(table)


@pytest.mark.parametrize("index", [["Ohio", "Utah", "Iowa"], [0, 1, 2], [7, 3, 9]])
@pytest.mark.parametrize("names", [[2019, 2020], ["2019 Q1", "2019 Q2"], [10, 20], range(2015, 2021)])
def test_json_with_numbers_for_names_is_read_as_written(index, names):
    frame = pd.DataFrame(np.random.default_rng(0).integers(0, 99, (3, len(names))) / 4, index, names)
    assert contents(read(frame.to_json())) == {str(name): frame[name].tolist() for name in names}


def test_json_that_may_be_rows_or_columns_is_noted():
    table = read('{"a": {"x": 1.5, "y": 2}, "b": {"x": 3, "y": 4}, "c": {"x": 7, "y": 1}}')
    assert (contents(table)["x"], doubts(table)) == ([1.5, 3, 7], ["ambiguous-layout"])
    table = read('{"2019": {"g": "a", "x": 1.5}, "2020": {"g": "b", "x": 4}}')
    assert (contents(table)["x"], doubts(table)) == ([1.5, 4], [])


@pytest.mark.parametrize("store_schema", [pytest.param(True, marks=pytest.mark.slow), False])
def test_far_dates_in_parquet_from_spark(store_schema):
    days = [datetime.datetime(9999, 12, 31), datetime.datetime(2024, 2, 1, 9, 30), datetime.datetime(1, 1, 1)]
    data = parquet({"until": days}, use_deprecated_int96_timestamps=True, store_schema=store_schema)
    assert read(data).column().tolist() == days


def test_json_lines_gzipped():
    table = read(gzip.compress(FRAME.to_json(orient="records", lines=True).encode()))
    assert (contents(table)["x"], table.format) == ([1.234, None, 2.345], "jsonl")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"x": [1.5, 2], "unit": "cm"}', {"x": [1.5, 2]}),
        ('[["a", "b"], [1.5, 2], [3, 4]]', {"a": [1.5, 3], "b": [2, 4]}),
        ('{"ok": true, "result": {"rows": [{"p": {"x": 1.5}}, {"p": {"x": "2.5"}}]}}', {"p.x": [1.5, 2.5]}),
        ("[1750000000000000001, null, NaN, 3]", {"value": [1750000000000000001, None, None, 3]}),
        ('{"0": 1.5, "1": 2.5}', {"value": [1.5, 2.5]}),
        (
            '[{"x": 1.5}, {"y": 2}, {"x": true}, {"x": 3}]',
            {"x": [1.5, None, None, 3], "y": [None, 2, None, None]},
        ),
    ],
)
def test_shapes_of_json(text, expected):
    assert contents(read(text)) == expected


def test_parquet():
    moment = datetime.datetime(2024, 2, 1, 12, tzinfo=datetime.UTC)
    columns = {
        "x": pa.array([1.5, None], pa.float32()),
        "big": [2**62 + 1, None],
        "price": [decimal.Decimal("1.234"), decimal.Decimal("2.500")],
        "typed": ["1,5", "2,5"],
        "group": pa.array(["a", "b"]).dictionary_encode(),
        "when": pa.array([moment, None], pa.timestamp("ms", "Europe/Berlin")),
        "day": [DAY, None],
        "at": [datetime.time(9, 30), None],
        "nested": [[1], [2]],
    }
    table = read(parquet(columns))
    assert contents(table) == {
        "x": [1.5, None],
        "big": [2**62 + 1, None],
        "price": [1.234, 2.5],
        "typed": [1.5, 2.5],
        "group": ["a", "b"],
        "when": [pd.Timestamp("2024-02-01 13:00", tz="Europe/Berlin"), None],
        "day": [pd.Timestamp(DAY), None],
        "at": [pd.Timedelta("9h30m"), None],
    }
    assert '"nested"' in note(table, "skipped-fields").message


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.array([1.5, np.nan], ">f4"), {"value": [1.5, None]}),
        (np.array([[-120, 120]], np.int8), {"value": [-120, 120]}),
        (np.asfortranarray([[1.5, 2], [3, 4]]), {"column 1": [1.5, 3], "column 2": [2, 4]}),
        (np.array([(1.5, "a"), (2.5, "b")], [("x", "f8"), ("g", "U1")]), {"x": [1.5, 2.5], "g": ["a", "b"]}),
        (np.array(["2024-02-01", "NaT"], "M8[D]"), {"value": [pd.Timestamp(DAY), None]}),
    ],
)
def test_npy(array, expected):
    assert contents(read(npy(array))) == expected


def test_npy_is_never_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "unpickled"), "w")

    with pytest.raises(DataError, match="pickled"):
        read(npy(np.array([Trap()])))
    assert not (tmp_path / "unpickled").exists()
