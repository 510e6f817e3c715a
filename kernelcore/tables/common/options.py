"""The validated arguments of `read_table`, and its progress callback."""

import codecs
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Literal

from ..._base.errors import DataError
from ..limits import Limits

ONE_COLUMN = ""  # the separator of a file with one cell to a line
WHITESPACE = " "  # the separator that stands for any run of spaces and tabs

_SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": WHITESPACE,
    "pipe": "|",
    "none": ONE_COLUMN,
}
_DECIMALS = {".": ".", "point": ".", ",": ",", "comma": ","}


class ProgressError(BaseException):
    """Wraps an exception from the caller's ``progress``, so that it is not reported as a damaged file."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def separator_name(separator: str) -> str:
    """The value of the separator option that selects this character."""
    return next((name for name, mark in _SEPARATORS.items() if mark == separator), separator)


class Progress:
    """Calls the caller's ``progress`` with a fraction that never decreases."""

    def __init__(self, callback: Callable[[float], object] | None) -> None:
        self._callback = callback
        self._done = 0.0

    def __call__(self, fraction: float = 0.0) -> None:
        self._done = min(1.0, max(self._done, fraction))
        if self._callback is not None:
            try:
                self._callback(self._done)
            except Exception as error:
                raise ProgressError(error) from None


@dataclass(frozen=True)
class Options:
    """The arguments of `read_table`. None means: detect it. For ``header``, None means no header row."""

    sheet: str | int | None
    separator: str | None
    decimal: str | None
    header: int | Literal["auto"] | None
    encoding: str | None
    dayfirst: bool | None
    limits: Limits
    progress: Progress


def checked_separator(separator: str | None) -> str | None:
    """The separator option as one character, `WHITESPACE` or `ONE_COLUMN`."""
    if separator is None:
        return None
    mark = _SEPARATORS.get(separator.lower(), separator)
    if len(mark) > 1 or not mark.isascii() or mark.isalnum() or mark in ('"', "\n", "\r", "\0"):
        raise DataError(
            f'The separator must be one punctuation mark, "tab", "space" or "none", not {separator!r}.'
        )
    return mark


def checked_decimal(decimal: str | None) -> str | None:
    if decimal is not None and decimal not in _DECIMALS:
        raise DataError(f'The decimal mark must be "." or ",", not {decimal!r}.')
    return None if decimal is None else _DECIMALS[decimal]


def checked_header(header: object) -> int | Literal["auto"] | None:
    if header is None:
        return None
    if header == "auto":
        return "auto"
    if isinstance(header, Integral) and not isinstance(header, bool) and int(header) >= 1:
        return int(header)
    raise DataError(f'The header must be "auto", none, or a line number counted from 1, not {header!r}.')


def checked_encoding(encoding: str | None) -> str | None:
    """The encoding's standard name."""
    if encoding is None:
        return None
    try:
        # This also refuses codecs that are not for text files, such as "zip" and "idna".
        "a".encode(encoding).decode(encoding, "replace")
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise DataError(f'{encoding!r} is not a known encoding; try "utf-8" or "cp1252".') from None
