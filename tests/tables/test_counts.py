"""Values with their counts, and class tables."""

import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.tables.samples import sample_of
from tests.tables.files import doubts, note, read, written, xlsx

LENGTHS = "length_cm,count\n10,2\n11,9\n12,14\n13,8\n14,3\n"
AGES = "Age,Frequency\n10-19,5\n20-29,19\n30-39,31\n40-59,22\n60+,3\n"


@pytest.fixture
def selected(tmp_path, capsys):
    def run(data, *flags):
        path = tmp_path / "data"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        assert main(["select", str(path), "--method", "auto", "--json", *flags]) == 0
        answer = json.loads(capsys.readouterr().out)
        return answer, {each["code"]: each["message"] for each in answer["notes"]}

    return run


@pytest.mark.parametrize(
    ("text", "values", "counts"),
    [
        (LENGTHS, "length_cm", "count"),
        ("Freq,size\n4,1.5\n9,2.5\n2,3\n", "size", "Freq"),
        ("children,n\n0,12\n1,20\n2,9\n3,1\n", "children", "n"),
        ("id,sex,x,Frequency,percent\n1,f,1.5,3,30\n2,f,2,4,40\n3,m,1.5,3,30\n", "x", "Frequency"),
    ],
)
def test_counts_are_offered_and_are_not_the_default(text, values, counts):
    table = read(text)
    assert (table.default_column, table.counts_column, doubts(table)) == (values, counts, ["counts"])


@pytest.mark.parametrize(
    ("text", "default"),
    [
        ("count,spray\n10,A\n7,A\n20,B\n", "count"),
        ("year,count\n2001,10\n2002,7\n2003,20\n2004,9\n", "count"),
        ("count,dose\n10,1.5\n7,1.5\n20,3\n", "count"),
        ("frequency,gain\n50,1.5\n100,2.5\n400,0.3\n", "frequency"),
        ("weight,height\n61,170\n75,181\n58,165\n", "weight"),
        ("sampling_weight,income\n1.5,170\n0.5,181\n2,165\n", "income"),
    ],
)
def test_other_tables_are_not_frequency_tables(text, default):
    table = read(text)
    assert (table.default_column, table.counts_column, doubts(table)) == (default, None, [])


def test_the_command_hints_at_the_counts_until_they_are_used(selected):
    answer, notes = selected(LENGTHS)
    assert answer["n"] == 5
    assert "--counts" in notes["counts"]
    answer, notes = selected(LENGTHS, "--counts", "COUNT")
    assert answer["n"] == 36
    assert "counts" not in notes


@pytest.mark.parametrize("role", ["counts", "weights"])
def test_a_column_named_as_counts_or_weights_is_not_also_the_sample(selected, role):
    factors, values = [3, 9, 14, 8, 2, 5], [1.5, 20.2, 35.1, 41.9, 77.3, 52.4]
    text = "k,x\n" + "".join(f"{k},{x}\n" for k, x in zip(factors, values, strict=True))
    answer, _ = selected(text, f"--{role}", "k")
    expected = kc.select_bandwidth(kc.Sample(values, **{role: factors})).value
    assert answer["bandwidths"]["auto"] == pytest.approx(expected)
    assert sample_of(read(text), **{role: "k"}).name == "x"


@pytest.mark.parametrize(
    ("name", "labels", "edges"),
    [
        ("Age", ["10-19", "20-29", "30-49"], [10, 20, 30, 50]),
        ("Score", ["10 to 19", "20 to 29", "30 to 49"], [9.5, 19.5, 29.5, 49.5]),
        ("x", ["10–20", "20–30", "30–50"], [10, 20, 30, 50]),
        ("x", ['"[10, 20)"', '"[20, 30)"', '"[30, 50]"'], [10, 20, 30, 50]),
        ("x", ["[10, 20)", "[20, 30)", "[30, 50)"], [10, 20, 30, 50]),
        ("x", ["(-5,0]", "(0,500]", "(500,1e+03]"], [-5, 0, 500, 1000]),
        ("x", ["10–<20", "20–<30", "30–<50"], [10, 20, 30, 50]),
        ("x", ["10 to under 20", "20 to under 30", "30 and under 50"], [10, 20, 30, 50]),
        ("x", ["10 ≤ x < 20", "20 ≤ x < 30", "30 ≤ x < 50"], [10, 20, 30, 50]),
        ("x", ["1.0-1.9 kg", "2.0-2.9 kg", "3.0-4.9 kg"], [0.95, 1.95, 2.95, 4.95]),
        ("x", ["-10 - -5", "-5 - 0", "0 - 5"], [-10, -5, 0, 5]),
        ("Age group", ["Under 5 years", "5 to 9 years", "10 years and over"], [0, 5, 10, 20]),
        ("age", ["<18", "18-24", "25+"], [0, 18, 25, 39]),
        ("age", ["10-19", "20-29", ">29"], [10, 20, 30, 50]),
        ("x", ["150 or less", "151-160", "161 or more"], [130.5, 150.5, 160.5, 180.5]),
        ("pay", ['"Less than $10,000"', '"$10,000-$15,000"', "$15k+"], [0, 10_000, 15_000, 25_000]),
        ("size", ["1", "2", "3-5"], [0.5, 1.5, 2.5, 5.5]),
    ],
)
def test_the_labels_of_classes(name, labels, edges):
    rows = "".join(f"{label},{count}\n" for label, count in zip(labels, [5, 9, 3], strict=True))
    table = read(f"{name},Frequency\n{rows}Total,17\n")
    assert [part.tolist() for part in table.classes()] == [edges, [5, 9, 3]]
    assert (table.default_column, table.class_column, table.counts_column) == (name, name, "Frequency")
    is_open = any(sign in labels[-1] for sign in ("over", ">", "more", "+")) and "e+" not in labels[-1]
    assert doubts(table) == ["open-class"] * is_open


@pytest.mark.parametrize(
    "data",
    [
        "lower,upper,count\n10,20,5\n20,30,9\n30,50,3\n",
        "age_from,age_to,n\n10,19,5\n20,29,9\n30,49,3\n",
        "x\tMidpoint\tf\tCumulative\n30-50\t40\t3\t3\n20-30\t25\t9\t12\n10-20\t15\t5\t17\n",
        "x,10-20,20-30,30-50\nFrequency,5,9,3\n",
        "x f\n10-20 5\n20-30 9\n30-50 3\n",
        "Class Frequency\n10 - 20 5\n20 - 30 9\n30 - 50 3\n",
        "Klasse;Anzahl\n10,0 bis unter 20,0;5\n20,0 bis unter 30,0;9\n30,0 bis unter 50,0;3\n",
        "x,sex,count\n10-20,f,2\n10-20,m,3\n20-30,f,9\n30-50,m,3\n",
        xlsx({"Data": [["x", "count"], ["10-20", 5], ["20-30", 9], ["30-50", 3]]}),
    ],
    ids=range(9),
)
def test_the_layouts_of_class_tables(data):
    table = read(data)
    assert [part.tolist() for part in table.classes()] == [[10, 20, 30, 50], [5, 9, 3]]
    assert (table.default_column, doubts(table)) == (table.class_column, [])


def test_what_is_guessed_in_a_class_table_is_noted():
    assert '"60+" to run from 60 to 100' in note(read(AGES), "open-class").message
    table = read("x,Men,Women\nAll,20,9\n0-10,5,1\n10-20,9,2\n30-40,3,6\nNot stated,3,0\n")
    assert [part.tolist() for part in table.classes()] == [[0, 10, 20, 30, 40], [5, 9, 0, 3]]
    assert table.classes("Women")[1].tolist() == [1, 2, 0, 6]
    assert doubts(table) == ["class-table", "left-out"]
    assert doubts(read("x,count\n0-10,5\n10-20,NA\n20-30,3\n")) == ["empty-classes"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x,percent\n0-10,20.5\n10-20,50\n20-30,29.5\n", ["unused-classes"]),
        ("x,count\n0-14,20\n15-64,50\n15-24,9\n65+,7\n", ["unused-classes"]),
        ("age,income\n0-10,20\n10-20,50\n20-30,29\n10-20,41\n", []),
        ("score,count\n2-1,20\n3-0,50\n1-0,29\n", []),
    ],
)
def test_other_tables_are_not_class_tables(text, expected):
    table = read(text)
    assert (table.class_column, doubts(table)) == (None, expected)
    with pytest.raises(kc.DataError, match="No column holds classes"):
        table.classes()


def test_classes_are_not_given_out_as_values():
    with pytest.raises(kc.DataError, match="holds classes"):
        read(AGES).column()
    with pytest.raises(kc.DataError, match="no weights"):
        sample_of(read(AGES), weights="Frequency")


def test_the_command_smooths_a_class_table_as_the_library_does(selected):
    answer, notes = selected(AGES)
    sample = kc.Sample.from_classes([10, 20, 30, 40, 60, np.inf], [5, 19, 31, 22, 3])
    assert answer["n"] == 80
    assert answer["bandwidths"]["auto"] == pytest.approx(kc.select_bandwidth(sample).value)
    assert "open-class" in notes
    by_sex = "x,sex,count\n0-5,f,2\n0-5,m,30\n5-10,f,9\n5-10,m,1\n10-20,f,4\n"
    assert selected(by_sex, "--where", "sex=f")[0]["n"] == 15


@pytest.mark.slow
def test_the_command_filters_on_a_value_label(selected):
    frame = pd.DataFrame({"sex": [1.0, 2, 2, 2, 1], "x": [1.5, 2.5, 7, 4, 3]})
    data = written(pyreadstat.write_sav, frame, variable_value_labels={"sex": {1: "male", 2: "female"}})
    assert selected(data, "--where", "sex=female")[0]["n"] == 3
