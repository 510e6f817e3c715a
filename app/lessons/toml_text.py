"""From a lesson file's bytes to its tables, with the mistakes that TOML invites put in a teacher's words."""

import re
import tomllib
from typing import Any

from kernelcore.for_app import DataError

_DOUBLE_QUOTED_FORMULA = re.compile(
    r'^[ \t]*(?:then_)?formula[ \t]*=[ \t]*(?:"""(?s:.*?)"""|"(?:[^"\\\n]|\\.)*")', re.MULTILINE
)
# TeX commands that begin like one of TOML's escapes. A tab or a new line may be meant, so those are listed.
_LOST_COMMAND = re.compile(
    r"(?<!\\)\\(?=[bfr][a-z]|t(?:ext|au|heta|imes|ilde|frac|an|o\b|op\b)|n(?:u\b|e\b|eq|abla|ot))"
)


def parse_toml(content: bytes) -> dict[str, Any]:
    """The file's tables. If it is not TOML, `DataError` says where and what to do."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"It is not in UTF-8, as line {line} shows. Save it again with the encoding UTF-8."
        ) from None
    text = re.sub(r"\r\n?", "\n", text)
    # TOML would silently read the \f of "\frac" as a form feed, and leave "rac".
    text = _DOUBLE_QUOTED_FORMULA.sub(lambda formula: _LOST_COMMAND.sub(r"\\\\", formula[0]), text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise DataError(_explained(str(error))) from None


def _explained(message: str) -> str:
    # The second is for commands such as \underbrace, since \u begins a character's code.
    if bad_escape := re.match(r"(?:Unescaped '\\'|Invalid hex value).*line (\d+)", message):
        return (
            f"Line {bad_escape[1]} has a backslash between double quotes. Put TeX between single quotes, "
            r"as in formula = '\hat{f}(x)'."
        )
    return f"It is not valid TOML: {message}."
