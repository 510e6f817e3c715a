"""Load a source's bytes, and open compressed files as streams, without unpacking them into memory."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

from ..._base.errors import DataError
from ..._base.wording import counted
from ..common.options import Options
from ..common.wording import listed, quoted
from ..limits import Limits

BLOCK = 1 << 22  # bytes read at a time
_MOST_ZIP_ENTRIES = 100_000  # a judgement: zipfile builds an object for each before any can be checked

_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# The signatures of a zip archive, of an empty one, and of each entry in the archive's directory.
_ZIP = b"PK\x03\x04"
_EMPTY_ZIP = b"PK\x05\x06"
_ZIP_ENTRY = b"PK\x01\x02"
_ENCRYPTED_FLAG = 1
# The file within the archive that marks each kind of workbook.
_WORKBOOK_PARTS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}


@dataclass(frozen=True)
class Content:
    """A file's unpacked bytes, which can be opened repeatedly. ``workbook`` is a zipped workbook's format."""

    open: Callable[[], IO[bytes]]
    size: int
    workbook: str | None = None

    def head(self, size: int = 1 << 16) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            while block := stream.read(BLOCK):
                yield block

    def read_all(self) -> bytes:
        return self.head(-1)


def load(source: Any, limits: Limits) -> tuple[bytes, str, bool]:
    """The source's bytes, its name, and whether it came as text (which is now UTF-8)."""
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check_file(len(source))
        return bytes(source), "data", False
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        return _load_path(path, limits), os.path.basename(path), False
    if not hasattr(source, "read"):
        raise DataError(f"A table is read from a path, bytes or an open file, not {type(source).__name__}.")
    try:
        data, was_text = _read_stream(source, limits)
    except UnicodeDecodeError:
        raise DataError("The file was opened with the wrong encoding; open it in binary mode.") from None
    name = getattr(source, "name", None)
    return data, os.path.basename(name) if isinstance(name, str) else "data", was_text


def _load_path(path: str, limits: Limits) -> bytes:
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", path):
        raise DataError("Only local files are read; download the file first.")
    if "\n" in path or "\0" in path:
        raise DataError("A string is taken as a path; pass the cells themselves as bytes or io.StringIO.")
    path = os.path.expanduser(path)
    if os.path.isdir(path):
        raise DataError(f"{quoted(path, 200)} is a folder, not a file.")
    try:
        with open(path, "rb") as file:
            limits.check_file(os.fstat(file.fileno()).st_size)
            return _read_stream(file, limits)[0]
    except FileNotFoundError:
        raise DataError(f"There is no file {quoted(path, 200)}.") from None
    except OSError as error:
        raise DataError(f"The file {quoted(path, 200)} cannot be opened: {error.strerror}.") from None


def _read_stream(file: Any, limits: Limits) -> tuple[bytes, bool]:
    """All the bytes, and whether they came as text. It reads in blocks, since a pipe has no known length."""
    buffer = io.BytesIO()
    was_text = False
    while block := file.read(BLOCK):
        was_text = isinstance(block, str)
        buffer.write(block.encode("utf-8", "replace") if was_text else block)
        limits.check_file(buffer.tell())
    return buffer.getvalue(), was_text


def unpack(data: bytes, options: Options) -> Content:
    """The content of a plain file, a compressed one, or a zip archive of one file."""
    opener = next((opener for signature, opener in _DECOMPRESSORS.items() if re.match(signature, data)), None)
    if opener is not None:
        content = _with_true_size(lambda: opener(io.BytesIO(data)), options)
    elif data.startswith((_ZIP, _EMPTY_ZIP)):
        content = _unzip(data, options)
    else:
        content = Content(lambda: io.BytesIO(data), len(data))
    # A workbook is a zip archive, and may itself have been compressed.
    if content.workbook is None and content.head(len(_ZIP)) == _ZIP:
        options.limits.check_file(content.size)
        content = _unzip(content.read_all(), options)
    return content


def _with_true_size(opener: Callable[[], IO[bytes]], options: Options) -> Content:
    """Compressed content with its true size, found by unpacking it once: a declared size may be false."""
    size = 0
    for block in Content(opener, 0).blocks():
        size += len(block)
        options.limits.check_unpacked(size)
        options.progress()
    return Content(opener, size)


def _unzip(data: bytes, options: Options) -> Content:
    """The content of a zip archive, which must be a workbook or hold a single file."""
    if data.count(_ZIP_ENTRY) > _MOST_ZIP_ENTRIES:
        raise DataError(
            f"The zip archive holds more than {_MOST_ZIP_ENTRIES:,} files; unpack it and choose one."
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except zipfile.BadZipFile:
        raise DataError("The workbook or zip archive is cut off or damaged; save it again.") from None
    size = sum(member.file_size for member in archive.infolist())
    options.limits.check_unpacked(size)
    names = archive.namelist()
    if "word/document.xml" in names or "ppt/presentation.xml" in names:
        raise DataError("This is a Word or PowerPoint document, not a table; paste its cells instead.")
    for part, workbook in _WORKBOOK_PARTS.items():
        if part in (name.lower().replace("\\", "/") for name in names):
            return Content(lambda: io.BytesIO(data), size, workbook)
    files = [name for name in names if not re.search(r"/$|^__MACOSX/|\.DS_Store$", name)]
    if len(files) != 1:
        contents = f"{counted(len(files), 'file')} ({listed(files, 3)})" if files else "no files"
        raise DataError(f"The zip archive holds {contents}, and only an archive of one table can be read.")
    member = archive.getinfo(files[0])
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise DataError("The zip archive is protected by a password; unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile puts no bound on the size that one read unpacks to, with the other methods.
        raise DataError("The zip archive uses an unusual compression method; unpack it first.")
    return _with_true_size(lambda: archive.open(member), options)
