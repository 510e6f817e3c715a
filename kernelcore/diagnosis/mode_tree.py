"""Follow each bump as the bandwidth shrinks: the mode tree of Minnotte and Scott (1993)."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .assessment import Assessment
from .evidence import Evidence
from .modes.grading import CHANCE, Grade

_MOST_FOLLOWED = 60  # bumps at one bandwidth; any more would run together on a screen


class Level(NamedTuple):
    """The number of ``bumps`` at the bandwidth ``h``, and the places and grades of those followed."""

    h: float
    bumps: int
    places: Floats
    grades: np.ndarray


@dataclass(frozen=True, eq=False)
class ModeTree:
    """The ``levels``, from the widest bandwidth to the narrowest. Places are on the sample's scale."""

    levels: tuple[Level, ...]

    def branches(self, grade: Grade) -> tuple[Floats, Floats]:
        """The places and bandwidths of one line through the bumps of this grade, broken by NaNs."""
        pieces = [np.empty((0, 2))]
        for wider, level in pairwise(self.levels):
            nearest, carries_on = _parents(wider.places, level.places)
            # A new bump was born somewhere between the two levels.
            start_places = np.where(carries_on, wider.places[nearest], level.places)
            start_h = np.where(carries_on, wider.h, np.sqrt(wider.h * level.h))
            for index in np.flatnonzero(level.grades == grade):
                start, end = (start_places[index], start_h[index]), (level.places[index], level.h)
                pieces.append(np.array([start, end, (np.nan, np.nan)]))
        places, bandwidths = np.concatenate(pieces).T
        return places, bandwidths


def mode_tree(evidence: Evidence, bandwidths: Floats) -> ModeTree:
    """The tree of the plain curves at these bandwidths."""
    return ModeTree(tuple(_level(Assessment(evidence, float(h))) for h in np.sort(bandwidths)[::-1]))


def _level(assessment: Assessment) -> Level:
    x, y = assessment.curve
    tops, grades = assessment.tops, np.array(assessment.grades)
    best_first = np.lexsort((-y[tops], grades == CHANCE))
    followed = np.sort(best_first[: max(_MOST_FOLLOWED, np.count_nonzero(grades != CHANCE))])
    return Level(assessment.h, len(tops), x[tops[followed]], grades[followed])


def _parents(wider: Floats, narrower: Floats) -> tuple[np.ndarray, np.ndarray]:
    """For each narrower bump: the nearest wider one, and whether each is the other's nearest."""
    distances = np.abs(narrower[:, None] - wider)
    nearest = distances.argmin(axis=1)
    return nearest, distances.argmin(axis=0)[nearest] == np.arange(len(narrower))
