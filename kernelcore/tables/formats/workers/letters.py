"""Decode the text of a statistics package's file, and keep what does not fit, for the caller's guess."""

import codecs
from typing import Any

_MOST_KEPT = 1 << 16  # bytes, as many as the guess looks at in a text file
_CUT_SHORT = ("unexpected end of data", "incomplete multibyte sequence")  # the codecs' own words


def _codec_name(encoding: str | None) -> str | None:
    """Python's name for an encoding that a file declares, if Python knows it."""
    try:
        return codecs.lookup(encoding or "").name
    except (LookupError, ValueError):
        return None


class Decoder:
    """Decodes with the encoding that was asked for, or else the guessed one, the declared one or UTF-8."""

    def __init__(self, request: dict[str, Any], declared: str | None = None) -> None:
        chosen = request["encoding"] or request["guess"]
        # R declares ASCII wherever no locale is set, whatever its strings hold.
        self.encoding = chosen or (_codec_name(declared) or "ascii").replace("ascii", "utf-8")
        self._fallback = chosen or "cp1252"
        self._undecodable = bytearray()

    def __call__(self, raw: bytes) -> str:
        if raw.isascii():
            return raw.decode()
        try:
            return raw.decode(self.encoding)
        except UnicodeDecodeError as error:
            # A column of fixed width can end inside a letter. But "café" in cp1252 looks like that too.
            start = raw[: error.start]
            if error.reason in _CUT_SHORT and not start.isascii():
                return start.decode(self.encoding)
        if len(self._undecodable) < _MOST_KEPT:
            self._undecodable += raw[:_MOST_KEPT] + b"\n"
        return raw.decode(self._fallback, "replace")

    def report(self) -> dict[str, str]:
        """What the caller needs to know once all text has been decoded."""
        return {"encoding": self.encoding, "undecodable": self._undecodable.hex()}
