"""Detect a text file's encoding, and open it as text."""

import codecs
import io
import re
from typing import TextIO

from charset_normalizer import from_bytes

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.options import Options
from ..common.wording import quoted
from .content import Content

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874"]
_STRAY_BYTES = "kernelcore.stray-bytes"
# These shares are judgements.
_MOST_CONTROLS, _MOST_NULS = 0.01, 0.8  # text has a few control characters, and some exports pad with NUL
_UTF16_ZEROS, _UTF16_STRAY_ZEROS = 0.25, 0.05  # of all bytes: zeros in the high bytes, and in the low ones
_WESTERN_RUNS = 1 / 3  # of non-ASCII bytes in runs of 3 or more: accents come singly, other scripts in runs


def _decode_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """An error handler for decoding, which reads the offending bytes as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _decode_as_cp1252)


def open_text(content: Content, encoding: str) -> TextIO:
    """The content as text, with every kind of line end turned into a line feed."""
    if encoding == "utf-8":
        return io.TextIOWrapper(content.open(), "utf-8-sig", _STRAY_BYTES)
    return io.TextIOWrapper(content.open(), encoding, "replace")


def find_encoding(content: Content, options: Options) -> tuple[str, list[Note]]:
    """The encoding, with a note if it is a guess. Refuses content that is not text."""
    head = content.head()
    if options.encoding:
        _check_decodes(content, options.encoding, options)
    encoding = options.encoding or _utf16_or_utf32(head)
    text = head.decode(encoding or "latin-1", "replace")
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1e]", text))
    if controls > 1 + _MOST_CONTROLS * len(text) or text.count("\0") > _MOST_NULS * len(text):
        raise DataError("The file holds binary data in a format that is not known; save it as CSV or xlsx.")
    if encoding:
        return encoding, []
    invalid_lines = _undecodable_lines(content, options)
    return guess_code_page(invalid_lines) if invalid_lines else ("utf-8", [])


def _utf16_or_utf32(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if the file's first bytes show either."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a byte-order mark, UTF-16 shows in the zero byte of each ASCII character.
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > _UTF16_ZEROS * len(head) and min(even, odd) < _UTF16_STRAY_ZEROS * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _check_decodes(content: Content, encoding: str, options: Options) -> None:
    try:
        for text in codecs.iterdecode(content.blocks(), encoding):
            if not text.isascii():
                text.encode()  # some codecs, such as UTF-7, can give half of a character
            options.progress()
    except UnicodeError:
        raise wrong_encoding(encoding) from None


def wrong_encoding(encoding: str) -> DataError:
    return DataError(f"The file is not in the encoding {encoding}; leave the encoding unset.")


def _undecodable_lines(content: Content, options: Options) -> bytes:
    """The non-ASCII lines of the first block that is not valid UTF-8. Empty if the whole file is valid."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    block = b""
    try:
        for block in content.blocks():
            decoder.decode(block)
            options.progress()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        lines = b"\n".join(line for line in block.splitlines() if not line.isascii())
        # There are no such lines if the invalid byte ended the previous block. Any invalid byte will do.
        return lines[: 1 << 16] or b"\xff"
    return b""


def guess_code_page(invalid_lines: bytes) -> tuple[str, list[Note]]:
    """The likeliest encoding of lines that are not UTF-8, with a note that says so."""
    as_utf8 = invalid_lines.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) >= 2 * broken:
        message = "The file is UTF-8 except for some stray bytes, which were read as Windows-1252."
        return "utf-8", [Note("encoding", message)]
    # Detectors are unreliable on a few words, so Western text is recognised without one.
    runs = re.findall(rb"[\x80-\xff]+", invalid_lines)
    is_western = sum(len(run) for run in runs if len(run) > 2) < _WESTERN_RUNS * sum(map(len, runs))
    encoding = "cp1252"
    if not is_western:
        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", invalid_lines))
        best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding = codecs.lookup(best.encoding).name if best else encoding
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w*", invalid_lines.decode(encoding, "replace"))
    message = f"The file is not UTF-8 and was read as {encoding}"
    if example:
        message += f", which gives {quoted(example[0])}"
    message += "; if letters look wrong, set the encoding option."
    return encoding, [Note("encoding", message, doubt=not is_western)]
