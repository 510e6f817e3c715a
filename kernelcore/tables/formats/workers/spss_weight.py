"""Find the variable by which an SPSS file is weighted. pyreadstat does not report it."""

import re
import struct
from typing import Any

# The offsets in a .sav file's header, and the length of a line in a portable file.
_LAYOUT_CODE, _WEIGHT_INDEX, _FIRST_VARIABLE = 64, 76, 176
_POR_LINE = 80
_POR_HEAD = 4096  # bytes; the weight comes after the header and three strings of 255 bytes at most


def weight_in_sav(path: str, metadata: Any) -> str | None:
    """The header counts records, of which a long text has many, so the numeric ones are counted here."""
    with open(path, "rb") as file:
        header = file.read(_FIRST_VARIABLE)
        order = "<" if header[_LAYOUT_CODE] else ">"
        (index,) = struct.unpack_from(order + "i", header, _WEIGHT_INDEX)
        numeric = [name for name, kind in metadata.readstat_variable_types.items() if kind != "string"]
        seen, width = 0, None
        for _ in range(index):
            record, width, has_label, missing_codes = struct.unpack(order + "4i16x", file.read(32))
            if record != 2:  # the index lies past the last variable
                return None
            (label_length,) = struct.unpack(order + "i", file.read(4)) if has_label else (0,)
            file.seek(label_length + -label_length % 4 + 8 * abs(missing_codes), 1)
            seen += width == 0
    return numeric[seen - 1] if width == 0 else None


def weight_in_por(path: str, metadata: Any) -> str | None:
    """Record 6 names the weight. It follows the number of variables (4) and the precision (5)."""
    with open(path, "rb") as file:
        head = b"".join(line.ljust(_POR_LINE) for line in file.read(_POR_HEAD).splitlines())
    found = re.search(rb"4[\dA-T]+/(?:5[\dA-T]+/)?6([1-8])/(.{8})", head)
    name = found and found[2][: int(found[1])].decode("latin-1")
    return name if name in metadata.column_names else None
