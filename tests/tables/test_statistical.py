"""The files of SPSS, Stata, SAS and R."""

import datetime
import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from kernelcore import DataError
from kernelcore.tables import Limits
from tests.tables.files import contents, doubts, note, read, run_in_r, written

DAY = datetime.date(2024, 2, 1)
FRAME = pd.DataFrame({"id": [1.0, 2, 3], "town": ["Köln", "b", "c"], "x": [1.5, None, 4], "day": [DAY] * 3})
WRITERS = {
    "sav": pyreadstat.write_sav,
    "dta": pyreadstat.write_dta,
    "sas7bdat": pyreadstat.write_sas7bdat,
    "xpt": pyreadstat.write_xport,
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", WRITERS)
def test_numbers_text_and_dates(kind):
    data = written(WRITERS[kind], FRAME)
    table = read(data)
    assert contents(table) == {
        "id": [1, 2, 3],
        "town": ["Köln", "b", "c"],
        "x": [1.5, None, 4],
        "day": [pd.Timestamp(DAY)] * 3,
    }
    assert (table.format, table.default_column, table.sheets, doubts(table)) == (kind, "x", (), [])
    with pytest.raises(DataError, match="file is cut off or damaged"):
        read(data[: len(data) * 2 // 3 + 1])


def test_the_codes_and_labels_of_spss():
    frame = pd.DataFrame(
        {
            "sex": [1.0, 2, 9, 1, 2],
            "income": [10.5, -99, 997, 20, 31],
            "age": [34.0, 999, 89, 51, 28],
            "took": [90_000.0] * 5,
        }
    )
    data = written(
        pyreadstat.write_sav,
        frame,
        compress=True,
        missing_ranges={"sex": [9], "income": [-99, {"lo": 990, "hi": 999}]},
        variable_value_labels={"sex": {1: "male", 2: "female"}, "age": {999: "Refused", 89: "89 or older"}},
        variable_format={"took": "TIME8"},
    )
    table = read(data)
    assert contents(table) == {
        "sex": ["male", "female", None, "male", "female"],
        "income": [10.5, None, None, 20, 31],
        "age": [34, None, 89, 51, 28],
        "took": [pd.Timedelta(hours=25)] * 5,
    }
    assert table.default_column == "income"
    codes, _ = table.notes_for("income")
    assert (codes.code, codes.doubt) == ("missing-codes", False)
    assert '2 cells with a code that the file declares as missing: "-99", "997"' in codes.message
    undeclared, labels, _ = table.notes_for("age")
    assert undeclared.doubt
    assert "999 = Refused" in undeclared.message
    assert "89 = 89 or older" in labels.message


@pytest.mark.slow
def test_the_lettered_missing_values_of_stata():
    frame = pd.DataFrame({"x": [1.5, "a", 4.0]})
    labels = {"x": {"a": "Refused"}}
    data = written(
        pyreadstat.write_dta, frame, missing_user_values={"x": ["a"]}, variable_value_labels=labels
    )
    assert contents(read(gzip.compress(data))) == {"x": [1.5, None, 4]}


@pytest.mark.slow
def test_an_old_stata_file_from_another_writer():
    frame = pd.DataFrame(
        {"g": pd.Categorical(["ä", "b"]), "k": np.int8([7, 3]), "t": [pd.Timestamp(DAY)] * 2}
    )
    data = written(pd.DataFrame.to_stata, frame, version=114, write_index=False)
    assert contents(read(data)) == {"g": ["ä", "b"], "k": [7, 3], "t": [pd.Timestamp(DAY)] * 2}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "limits", "cause"),
    [
        ("sav", Limits(rows=2), "more rows"),
        ("xpt", Limits(rows=2), "more rows"),
        ("dta", Limits(columns=3), "more columns"),
        ("sas7bdat", Limits(unpacked_bytes=500), "more cells"),
    ],
)
def test_past_a_limit(kind, limits, cause):
    with pytest.raises(DataError, match=cause):
        read(written(WRITERS[kind], FRAME), limits=limits)


R_SCRIPT = """
d <- data.frame(
  g = factor(c("b", NA, "a")), x = c(1.5, NA, 4), k = c(7L, NA, 3L), ok = c(TRUE, NA, FALSE),
  town = c("K\\u00f6ln", NA, "c"), day = as.Date("2024-02-01"), at = as.POSIXct("2024-02-01 12:00", "UTC"),
  took = as.difftime(rep(90, 3), units = "mins"))
d$coded <- structure(c(2.5, -9, 3), na_values = -9, labels = c(Refused = -9), class = "haven_labelled_spss")
d$nested <- list(1, 2, 3)
saveRDS(d, "frame.rds", compress = "xz")
saveRDS(c(1.5, 2.5, 4, 8), "vector.rds", compress = FALSE)
saveRDS(1:2e9, "vast.rds")
saveRDS(function() 1, "function.rds")
alpha <- 0.05
m <- cbind(a = c(1.5, 2.5), b = c(7, 3))
fit <- lm(dist ~ speed, cars)
f <- compiler::cmpfun(function() file.create("ran"))
delayedAssign("trap", file.create("ran"))
tally <- table(size = c(2, 2, 3, 7, 7, 7))
save(alpha, f, fit, d, m, tally, file = "all.RData")
save(trap, d, file = "trap.RData", eval.promises = FALSE)
save(m, file = "old.rda", version = 2, ascii = TRUE)
"""


@pytest.fixture(scope="module")
def saved_by_r(tmp_path_factory):
    return run_in_r(R_SCRIPT, tmp_path_factory.mktemp("r"))


def test_a_data_frame_from_r(saved_by_r):
    table = read(saved_by_r / "frame.rds")
    assert contents(table) == {
        "g": ["b", None, "a"],
        "x": [1.5, None, 4],
        "k": [7, None, 3],
        "ok": ["true", None, "false"],
        "town": ["Köln", None, "c"],
        "day": [pd.Timestamp(DAY)] * 3,
        "at": [pd.Timestamp("2024-02-01 12:00")] * 3,
        "took": [pd.Timedelta(minutes=90)] * 3,
        "coded": [2.5, None, 3],
    }
    assert (table.format, table.sheets, doubts(table)) == ("rds", (), [])
    assert '"nested"' in note(table, "skipped-fields").message


@pytest.mark.slow
def test_a_workspace_offers_its_data_as_sheets_and_runs_nothing(saved_by_r, monkeypatch):
    monkeypatch.chdir(saved_by_r)
    path = saved_by_r / "all.RData"
    table = read(path)
    assert (table.format, table.sheet, table.sheets) == ("rdata", "d", ("alpha", "d", "m", "tally"))
    assert "sheet option" in note(table, "sheet").message
    assert contents(read(path, sheet="tally")) == {"size": [2, 3, 7], "Freq": [2, 1, 3]}
    with pytest.raises(DataError, match='no object "f"; the objects are "alpha", "d"'):
        read(path, sheet="f")
    with pytest.raises(DataError, match="kind of object that cannot be read"):
        read(saved_by_r / "trap.RData")
    assert not (saved_by_r / "ran").exists()


@pytest.mark.slow
def test_a_matrix_and_a_vector(saved_by_r):
    assert contents(read(saved_by_r / "old.rda")) == {"a": [1.5, 2.5], "b": [7, 3]}
    assert contents(read(saved_by_r / "vector.rds")) == {"value": [1.5, 2.5, 4, 8]}


@pytest.mark.slow
def test_r_files_that_are_refused(saved_by_r):
    vector = (saved_by_r / "vector.rds").read_bytes()
    for source, limits, cause in [
        (vector[:-8], None, "R file is cut off"),
        (vector, Limits(rows=3), "more rows"),
        (saved_by_r / "function.rds", None, "holds no data frame"),
        (saved_by_r / "vast.rds", None, "limit of 300 MB of memory"),
    ]:
        with pytest.raises(DataError, match=cause):
            read(source, limits=limits)
