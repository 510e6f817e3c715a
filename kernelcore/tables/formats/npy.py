"""Read NumPy's ``.npy`` files."""

import math

import numpy as np
import pyarrow as pa

from ..._base.errors import DataError
from ..common.grid import Columns
from ..common.options import Options
from ..source.content import Content
from .arrow_types import to_standard_type


def read_npy(content: Content, options: Options) -> Columns:
    """The columns of an array. Its header is checked against the limits before any data are loaded."""
    with content.open() as stream:
        version = np.lib.format.read_magic(stream)
        if version == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
        data_offset = stream.tell()
    if dtype.hasobject:
        raise DataError("The .npy file holds pickled Python objects, which are never loaded; save numbers.")
    lengths = [length for length in shape if length != 1] or [1]
    if len(lengths) > (1 if dtype.names else 2):
        raise DataError(f"The array has the shape {shape}, and a table has only rows and columns.")
    options.limits.check_shape(lengths[0], len(dtype.names) if dtype.names else math.prod(lengths[1:]))
    size = math.prod(shape) * dtype.itemsize
    options.limits.check_unpacked(size)
    if data_offset + size > content.size:
        raise DataError("The .npy file is cut off; save it again.")
    with content.open() as stream:
        array = np.lib.format.read_array(stream, allow_pickle=False).reshape(lengths)
    if not size:
        raise DataError("The file has no rows of data.")
    if dtype.names:
        return Columns(list(dtype.names), [_from_numpy(array[name]) for name in dtype.names])
    arrays = [_from_numpy(column) for column in array.reshape(len(array), -1).T]
    return Columns([""] * len(arrays), arrays)


def _from_numpy(values: np.ndarray) -> pa.Array:
    """One column of an array, in the types of `to_standard_type`."""
    kind = values.dtype.kind
    if values.ndim > 1 or kind not in "iufbmMUS":
        what = "complex numbers" if kind == "c" else "nested or raw fields"
        raise DataError(f"The array holds {what}, not real numbers, dates or text.")
    if kind == "f":
        with np.errstate(all="ignore"):  # long doubles may overflow, and NaNs may signal
            values = values.astype(np.float64)
    elif kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    elif kind in "mM":
        # Arrow has only the units from seconds to nanoseconds.
        unit, _ = np.datetime_data(values.dtype)
        if unit in ("Y", "M", "W", "D", "h", "m"):
            values = values.astype(f"{kind}8[s]")
        elif unit not in ("s", "ms", "us", "ns"):
            values = values.astype(f"{kind}8[ns]")
    return to_standard_type(pa.array(values.astype(values.dtype.newbyteorder("="), copy=False)))
