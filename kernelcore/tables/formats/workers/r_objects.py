"""A script that reads one object of an R file. ``statistical`` describes its output.

The rdata package parses the file into a tree, and evaluates nothing. Only the tree's plain vectors are
looked at here, so a function or a fitted model beside the data does no harm.
"""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from rdata.parser import CharFlags, RObject, RObjectType, parse_data

from .exchange import sheets_to_try, within_limits, write_columns, write_line
from .letters import Decoder

_VECTORS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.STR)
_UNICODE_FLAGS = int(CharFlags.ASCII | CharFlags.UTF8)
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_DEEPEST_LIST = 50  # levels of nested lists that are searched for data; a judgement
_TEXTS_EXAMINED = 20  # of a vector of text, to tell whether it may hold numbers or dates; a judgement
# Lists whose numbers are the parts of a value.
_COMPOUND_CLASSES = {"POSIXlt", "numeric_version", "vctrs_rcrd"}

# A column's metadata and its values.
Variable = tuple[dict[str, Any], pa.Array]

_decode_native: Decoder  # for strings with no encoding of their own; `main` sets it for the one file it reads


def _decode_string(chars: RObject) -> str | None:
    if chars.value is None:
        return None
    if chars.info.gp & _UNICODE_FLAGS:
        try:
            return str(chars.value.decode())
        except UnicodeDecodeError:
            pass
    if chars.info.gp & CharFlags.LATIN1:
        return str(chars.value.decode("cp1252", "replace"))
    return _decode_native(chars.value)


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


def _holds_numbers(node: RObject) -> bool:
    """Whether a vector, or any in a list of vectors, holds numbers or text that may be read as such."""
    if node.info.type is RObjectType.VEC:
        return any(map(_holds_numbers, node.value))
    node = _pairlist(node.attributes).get("levels", node)
    if node.info.type is RObjectType.STR:
        return any(re.match(rb"\W*\d", chars.value or b"") for chars in node.value[:_TEXTS_EXAMINED])
    return node.info.type is not RObjectType.LGL and len(node.value) > 0


def _may_hold_data(node: RObject) -> bool:
    """Whether the object is a list to search. A fitted model is not: it has a class and keeps its call."""
    if node.info.type is not RObjectType.VEC:
        return False
    classes = _attribute(node, "class")
    is_model = classes and any(member.info.type is RObjectType.LANG for member in node.value)
    return not is_model and _COMPOUND_CLASSES.isdisjoint(classes)


def _find_data(
    named: list[tuple[str, RObject]], prefix: str = "", depth: int = 0
) -> tuple[dict[str, RObject], list[str]]:
    """The tables and vectors of numbers among these objects and within their lists, and the rest's names."""
    found: dict[str, RObject] = {}
    others = []
    taken = set()
    for position, (name, node) in enumerate(named, 1):
        name = prefix + (f"{name} ({position})" if name in taken else name or str(position))
        taken.add(name.removeprefix(prefix))
        if _is_table(node) or _is_vector(node):
            is_data = "data.frame" in _attribute(node, "class") or _holds_numbers(node)
            inner, rest = {name: node} if is_data else {}, list[str]()
        elif _may_hold_data(node) and depth < _DEEPEST_LIST:
            inner, rest = _find_data(_members(node), f"{name}$", depth + 1)
        else:
            inner, rest = {}, []
        found |= inner
        others += rest if inner else [name]
    return found, others


def _preference(node: RObject) -> tuple[bool, bool]:
    """Data frames are tried first, and single values last."""
    vectors = node.value if node.info.type is RObjectType.VEC else [node]
    is_frame = "data.frame" in _attribute(node, "class")
    return not is_frame, not is_frame and all(len(vector.value) < 2 for vector in vectors)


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
    # With no zone, R shows the times in that of whichever computer reads them.
    zone = "".join(filter(None, _attribute(vector, "tzone")[:1])) if "POSIXct" in classes else None
    return {"labels": labels, "missing": missing, "time": time, "factor": "factor" in classes, "zone": zone}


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
    metadata |= {"variables": [fields for fields, _ in variables], "skipped": skipped}
    write_line(metadata | _decode_native.report())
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
    global _decode_native
    sys.setrecursionlimit(20_000)  # the parser goes one level deeper for each object of a workspace
    data = Path(path).read_bytes()
    try:
        parsed = parse_data(data)
    except (NotImplementedError, KeyError, ValueError) as error:
        if isinstance(error, ValueError) and "RObjectType" not in str(error):
            raise
        write_line({"error": "unsupported"})
        return
    root, _decode_native = parsed.object, Decoder(request, parsed.extra.encoding)
    if root.info.type in _VECTORS and root.attributes is None and _is_truncated(data):
        raise EOFError
    if request["format"] == "rdata":  # R itself hides names such as .Random.seed
        named = [pair for pair in _pairlist(root).items() if not pair[0].startswith(".")]
    elif _is_table(root) or _is_vector(root):
        _write_object("", root, {}, request)
        return
    else:
        named = _members(root) if root.info.type is RObjectType.VEC else []
    objects, others = _find_data(named)
    names = list(objects)
    tables_first = sorted(names, key=lambda name: _preference(objects[name]))
    if candidates := sheets_to_try(names, tables_first, request):
        name = candidates[0]
        _write_object(name, objects[name], {"sheets": names, "sheet": name, "other_objects": others}, request)
    else:
        write_line({"sheets": names, "error": "unknown", **_decode_native.report()})
