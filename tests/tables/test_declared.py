"""What a file declares about its values: zones, time formats, scales, weights and encodings."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import xlwt
from odf import opendocument
from odf.table import Table, TableCell, TableRow

from kernelcore import DataError
from kernelcore.cli import main
from kernelcore.tables.samples import declared_weights, table_notes
from tests.tables.files import contents, doubts, note, parquet, read, run_in_r, saved, weighted, written, xlsx

pytestmark = pytest.mark.slow

R_SCRIPT = r"""
at <- as.POSIXct(c("2024-01-15 08:00", "2024-07-15 08:00"), "America/New_York")
saveRDS(data.frame(at, local = .POSIXct(as.numeric(at)), odd = .POSIXct(as.numeric(at), "Mars/X")), "at.rds")
saveRDS(structure(c(0, 1, 2, 3, 4), labels = c(none = 0, "1" = 1, "2" = 2, "3" = 3, all = 4),
  class = "haven_labelled"), "scale.rds")
town <- rawToChar(as.raw(c(0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0)))
d <- setNames(data.frame(x = c(1.5, 2), town), c("x", town))
saveRDS(d, "native3.rds", compress = FALSE)
saveRDS(d, "native2.rds", version = 2)
deep <- list(a = list(b = list(c = list(d = list(x = c(1.5, 2, 7), f = sum)))))
run <- structure(list(times = c(3.5, 1, 4), name = "a", none = NULL), class = "benchmark")
twice <- list(x = list(1:3, sum), x = list(4:6, sum))
words <- list(list("a"), list("b"))
fit <- lm(dist ~ speed, cars)
alone <- lapply(1:12, function(i) list(i))
save(alone, deep, run, twice, words, fit, file = "nested.RData")
"""


@pytest.fixture(scope="module")
def saved_by_r(tmp_path_factory):
    return run_in_r(R_SCRIPT, tmp_path_factory.mktemp("r"))


def test_a_year_of_mornings_in_parquet_has_one_mode(tmp_path, capsys):
    minutes = pd.to_timedelta(np.random.default_rng(1).normal(0, 10, 365).round(2), "min")
    mornings = (pd.date_range("2023-01-01 08:00", periods=365) + minutes).tz_localize("America/New_York")
    path = tmp_path / "mornings.parquet"
    path.write_bytes(parquet({"at": pa.array(mornings)}))
    table = read(path)
    assert (table.column().tolist(), doubts(table)) == (list(mornings), [])
    assert main(["diagnose", str(path), "--period", "day"]) == 0
    assert "08:00  100%   supported" in capsys.readouterr().out


@pytest.mark.parametrize(("seconds", "zone"), [(-62_135_596_800, "America/New_York"), (0, "Mars/Olympus")])
def test_times_that_no_zone_can_show_stay_in_utc(seconds, zone):
    table = read(parquet({"at": pa.array([seconds, 3600], pa.timestamp("s", zone))}))
    assert (table.column()[1], doubts(table)) == (pd.Timestamp("1970-01-01 01:00"), ["time-zone"])


def test_the_zones_of_r(saved_by_r):
    table = read(saved_by_r / "at.rds")
    assert table.frame["at"].dt.hour.tolist() == [8, 8]
    assert [each.doubt for each in table.notes_for("at")] == [False]
    for name in ("local", "odd"):
        assert table.frame[name].dt.hour.tolist() == [13, 12]
        assert [each.doubt for each in table.notes_for(name)] == [True]


def clock_sheet(kind, hours):
    if kind == "ods":
        book, sheet = opendocument.OpenDocumentSpreadsheet(), Table(name="a")
        for each in hours:
            sheet.addElement(row := TableRow())
            value = f"PT{int(each):02}H{int(each % 1 * 60):02}M00S"
            row.addElement(TableCell(valuetype="time", timevalue=value))
        book.spreadsheet.addElement(sheet)
        return saved(book.write)
    if kind == "xls":
        book = xlwt.Workbook()
        sheet, style = book.add_sheet("a"), xlwt.easyxf(num_format_str="h:mm")
        for row, each in enumerate(hours):
            sheet.write(row, 0, each / 24, style)
        return saved(book.save)
    book = openpyxl.Workbook()
    if kind == "xlsx from 1904":
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row, each in enumerate(hours, 1):
        book.active.cell(row, 1, each / 24).number_format = "h:mm"
    return saved(book.save)


@pytest.mark.parametrize("kind", ["xlsx", "xlsx from 1904", "xls", "ods"])
@pytest.mark.parametrize("hours", [[8.5, 25.5, 24, 49.25, 0, 2000.5], [25.5, 30, 48]])
def test_times_past_24_hours(kind, hours):
    table = read(clock_sheet(kind, hours))
    assert (table.column() / pd.Timedelta(hours=1)).tolist() == hours
    assert doubts(table) == ["long-times"] * (min(hours) > 24 and kind != "ods")


def test_true_dates_of_1900_stay_dates():
    columns = {
        "daily": [datetime.datetime(1900, 1, day) for day in (1, 2, 3)],
        "long": [datetime.datetime(year, 1, 5, 9) for year in (1900, 1910, 1920)],
        "summer": [datetime.datetime(1904, 7, day, 9) for day in (1, 2, 3)],
    }
    assert contents(read(xlsx({"a": [list(columns), *zip(*columns.values(), strict=True)]}))) == columns


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_a_scale_with_a_label_on_every_code(write):
    scale = {0: "Not at all", **{code: str(code) for code in range(1, 10)}, 10: "Completely"}
    ages = {17: "17 or younger", **{age: f"{age} years" for age in range(18, 99)}, 99: "99 or older"}
    columns = {
        "trust": ([0, 3, 10, 10], scale, [0, 3, 10, 10], []),
        "refused": ([0, 3, 10, 99], scale | {99: "Refused"}, [0, 3, 10, None], ["missing-codes"]),
        "german": ([0, 3, 88, -1], scale | {88: "w. n.", -1: "k. A."}, [0, 3, None, None], ["missing-codes"]),
        "numbered": ([0, 3, 10, 99], scale | {99: "99. NSP"}, [0, 3, 10, None], ["missing-codes"]),
        "other": ([0, 3, 10, 12], scale | {12: "It depends"}, [0, 3, 10, 12], ["value-labels"]),
        "age": ([17, 40, 98, 99], ages, [17, 40, 98, 99], []),
        "signed": ([-2, 0, 1, 2], {-2: "Bad", -1: "-1", 0: "0", 1: "+1", 2: "Good"}, [-2, 0, 1, 2], []),
        "sex": ([1, 2, 1, 2], {1: "1. Male", 2: "2. Female"}, ["1. Male", "2. Female"] * 2, []),
    }  # fmt: skip
    frame = pd.DataFrame({name: case[0] for name, case in columns.items()})
    labels = {name: case[1] for name, case in columns.items()}
    table = read(written(write, frame, variable_value_labels=labels))
    for name, (_, _, values, codes) in columns.items():
        assert contents(table)[name] == values
        assert [each.code for each in table.notes_for(name) if each.doubt] == codes


def test_a_labelled_scale_from_r(saved_by_r):
    assert contents(read(saved_by_r / "scale.rds")) == {"value": [0, 1, 2, 3, 4]}


def test_the_weight_that_spss_declares():
    frame = pd.DataFrame(
        {"remark": ["a" * 300, "b", "c"], "town": "a" * 9, "w": [0.5, 1.2, 0.9], "x": [3.5, 1, 9]}
    )
    data = written(pyreadstat.write_sav, frame, column_labels={"town": "Where"}, missing_ranges={"w": [-1]})
    assert read(data).default_column == "w"
    table = read(weighted(data, 32 + 6 + 2 + 1))  # a record holds 8 bytes, and a segment of text 252
    assert (table.default_column, declared_weights(table)) == ("x", "w")
    assert [each.code for each in table_notes(table, "x")] == ["declared-weights"]
    assert table_notes(table, "x", "w") == ()
    assert declared_weights(read(weighted(data, 1000))) is None


def portable(frame, old=b"", new=b""):
    """A .por file with a part of its records replaced, in lines of 80 again."""
    text = written(pyreadstat.write_por, frame).replace(b"\r\n", b"").replace(old, new, 1) + b"Z" * 80
    return b"".join(text[start : start + 80] + b"\r\n" for start in range(0, len(text) - 79, 80))


def test_a_portable_file():
    day = datetime.date(2024, 2, 1)
    frame = pd.DataFrame({"W": [0.5, 2, 1], "X": [1.5, None, 9], "TOWN": ["a", "b", "Koln"], "DAY": day})
    table = read(portable(frame))
    assert (table.format, table.encoding, doubts(table)) == ("por", None, [])
    assert contents(table) == {**frame.to_dict("list"), "X": [1.5, None, 9], "DAY": [pd.Timestamp(day)] * 3}
    table = read(portable(frame, b"70/1/W", b"61/W70/1/W").replace(b"\r", b""))
    assert (table.default_column, declared_weights(table)) == ("X", "W")
    assert contents(read(portable(frame, b"X5/8/2/5/8/2/", b"X5/8/2/5/8/2/89/")))["X"] == [1.5, None, None]
    assert doubts(read(portable(frame, b"Koln", b"K\xf6ln"))) == ["encoding"]
    with pytest.raises(DataError, match="SPSS file is cut off"):
        read(portable(frame)[:650])


@pytest.mark.parametrize("write", [pyreadstat.write_sas7bdat, pyreadstat.write_xport])
def test_the_formats_of_sas(write):
    expected = dict.fromkeys(["TIMEPT", "DTYPE", "DATEFLG", "TODAY", "YYQX8."], 49)
    expected |= dict.fromkeys(["DATE9.", "YYMMDD10.", "MMDDYYS10.", "E8601DA"], pd.Timestamp("1960-02-19"))
    expected |= dict.fromkeys(["DATETIME20.3", "DTDATE9.", "E8601DT19."], pd.Timestamp("1960-01-01 00:00:49"))
    expected |= dict.fromkeys(["TIME8.", "TOD", "TIMEAMPM11."], pd.Timedelta(seconds=49))
    formats = {f"v{position}": name for position, name in enumerate(expected)}
    table = read(written(write, pd.DataFrame(49.0, [0], list(formats)), variable_format=formats))
    assert dict(zip(expected, table.frame.iloc[0], strict=True)) == expected


def test_the_suffix_of_a_stata_format_only_sets_the_display():
    moment = pd.Timestamp("2024-03-02 08:30")
    formats = {
        "a": "%tcHH:MM",
        "b": "%-tchh:MM_am",
        "c": "%tcHH:MM_DD/NN",
        "leap": "%tCHH:MM",
        "clock": "%tcHH:MM",
    }
    frame = pd.DataFrame((moment - pd.Timestamp("1960")).total_seconds() * 1000, [0], list(formats))
    table = read(written(pyreadstat.write_dta, frame.assign(clock=30_600_000.0), variable_format=formats))
    assert table.frame.iloc[0].tolist() == [moment] * 4 + [pd.Timedelta("8h30m")]
    assert doubts(table) == ["leap-seconds"]


def with_text(write, text, **options):
    """A file that holds these bytes in a cell."""
    filler = "Q" * len(text)
    data = written(write, pd.DataFrame({"x": [1.5, 2], "town": [filler, "b"]}), **options)
    return data.replace(filler.encode(), text)


@pytest.mark.parametrize(
    ("text", "encoding"), [("서울", "euc-kr"), ("Köln", "mac_roman"), ("Köln", "utf-8-sig")]
)
def test_python_names_the_encoding(text, encoding):
    data = with_text(pyreadstat.write_sav, text.encode(encoding.removesuffix("-sig")))
    table = read(data, encoding=encoding)
    assert (contents(table)["town"], table.notes) == ([text, "b"], ())


@pytest.mark.parametrize(
    ("write", "options"),
    [(pyreadstat.write_xport, {}), (pyreadstat.write_sav, {}), (pd.DataFrame.to_stata, {"version": 114})],
)
def test_an_encoding_is_guessed_with_a_doubt(write, options):
    data = with_text(write, "Москва и область".encode("cp1251"), **options)
    table = read(data)
    assert (contents(table)["town"][0], table.encoding) == ("Москва и область", "cp1251")
    assert doubts(table) == ["encoding"]
    with pytest.raises(DataError, match="not in the encoding utf-8"):
        read(data, encoding="utf-8")


def test_the_encoding_of_an_r_file(saved_by_r):
    expected = {"x": [1.5, 2], "Москва": ["Москва"] * 2}
    data = (saved_by_r / "native3.rds").read_bytes()
    rest = data[18 + data[17] :]  # after the header's name for the encoding
    table = read(io.BytesIO(data[:17] + b"\6CP1251" + rest))
    assert (contents(table), table.encoding, table.notes) == (expected, "cp1251", ())
    assert doubts(read(saved_by_r / "native2.rds")) == ["encoding"]
    assert contents(read(saved_by_r / "native2.rds", encoding="windows-1251")) == expected


def test_nested_lists(saved_by_r):
    table = read(saved_by_r / "nested.RData")
    assert table.sheets[12:] == ("deep$a$b$c$d$x", "run$times", "twice$x$1", "twice$x (2)$1")
    assert (table.sheet, table.column().tolist()) == ("deep$a$b$c$d$x", [1.5, 2, 7])
    message = note(table, "skipped-objects").message
    assert all(f'"{name}"' in message for name in ("deep$a$b$c$d$f", "run$name", "words", "fit"))
