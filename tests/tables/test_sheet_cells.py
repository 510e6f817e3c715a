"""Cells of a workbook that show something but hold no value: errors, unsaved formulas and merged labels."""

import openpyxl
import pytest
import xlwt

from kernelcore import DataError
from tests.tables.files import contents, doubts, members_of, note, ods, read, saved, xlsx, zipped

ROWS = [["g", "x"], ["a", 1.5], [None, 2.5], [None, None], ["b", 4], [None, 7]]
FILLED = {"g": ["a", "a", "a", "b", "b"], "x": [1.5, 2.5, None, 4, 7]}


def edited(data, part, *replacements):
    members = members_of(data)
    for old, new in replacements:
        assert old in members[part]
        members[part] = members[part].replace(old, new)
    return zipped(members)


def untidy_xlsx():
    book = openpyxl.Workbook()
    for row in [[], *ROWS]:
        book.active.append([None, *row])
    book.active["C5"] = "#DIV/0!"
    book.active.merge_cells("B3:B5")
    book.active.merge_cells("B6:B7")
    return saved(book.save)


def untidy_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(1, 1, "g")
    sheet.write_merge(2, 4, 1, 1, "a")
    sheet.write_merge(5, 6, 1, 1, "b")
    for row, (_, x) in enumerate(ROWS, 1):
        if x is None:
            sheet.row(row).set_cell_error(2, "#DIV/0!")
        else:
            sheet.write(row, 2, x)
    return saved(book.save)


def untidy_ods():
    rows = [[], *ROWS[:3], [None, "E"], *ROWS[4:]]
    cell = b'office:value-type="string"><text:p>%s<'
    error = b'table:formula="of:=1/0" office:string-value="" ' + cell % b"#DIV/0!"
    return edited(
        ods({"Other": [], "Data": [[None, *row] for row in rows]}),
        "content.xml",
        (cell % b"a", b'table:number-rows-spanned="3" ' + cell % b"a"),
        (cell % b"b", b'table:number-rows-spanned="2" ' + cell % b"b"),
        (cell % b"E", error),
    )


@pytest.mark.parametrize("write", [untidy_xlsx, untidy_xls, untidy_ods])
def test_errors_are_named_and_merged_labels_filled_down(write):
    table = read(write())
    assert contents(table) == FILLED
    assert '1 cell with an error, the first on row 5: "#DIV/0!"' in note(table, "error-cells").message


def test_a_row_with_only_an_error_is_not_empty():
    table = read(xlsx({"Data": [["x"], [1.5], ["#N/A"], [2.5], ["#REF!"]]}))
    assert contents(table) == {"x": [1.5, None, 2.5, None]}
    assert [each.code for each in table.notes] == ["error-cells", "missing"]


def test_a_merged_header_is_not_filled_into_the_units():
    book = openpyxl.Workbook()
    for row in [["g", "x"], [None, "cm"], ["a", 1.5], ["b", 2.5]]:
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    assert contents(read(saved(book.save))) == {"g": ["a", "b"], "x": [1.5, 2.5]}


FORMULAS = xlsx({"Data": [["x", "twice"], [1.5, "=2*A2"], [2.5, "=2*A3"]]})
SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize("result", [b"<v />", b"", b"<v>0</v>"], ids=["openpyxl", "none", "XlsxWriter"])
def test_formulas_with_no_saved_result_are_named(result):
    table = read(edited(FORMULAS, SHEET, (b"<v />", result)))
    assert (contents(table), doubts(table)) == (
        {"x": [1.5, 2.5], "twice": [None, None]},
        ["unsaved-formulas"],
    )
    assert "2 formulas with no saved result, the first on row 2" in note(table, "unsaved-formulas").message


def test_a_saved_result_of_zero_is_a_value():
    data = edited(FORMULAS, SHEET, (b"A2</f><v />", b"A2</f><v>0</v>"), (b"<v />", b"<v>5</v>"))
    assert (contents(read(data))["twice"], doubts(read(data))) == ([0, 5], [])


@pytest.mark.parametrize("above", [[], [["x"]]])
def test_a_sheet_of_only_unsaved_formulas_is_refused_for_that(above):
    with pytest.raises(DataError, match="3 formulas with no saved result"):
        read(xlsx({"Data": above + [["=RAND()"]] * 3}))
