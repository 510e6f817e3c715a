"""How many modes does the density have at least, and where?"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.arguments import is_auto
from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._base.results import Result, source_of, with_source
from ..._engine.fitting.recommended import FitOptions, fitted_curve
from ..._engine.inputs.columns import Axis
from ..._engine.numerics.scales import LINEAR, Scale
from ..._engine.prepared.bounds import GivenBounds
from ..._engine.prepared.sample import PreparedSample
from ...estimates.description import scale_in_words
from ...sample import prepare, scale_named
from .grades import CHANCE
from .grading import Grading, grade_modes, scale_for_modes
from .table import ModeRow, rows_of
from .wording import modes_sentence, place_in_words

if TYPE_CHECKING:
    import pandas as pd

_FAR_APART = 0.4  # a judgement: two positions are far apart if this share of the data lies between them


@dataclass(frozen=True, eq=False)
class Modes(Result):
    """The bumps of a sample and the evidence for each, as `find_modes` returns them.

    Both counts are lower bounds: a test can show that a mode is there, but never that there are no more.
    ``str()`` gives them in words.

    Attributes
    ----------
    supported : int
        How many modes there are at least, by a test whose level of 5% holds for any density.
    likely : int
        How many are supported or likely. The test behind "likely" finds more, without that guarantee.
    table : DataFrame
        A row for each bump, from left to right. ``place`` is its position, in the data's type, and ``share``
        the part of the data between the valleys on either side. ``grade`` is "supported", "likely" or
        "could be chance". ``p_value`` is that of the test which gave the grade. Every density has a mode, so
        the tallest bump is supported, with a p-value of 0. Only a circular density can have none.
        ``valley`` is the lowest place between this bump and the next, at which to cut the data. It is
        missing in the last row, except on a circle.
    scale : str
        "linear", "log" or "asinh": the scale on which these are the modes.
    point_masses : dict of float to float
        Each point mass, such as many exact zeros, with its share of the data. They are not counted as modes.
    sentence : str
        The counts in words. It says so if the sample is too small to tell.
    notes : tuple of Note
        What was left out or set aside, and whether the modes depend on the scale.

    Examples
    --------
    >>> import kernelcore as kc
    >>> modes = kc.find_modes(kc.load_example("old_faithful_107"))
    >>> modes.supported, modes.table["place"].round(1).tolist()
    (2, [1.8, 2.8, 4.1])
    >>> modes.table["grade"].tolist()
    ['supported', 'could be chance', 'supported']
    """

    supported: int
    likely: int
    table: "pd.DataFrame" = field(repr=False)
    scale: str
    point_masses: dict[float, float] = field(repr=False)
    sentence: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    _shown = ("supported", "likely", "scale", "point_masses")

    def __str__(self) -> str:
        return self.sentence

    @property
    def cut_points(self) -> np.ndarray:
        """The valleys between the supported and likely modes, in increasing order and in the data's type.

        They are those of the ``table``, less any that only set apart a bump which could be chance.

        Examples
        --------
        >>> import kernelcore as kc
        >>> kc.find_modes(kc.load_example("old_faithful_107")).cut_points.round(1).tolist()
        [2.6]
        """
        grading = source_of(self)
        places = [valley.place for valley in grading.valleys if valley.grade != CHANCE]
        if grading.turn and places:
            places.append(grading.turn.low)
        axis = grading.sample.axis
        return np.asarray(axis.to_data_type(np.sort(axis.wrapped(np.array(places, dtype=float)))))

    def plot(self, *, band: bool = True, polar: bool = False) -> Any:
        """Draw the recommended estimate on the ``scale`` of these modes, with each marked by its grade.

        Parameters
        ----------
        band : bool
            Whether to shade the estimate's 95% band, which holds at each place alone. The grades do not
            come from it.
        polar : bool
            Whether to draw circular data around their circle.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("modes", band=band, polar=polar)

    def _table(self) -> "pd.DataFrame":
        return self.table


def find_modes(x: Any, *, bounds: GivenBounds | None = None, scale: str = "auto") -> Modes:
    """Find the bumps of a sample, and grade the evidence that each is a mode of the density.

    A bump is *supported* if a multiscale test finds the density significantly lower between it and its
    neighbour than on both sides. It is *likely* if its valley is deeper than in samples from a similar
    unimodal density, or if it is a small cluster beyond a gap. Any other bump of the recommended estimate
    *could be chance*. Rounding, heaping, censoring, point masses, clusters and series are allowed for. The
    simulations are seeded, so the same data always give the same answer.

    Parameters
    ----------
    x : Sample or array_like
        The data. Make a `Sample` to name clusters, or to say whether the rows are a series.
    bounds : tuple, optional
        (lower, upper), with None for an open side. Any other bound is found from the data.
    scale : {"auto", "linear", "log", "asinh"}, optional
        The scale on which to look for modes. "auto" follows the recommended estimate, but takes an asinh
        scale only for skewed data that have no logarithm.

    Returns
    -------
    Modes
        The counts ``supported`` ≤ ``likely``, and a ``table`` with a row for each bump.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.

    See Also
    --------
    diagnose : Grades the bumps of the plain curve at your own bandwidth.

    References
    ----------
    Dümbgen and Walther (2008) for the multiscale test. Ameijeiras-Alonso, Crujeiras and Rodríguez-Casal
    (2019) for the calibration of the test of unimodality.

    Examples
    --------
    >>> import kernelcore as kc
    >>> print(kc.find_modes(kc.known_density("bimodal").draw(400, seed=1)))
    At least 2 modes are likely.
    >>> print(kc.find_modes(kc.load_example("rivers")))
    On the log scale, there is no good evidence of more than 1 mode.
    """
    sample = prepare(x, bounds, allow_censored=True)
    chosen = _recommended_scale(sample) if is_auto(scale) else scale_named(sample, scale)
    modes = modes_of(grade_modes(sample, chosen))
    warn_of(modes.notes)
    return modes


def bumps_table(rows: Sequence[ModeRow], axis: Axis) -> "pd.DataFrame":
    """A row for each bump, with its positions in the data's own type, such as dates."""
    import pandas as pd

    table = pd.DataFrame(list(rows), columns=list(ModeRow._fields))
    known = table["valley"].dropna()
    # Integers too large for floats would be rounded beside a NaN.
    kind = object if axis.origin else None
    valleys = pd.Series(axis.to_data_type(known.to_numpy(float)), known.index, kind)
    return table.assign(place=axis.to_data_type(np.array(table["place"], dtype=float)), valley=valleys)


def modes_of(grading: Grading) -> Modes:
    """The public result for a grading."""
    sample = grading.sample
    on_input = sample.dependence.allowed_for(sample.input_notes, "The tests") if sample.dependence else None
    modes = Modes(
        supported=grading.supported,
        likely=grading.likely,
        table=bumps_table(rows_of(grading), sample.axis),
        scale=grading.scale.name,
        point_masses=grading.point_masses,
        sentence=modes_sentence(grading),
        notes=(*(on_input or sample.input_notes), *notes_on_modes(grading)),
    )
    return with_source(replace(grading, sample=sample.without_caches), modes)


def notes_on_modes(grading: Grading) -> tuple[Note, ...]:
    """Notes on what the tests set aside or allowed for, and on whether the modes depend on the scale."""
    sample = grading.sample
    if grading.is_discrete:
        message = "There are too few distinct values to test for modes; draw each one's share as a bar."
        return (Note("discrete", message, doubt=True),)
    notes = []
    if masses := list(grading.point_masses):
        subject = f"The point mass at {sample.axis.format(masses[0])} is"
        if len(masses) > 1:
            subject = f"{len(masses):,} point masses are"
        notes.append(Note("point-mass", f"{subject} set aside, and not counted among the modes."))
    notes += [
        note for note in sample.notes if note.code in ("cap", "missing-code", "converted-units", "cycle")
    ]
    if grading.has_heavy_ties and not sample.ties.explains_piles:
        message = (
            "Values repeat more than rounding explains, so the tests give a pile the weight of one value."
        )
        notes.append(Note("heaped", message))
    elif sample.heaping_in_words:
        notes.append(Note("heaped", f"{sample.heaping_in_words} The tests allow for that."))
    if _peaks_at_a_tail(grading):
        message = "The curve still rises where the censored values begin, so that peak may lie further out."
        notes.append(Note("peak-at-limit", message))
    if difference := _count_depends_on_scale(grading) or _position_depends_on_scale(grading):
        notes.append(Note("scale-dependent", difference))
    return tuple(notes)


def _peaks_at_a_tail(grading: Grading) -> bool:
    """Whether a bump is only where a censored tail cuts the curve off."""
    censoring, (least, greatest) = grading.sample.censoring, grading.sample.support.ends
    first, last = grading.bumps[0].place, grading.bumps[-1].place
    return bool(
        censoring and ((censoring.below and first <= least) or (censoring.above and last >= greatest))
    )


def _count_depends_on_scale(grading: Grading) -> str | None:
    """A message if more modes are found on a log or asinh scale than on the linear one."""
    sample = grading.sample
    if grading.scale.is_linear:
        other = _recommended_scale(sample)
        if not other.is_linear and (count := grade_modes(sample, other).likely) > grading.likely:
            return f"The count depends on the scale: on {scale_in_words(other)}, the tests find {count:,}."
    elif grading.likely > 1 and (count := grade_modes(sample, LINEAR).likely) < grading.likely:
        return (
            f"The count depends on the scale: on the data's own, the tests find only {count:,}. "
            f"A peak on {scale_in_words(grading.scale)} may be only a shoulder on the linear scale."
        )
    return None


def _position_depends_on_scale(grading: Grading) -> str | None:
    """A message if the modes on a log or asinh scale are far from the density's peak on the linear one."""
    if grading.scale.is_linear:
        return None
    try:
        polygon = fitted_curve(grading.sample, FitOptions()).polygon
    except DataError:
        return None
    support = grading.sample.continuous_part.support
    peak = float(np.clip(polygon.x[polygon.y.argmax()], *support.ends))
    modes = [bump.place for bump in grading.bumps if bump.grade != CHANCE]
    below = support.mass_below(np.array([peak, *modes]))
    if np.abs(below[1:] - below[0]).min() < _FAR_APART:
        return None
    return (
        f"A mode's place depends on the scale: on the data's own, the values are densest near "
        f"{place_in_words(grading, peak)}. The peak moves on {scale_in_words(grading.scale)}, which "
        "compresses the tail."
    )


def _recommended_scale(sample: PreparedSample) -> Scale:
    try:
        return scale_for_modes(sample, scale_named(sample, "auto"))
    except DataError:  # values too extreme for a curve can still be tested
        return LINEAR
