"""The bumps of one picture, each with the grade of the mode that it shows."""

from itertools import pairwise

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from ..estimates.picture import Picture
from .bumps import peaks
from .modes.grades import CHANCE, Grade
from .modes.grading import Bump, Grading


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
    def rows(self) -> list[Bump]:
        """A row of the table for each bump. The p-value is NaN if the bump matches no tested one."""
        p_values = [match.p_value if match else np.nan for match in self._matches]
        columns = self.places.tolist(), self._shares().tolist(), self.grades, p_values
        return [Bump(*row) for row in zip(*columns, strict=True)]

    def rows_to_list(self, most: int) -> tuple[list[Bump], int]:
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

    def _shares(self) -> Floats:
        """The share of the data between the curve's valleys on either side of each bump."""
        x, y, sample = self.picture.x, self.picture.y, self.picture.sample
        if not len(self.tops):
            return np.empty(0)
        valleys = [left + np.argmin(y[left:right]) for left, right in pairwise(self.tops)]
        mass_below = sample.continuous_part.wrapped_support.mass_below
        below = np.concatenate([[0], mass_below(x[valleys]), [1]])
        if sample.circle:  # the first bump and the last meet in one more valley, across the period's ends
            across = np.r_[self.tops[-1] : len(x), : self.tops[0]]
            valley = across[np.argmin(y[across])]
            below[0] = mass_below(x[[valley]])[0] - (valley >= self.tops[-1])
            below[-1] = below[0] + 1
        return sample.continuous_share * np.diff(below)
