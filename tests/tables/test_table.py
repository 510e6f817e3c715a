"""The result, progress, export, and the cost of importing."""

import csv
import io
import subprocess
import sys

import pandas as pd
import pytest

from kernelcore import DataError, KernelcoreWarning
from kernelcore.tables import to_csv
from tests.tables.files import parquet, read, xlsx

TEXT = "Title\n\nname,x,y\na,1.5,7\nb,oops,NA\nc,2.5,3\n"


def test_the_table_describes_itself():
    table = read(TEXT, name="trial.csv")
    assert repr(table) == "Table('trial.csv': 3 rows, 3 columns, default column 'x', 3 notes)"
    assert table.measurements == ("x", "y")
    assert [note.code for note in table.notes_for("x")] == ["title", "left-out"]
    assert [note.code for note in table.notes_for("y")] == ["title", "missing"]


def test_an_unusable_column_lists_the_usable_ones():
    table = read(TEXT)
    with pytest.raises(DataError, match='no column "z"; the usable columns are "x", "y"'):
        table.column("z")
    with pytest.raises(DataError, match='holds text, such as "a"; the usable columns are "x", "y"'):
        table.column("name")
    with pytest.raises(DataError, match="No column holds numbers"):
        read("name\na\nb\n").column()


def test_doubts_are_warnings_at_the_caller():
    with pytest.warns(KernelcoreWarning, match="oops") as caught:
        read(TEXT)
    assert [warning.filename.endswith("files.py") for warning in caught] == [True]


def test_the_frame_can_be_changed():
    frame = read(TEXT).frame
    frame.loc[0, "x"] = 9
    assert frame.loc[0, "x"] == 9


@pytest.mark.parametrize(
    "data", [TEXT, parquet({"x": [1, 5]}), xlsx({"A": [[1], [5]]})], ids=["csv", "parquet", "xlsx"]
)
def test_progress_rises_to_one_and_can_cancel(data):
    seen = []
    read(data, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    cancelled = ValueError("cancelled")

    def cancel(fraction):
        if fraction > 0:
            raise cancelled

    with pytest.raises(ValueError, match="cancelled") as raised:
        read(data, progress=cancel)
    assert raised.value is cancelled


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_exported_text_cannot_run(text, dtype):
    frame = pd.DataFrame({text: pd.Series([text], dtype=dtype), "x": [-1.5]}).set_axis([text])
    names, row = csv.reader(io.StringIO(to_csv(frame), newline=""))
    assert [cell[0] for cell in (names[1], row[0], row[1])] == ["'"] * 3
    assert row[2] == "-1.5"


def test_exported_text_cannot_run_under_another_separator():
    assert to_csv(pd.DataFrame({"a": ["x;=1+1"]})) == '"a"\n"x;\'=1+1"\n'


def test_exported_numbers_are_untouched():
    frame = pd.DataFrame({"x": [-0.1 - 0.2, 1e-300], "n": [-(2**62) - 1, 3], "mixed": [-2, "a-b"]})
    expected = '"x","n","mixed"\n-0.30000000000000004,-4611686018427387905,-2\n1e-300,3,"a-b"\n'
    assert to_csv(frame) == expected


def test_importing_loads_no_data_frames():
    code = "import sys, kernelcore.tables; print({'pandas', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
