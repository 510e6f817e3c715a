"""The bumps of one picture, each with the grade of the mode that it shows."""

from itertools import pairwise

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from ..estimates.picture import Picture
from .bumps import peaks
from .modes.grades import CHANCE, Grade
from .modes.grading import Bump, Grading
from .modes.table import ModeRow


class GradedBumps:
    """The bumps of a picture's curve. Its plot and its table both read them here, so the two agree."""

    def __init__(self, picture: Picture, grading: Grading) -> None:
        self.picture = picture
        self.grading = grading

    @cached_property
    def tops(self) -> Ints:
        """The index of each bump in the picture's curve, from left to right."""
        picture, circle = self.picture, self.picture.sample.circle
        if picture.is_discrete:
            return np.empty(0, dtype=np.intp)
        tops = peaks(picture.y, closed=bool(circle))
        if not picture.rounding_step:
            return tops
        # As in the tests of modes, the lower of two bumps within one rounding step is dropped.
        following = np.roll(tops, -1)
        gaps = picture.scale.inverse(picture.x[following]) - picture.scale.inverse(picture.x[tops])
        if circle:
            gaps %= circle.period
        lower = np.where(picture.y[tops] < picture.y[following], tops, following)
        return np.setdiff1d(tops, lower[(gaps > 0) & (gaps < picture.rounding_step)])

    @cached_property
    def places(self) -> Floats:
        """The position of each bump, in the data's own units."""
        places = self.picture.scale.inverse(self.picture.x[self.tops])
        return np.clip(places, *self.picture.sample.in_data_units.bounds)  # which rounding error may pass

    @cached_property
    def grades(self) -> list[Grade]:
        """The grade of each bump."""
        return [match.grade if match else CHANCE for match in self._matches]

    def with_grade(self, grade: Grade) -> Ints:
        """The indices of the bumps that have this grade."""
        return np.flatnonzero(np.array(self.grades, dtype=str) == grade)

    @cached_property
    def rows(self) -> list[ModeRow]:
        """A row of the table for each bump. The p-value is NaN if the bump matches no tested one."""
        p_values = [match.p_value if match else np.nan for match in self._matches]
        valleys = self.picture.scale.inverse(self._valleys).tolist()
        columns = self.places.tolist(), self._shares().tolist(), self.grades, p_values, valleys
        return [ModeRow(*row) for row in zip(*columns, strict=True)]

    def rows_to_list(self, most: int) -> tuple[list[ModeRow], int]:
        """The rows to show, and how many are left out: all "could be chance" if there are over ``most``."""
        listed = self.rows if len(self.tops) <= most else [row for row in self.rows if row.grade != CHANCE]
        return listed, len(self.tops) - len(listed)

    @property
    def hidden_modes(self) -> list[Bump]:
        """The supported and likely modes at which this curve has no bump."""
        return [mode for mode in self.grading.bumps if mode.grade != CHANCE and mode not in self._matches]

    @cached_property
    def _matches(self) -> list[Bump | None]:
        return self.grading.matched_to(self.places, self.picture.y[self.tops])

    @cached_property
    def _valleys(self) -> Floats:
        """The curve's lowest place after each bump, on its scale. On a line, the last bump has NaN."""
        x, y, circle = self.picture.x, self.picture.y, self.picture.sample.circle
        if not len(self.tops):
            return np.empty(0)
        valleys = [_lowest(x[left:right], y[left:right]) for left, right in pairwise(self.tops)]
        if circle is None:
            return np.array([*valleys, np.nan])
        # The last bump and the first meet in one more valley, across the period's ends.
        first, last = self.tops[[0, -1]]
        across = _lowest(np.r_[x[last:], x[:first] + circle.period], np.r_[y[last:], y[:first]])
        return np.append(valleys, circle.wrapped(across))

    def _shares(self) -> Floats:
        """The share of the data between the curve's valleys on either side of each bump."""
        sample, valleys = self.picture.sample, self._valleys
        if not len(valleys):
            return np.empty(0)
        mass_below = sample.continuous_part.wrapped_support.mass_below
        below = np.concatenate([[0], mass_below(valleys[:-1]), [1]])
        if sample.circle:
            below[0] = mass_below(valleys[-1:])[0] - (valleys[-1] >= self.picture.x[self.tops[-1]])
            below[-1] = below[0] + 1
        return sample.continuous_share * np.diff(below)


def _lowest(x: Floats, y: Floats) -> float:
    """Where a curve is lowest. If that is a whole stretch, as across a gap in the data, its middle."""
    lowest = x[y == y.min()]
    return float(lowest[0] / 2 + lowest[-1] / 2)
