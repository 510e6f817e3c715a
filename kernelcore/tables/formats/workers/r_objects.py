"""A script that reads one object of an R file. ``statistical`` describes its output.

The rdata package parses the file into a tree, and evaluates nothing. Only the tree's plain vectors are
looked at here, so a function or a fitted model beside the data does no harm.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from rdata.parser import CharFlags, RObject, RObjectType, parse_data

from .exchange import sheets_to_try, within_limits, write_columns, write_line

_VECTORS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.STR)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_DEEPEST_LIST = 3  # levels of nested lists that are searched for data; a judgement

# A column's metadata and its values.
Variable = tuple[dict[str, Any], pa.Array]


def _decode_string(chars: RObject) -> str | None:
    if chars.value is None:
        return None
    if not chars.info.gp & CharFlags.LATIN1:
        try:
            return str(chars.value.decode())
        except UnicodeDecodeError:
            pass
    return str(chars.value.decode("cp1252", "replace"))


def _pairlist(link: RObject | None) -> dict[str, RObject]:
    """An R pairlist as a dict. R stores a workspace and an object's attributes as pairlists."""
    pairs = {}
    while link is not None and link.info.type is RObjectType.LIST and link.tag is not None:
        symbol = link.tag.referenced_object or link.tag
        pairs[_decode_string(symbol.value) or ""], link = link.value
    return pairs


def _array(vector: RObject) -> pa.Array:
    if vector.info.type is RObjectType.STR:
        return pa.array(map(_decode_string, vector.value), pa.large_string())
    return pa.array(np.ma.getdata(vector.value), mask=np.ma.getmaskarray(vector.value))


def _attribute(node: RObject, name: str) -> list[Any]:
    """The values of an attribute that is a plain vector; none if there is no such attribute."""
    found = _pairlist(node.attributes).get(name)
    return _array(found).to_pylist() if found is not None and found.info.type in _VECTORS else []


def _members(node: RObject) -> list[tuple[str, RObject]]:
    """The elements of a list, with their names."""
    names = _attribute(node, "names") or [""] * len(node.value)
    return [(name or "", member) for name, member in zip(names, node.value, strict=True)]


def _is_table(node: RObject) -> bool:
    """Whether the object is a data frame, or a plain list of vectors."""
    if node.info.type is not RObjectType.VEC or not node.value:
        return False
    classes = _attribute(node, "class")
    return "data.frame" in classes or (not classes and all(map(_is_vector, node.value)))


def _is_vector(node: RObject) -> bool:
    """Whether the object is a vector or a matrix."""
    return node.info.type in _VECTORS and len(_attribute(node, "dim")) <= 2


def _find_data(named: list[tuple[str, RObject]], depth: int = 0) -> dict[str, RObject]:
    """The tables and vectors among these objects, and within their plain lists."""
    found = {}
    for position, (name, node) in enumerate(named, 1):
        name = name or str(position)
        if _is_table(node) or _is_vector(node):
            found[name] = node
        elif node.info.type is RObjectType.VEC and not _attribute(node, "class") and depth < _DEEPEST_LIST:
            inner = _find_data(_members(node), depth + 1)
            found |= {f"{name}${part}": member for part, member in inner.items()}
    return found


def _metadata(vector: RObject) -> dict[str, Any]:
    """A vector's metadata: a factor's levels, the unit of a time, and the haven package's codes."""
    classes = _attribute(vector, "class")
    labels: list[tuple[Any, Any]] = list(enumerate(_attribute(vector, "levels"), 1))
    if codes := _attribute(vector, "labels"):
        labels = list(zip(codes, _attribute(_pairlist(vector.attributes)["labels"], "names"), strict=False))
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
    dimnames = _pairlist(vector.attributes).get("dimnames")
    names = [name] if width == 1 else [f"{name} {j + 1}".strip() for j in range(width)]
    labels = []
    if dimnames is not None and len(dimnames.value) == 2 and dimnames.value[1].info.type is RObjectType.STR:
        names = [title or "" for title in _array(dimnames.value[1]).to_pylist()]
    if dimnames is not None and "table" in classes:  # R's `table` keeps the counted values as row names
        labels = [({"name": _members(dimnames)[0][0] or "value"}, _array(dimnames.value[0]))]
        names = ["Freq"] if width == 1 else names
    fields = _metadata(vector)
    return labels + [({"name": names[j], **fields}, values.slice(j * height, height)) for j in range(width)]


def _write_object(name: str, node: RObject, metadata: dict[str, Any], request: dict[str, Any]) -> None:
    members = _members(node) if _is_table(node) else [(name, node)]
    vectors = [(title, member) for title, member in members if _is_vector(member)]
    shapes = [_shape(vector) for _, vector in vectors]
    height, width = max((rows for rows, _ in shapes), default=0), sum(columns for _, columns in shapes)
    metadata |= {"height": height, "width": width}
    if not within_limits(height, width, request):
        write_line(metadata)
        return
    variables = [variable for title, vector in vectors for variable in _variables(title, vector)]
    skipped = [title for title, member in members if not _is_vector(member)]
    write_line(metadata | {"variables": [fields for fields, _ in variables], "skipped": skipped})
    # The vectors in a list may differ in length.
    write_columns([pa.concat_arrays([v, pa.nulls(height - len(v), v.type)]) for _, v in variables])


def _is_truncated(data: bytes) -> bool:
    """Whether the file is truncated inside a bare vector. Only then does the parser accept extra bytes."""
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
    if root.info.type in _VECTORS and root.attributes is None and _is_truncated(data):
        raise EOFError
    if request["format"] == "rdata":  # R itself hides names such as .Random.seed
        objects = _find_data([pair for pair in _pairlist(root).items() if not pair[0].startswith(".")])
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
