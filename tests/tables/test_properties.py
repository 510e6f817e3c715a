"""Any bytes give a table or a refusal, and what is written is read back."""

import csv
import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kernelcore import DataError
from kernelcore.tables import APP_LIMITS, to_csv
from tests.tables import files
from tests.tables.files import contents, doubts, read
from tests.tables.valid import VALID

# These start a process for each file, so they get fewer examples.
IN_CHILD_PROCESS = {"xlsx": "xl/worksheets/sheet1.xml", "ods": "content.xml", "xls": None, "parquet": None}
IN_PROCESS = [kind for kind in VALID if kind not in IN_CHILD_PROCESS]


def table_or_refusal(data):
    try:
        table = read(data, limits=APP_LIMITS)
    except DataError:
        return
    names = list(table.frame.columns)
    assert len(table.frame)
    assert all(names)
    assert len(set(names)) == len(names)
    for name in set(table.measurements) - {table.class_column}:
        assert table.column(name).dtype.kind in "iufmM"


WORDS = [
    "0",
    "1",
    "25",
    "234",
    "2024",
    "x",
    "NA",
    "Total",
    "SD",
    "1,5",
    "é",
    "1/2/2024",
    "12:30",
    "kg",
    "[1] ",
]
PIECES = [*'\n\n\n,,;\t "#.-:|[]{}()%e', *WORDS]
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


@pytest.mark.slow
@settings(max_examples=150)
@given(st.sampled_from(IN_PROCESS), EDITS)
def test_any_damage(kind, edits):
    table_or_refusal(mutated(VALID[kind], edits))


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "part"), IN_CHILD_PROCESS.items())
@settings(max_examples=8)
@given(edits=EDITS)
def test_any_damage_to_a_workbook_or_parquet(kind, part, edits):
    if part is None:
        table_or_refusal(mutated(VALID[kind], edits))
    else:
        members = files.members_of(VALID[kind])
        table_or_refusal(files.zipped(members | {part: mutated(members[part], edits)}))


@settings(max_examples=80)
@given(st.sampled_from(list(VALID)), st.integers(0, 999))
def test_any_truncation(kind, thousandths):
    table_or_refusal(VALID[kind][: len(VALID[kind]) * thousandths // 1000])


# The first value shows the decimal mark, which a column of only "1.234" would leave open.
NUMBERS = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=8).map(
    lambda values: [0.5, *values]
)


@pytest.mark.slow
@settings(max_examples=80)
@given(
    values=NUMBERS,
    label=st.sampled_from(["a", "Köln", "Smith, J", "a;b", 'the "best"', "two\nlines", "New York"]),
    marks=st.sampled_from([",.", ",,", ";.", ";,", "\t.", "\t,", "|."]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Field trial\n\n", "# made by hand\n"]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_text_round_trips(values, label, marks, quoting, line_end, encoding, title, pack):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=marks[0], quoting=quoting, lineterminator=line_end)
    writer.writerows([["site", "Länge"], *([label, repr(x).replace(".", marks[1])] for x in values)])
    table = read(pack((title + text.getvalue()).encode(encoding)))
    assert contents(table) == {"site": [label] * len(values), "Länge": values}
    assert doubts(table) in ([], ["possible-total"])  # the last value may be the sum of the rest


@pytest.mark.slow
@settings(max_examples=20)
@given(NUMBERS)
def test_json_npy_and_exported_csv_round_trip(values):
    written = [
        json.dumps(values),
        "\n".join(json.dumps({"x": x}) for x in values),
        files.npy(np.array(values)),
        to_csv(pd.DataFrame({"x": values})),
    ]
    for data in written:
        assert read(data).column().tolist() == values


@pytest.mark.slow
@pytest.mark.parametrize("write", [files.xls, files.ods])
@settings(max_examples=4)
@given(values=NUMBERS)
def test_workbooks_round_trip(write, values):
    assert read(write({"Data": [["x"], *([x] for x in values)]})).column().tolist() == values
