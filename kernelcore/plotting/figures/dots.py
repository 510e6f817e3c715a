"""A small sample as a Wilkinson dot plot: stacked dots, one for each observation."""

import numpy as np

from ..._base.arrays import Floats, Ints
from ..chart import Mark, Span
from ..look import DOTS
from ..roles import Role

# These are judgements of appearance. Sizes are shares of the frame, so that they suit a figure of any size.
_ASPECT = 1.6  # a frame's width over its height; in a narrower one, neighbouring stacks overlap a little
_DIAMETERS = np.geomspace(1 / 25, 1 / 45, 7)  # of the frame's height; the largest that fits is used
_TALLEST = 0.7  # of the frame's height above zero, for a stack


def dots_mark(positions: Floats, across: Span, up: Span) -> Mark:
    """The dots for these sorted screen positions, in a frame with these ranges.

    A stack's height counts its dots, and is no density. If even the smallest would not fit, they overlap.
    """
    height = up[1] - up[0]
    room = _TALLEST * min(up[1], height) if up[1] > 0 else height
    for share in _DIAMETERS:
        centres, counts = stacks(positions, share * (across[1] - across[0]) / _ASPECT)
        tallest = np.max(counts[(centres >= across[0]) & (centres <= across[1])], initial=1)
        diameter = float(share * height)
        if tallest * diameter <= room:
            break
    levels = np.concatenate([np.arange(count) for count in counts])
    y = diameter / 2 + levels * min(diameter, room / tallest)
    return Mark(
        np.repeat(centres, counts),
        y,
        DOTS,
        "values",
        kind="dots",
        full_label="one dot per value",
        roles=(Role.HISTOGRAM,),
        diameter=diameter,
    )


def stacks(positions: Floats, width: float) -> tuple[Floats, Ints]:
    """The centre of each stack of dots of this width, and its count. No dot moves by over half a width."""
    centres: list[float] = []
    starts = [0]
    while (first := starts[-1]) < len(positions):
        after = max(int(np.searchsorted(positions, positions[first] + width)), first + 1)
        middle = (positions[first] + positions[after - 1]) / 2
        # A stack keeps clear of the one before, but never passes the greatest value, which may be a bound.
        centres.append(min(max(middle, centres[-1] + width), positions[-1]) if centres else middle)
        starts.append(after)
    return np.array(centres), np.diff(starts)
