"""Headers, titles, totals and rows that do not fit."""

import pytest

from kernelcore import DataError
from tests.tables.files import contents, doubts, note, read

BODY = "1.5,20\n2.5,10\n4,30\n"
VALUES = {"a": [1.5, 2.5, 4], "b": [20, 10, 30]}


@pytest.mark.parametrize(
    ("above", "line"),
    [
        ("a,b\n", 1),
        ("\n\na,b\n\n", 3),
        ("Results of 2024\n\na,b\n", 3),
        ("Results,\n,\na,b\n", 3),
        ("2024\n\na,b\n", 3),
        ("# made today, by me\n# n = 3\na,b\n", 3),
        ("# it's 5\" wide\n" * 300 + "a,b\n", 301),
        ("a,b\n# a remark\n", 1),
        ("# a,b\n", 1),
        ("Exported:,2024-01-05\nRows:,3\na,b\n", 3),
        ("Source,lab\nRows,3\n\na,b\n", 4),
        ("Group,\na,b\n", 2),
        ("a,b\n(cm),(kg)\n", 1),
        ("a,b\ncm,kg\n", 1),
        ("#a,b\n#cm,kg\n", 1),
        ("# made today\n# a,b\n# [furlong],-\n", 2),
        ("# a,b\n# units: furlong\n", 1),
        ("#a,b\ncm,kg\n", 1),
        ("#a,b\n#Celsius,fathoms\n", 1),
        ("# made today, by me\n# a,b\n", 2),
        ("% made today, by me\na,b\n", 2),
    ],
)
def test_whatever_is_above_the_data(above, line):
    table = read(above + BODY)
    assert (contents(table), table.header) == (VALUES, line)


@pytest.mark.parametrize("above", ["", "My results\n", "# a comment\n", "\n", "2024\n\n"])
def test_without_a_header_the_first_value_is_kept(above):
    table = read(above + BODY)
    assert (list(contents(table).values()), table.header) == (list(VALUES.values()), None)


@pytest.mark.parametrize("first", ["NA", "<0.5", "n.d.", "#N/A"])
def test_a_first_cell_with_no_value_is_no_header(first):
    assert contents(read(f"{first}\n1.5\n2.5\n")) == {"value": [None, 1.5, 2.5]}


@pytest.mark.parametrize(
    ("first", "value", "code"),
    [("about 2.9", None, "left-out"), *((f"2.9{flag}", 2.9, "flags") for flag in ("*", " (est.)", " p"))],
)
def test_a_first_value_with_a_remark_does_not_displace_the_name(first, value, code):
    table = read(f"x\n{first}\n1.5\n2.5\n4\n7\n8\n")
    assert (contents(table), doubts(table)) == ({"x": [value, 1.5, 2.5, 4, 7, 8]}, [code])


@pytest.mark.parametrize(
    "above", ["speed\nkm/s\n", "speed\n(km/s)\n", "Trial 2\nspeed\n", " speed\n-------\n"]
)
def test_the_name_of_a_single_column(above):
    assert contents(read(above + "1.5\n2.5\n")) == {"speed": [1.5, 2.5]}


def test_words_in_the_first_rows_are_no_header():
    assert contents(read("name,x\na,pending\nb,1.5\nc,2.5\n"))["x"] == [None, 1.5, 2.5]
    assert contents(read("x\n1.5\nfailed\n2.5\n4\n7\n")) == {"x": [1.5, None, 2.5, 4, 7]}
    assert contents(read("Na\n1.5\n2.5\n")) == {"Na": [1.5, 2.5]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("land,2019,2020\na,1.5,7\nb,2.5,3\n", {"land": ["a", "b"], "2019": [1.5, 2.5], "2020": [7, 3]}),
        ("0,1\n1.5,7.5\n2.5,3.5\n", {"0": [1.5, 2.5], "1": [7.5, 3.5]}),
        (",0\n0,7.5\n1,3.5\n", {"column 1": [0, 1], "0": [7.5, 3.5]}),
        ("dose,10\n1.5,7\n2.5,3\n", {"dose": [1.5, 2.5], "10": [7, 3]}),
    ],
)
def test_numbers_as_names_are_noted(text, expected):
    table = read(text)
    assert (contents(table), doubts(table)) == (expected, ["ambiguous-header"])


def test_the_header_option():
    assert contents(read("title\n10,20\n1.5,2\n3,4\n", header=2)) == {"10": [1.5, 3], "20": [2, 4]}
    assert read("0,1\n1.5,7.5\n2.5,3.5\n", header=None).column().tolist() == [0, 1.5, 2.5]
    with pytest.raises(DataError, match="line 9, which is empty"):
        read("a,b\n" + BODY, header=9)


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("labels", [("1", "2", "3"), ("Mazda RX4", "Fiat", "Volvo")])
def test_the_header_of_r_is_one_name_short(separator, labels):
    rows = [f'"{label}",{row}' for label, row in zip(labels, BODY.split(), strict=True)]
    table = read("\n".join(['"a","b"', *rows]).replace(",", separator))
    assert {name: contents(table)[name] for name in "ab"} == VALUES
    assert table.default_column == "a"


def test_a_single_column_from_r():
    assert read('"x"\n"1" 3.5\n"2" 1.5\n"3" 7\n').column("x").tolist() == [3.5, 1.5, 7]


@pytest.mark.parametrize(
    "below", ["Total,60\n", "\nTOTAL:,60\n", "Total (all),60\nMean,20\n", "Total,60\n\nSource: the lab\n"]
)
def test_totals_are_left_out(below):
    table = read("name,x\na,20\nb,10\nc,30\n" + below)
    assert table.column().tolist() == [20, 10, 30]
    assert ',60" on line' in note(table, "total-row").message


def test_a_block_of_statistics_is_left_out():
    rows = "name,x\na,20\nb,10\nc,30\n"
    for below in ("Mean,20\nSD,10\nMin,10\nMax,30\n", "n,3\nMean,20\n", "\nSD,10\n"):
        table = read(rows + below)
        assert (table.column().tolist(), doubts(table)) == ([20, 10, 30], [])
    state = read(rows + "SD,10\n")
    assert (state.column().tolist(), doubts(state)) == ([20, 10, 30, 10], ["possible-total"])


def test_a_subtotal_beside_an_empty_id_is_noted():
    assert doubts(read("id,name,x\n1,a,1.5\n2,b,2\n,Subtotal,3.5\n3,c,4\n")) == ["subtotal"]


def test_uncertain_totals_are_kept_and_noted():
    table = read("name,x\na,20\nb,10\nSubtotal,30\nc,5\n")
    assert (table.column().tolist(), doubts(table)) == ([20, 10, 30, 5], ["subtotal"])
    table = read("x\n3\n5\n2\n9\n1\n20\n")
    assert (len(table.frame), doubts(table)) == (6, ["possible-total"])


def test_an_unlabelled_total_of_gains_and_losses_is_noted():
    assert doubts(read("name,x\na,30\nb,-5\nc,20\nd,9\ne,11\n,65\n")) == ["possible-total"]
    assert doubts(read("x\n-30\n-5\n-20\n-9\n-11\n-75\n")) == ["possible-total"]
    assert doubts(read("x\n1\n-2\n2\n-1\n1\n1\n")) == []


def test_a_row_with_a_surplus_cell_is_left_out():
    table = read("name,x,y\na,900,1\nb,1,200,2\nc,800,3\nd,700,4\n")
    assert contents(table)["x"] == [900, 800, 700]
    assert '"b,1,200,2" on line 3' in note(table, "ragged-rows").message


def test_short_rows():
    table = read("a,b\n1.5,2\n2.5\n4,7\n5,1\n")
    assert (contents(table)["b"], doubts(table)) == ([2, None, 7, 1], ["short-rows"])
    table = read("a b\n1.5 2\n    9\n4 7\n5 1\n")
    assert (contents(table)["a"], doubts(table)) == ([1.5, 4, 5], ["ragged-rows"])


def test_comments_and_empty_rows_inside_the_table():
    table = read("a,b\n1.5,20\n\n# recalibrated at 12\n2.5,10\n  \n4,30\n")
    assert contents(table) == VALUES
    assert "2 empty lines" in note(table, "empty-rows").message
    assert "on line 4" in note(table, "comments").message


def test_labels_that_start_with_a_hash_are_data():
    assert read("#,x\n#1,1.5\n#2,2.5\n#3,4\n").column("x").tolist() == [1.5, 2.5, 4]
    assert read("#,x\n1,1.5\n2,2.5\n3,4\n").column().tolist() == [1.5, 2.5, 4]


@pytest.mark.parametrize(
    "text",
    [
        ",x\n0,1.5\n1,2.5\n2,4\n",
        '"","x"\n"4",1.5\n"9",2.5\n"2",4\n',
        "k,x\n1,1.5\n2,2.5\n3,4\n",
        "k,x\n1,1.5\n2,2.5\n3,4\n5,1\n6,7\n7,3\n",
        "USERID,x\n81,1.5\n22,2.5\n14,4\n",
        "Patient,x\n3,1.5\n3,2.5\n8,4\n",
        "ID,x\n1.1,1.5\n1.2,2.5\n2.1,4\n",
        "patient_id,x\n1043,1.5\n877,2.5\n877,4\n",
        "SubjectID,name,x\n17,a,1.5\n3,b,2.5\n8,c,4\n",
        "day,x\n2024-01-01,1.5\n2024-01-02,2.5\n2024-01-05,4\n",
    ],
)
def test_the_default_column_is_the_first_real_measurement(text):
    assert read(text).default_column == "x"


def test_names_above_units_as_a_weather_buoy_writes_them():
    table = read(
        "#YY MM WDIR WSPD PRES\n#yr mo degT m/s hPa\n2024 01 120 5.5 1013.2\n2024 01 130 7.1 1011.0\n"
    )
    assert list(table.frame) == ["YY", "MM", "WDIR", "WSPD", "PRES"]
    assert [each.code for each in read("#a,b\n#cm,kg\n" + BODY).notes] == ["units-row"]
    assert contents(read("# depth\n# m\n1.5\n2.5\n")) == {"depth": [1.5, 2.5]}


@pytest.mark.parametrize(
    "steps",
    [
        [0, 1000, 2000],
        [5000, 5500, 6000, 6500, 7000, 7500],
        [0, 0.083, 0.167, 0.25, 0.333, 0.417],
        [0, 10, 20, 40, 50, 60, 70],
        [600, 500, 400, 300, 200, 100],
    ],
)
def test_an_evenly_spaced_column_is_skipped_as_row_numbers_are(steps):
    rows = [f"{step},{x}" for step, x in zip(steps, [3.5, 1.2, 7.7, 2.1, 9.4, 4.4, 6], strict=False)]
    assert read("\n".join(["state,x", *rows])).default_column == "x"
    assert read("\n".join(["state", *map(str, steps)])).default_column == "state"


def test_a_sorted_measurement_is_not_skipped():
    assert read("x,y\n0,5\n1.2,3\n1.9,8\n3.5,1\n4.1,9\n7,2\n").default_column == "x"


def test_ids_alone_give_no_default():
    assert read("id,name\n7,a\n3,b\n").default_column is None
    assert read("x\n1\n2\n3\n4\n").default_column == "x"
    assert read("acid,y\n7,1\n3,2\n").default_column == "acid"


def test_repeated_and_empty_names():
    table = read("x,x,,x (2)\n1.5,2,3,4\n5,6,7,8\n")
    assert contents(table) == {"x": [1.5, 5], "x (3)": [2, 6], "column 3": [3, 7], "x (2)": [4, 8]}


@pytest.mark.parametrize(
    ("name", "is_default"),
    [(name, False) for name in ("PID", "GEOID", "schoolid", "famid", "Tuna.hid")]
    + [(name, True) for name in ("PAID", "amount_paid", "gift_aid", "bid", "maxBid", "Android", "COVID")],
)
def test_a_name_that_ends_in_id_is_an_identifiers_unless_it_is_a_word(name, is_default):
    rows = [f"{526_301_100 + 977 * (k * k % 41)},{k * k % 7}.5" for k in range(15)]
    assert read("\n".join([f"{name},x", *rows])).default_column == (name if is_default else "x")


def test_a_parcel_number_is_not_the_default_even_if_it_is_the_only_number():
    rows = [f"{526_301_100 + 977 * (k * k % 41)},a" for k in range(15)]
    assert read("\n".join(["PID,zone", *rows])).default_column is None
