"""The recommended estimate of two variables, for the whole sample and for each of its groups."""

import contextlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.results import source_of
from ..._base.wording import counted, join_with_and, shortened, table_number
from ..._engine.numerics.scales import LINEAR, Scale
from ..api import DEFAULT_SHARES
from ..pairs import Pairs
from .api import Estimate2D, estimate_2d_of_pairs, fit_of
from .regions import Region

GROUP_SHARES = (0.5, 0.95)  # more contours for each group could not be told apart
# These are judgements.
_MOST_GROUPS = 8  # there are as many colours
_FEWEST_PAIRS = 15  # a smaller group is shown as points
_OF_EACH_GROUP = ("serial", "clustered", "flat", "small-sample", "point-mass")  # the codes of notes


@dataclass(frozen=True, eq=False)
class Joint:
    """The ``whole`` sample's estimate and, if it is split ``by`` a column, each group's, or its points."""

    whole: Estimate2D
    notes: tuple[Note, ...]
    by: str | None = None
    groups: dict[str, Estimate2D | Floats] = field(default_factory=dict)

    @property
    def estimates(self) -> dict[str, Estimate2D]:
        """The estimates that are drawn, by the name of the group. The whole sample's name is empty."""
        named = {name: each for name, each in self.groups.items() if isinstance(each, Estimate2D)}
        return named if self.groups else {"": self.whole}

    @property
    def shares(self) -> tuple[float, ...]:
        """Those of the regions that are drawn."""
        return GROUP_SHARES if self.groups else DEFAULT_SHARES

    def regions(self, axis: str = "auto") -> dict[str, list[Region]]:
        """The regions of each of the `estimates`, all on the axes that suit the whole sample."""
        return self.regions_on(fit_of(self.whole).scales_for(axis))

    def regions_on(self, scales: tuple[Scale, Scale]) -> dict[str, list[Region]]:
        """`regions`, on axes with these scales."""
        return {
            name: [fit_of(each).regions(scales).region(share) for share in self.shares]
            for name, each in self.estimates.items()
        }

    def __str__(self) -> str:
        if self.by is None:
            return str(self.whole)
        return f"Each group of {shortened(self.by, 40)} has its own recommended estimate."


def joint_by_group(pairs: Pairs, codes: Ints, names: list[str], by: str, scales: Any, bounds: Any) -> Joint:
    """``codes`` give each pair's index among the ``names``, or −1 if it has none."""
    whole = estimate_2d_of_pairs(pairs, scales, bounds)
    counts = pairs.rows[0].counts
    sizes = np.bincount(codes + 1, counts, len(names) + 1).astype(int)
    largest = [code for code in np.argsort(-sizes[1:], kind="stable").tolist() if sizes[code + 1]]
    if not largest:
        raise DataError(f"None of the usable rows has a label in {by}.")
    # What is said of the pooled rows' order and shape need not hold within the groups.
    notes = [note for note in whole.notes if note.code not in _OF_EACH_GROUP]
    if sizes[0]:
        notes.append(
            Note("unlabelled", f"Left out {counted(int(sizes[0]), 'pair')} for which {by} is missing.")
        )
    if len(largest) > _MOST_GROUPS:
        rest = counted(int(sizes[1:][largest[_MOST_GROUPS:]].sum()), "pair")
        message = (
            f"Only the {_MOST_GROUPS} largest of {len(largest):,} groups are drawn, which leaves out {rest}."
        )
        notes.append(Note("groups-left-out", message, doubt=True))
    groups: dict[str, Estimate2D | Floats] = {}
    for code in sorted(largest[:_MOST_GROUPS]):
        first, second = (rows.take(codes == code) for rows in pairs.rows)
        groups[names[code]] = np.column_stack([first.values, second.values])
        with contextlib.suppress(DataError):  # its points lie on a line
            if first.n >= _FEWEST_PAIRS:
                own = groups[names[code]] = estimate_2d_of_pairs(
                    Pairs.of_rows(first, second, LINEAR), scales, bounds
                )
                name = shortened(names[code], 40)
                notes += [
                    replace(n, message=f"{name}: {n.message}") for n in own.notes if n.code in _OF_EACH_GROUP
                ]
    if small := [shortened(name, 40) for name, each in groups.items() if not isinstance(each, Estimate2D)]:
        message = (
            f"{join_with_and(small)} {'is' if len(small) == 1 else 'are'} shown as points. Contours need "
            f"{_FEWEST_PAIRS} pairs that do not lie on a line."
        )
        notes.append(Note("small-group", message))
    return Joint(whole, tuple(notes), by, groups)


def region_rows(joint: Joint, axis: str = "auto") -> list[tuple[str, ...]]:
    """The headings, and a row for each share of any group: its least area, and its pieces on this axis."""
    rows: list[tuple[str, ...]] = [(joint.by or "", "Region", "Area", "Pieces")]
    drawn = joint.regions(axis)
    for name, regions in joint.regions("linear").items():
        for least, region in zip(regions, drawn[name], strict=True):
            rows.append((name, f"{100 * region.share:g}%", table_number(least.area), str(region.pieces)))
    return rows if joint.by else [row[1:] for row in rows]


def unit_of_area(joint: Joint, axis: str = "auto") -> str:
    """A sentence on the unit of the regions' areas."""
    samples = map(source_of, joint.whole.margins)
    units = [each.axis.time_unit or f"units of {shortened(each.name, 40)}" for each in samples]
    sentence = f"Areas are in {' × '.join(units)}."
    if all(scale.is_linear for scale in fit_of(joint.whole).scales_for(axis)):
        return sentence
    return (
        f"{sentence} Each is the least that holds its share, so a region drawn on these axes may be larger."
    )
