"""Numbers that come as a list rather than a table."""

import textwrap

import numpy as np
import pytest

from tests.tables.files import contents, doubts, note, read

VALUES = [3.625, 1.8, -3, 2.25, 45]


@pytest.mark.parametrize(
    "text",
    [
        "[1]  3.625  1.800 -3.000\n[4]  2.250 45.000\n",
        "x <- c(3.625, 1.8, -3,\n  2.25, 45)",
        "array([ 3.625,  1.8  , -3.   ,  2.25 , 45.   ], dtype=float32)",
        "[ 3.625  1.8   -3.\n  2.25  45.   ]",
        "(3.625, 1.8, -3, 2.25, 45)",
        "{3.625, 1.8, -3, 2.25, 45}",
    ],
)
def test_a_vector_as_a_program_prints_it(text):
    table = read(text)
    assert (contents(table), doubts(table)) == ({"value": VALUES}, [])


def test_an_abridged_array_is_noted():
    assert doubts(read("array([1.5, 2.5, ..., 7.5, 8.5])")) == ["abridged"]


@pytest.mark.parametrize("text", ["3.625 1.8 -3\n2.25 45\n", "3.625, 1.8, -3,\n2.25, 45\n"])
def test_a_wrapped_list_is_one_column_and_is_noted(text):
    table = read(text)
    assert (contents(table), doubts(table)) == ({"value": VALUES}, ["wrapped-list"])


def test_a_table_with_a_short_last_row_is_no_list():
    text = "1.5,200,7\n2.5,300,8\n" * 3 + "4,100\n"
    assert read(text).frame.shape == (7, 3)
    assert read("1,2,3\n4,5\n", separator="comma").frame.shape == (2, 3)


def test_a_full_block_of_numbers_is_noted_as_several_samples():
    assert "separate sample" in note(read("1.5 2.5\n3.5 4.5\n"), "no-header").message
    assert doubts(read("when\n5 Mär 2024\n6 Okt 2024\n")) == ["title"]


def wrapped(cells, per_line, between, line_end="\n"):
    return line_end.join(between.join(cells[i : i + per_line]) for i in range(0, len(cells), per_line))


@pytest.mark.parametrize("between", [" ", ",", ", ", "\t", ";"])
@pytest.mark.parametrize("size", [26, 28, 30])
@pytest.mark.parametrize("title", ["", "weight\n", "Weights of the rats\n", "Exercise 3\n"])
def test_three_digit_values_are_not_joined_into_one_number(between, size, title):
    values = np.random.default_rng(0).integers(200, 300, size).tolist()
    table = read(title + wrapped(list(map(str, values)), 5, between))
    assert table.column().tolist() == values
    assert "wrapped-list" in doubts(table)


def test_a_name_above_a_narrow_list_does_not_make_it_one_column():
    assert read("weight\n97 105 110\n99 120 101\n103 111 104\n100\n").column().count() == 10
    assert "ambiguous-separator" in doubts(read("weight\n297,265\n210,216\n233,241\n250\n"))
    table = read("people\n123,456,789\n234,567,891\n345,178,912\n")
    assert (table.column().iloc[0], doubts(table)) == (123_456_789, ["ambiguous-separator"])


@pytest.mark.parametrize("mark", [",", " "])
def test_large_numbers_with_marked_thousands_are_no_list(mark):
    values = [8_336_817, 3_979_576, 12_693_976, 331_449_281, 790_390]
    table = read("people\n" + "\n".join(f"{value:,}".replace(",", mark) for value in values))
    assert (table.column().tolist(), doubts(table)) == (values, [])


def test_an_unnamed_block_is_in_doubt_unless_its_columns_differ():
    block = np.random.default_rng(0).normal(size=(50, 3))
    for shifts, expected in [([0, 0, 0], ["no-header"]), ([0, 10, 0], [])]:
        table = read("\n".join(" ".join(map(str, row)) for row in block + shifts))
        assert (table.frame.shape, doubts(table)) == ((50, 3), expected)


def any_wrapped_list(seed):
    rng = np.random.default_rng(seed)
    centre, spread = [(250, 30), (100, 20), (0, 3), (30, 9), (5, 2), (1000, 200), (2000, 8)][rng.integers(7)]
    values = rng.normal(centre, spread, rng.choice([6, 9, 12, 28, 30, 60, 101, 700]))
    decimals = rng.choice([0, 0, 0, 1, 2, 3])
    cells = [f"{value:.{decimals}f}" for value in (np.sort(values) if rng.random() < 0.2 else values)]
    between = str(rng.choice([" ", "  ", ",", ", ", "\t", ";", "; "]))
    if rng.random() < 0.2:
        text = textwrap.fill(" ".join(cell + between.strip() for cell in cells), rng.integers(20, 80))
    else:
        text = wrapped(cells, rng.integers(2, 13), between, rng.choice(["\n", "\r\n", between + "\n"]))
    # Below a name, "12,15" is a number with a decimal comma.
    name = "weight\n" if rng.random() < 0.3 and between != "," else ""
    return name + text, list(map(float, cells))


@pytest.mark.slow
def test_any_wrapped_list_reads_back_whole_or_with_a_doubt():
    whole = 0
    for seed in range(400):
        text, values = any_wrapped_list(seed)
        table = read(text)
        is_whole = table.default_column is not None and table.column().tolist() == values
        assert is_whole or any(each.doubt for each in table.notes_for()), text
        whole += is_whole
    assert whole >= 305  # 312 with these seeds


@pytest.mark.parametrize(
    "text", ["x\n[1.5, 2.5, 4., 5.]", "> x\n[1] 1.5 2.5 4.0 5.0", "x:\nc(1.5, 2.5, 4, 5)"]
)
def test_a_printed_vector_may_stand_below_its_name(text):
    assert contents(read(text)) == {"x": [1.5, 2.5, 4, 5]}
