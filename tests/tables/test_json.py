"""JSON records that hold lists, and JSON among other text."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

from kernelcore import DataError, KernelcoreWarning
from kernelcore.cli import main
from kernelcore.tables import Limits
from tests.tables.files import contents, doubts, note, read

TIMES = np.random.default_rng(0).gamma(9, 0.01, 50).round(5).tolist()
RUNS = {"a": TIMES[:20], "b": TIMES[20:]}
RESULTS = [
    {"command": name, "mean": np.mean(times), "exit_codes": [0] * len(times), "times": times}
    for name, times in RUNS.items()
]
HYPERFINE = json.dumps({"results": RESULTS}, indent=2)
RECORDS = [{"city": "Köln", "x": 1.5}, {"city": "Genève", "x": 4.25}, {"city": "Århus", "x": 2.0}]


def lines(records):
    return "\n".join(json.dumps(record, ensure_ascii=False) for record in records)


def benchmarks(stats):
    return json.dumps(
        {"machine": {}, "benchmarks": [{"name": n, "stats": stats(t)} for n, t in RUNS.items()]}
    )


@pytest.mark.parametrize(
    ("text", "column", "label"),
    [
        (HYPERFINE, "times", "command"),
        (lines(RESULTS), "times", "command"),
        (benchmarks(lambda t: {"min": min(t), "mean": np.mean(t), "data": t}), "stats.data", "name"),
        (benchmarks(lambda t: {"score": np.mean(t), "raw": [t[:10], t[10:]]}), "stats.raw", "name"),
        (json.dumps({name: {"times": times} for name, times in RUNS.items()}), "times", "key"),
        (lines({"id": i, "g": g, "rt": RUNS[g]} for i, g in enumerate(RUNS)), "rt", "g"),
        (json.dumps(json.loads(HYPERFINE, parse_float=str, parse_int=str)), "times", "command"),
    ],
    ids=["hyperfine", "lines", "pytest-benchmark", "forks", "by name", "no summary", "quoted"],
)
def test_the_values_in_lists_are_the_sample(text, column, label):
    with warnings.catch_warnings(action="error"):
        table = read(text)
        assert (table.default_column, table.column().tolist()) == (column, TIMES)
    assert contents(table)[label] == ["a"] * 20 + ["b"] * 30


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
def test_pandas_layouts_with_lists(orient):
    runs = pd.DataFrame(RESULTS).drop(columns="exit_codes")
    assert read(runs.to_json(orient=orient)).column().tolist() == TIMES
    points = pd.DataFrame(RECORDS).assign(at=[[7.5, 50.25]] * 3)
    assert read(points.to_json(orient=orient)).column().tolist() == [1.5, 4.25, 2]


def test_three_runs_are_told_from_a_point_by_their_mean():
    table = read(lines({"mean": np.mean(t[:3]), "times": t[:3]} for t in RUNS.values()))
    assert table.column().tolist() == TIMES[:3] + TIMES[20:23]


@pytest.mark.parametrize("vector", [[7.5, 50.25], [1.5, 2.5, 9.0], ["x", "y"], [[1, 2], [3, 4], [5, 6]], []])
def test_a_short_vector_leaves_the_records_as_they_are(vector):
    table = read(json.dumps([{"at": vector} | record for record in RECORDS]))
    assert (table.column().tolist(), doubts(table)) == ([1.5, 4.25, 2], [])


def test_a_guess_is_in_doubt_and_the_other_reading_is_a_sheet():
    text = lines({"price": price, "stars": [5, 3, 4, 1, 2, 2][: 1 + i % 6]} for i, price in enumerate(TIMES))
    table = read(text)
    assert (table.column().tolist(), table.sheets, doubts(table)) == (TIMES, ("records", "stars"), ["sheet"])
    assert read(text, sheet="stars").column().tolist()[:6] == [5, 5, 3, 5, 3, 4]
    assert read(text, sheet=2).sheet == "stars"
    with pytest.raises(DataError, match='"records", "stars"'):
        read(text, sheet="other")
    table = read(lines(record | {"mean": 9.5} for record in RESULTS))
    assert (table.column().tolist(), note(table, "sheet").doubt) == (TIMES, True)


def test_missing_lists_and_values_keep_each_label_in_its_place():
    records = [{"g": "a", "t": [1.5, None, 2, 3, 9]}, {"g": "b"}, {"g": "c", "t": []}, {"g": "d", "t": 4}]
    assert contents(read(lines(records))) == {"t": [1.5, None, 2, 3, 9, 4], "g": [*"aaaaad"]}


def test_a_record_s_own_number_is_not_counted_many_times_in_silence(tmp_path, capsys):
    with pytest.warns(KernelcoreWarning, match='"mean" has one value for each record'):
        read(HYPERFINE).column("mean")
    assert read(HYPERFINE, sheet="records").column().tolist() == [each["mean"] for each in RESULTS]
    (tmp_path / "runs.json").write_text(HYPERFINE)
    for flags, n in ([], 50), (["--column=mean"], 2), (["--where=command=b"], 30):
        assert main(["select", str(tmp_path / "runs.json"), "--method=silverman", "--json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["n"] == n


def test_the_limits_count_the_values_and_the_copies_beside_them():
    with pytest.raises(DataError, match="more rows"):
        read(HYPERFINE, limits=Limits(rows=49))
    with pytest.raises(DataError, match="more cells"):
        read(json.dumps([{"log": "x" * 10_000, "t": TIMES}]), limits=Limits(unpacked_bytes=100_000))


WRAPPINGS = {
    "{}": [],
    "```json\n{}\n```\n": [],
    "~~~\n{}\n~~~": [],
    "// exported 2024-03-01, run 7\n{}\n// end": ["title", "footer"],
    "/*\n * Größen\n */\n{}": ["title"],
    "Survey [draft];;\n\nSpring 2024\n{}\n\nSource: the registry\n": ["title", "footer"],
    'Here are the data:\n\n```\n{}\n```\nAsk if "x" is unclear.': ["title", "footer"],
}


@pytest.mark.parametrize("wrapping", WRAPPINGS)
@pytest.mark.parametrize("copies", [1, 200])  # longer than the head that is examined
def test_json_reads_the_same_however_it_is_saved(wrapping, copies):
    records = RECORDS * copies
    expected = {key: [record[key] for record in records] for key in ("city", "x")}
    bodies = [json.dumps(records, indent=indent, ensure_ascii=False) for indent in (None, 2)]
    savings = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
    for body in (*bodies, lines(records), json.dumps(expected)):
        for encoding, line_end in savings:
            table = read(wrapping.format(body).replace("\n", line_end).encode(encoding))
            assert (contents(table), doubts(table)) == (expected, [])
            assert [each.code for each in table.notes if each.code != "encoding"] == WRAPPINGS[wrapping]
    values = TIMES * copies
    for indent in (None, 2):
        assert read(wrapping.format(json.dumps(values, indent=indent))).column().tolist() == values


def test_comments_between_lines():
    assert read(lines(RECORDS).replace("\n", "\n// next\n# one\n")).column().tolist() == [1.5, 4.25, 2]


def test_skipped_text_that_may_be_data_is_in_doubt():
    table = read(f"```json\n{json.dumps(RECORDS)}\n```\nand\n```json\n{json.dumps(RECORDS)}\n```")
    assert (len(table.frame), doubts(table)) == (3, ["footer"])
    with pytest.raises(DataError, match="damaged at line 3"):
        read('// note\n[{"x": 1},\n{"x"')


@pytest.mark.parametrize(
    "text",
    [
        "class,n\n[0,10],5\n[10,20],7\n[20,30],2",
        'tags\tn\n{"a": 1}\t5\n{"a": 2}\t7\n{"a": 3}\t2',
        'Title\n{"unit": "cm"}\nn\n5\n7\n2',
        'n\n5\n7\n2\n{"unit": "cm"}',
        "class;n\n[0,10);5\n[10,20);7\n[20,30);2",
    ],
)
def test_a_table_with_brackets_is_not_json(text):
    table = read(text)
    assert (table.format, table.frame.iloc[:3, -1].tolist()) == ("text", [5, 7, 2])
