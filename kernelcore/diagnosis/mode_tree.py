"""Follow each bump as the bandwidth shrinks."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.circle import Circle
from .assessment import Assessment
from .evidence import Evidence
from .modes.cuts import CHANCE, Grade

_MOST_FOLLOWED = 200  # bumps at one bandwidth; any more would run together on a screen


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
    circle: Circle | None = None

    def branches(self, grade: Grade) -> tuple[Floats, Floats]:
        """The places and bandwidths of one line through the bumps of this grade, broken by NaNs."""
        lines: list[list[tuple[float, float]]] = []
        # The lines that may go on, by the index of the bump that each has reached.
        open_lines: dict[int, list[tuple[float, float]]] = {}
        for wider, level in pairwise(self.levels):
            nearest, carries_on = _parents(wider.places, level.places, self.circle)
            reached = {}
            for index in np.flatnonzero(level.grades == grade).tolist():
                place, parent = level.places[index], nearest[index]
                if not carries_on[index]:  # it was born somewhere between the two levels
                    line = [(place, math.sqrt(wider.h) * math.sqrt(level.h))]
                elif self.circle and abs(place - wider.places[parent]) > self.circle.period / 2:
                    line = [(place, wider.h)]  # it has left at one end of the turn, and comes in at the other
                else:
                    line = open_lines.get(parent, [(wider.places[parent], wider.h)])
                if len(line) == 1:
                    lines.append(line)
                line.append((place, level.h))
                reached[index] = line
            open_lines = reached
        points = [point for line in lines for point in (*line, (math.nan, math.nan))]
        places, bandwidths = np.reshape(points, (-1, 2)).T
        return places, bandwidths


def mode_tree(evidence: Evidence, bandwidths: Floats) -> ModeTree:
    """The tree of the plain curves at these bandwidths."""
    levels = tuple(_level(Assessment(evidence, float(h))) for h in np.sort(bandwidths)[::-1])
    return ModeTree(levels, evidence.sample.circle)


def _level(assessment: Assessment) -> Level:
    x, y = assessment.picture.x, assessment.picture.y
    tops, grades = assessment.bumps.tops, np.array(assessment.bumps.grades)
    best_first = np.lexsort((-y[tops], grades == CHANCE))
    followed = np.sort(best_first[: max(_MOST_FOLLOWED, np.count_nonzero(grades != CHANCE))])
    return Level(assessment.h, len(tops), x[tops[followed]], grades[followed])


def _parents(wider: Floats, narrower: Floats, circle: Circle | None) -> tuple[np.ndarray, np.ndarray]:
    """For each narrower bump: the nearest wider one, and whether each is the other's nearest."""
    distances = circle.distance(narrower[:, None], wider) if circle else np.abs(narrower[:, None] - wider)
    nearest = distances.argmin(axis=1)
    return nearest, distances.argmin(axis=0)[nearest] == np.arange(len(narrower))
