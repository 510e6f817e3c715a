"""The public functions for histograms."""

import math
from dataclasses import dataclass, field
from typing import Any

from ..._base.arguments import require_known_options, whole_number
from ..._base.arrays import Floats, frozen
from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._base.results import Result, with_source
from ..._engine.prepared.bounds import GivenBounds
from ..._engine.prepared.sample import PreparedSample
from ...sample import prepare
from ...selectors.selection import Selection, SelectionInputs
from .binning import bins, bins_aligned_to_rounding, rounded_width, whole_steps
from .default import AUTO, default_bins, default_binwidth
from .rules import rule_named
from .search import choose_binwidth
from .shifted import MOST_SHIFTS, FineBins


class _DefaultRule(str):
    """Marks that no rule was named. It shows as "wand" in signatures, but `default_binwidth` decides."""


_DEFAULT = _DefaultRule("wand")
_UNEVEN_SHOWS = 10  # steps to a bin; in wider bins, one step more or less changes a bar by under 10%


@dataclass(frozen=True, eq=False)
class Histogram(Result):
    """A histogram of area 1, as `histogram` returns it.

    Attributes
    ----------
    edges : ndarray
        The bins' edges, one more than there are bins. Beyond 1,000 bins, adjacent empty bins are merged.
    heights : ndarray
        Each bin's share of the data, divided by its width.
    binwidth : float
        The width of the bins. One that meets a bound is cut short there. Where the bins follow classes or
        uneven rounding, this is their usual width. Around a circle they fill one turn from the origin, and
        the last takes up any remainder.
    notes : tuple of Note
        Remarks on the sample and on the width.

    Examples
    --------
    >>> import kernelcore as kc
    >>> bars = kc.histogram([0.5, 1.5, 1.7, 3.1], 2.0, origin=0)
    >>> bars.edges.tolist(), bars.heights.tolist()
    ([0.0, 2.0, 4.0], [0.375, 0.125])
    """

    edges: Floats = field(repr=False)
    heights: Floats = field(repr=False)
    binwidth: float
    notes: tuple[Note, ...] = field(repr=False)
    _shown = ("binwidth",)

    def plot(self, *, axis: str = "linear", polar: bool = False) -> Any:
        """Draw the bars. If they were binned on another scale, they keep their areas on a linear axis.

        Parameters
        ----------
        axis : {"linear", "smoothed"}
            As for `Estimate.plot`.
        polar : bool
            Whether to draw circular data around their circle.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("histogram", axis=axis, polar=polar)


@dataclass(frozen=True, eq=False)
class ShiftedHistogram(Result):
    """An averaged shifted histogram, as `shifted_histogram` returns it.

    Attributes
    ----------
    x : ndarray
        The centres of the narrow bins.
    y : ndarray
        The height at each centre. Joining the points gives the frequency polygon.
    m : int
        The number of histograms that were averaged.
    step : float
        The width of the narrow bins, which is the shift from one histogram to the next.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.shifted_histogram(kc.load_example("old_faithful_107"), 8, step=0.05)
    ShiftedHistogram(m=8, step=0.05)
    """

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    m: int
    step: float
    _shown = ("m", "step")

    def plot(self) -> Any:
        """Draw the frequency polygon.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("shifted")


def select_binwidth(
    x: Any,
    method: str = _DEFAULT,
    *,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
    **options: Any,
) -> Selection:
    """Choose a histogram's bin width.

    `histogram` draws this same width, except that on rounded data it takes the nearest whole number of
    rounding steps. Wand's three rules choose the width for the values outside any point mass.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    method : str
        "wand", "wand-1", "wand-fourth-order", "scott", "fd", "sturges", "ucv", "bcv" or "bcv-central".
        If none is named, or "auto" is, the width is Wand's except where that rule is misled, as by distant
        clusters. A note then says so.
    bounds : tuple, optional
        (lower, upper), with None for an open side, as for `histogram`.
    scale : {"linear", "log", "asinh", "auto"}
        The width is chosen on this scale, as for `density`, and is in its units.
    **options
        "wand" takes ``stages``, from 0 to 5, which is 2 by default. The three cross-validation rules take
        ``origin``, as for `histogram`.

    Returns
    -------
    Selection
        The bin width as ``value``, with its ``notes``.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the rule has no answer on this sample.

    References
    ----------
    Wand (1997); Scott and Terrell (1987).

    Examples
    --------
    >>> import kernelcore as kc
    >>> round(kc.select_binwidth(kc.load_example("old_faithful_107")).value, 3)
    0.403
    """
    sample = prepare(x, bounds, scale)
    if "origin" in options:
        options["origin"] = _origin_position(sample, options["origin"])
    if (isinstance(method, str) and method == AUTO) or (method is _DEFAULT and not options):
        require_known_options(options, (), f"The rule {AUTO!r}")
        selection = default_binwidth(sample)
    else:
        selection = choose_binwidth(sample, str(method) if method is _DEFAULT else method, **options)
    warn_of(selection.notes)
    return with_source(SelectionInputs(sample.without_caches, None, options), selection)


def histogram(
    x: Any,
    binwidth: Any = _DEFAULT,
    *,
    origin: Any = None,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Histogram:
    """Count the sample into bins of one width. Each bin includes its left edge.

    Given no width or origin, a table of classes is drawn in its own classes. Where values are rounded
    unevenly, as after a change of unit or on the log scale, a rule's edges move so that they split no step.
    With no rule named either, heaped values are first spread over the intervals that they stand for.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    binwidth : float or str
        The width, or the name of a rule as for `select_binwidth`. On rounded data, a rule's width becomes a
        whole number of rounding steps. A number, or a duration for times, is used as it is.
    origin : float, optional
        Any one edge. The default is the lower bound, or else the least value that is not an outlier. On
        rounded data it is half a step below that value, so that the edges fall between the values.
    bounds : tuple, optional
        (lower, upper), with None for an open side. The bins stop there.
    scale : {"linear", "log", "asinh", "auto"}
        The scale to bin on, as for `density`. The width, origin, edges and heights are in its units.

    Returns
    -------
    Histogram
        The ``edges`` and ``heights``, with an area of 1, less any share in censored tails.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the named rule has no answer on this sample.

    References
    ----------
    Wand (1997), for the default width.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.histogram([0.5, 1.5, 1.7, 3.1], 2.0, origin=0).heights.tolist()
    [0.375, 0.125]
    """
    rule = AUTO if binwidth is _DEFAULT else binwidth
    sample = prepare(x, bounds, scale, allow_censored=not isinstance(rule, str) or rule == AUTO)
    edge = _origin_position(sample, origin)
    if isinstance(rule, str):
        width, notes = drawable_width(sample, rule, edge)
    else:
        width = sample.axis.width(binwidth, "The bin width")
        notes = (*sample.notes, *uneven_bins(sample, width))
    if not isinstance(rule, str) or edge is not None:
        edges, heights = bins(sample, width, edge)
    elif rule == AUTO:
        edges, heights = default_bins(sample, width)
    else:
        edges, heights = bins_aligned_to_rounding(sample, width)
    warn_of(notes)
    heights = heights * sample.known_share
    return with_source(sample.without_caches, Histogram(frozen(edges), frozen(heights), width, notes))


def shifted_histogram(x: Any, m: int | str = "bcv", *, step: float | None = None) -> ShiftedHistogram:
    """Average m histograms of width m·step, each shifted by one step, with triweight weights.

    The average hardly depends on the origin, and approaches a kernel estimate as m grows.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    m : int or {"bcv", "ucv"}
        The number of histograms, from 1 to 1,000, or the criterion that chooses it from 1 to 80.
    step : float, optional
        The width of the narrow bins. By default m = 50 smooths about as much as the oversmoothed
        bandwidth, and on rounded data the step is a whole number of rounding steps.

    Returns
    -------
    ShiftedHistogram
        The heights ``y`` at the centres ``x``, and the ``m`` and ``step`` used.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the criterion has no minimum.

    References
    ----------
    Scott and Terrell (1987), §5.2.

    Examples
    --------
    >>> import kernelcore as kc
    >>> import numpy as np
    >>> polygon = kc.shifted_histogram(kc.load_example("old_faithful_107"))
    >>> round(float(np.trapezoid(polygon.y, polygon.x)), 6)
    1.0
    """
    sample = prepare(x)
    if step is not None:
        step = sample.axis.width(step, "The step")
    if isinstance(m, str):
        fine = FineBins(sample, step, MOST_SHIFTS)
        shifts = fine.choose(m)
    else:
        shifts = whole_number(m, "m", 1, 1000)
        fine = FineBins(sample, step, shifts)
    warn_of(sample.notes)
    centres, heights = fine.polygon(shifts)
    result = ShiftedHistogram(frozen(centres), frozen(heights), shifts, fine.step)
    return with_source(sample.without_caches, result)


def drawable_width(
    sample: PreparedSample, rule: str, origin: float | None = None
) -> tuple[float, tuple[Note, ...]]:
    """A rule's width as it is drawn, for bins with an edge at ``origin``, and its notes."""
    if rule == AUTO:
        selection = default_binwidth(sample)
    else:
        options = {"origin": origin} if "origin" in rule_named(rule).options else {}
        selection = choose_binwidth(sample, rule, **options)
    return rounded_width(sample, selection.value), selection.notes


def uneven_bins(sample: PreparedSample, width: float, remedy: str = "") -> tuple[Note, ...]:
    """A warning, if bins of this width hold visibly unequal numbers of the possible rounded values."""
    step = sample.ties.binning_step
    if not step or width > _UNEVEN_SHOWS * step:
        return ()
    if math.isclose(width, max(round(width / step), 1) * step, rel_tol=1e-3):
        return ()
    even = whole_steps(sample, width)
    remedy = remedy or f"The nearest width without them is {even:.4g}."
    message = (
        f"Values are rounded to steps of {step:.4g}, so bins of {width:.4g} hold unequal numbers of them "
        f"and show false dips. {remedy}"
    )
    return (Note("uneven-bins", message, doubt=True),)


def _origin_position(sample: PreparedSample, origin: Any) -> float | None:
    """The position of an origin, which may be given as a date or a duration."""
    if origin is None:
        return None
    position = sample.axis.position(origin, "The origin")
    if not math.isfinite(position):
        raise DataError("The origin must be a finite number.")
    return position
