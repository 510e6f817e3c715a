"""A script that reads one object of an R file. ``statistical`` describes its answer.

The rdata package parses the file into a tree, and evaluates nothing. Only the tree's plain vectors are
looked at here, so a function or a fitted model beside the data does no harm.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from rdata.parser import CharFlags, RObject, RObjectType, parse_data

from .exchange import fits, sheets_to_try, write_columns, write_line

_VECTORS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.STR)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_DEEPEST_LIST = 3

# What is known of a column, and its values.
Variable = tuple[dict[str, Any], pa.Array]


def _text(letters: RObject) -> str | None:
    if letters.value is None:
        return None
    if not letters.info.gp & CharFlags.LATIN1:
        try:
            return str(letters.value.decode())
        except UnicodeDecodeError:
            pass
    return str(letters.value.decode("cp1252", "replace"))


def _pairs(link: RObject | None) -> dict[str, RObject]:
    """A linked list of named objects, as R stores a workspace and an object's attributes."""
    pairs = {}
    while link is not None and link.info.type is RObjectType.LIST and link.tag is not None:
        symbol = link.tag.referenced_object or link.tag
        pairs[_text(symbol.value) or ""], link = link.value
    return pairs


def _array(vector: RObject) -> pa.Array:
    if vector.info.type is RObjectType.STR:
        return pa.array(map(_text, vector.value), pa.large_string())
    return pa.array(np.ma.getdata(vector.value), mask=np.ma.getmaskarray(vector.value))


def _attribute(thing: RObject, name: str) -> list[Any]:
    """The values of an attribute that is a plain vector; none if there is no such attribute."""
    found = _pairs(thing.attributes).get(name)
    return _array(found).to_pylist() if found is not None and found.info.type in _VECTORS else []


def _members(thing: RObject) -> list[tuple[str, RObject]]:
    """The parts of a list, with their names."""
    names = _attribute(thing, "names") or [""] * len(thing.value)
    return [(name or "", member) for name, member in zip(names, thing.value, strict=True)]


def _is_table(thing: RObject) -> bool:
    """Whether it is a data frame, or a plain list of vectors."""
    if thing.info.type is not RObjectType.VEC or not thing.value:
        return False
    classes = _attribute(thing, "class")
    return "data.frame" in classes or (not classes and all(map(_is_vector, thing.value)))


def _is_vector(thing: RObject) -> bool:
    """Whether it is a vector or a matrix."""
    return thing.info.type in _VECTORS and len(_attribute(thing, "dim")) <= 2


def _find_data(named: list[tuple[str, RObject]], depth: int = 0) -> dict[str, RObject]:
    """The tables and vectors among these objects, and within their plain lists."""
    found = {}
    for position, (name, thing) in enumerate(named, 1):
        name = name or str(position)
        if _is_table(thing) or _is_vector(thing):
            found[name] = thing
        elif thing.info.type is RObjectType.VEC and not _attribute(thing, "class") and depth < _DEEPEST_LIST:
            inner = _find_data(_members(thing), depth + 1)
            found |= {f"{name}${part}": member for part, member in inner.items()}
    return found


def _meaning(vector: RObject) -> dict[str, Any]:
    """What its attributes say: a factor's levels, the unit of a time, and the haven package's codes."""
    classes = _attribute(vector, "class")
    labels: list[tuple[Any, Any]] = list(enumerate(_attribute(vector, "levels"), 1))
    if codes := _attribute(vector, "labels"):
        labels = list(zip(codes, _attribute(_pairs(vector.attributes)["labels"], "names"), strict=False))
    missing = [(code, code) for code in _attribute(vector, "na_values")]
    if span := _attribute(vector, "na_range"):
        missing.append((span[0], span[1]))
    time: tuple[int, str | None] | None = None
    if "Date" in classes or "POSIXct" in classes:
        time = _SECONDS["days" if "Date" in classes else "secs"], "1970-01-01"
    elif "difftime" in classes:
        time = _SECONDS[_attribute(vector, "units")[0]], None
    is_zoned = "POSIXct" in classes and _attribute(vector, "tzone")[:1] not in (["UTC"], ["GMT"])
    is_factor = "factor" in classes
    return {"labels": labels, "missing": missing, "time": time, "factor": is_factor, "zoned": is_zoned}


def _shape(vector: RObject) -> tuple[int, int]:
    height, width = [*(_attribute(vector, "dim") or [len(vector.value)]), 1][:2]
    return height, width


def _variables(name: str, vector: RObject) -> list[Variable]:
    """A vector as one column, and a matrix as several."""
    classes = _attribute(vector, "class")
    values = _array(vector)
    if "integer64" in classes:  # stored in the bits of a double, with the lowest for NA
        whole = vector.value.view(np.int64)
        values = pa.array(whole, mask=whole == np.iinfo(np.int64).min)
    height, width = _shape(vector)
    if height * width != len(values):
        raise ValueError("The dimensions do not fit the values.")
    margins = _pairs(vector.attributes).get("dimnames")
    names = [name] if width == 1 else [f"{name} {j + 1}".strip() for j in range(width)]
    labels = []
    if margins is not None and len(margins.value) == 2 and margins.value[1].info.type is RObjectType.STR:
        names = [title or "" for title in _array(margins.value[1]).to_pylist()]
    if margins is not None and "table" in classes:  # what `table` counted is in the names of its rows
        labels = [({"name": _members(margins)[0][0] or "value"}, _array(margins.value[0]))]
        names = ["Freq"] if width == 1 else names
    meaning = _meaning(vector)
    return labels + [({"name": names[j], **meaning}, values.slice(j * height, height)) for j in range(width)]


def _write_object(name: str, thing: RObject, about: dict[str, Any], request: dict[str, Any]) -> None:
    members = _members(thing) if _is_table(thing) else [(name, thing)]
    vectors = [(title, member) for title, member in members if _is_vector(member)]
    shapes = [_shape(vector) for _, vector in vectors]
    height, width = max((rows for rows, _ in shapes), default=0), sum(columns for _, columns in shapes)
    about |= {"height": height, "width": width}
    if not fits(height, width, request):
        write_line(about)
        return
    variables = [variable for title, vector in vectors for variable in _variables(title, vector)]
    skipped = [title for title, member in members if not _is_vector(member)]
    write_line(about | {"variables": [meaning for meaning, _ in variables], "skipped": skipped})
    # The vectors in a list may differ in length.
    write_columns([pa.concat_arrays([v, pa.nulls(height - len(v), v.type)]) for _, v in variables])


def _is_cut_short(data: bytes) -> bool:
    """Whether the file ends inside a bare vector. The parser then takes more bytes without complaint."""
    try:
        parse_data(data + bytes(8))
    except (AssertionError, ValueError):
        return False
    return True


def main(path: str, request: dict[str, Any]) -> None:
    sys.setrecursionlimit(20_000)  # the parser goes one level deeper for each object of a workspace
    data = Path(path).read_bytes()
    try:
        root = parse_data(data).object
    except (NotImplementedError, KeyError, ValueError) as error:
        if isinstance(error, ValueError) and "RObjectType" not in str(error):
            raise
        write_line({"error": "unsupported"})
        return
    if root.info.type in _VECTORS and root.attributes is None and _is_cut_short(data):
        raise EOFError
    if request["format"] == "rdata":  # R itself hides names such as .Random.seed
        objects = _find_data([pair for pair in _pairs(root).items() if not pair[0].startswith(".")])
    elif _is_table(root) or _is_vector(root):
        _write_object("", root, {}, request)
        return
    else:
        objects = _find_data(_members(root)) if root.info.type is RObjectType.VEC else {}
    names = list(objects)
    tables_first = sorted(names, key=lambda name: "data.frame" not in _attribute(objects[name], "class"))
    if candidates := sheets_to_try(names, tables_first, request):
        name = candidates[0]
        _write_object(name, objects[name], {"sheets": names, "sheet": name}, request)
    else:
        write_line({"sheets": names, "error": "unknown"})
