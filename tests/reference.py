"""Pinned values on seven published samples. reference.json says how they were made."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import kernelcore as kc

_HERE = Path(__file__).parent
ROWS = json.loads((_HERE / "reference.json").read_text())["samples"]
each_row = pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file'][:-4]}-{row['column']}")


@cache
def column(path, name):
    return np.genfromtxt(path, delimiter=",", names=True)[name]


def sample_of(row, request):
    folder = _HERE.parent / "data" if row["shipped"] else request.getfixturevalue("extra_data")
    return kc.Sample(column(folder / row["file"], row["column"]))


def old_faithful():
    return column(_HERE.parent / "data" / "old_faithful_107.csv", "duration_min").copy()
