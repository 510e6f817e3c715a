"""Tell a file's format from its content, and hand it to that format's reader."""

import lzma
import re
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import pyarrow as pa

from .._base.errors import DataError
from .binary import read_npy, read_parquet
from .body import cut_columns
from .columns import build_table
from .delimited import read_delimited
from .encoding import find_encoding, open_text
from .options import Options
from .records import looks_like_json, read_json
from .source import Content, load, unpack
from .statistical import read_statistical, statistical_format
from .table import Table
from .workbook import read_workbook

_XLS = b"\xd0\xcf\x11\xe0"
# How other kinds of file begin, so that the refusal can say what this one is.
_NOT_TABLES = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}": "an image",
    rb"....ftyp|RIFF....(?:WAVE|AVI )|ID3[\x02-\x04]|OggS\x00": "a photo, a sound or a video",
    rb"\{\\rtf": "a rich-text document",
    rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table|svg|head|meta)\b)": "a web page or XML",
    rb"SQLite format 3": "a database",
    rb"\x89HDF|MATLAB \d|CDF[\x01\x02]": "an HDF5, MATLAB or netCDF file",
    rb"ARROW1|FEA1": "an Arrow file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]|\x1f\x8b|PK\x03\x04": "an archive",
    rb"\x7fELF|MZ\x90\x00": "a program",
}
# What the libraries raise on bytes that are not what they claim to be.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    TypeError,
    OverflowError,
    NotImplementedError,
    SyntaxError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tokenize.TokenError,
    pa.ArrowException,
)


@contextmanager
def _damage_to(what: str) -> Iterator[None]:
    """Turn a library's complaint about the bytes into a `DataError` that names the kind of file."""
    try:
        yield
    except DataError:
        raise
    except _DAMAGE as error:
        raise DataError(f"The {what} is cut off or damaged; save it again.") from error


def read_source(source: object, name: str | None, options: Options) -> Table:
    """The work of `read_table`, once its options are checked."""
    data, own_name, was_text = load(source, options.limits)
    options.progress()
    if was_text:
        options = replace(options, encoding="utf-8")
    with _damage_to("compressed file"):
        content = unpack(data, options)
    table = _read_content(content, options)
    pa.default_memory_pool().release_unused()  # or a server would keep the working memory for good
    options.progress(1.0)
    return replace(table, name=name or own_name)


def _read_content(content: Content, options: Options) -> Table:
    head = content.head(1024)
    if not head:
        raise DataError("The file is empty.")
    if content.workbook or head.startswith(_XLS):
        return replace(read_workbook(content, options), format=content.workbook or "xls")
    # A text file could begin with "PAR1" too, so binary bytes must follow.
    if head.startswith(b"PAR1\x15") or (head.startswith(b"PAR1") and b"\0" in head):
        with _damage_to("Parquet file"):
            columns = read_parquet(content, options)
        return replace(build_table(columns, options), format="parquet")
    if head.startswith(b"\x93NUMPY"):
        with _damage_to(".npy file"):
            columns = read_npy(content, options)
        return replace(build_table(columns, options), format="npy")
    if kind := statistical_format(head):
        with _damage_to("file"):
            return replace(read_statistical(content, kind, options), format=kind)
    for signature, what in _NOT_TABLES.items():
        if re.match(signature, head, re.DOTALL):
            raise DataError(f"This is {what}, which cannot be read as a table; save the data as CSV or xlsx.")
    return _read_text(content, options)


def _read_text(content: Content, options: Options) -> Table:
    encoding, notes = find_encoding(content, options)
    with open_text(content, encoding) as text:
        head = text.read(4096)
    if options.separator is None and looks_like_json(head):
        columns, kind = read_json(content, encoding, options)
    else:
        columns = cut_columns(read_delimited(content, encoding, options), options)
        kind = "text"
    columns.notes = notes + columns.notes
    return replace(build_table(columns, options), format=kind, encoding=encoding)
