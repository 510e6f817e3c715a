"""Find what calamine reads as empty cells: errors, formulas with no saved result, and merged cells in ods.

Each search first scans the raw bytes, so a sheet that has no such cells is not parsed twice.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from .exchange import HiddenCells, Position

_BLOCK = 1 << 22
# The attributes, the formula and the saved value of an xlsx cell that has a formula or an error.
_XLSX_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*t="e"|[^>]*>\s*<(?:\w+:)?f\b)([^>]*)>\s*'
    rb"(<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>))?\s*(?:<(?:\w+:)?v>([^<]*))?"
)
# Byte patterns that occur in any file with such cells. In xls they are the BOOLERR and FORMULA records.
_MARKERS = {
    "xlsx": (rb't="e"', rb"</f>(?!<v>[^<0]|<v>0\.)", rb":f>"),
    "xls": (rb"\x05\x02\x08\x00.{7}\x01", rb"\x06\x00.{8}\x02\x00.{4}\xff\xff"),
    "ods": (rb'"error"', rb">#", rb">Err:", rb"rows-spanned=", rb':formula="[^<>]{0,999}/>'),
}


def _has_markers(data: bytes, file_format: str) -> bool:
    return any(re.search(marker, data, re.DOTALL) for marker in _MARKERS.get(file_format, ()))


def may_hide_cells(data: bytes, file_format: str) -> bool:
    """Whether a small workbook may have such cells, judged from its bytes without parsing it."""
    if file_format == "xls":
        return _has_markers(data, file_format)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for part in archive.infolist():
                # This runs in the caller's process, and only these methods stop at the requested size.
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    return True
                is_sheet = re.search(r"(?i)sheets[/\\]|^content", part.filename)
                if is_sheet and _has_markers(archive.open(part).read(part.file_size), file_format):
                    return True
    except Exception:  # the child process will report what is wrong
        return True
    return False


def hidden_cells(path: str, sheet: str) -> HiddenCells:
    """The hidden cells of one sheet. The file's suffix gives its format."""
    search = {".xlsx": _search_xlsx, ".xls": _search_xls, ".ods": _search_ods}.get(Path(path).suffix)
    return search(path, sheet) if search else HiddenCells()


def _blocks(archive: zipfile.ZipFile, part: str, end: bytes) -> Iterator[bytes]:
    """A member of the archive in blocks, each cut just after the last ``end`` in it, if there is one."""
    rest = b""
    with archive.open(part) as stream:
        while more := stream.read(_BLOCK):
            block, found, rest = (rest + more).rpartition(end)
            if not found:
                block, rest = rest, b""
            yield block + found
    yield rest


def _without_namespaces(attributes: dict[str, str]) -> dict[str, str]:
    """The XML attributes without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in attributes.items()}


def _search_xlsx(path: str, sheet: str) -> HiddenCells:
    found = HiddenCells()
    zeros: list[Position] = []
    has_results = False
    with zipfile.ZipFile(path) as archive:
        parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        workbook = archive.read(parts["xl/workbook.xml"])
        elements = ElementTree.fromstring(workbook).iterfind(".//{*}sheet")
        entries = (_without_namespaces(element.attrib) for element in elements)
        link = next((entry.get("id") for entry in entries if entry.get("name") == sheet), None)
        links = ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
        target = next((each.get("Target", "") for each in links if each.get("Id") == link), "")
        part = parts.get("xl/" + target.lower().removeprefix("/").removeprefix("xl/"))
        # XlsxWriter saves 0 for each result, and asks for a recalculation on opening.
        may_be_zeros = b'fullCalcOnLoad="1"' in workbook
        for block in _blocks(archive, part, b"row>") if part else ():
            if not _has_markers(block, "xlsx"):
                has_results = has_results or b"</f>" in block
                continue
            for attributes, formula, value in _XLSX_CELL.findall(block):
                is_error = b't="e"' in attributes
                if not is_error and (value not in (b"", b"0") or re.search(rb't="\w*[sS]tr"', attributes)):
                    has_results = True
                elif position := _cell_position(attributes):
                    if is_error and value:
                        found.errors[position] = value.decode(errors="replace")
                    elif formula:
                        (zeros if value else found.unsaved).append(position)
    if may_be_zeros and not has_results:
        found.unsaved += zeros
    return found


def _cell_position(attributes: bytes) -> Position | None:
    """The row and column of an xlsx cell, from its address such as r="B12"."""
    address = re.search(rb'\br="([A-Z]{1,3})([1-9]\d{0,6})"', attributes)
    if address is None:
        return None
    column = 0
    for letter in address[1]:
        column = 26 * column + letter - ord("A") + 1
    return int(address[2]) - 1, column - 1


def _search_xls(path: str, sheet: str) -> HiddenCells:
    found = HiddenCells()
    data = Path(path).read_bytes()
    if not _has_markers(data, "xls"):
        return found
    import xlrd  # type: ignore[import-untyped]

    book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO())
    for row, cells in enumerate(book.sheet_by_name(sheet).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                found.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    return found


def _search_ods(path: str, sheet: str) -> HiddenCells:
    found = HiddenCells()
    with zipfile.ZipFile(path) as archive:
        blocks = _blocks(archive, "content.xml", b"row>")
        if not any(_has_markers(block, "ods") for block in blocks):
            return found
        row = 0
        is_wanted = False
        for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                is_wanted = _without_namespaces(element.attrib).get("name") == sheet
            elif event == "end" and element.tag.endswith("}table-row"):
                if is_wanted:
                    _search_ods_row(element, row, found)
                    row += int(_without_namespaces(element.attrib).get("number-rows-repeated", 1))
                element.clear()
    return found


def _search_ods_row(cells: ElementTree.Element, row: int, found: HiddenCells) -> None:
    column = 0
    for cell in cells:
        attributes = _without_namespaces(cell.attrib)
        if "formula" in attributes:
            shown = "".join(cell.itertext()).strip()
            if attributes.get("value-type") == "error" or shown.startswith(("#", "Err:")):
                found.errors[row, column] = shown
            elif "value-type" not in attributes and not len(cell):
                found.unsaved.append((row, column))
        if "number-rows-spanned" in attributes:
            last_row = row + int(attributes["number-rows-spanned"]) - 1
            last_column = column + int(attributes.get("number-columns-spanned", 1)) - 1
            found.merged.append(((row, column), (last_row, last_column)))
        column += int(attributes.get("number-columns-repeated", 1))
