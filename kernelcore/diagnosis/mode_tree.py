"""The mode tree: the position of each bump as the bandwidth shrinks."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.circle import Circle
from .assessment import Assessment
from .evidence import Evidence
from .modes.grades import CHANCE, Grade

_MOST_DRAWN = 200  # bumps at one bandwidth; any more would run together on a screen


class Level(NamedTuple):
    """The number of ``bumps`` at the bandwidth ``h``, and the positions and grades of those drawn."""

    h: float
    bumps: int
    positions: Floats
    grades: np.ndarray


@dataclass(frozen=True, eq=False)
class ModeTree:
    """The ``levels``, from the widest bandwidth to the narrowest. Positions are on the sample's scale."""

    levels: tuple[Level, ...]
    circle: Circle | None = None

    def branches(self, grade: Grade) -> tuple[Floats, Floats]:
        """The positions and bandwidths along the branches of this grade, with a NaN after each branch."""
        lines: list[list[tuple[float, float]]] = []
        # The unfinished branches, by the index of the bump that each has reached.
        open_lines: dict[int, list[tuple[float, float]]] = {}
        for wider, level in pairwise(self.levels):
            nearest, continues = _parents(wider.positions, level.positions, self.circle)
            reached = {}
            for index in np.flatnonzero(level.grades == grade).tolist():
                x, parent = level.positions[index], nearest[index]
                if not continues[index]:  # the bump appeared somewhere between the two levels
                    line = [(x, math.sqrt(wider.h) * math.sqrt(level.h))]
                elif self.circle and abs(x - wider.positions[parent]) > self.circle.period / 2:
                    line = [(x, wider.h)]  # the branch has wrapped around the circle
                else:
                    line = open_lines.get(parent, [(wider.positions[parent], wider.h)])
                if len(line) == 1:
                    lines.append(line)
                line.append((x, level.h))
                reached[index] = line
            open_lines = reached
        points = [point for line in lines for point in (*line, (math.nan, math.nan))]
        positions, bandwidths = np.reshape(points, (-1, 2)).T
        return positions, bandwidths


def mode_tree(evidence: Evidence, bandwidths: Floats) -> ModeTree:
    """The mode tree of the kernel estimates at these bandwidths."""
    levels = tuple(_level(Assessment(evidence, float(h))) for h in np.sort(bandwidths)[::-1])
    return ModeTree(levels, evidence.sample.circle)


def _level(assessment: Assessment) -> Level:
    x, y = assessment.picture.x, assessment.picture.y
    tops, grades = assessment.bumps.tops, np.array(assessment.bumps.grades)
    best_first = np.lexsort((-y[tops], grades == CHANCE))
    drawn = np.sort(best_first[: max(_MOST_DRAWN, np.count_nonzero(grades != CHANCE))])
    return Level(assessment.h, len(tops), x[tops[drawn]], grades[drawn])


def _parents(wider: Floats, narrower: Floats, circle: Circle | None) -> tuple[np.ndarray, np.ndarray]:
    """For each bump at the narrower h: the nearest at the wider h, and whether that is mutual."""
    distances = circle.distance(narrower[:, None], wider) if circle else np.abs(narrower[:, None] - wider)
    nearest = distances.argmin(axis=1)
    return nearest, distances.argmin(axis=0)[nearest] == np.arange(len(narrower))
