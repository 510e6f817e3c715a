"""Censored tails: a block that gives the share beyond a limit, where the data say nothing of the shape."""

import numpy as np

from ..._base.wording import percent
from ..chart import Kind, Mark, Span
from ..data_axis import DataAxis
from ..look import Style
from ..roles import Role

TAIL_KINDS: tuple[Kind, ...] = ("rectangles", "curves", "texts")
_BLOCK, _LIMIT, _WORDS = Style("orange", alpha=0.14), Style("orange", "dashed", 1.4), Style("ink")


def tail_marks(axis: DataAxis, window: Span, top: float) -> list[Mark]:
    """For each tail in the window: its block, a line at its limit, and its share in words.

    A block fills the frame up to its ``top``, so that its height cannot be taken for a density.
    """
    marks: list[Mark] = []
    censoring = axis.sample.censoring
    if censoring is None:
        return marks
    for side, tail in censoring.tails.items():
        # The block keeps clear of the bar of a discrete value on its limit.
        start = censoring.bounds[side == "above"] if axis.sample.is_discrete else tail.limit
        limit = float(axis.to_screen(np.array(start)))
        if not window[0] < limit < window[1]:
            continue
        sides = (window[0], limit) if side == "below" else (limit, window[1])
        where = censoring.side_in_words(side).rsplit(maxsplit=1)
        in_data_units = axis.sample.in_data_units
        value = in_data_units.axis.format_bound(in_data_units.tails[side].limit)
        words = percent(tail.share), *where, *value.split()
        parts = [
            Mark(np.array([sides]), np.array([[0, top]]), _BLOCK, kind="rectangles"),
            Mark([limit, limit], [0, top], _LIMIT),
            Mark([sum(sides) / 2], [top / 2], _WORDS, kind="texts", texts=("\n".join(words),)),
        ]
        label = " ".join(words)
        marks += [
            part._replace(label=label, in_legend=False, has_height=False, roles=(Role.TAIL,))
            for part in parts
        ]
    return marks
