"""Spellings of numbers, and cells that hold none."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tables.files import contents, doubts, note, read


def column(cells, **options):
    rows = "".join(f'a\t"{cell}"\n' for cell in cells)
    return read("name\tx\n" + rows, **options)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1’234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1.234.567", 1234567),
        ("−3", -3),
        ("+3", 3),
        ("1.234,5-", -1234.5),
        ("1E-3", 0.001),
        ("1,5e+3", 1500),
        (".5", 0.5),
        ("12%", 12),
        ("12,5 %", 12.5),
        ("$12", 12),
        ("-$1,200.50", -1200.5),
        ("12,5 €", 12.5),
        ("(12.5)", -12.5),
        ("($12.5)", -12.5),
        ("$(12.5)", -12.5),
        ("  12.5\xa0", 12.5),
        ("１２．５", 12.5),
        ("'12", 12),
        ("-Inf", -math.inf),
    ],
)
def test_spellings(cell, value):
    assert column([cell, "7", cell]).column("x").tolist() == [value, 7, value]


@pytest.mark.parametrize(
    "cell",
    ["<0.5", "n.d.", "10²", "1/2", "3-5", "0x1F", "(5", "--5", "-5-", "1,2,3", "5kg", "ca. 5", "12 34"],
)
def test_what_is_not_a_number_is_left_out_with_its_line(cell):
    table = column(["1.5", "2", cell, "4", cell, "7"])
    assert contents(table)["x"] == [1.5, 2, None, 4, None, 7]
    message = note(table, "left-out").message
    assert "2 cells" in message
    assert f'"{cell}" on line 4' in message


def test_missing_cells_are_counted():
    marks = ["NA", "N/A", "null", ".", "-", "#N/A", "#DIV/0!", ""]
    table = column(["1.5", *marks, "2"])
    assert contents(table)["x"] == [1.5, *[None] * 8, 2]
    assert '8 cells missing, such as "NA" on line 3' in note(table, "missing").message
    assert not doubts(table)


def test_a_column_mostly_below_the_detection_limit_is_still_numbers():
    assert contents(column(["<0.5", "<0.5", "0.7", "<0.5", "n.d."]))["x"] == [None, None, 0.7, None, None]


@pytest.mark.parametrize(
    ("text", "taken", "switch", "other"),
    [
        ("x\n1,234\n2,500\n", [1234, 2500], ",", [1.234, 2.5]),
        ('g,x\na,"1,234"\nb,"2,500"\n', [1234, 2500], ",", [1.234, 2.5]),
        ("g;x\na;1,234\nb;2,500\n", [1.234, 2.5], ".", [1234, 2500]),
        ("g;x\na;1.234\nb;2.500\n", [1.234, 2.5], ",", [1234, 2500]),
    ],
)
def test_an_ambiguous_mark_is_noted_and_can_be_switched(text, taken, switch, other):
    table = read(text)
    assert (table.column().tolist(), doubts(table)) == (taken, ["ambiguous-decimal"])
    assert f"as {taken[0]}," in note(table, "ambiguous-decimal").message
    assert f'decimal option to "{switch}"' in note(table, "ambiguous-decimal").message
    switched = read(text, decimal=switch)
    assert (switched.column().tolist(), doubts(switched)) == (other, [])


@pytest.mark.parametrize(
    ("cells", "values", "code"),
    [
        (["301.2 ± 6.0", "288.5±4", "310"], [301.2, 288.5, 310], "plus-minus"),
        (["-1,5 +/- 0,2", "2,25 +- 0,1 mm"], [-1.5, 2.25], "plus-minus"),
        (["301.2 (6.0)", "1.234(5)", "12 [9, 15]"], [301.2, 1.234, 12], "flags"),
        (["7.0", "6.1 p", "5.5 e", "4 bp", "3.2E"], [7, 6.1, 5.5, 4, 3.2], "flags"),
        (["6.1 p", "6.2 p", "6.3 p", "5.5 e", "7.0"], [6.1, 6.2, 6.3, 5.5, 7], "flags"),
        (["2.9*", "3.5**", "4†"], [2.9, 3.5, 4], "flags"),
        (["850", "1.2K", "3M"], [850, 1200, 3e6], "magnitudes"),
        (["1.1K", "1.2K", "3.4K", "2M", "NA"], [1100, 1200, 3400, 2e6, None], "magnitudes"),
        (["1.1K", "2K", "3.4K"], [1100, 2000, 3400], "magnitudes"),
        (["£850k", "£1.2m", "£2bn"], [850e3, 1.2e6, 2e9], "magnitudes"),
        (["1,5 Mio", "900", "-2 million"], [1.5e6, 900, -2e6], "magnitudes"),
        (["7.5"] * 30_000 + ["1.2K"], [7.5] * 30_000 + [1200], "magnitudes"),
    ],
)
def test_annotated_numbers(cells, values, code):
    table = column(cells)
    assert contents(table)["x"] == values
    assert note(table, code).doubt == (code != "plus-minus")
    assert "left-out" not in doubts(table)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("g1,301.2 ± 6.0\ng2,288.5 ± 4.1\ng3,310.9 ± 5.5\n", [301.2, 288.5, 310.9]),
        ("group,mean ± sd\ng1,301.2 ± 6.0\ng2,288.5 ± 4.1\n", [301.2, 288.5]),
        ("g x\ng1 301.2 ± 6.0\ng2 288.5 ± 4.1\n", [301.2, 288.5]),
        ("mean ± sd\n301.2 ± 6.0\n288.5 ± 4.1\n", [301.2, 288.5]),
        ("g1,301.2 (6.0)\ng2,288.5 (4.1)\n", [301.2, 288.5]),
        ("views\n1.2K\n850\n3M\n", [1200, 850, 3e6]),
        ("850\n1.2K\n3M\n", [850, 1200, 3e6]),
        ("rate\n7.0\n6.1 p\n5.5 e\n4.2 b\n", [7, 6.1, 5.5, 4.2]),
        ("geo,rate\nAT,6.1 p\nBE,7.0\nCZ,5.5 e\nDE,4.2 b\n", [6.1, 7, 5.5, 4.2]),
    ],
)
def test_an_annotation_is_not_split_off_or_taken_for_a_name(text, values):
    assert read(text).column().tolist() == values


def test_spaces_inside_cells_do_not_make_a_sample():
    assert read("g1,3 of 5\ng2,4 of 9\ng3,1 of 2\n").measurements == ()
    assert read("Smith,J 1.5\nLee,K 2.5\nOh,P 3\n").column().tolist() == [1.5, 2.5, 3]


def test_letters_that_are_units_or_names_are_no_annotations():
    assert contents(column(["273 K", "280.5 K"]))["x"] == [273, 280.5]
    assert contents(column(["1.5 m", "2.5 m", "3"]))["x"] == [1.5, 2.5, 3]
    assert contents(column(["1.5 min", "2.5 min", "30 s"]))["x"] == [1.5, 2.5, None]
    assert column(["1A", "1B", "2A", "2B", "3C"]).measurements == ()
    assert column(["1st", "2nd", "3rd"]).measurements == ()


@pytest.mark.parametrize(("cell", "end"), [("<1.5", "lowest"), ("< 1.5 mg/L", "lowest"), (">100", "highest")])
def test_many_cells_past_a_limit_cut_off_the_shape(cell, end):
    table = read("x\n" + f"{cell}\n{cell}\n2.5\n" * 10)
    assert (table.column().count(), doubts(table)) == (10, ["left-out", "censored"])
    assert "20 of 30 cells" in note(table, "censored").message
    assert f"the {end} values are missing and the shape is cut off" in note(table, "censored").message
    assert doubts(column([cell] + ["2.5"] * 50)) == ["left-out"]


def test_other_columns_decide_the_decimal_mark():
    assert contents(read("a;b\n1,5;1.234\n2,5;950\n"))["b"] == [1234, 950]
    assert contents(read("a\tb\n1,5\t1,234\n2,5\t7,000\n"))["b"] == [1.234, 7]


def test_one_late_cell_decides_the_decimal_mark():
    table = column(["1,234"] * 20_000 + ["0,5"])
    assert (table.column("x").iloc[[0, -1]].tolist(), doubts(table)) == ([1.234, 0.5], [])


def test_one_slip_cannot_silently_multiply_a_column():
    assert doubts(column(["1.234", "2.345", "3.456", "2,5"])) == ["ambiguous-decimal"]


def test_mixed_marks_and_units_are_noted():
    table = column(["1.5", "2.5", "3,5"])
    assert (contents(table)["x"], doubts(table)) == ([1.5, 2.5, None], ["left-out"])
    table = column(["1.5 kg", "2.5 kg", "300 g"])
    assert (contents(table)["x"], doubts(table)) == ([1.5, 2.5, None], ["left-out"])
    assert doubts(column(["0.1", "12%", "0.3"])) == ["units"]
    assert doubts(column(["$1", "€2", "$3"])) == ["units"]


@pytest.mark.parametrize("start", [1_750_000_000_000_000_001, 2**64 - 9, -(2**63)])
def test_big_integers_keep_every_digit(start):
    assert contents(column([start, start + 2]))["x"] == [start, start + 2]
    assert contents(column([start, "NA", start + 2]))["x"] == [start, None, start + 2]


def test_integers_too_big_to_keep_are_noted():
    assert doubts(column([10**25 + 1, 10**25 + 2])) == ["precision"]


@pytest.mark.slow
@settings(max_examples=60)
@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=8), st.sampled_from(".,"))
def test_floats_round_trip(values, decimal):
    cells = [repr(value).replace(".", decimal) for value in [0.5, *values]]
    assert column(cells).column("x").tolist() == [0.5, *values]


@pytest.mark.slow
@settings(max_examples=80)
@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=8),
    st.sampled_from([",.", ".,", " ,", "\xa0,", "'.", " ."]),
    st.sampled_from(["-{}", "−{}", "({})"]),
    st.sampled_from(["{}", "${}", "{} €", "{}%", " {} "]),
)
def test_spellings_round_trip(cents, marks, negative, dress):
    def spell(amount):
        digits = f"{abs(amount) // 100:,}.{abs(amount) % 100:02}".translate(str.maketrans(",.", marks))
        return (negative if amount < 0 else "{}").format(dress.format(digits).strip())

    table = column(map(spell, cents))
    assert (table.column("x").tolist(), doubts(table)) == ([amount / 100 for amount in cents], [])
