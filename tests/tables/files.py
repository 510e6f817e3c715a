"""Small files in each format, made in memory."""

import datetime
import io
import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from odf import opendocument, table, text

from kernelcore.tables import read_table


def read(cells, **options):
    return read_table(cells.encode() if isinstance(cells, str) else cells, **options)


def contents(found):
    """The frame as lists, with None for missing."""
    return {
        name: column.astype(object).where(column.notna(), None).tolist()
        for name, column in found.frame.items()
    }


def note(found, code):
    (only,) = (each for each in found.notes if each.code == code)
    return only


def doubts(found):
    return [each.code for each in found.notes if each.doubt]


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def written(write, frame, **options):
    """The bytes from a writer that needs a path."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        write(frame, str(path), **options)
        return path.read_bytes()


def weighted(sav, index):
    """A .sav file that declares its weight: the variable record at this index, counted from 1."""
    return sav[:76] + index.to_bytes(4, "little") + sav[80:]


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls(sheets):
    book = xlwt.Workbook()
    dated = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if cell is not None:
                    sheet.write(i, j, cell, *[dated] * isinstance(cell, datetime.date))
    return saved(book.save)


def _ods_cell(cell):
    if isinstance(cell, datetime.date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if isinstance(cell, int | float):
        return table.TableCell(valuetype="float", value=cell)
    element = table.TableCell()
    if cell is not None:
        element.setAttribute("valuetype", "string")
        element.addElement(text.P(text=cell))
    return element


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            element = table.TableRow()
            for cell in row or [None]:
                element.addElement(_ods_cell(cell))
            sheet.addElement(element)
        book.spreadsheet.addElement(sheet)
    return saved(book.write)


def parquet(columns, **options):
    return saved(lambda file: pq.write_table(pa.table(columns), file, **options))


def npy(array):
    return saved(lambda file: np.save(file, array))


def zipped(members):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

    return saved(write)


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def far_cell_xlsx(address):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[address] = 1
    return saved(book.save)


def repeated_ods(rows, columns):
    members = members_of(ods({"Data": [[1.5]]}))
    members["content.xml"] = (
        members["content.xml"]
        .replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="%d"' % rows)
        .replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="%d"' % columns)
    )
    return zipped(members)


def repeated_text_parquet(length, rows):
    column = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), ["x" * length])
    return parquet({"text": column}, store_schema=False)


def delta_text_parquet(length, rows):
    """Each cell is stored as its difference from the one before, which is nothing."""
    column = pa.chunked_array([pa.array(["x" * length])] * rows)
    encoding = {"text": "DELTA_BYTE_ARRAY"}
    return parquet({"text": column}, use_dictionary=False, column_encoding=encoding, write_statistics=False)


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(lambda file: np.lib.format.write_array_header_1_0(file, header))


def run_in_r(script, folder):
    """The folder, with the files that the script saves there."""
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Rscript is not on PATH")
    subprocess.run(["Rscript", "-"], input=script.encode(), cwd=folder, check=True, capture_output=True)
    return folder
