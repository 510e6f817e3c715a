"""Numbers that come as a list rather than a table."""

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


def test_an_abridged_array_is_said():
    assert doubts(read("array([1.5, 2.5, ..., 7.5, 8.5])")) == ["abridged"]


@pytest.mark.parametrize("text", ["3.625 1.8 -3\n2.25 45\n", "3.625, 1.8, -3,\n2.25, 45\n"])
def test_a_wrapped_list_is_one_column_and_is_said(text):
    table = read(text)
    assert (contents(table), doubts(table)) == ({"value": VALUES}, ["wrapped-list"])


def test_a_table_with_a_short_last_row_is_no_list():
    text = "1.5,200,7\n2.5,300,8\n" * 3 + "4,100\n"
    assert read(text).frame.shape == (7, 3)
    assert read("1,2,3\n4,5\n", separator="comma").frame.shape == (2, 3)


def test_a_full_block_of_numbers_is_said_to_be_several_samples():
    assert "separate sample" in note(read("1.5 2.5\n3.5 4.5\n"), "no-header").message
    assert doubts(read("when\n5 Mär 2024\n6 Okt 2024\n")) == ["title"]
