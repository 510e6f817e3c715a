"""The public function for groups."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._base.arguments import Unchosen, one_of, whole_number
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import Result, with_source
from .._engine.dependence.declared import Declared
from .._engine.numerics.kernels import GAUSSIAN, kernel_named
from .._engine.prepared.rows import Rows, require_same_rows
from ..estimates.density import density_of
from ..estimates.picture import RECOMMENDED
from .comparison import PERMUTATIONS, Comparison
from .notes import all_notes
from .split import Labels
from .summary import Difference, Summary
from .wide import is_table, stacked

if TYPE_CHECKING:
    import pandas as pd

_OVERLAID, _LINEAR = Unchosen("overlaid"), Unchosen("linear")
_WAYS = ("shared", "each", "auto", RECOMMENDED)  # "auto" is another name for "shared"


@dataclass(frozen=True, eq=False)
class Groups(Result):
    """The densities of groups, as `by_group` returns them. ``str()`` says whether they differ.

    Attributes
    ----------
    bandwidth : float or None
        The shared bandwidth, even if each curve has its own h. It is None for recommended estimates, and if
        no group is large enough to smooth.
    estimates : dict of label to Density or Estimate
        The curve of each group that is large enough. A `Density` has area 1, and leaves out any point mass.
        With "recommended", each is the `Estimate` that `estimate` gives for that group alone.
    table : DataFrame
        A row for each group, indexed by its label. ``n`` is its size, ``share`` its part of the whole, and
        ``median`` that of its values. ``h`` is its curve's bandwidth, ``own_h`` what "auto" chooses for it
        alone, and ``verdict`` judges ``h`` as `diagnose` does. A recommended estimate has neither bandwidth,
        and the verdict "recommended" or "discrete". ``supported`` and ``likely`` count the data's modes as
        in `find_modes`. ``modes`` holds the curve's peaks at those, on the axis of ``axis_scale``. A group
        that is too small to smooth has the verdict "too few distinct values".
    statistic : float
        Σ n_g ∫(f̂_g − f̂)², where f̂ is the estimate of all the groups together. The test chooses a
        bandwidth without using the labels, unless one within a factor of 4 of that was given.
    p_value : float
        The share of random permutations of the labels whose statistic is at least as large. A small p-value
        says that the densities differ in some way: in location, spread or shape. For dependent rows, whole
        clusters or stretches are given random signs instead.
    sentence : str
        The test's outcome, and the smoothing, in words. With "recommended" it ends with ``difference``.
    notes : tuple of Note
        What was left out or set aside, and remarks on the remaining values.
    axis_scale : str
        "linear", "log" or "asinh": the scale of the axis that `plot` draws by default.
    overlaps : DataFrame
        For each two groups, the overlap coefficient ∫min(f, g) of their curves, plus the lesser share at each
        point mass: 0 if they lie apart, and 1 if they are the same. It is NaN for a group of under 10 values.
    difference : object or None
        The two ``groups`` that overlap least, and their ``overlap``. Their ``shares`` differ most in the
        range from ``low`` to ``high``, where a ``low`` of None is open. ``str()`` says this in words.
        It is None unless two groups are large enough.

    Examples
    --------
    >>> import kernelcore as kc
    >>> penguins = kc.load_example("penguins")
    >>> groups = kc.by_group(penguins["flipper_length_mm"], penguins["species"])
    >>> groups.table["n"].to_dict(), groups.p_value
    ({'Adelie': 151, 'Chinstrap': 68, 'Gentoo': 123}, 0.001)
    >>> groups.difference.groups, round(groups.difference.overlap, 2)
    (('Adelie', 'Gentoo'), 0.04)
    """

    bandwidth: float | None
    estimates: dict[Any, Any] = field(repr=False)
    table: "pd.DataFrame" = field(repr=False)
    statistic: float = field(repr=False)
    p_value: float
    sentence: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    axis_scale: str = field(default="linear", repr=False)
    overlaps: "pd.DataFrame | None" = field(default=None, repr=False)
    difference: Difference | None = field(default=None, repr=False)
    _shown = ("bandwidth", "p_value")

    def __str__(self) -> str:
        return self.sentence

    def plot(
        self,
        layout: str = _OVERLAID,
        *,
        band: str | None = "variability",
        area: str = "equal",
        axis: str = _LINEAR,
        polar: bool = False,
    ) -> Any:
        """Draw the groups on one scale. One that is too small to smooth is drawn as points.

        Parameters
        ----------
        layout : {"overlaid", "ridgelines", "panels"}
            On one pair of axes, each on a row of its own, or each in a panel of its own. If none is given,
            a few groups are overlaid, and more are ridgelines. An overlay has room for the 12 largest.
        band : {"variability", "equal", None}
            ±1.96 standard errors about each curve, or a recommended estimate's 95% band; the band inside
            which the curves would lie if the groups had one density, which needs a shared bandwidth; or none.
        area : {"equal", "size"}
            Whether each group has area 1, or its share of the whole.
        axis : {"linear", "smoothed"}
            As for `Estimate.plot`. If none is given it is `by_group`'s, on which the table's modes lie.
        polar : bool
            Whether to draw circular data around their circle, overlaid.

        Returns
        -------
        HoloViews object
        """
        options: dict[str, Any] = {
            "layout": None if layout is _OVERLAID and not polar else layout,
            "band": band,
            "area": area,
        }
        return self._plotted("groups", **options, axis=None if axis is _LINEAR else axis, polar=polar)

    def _table(self) -> "pd.DataFrame":
        return self.table.drop(columns="modes").reset_index(allow_duplicates=True)


def by_group(
    x: Any,
    groups: Any = None,
    bandwidth: Any = "shared",
    *,
    weights: Any = None,
    counts: Any = None,
    period: Any = None,
    clusters: Any = None,
    series: bool | str = "auto",
    kernel: str = "gaussian",
    bounds: Any = None,
    scale: str = _LINEAR,
    axis: str | None = None,
    sort: str = "label",
    permutations: int = PERMUTATIONS,
    seed: int = 0,
) -> Groups:
    """Estimate the density of each group, and test whether they differ.

    By default all share one bandwidth, so that differences between the curves are not due to smoothing. It
    minimises the sum of the groups' estimated errors, each divided by the error at that group's own best h.
    With "recommended", each group gets its own best picture instead, on one axis that suits them all.

    Parameters
    ----------
    x : array_like, DataFrame or dict
        A column of numbers, dates or durations. Or, without ``groups``, one such column for each group.
    groups : array_like, optional
        Each value's label. Rows with none are left out and counted. Only the 60 largest groups are used.
    bandwidth : {"shared", "each", "recommended"} or float
        One bandwidth for all, chosen from the data; "auto" for each group; each group's recommended
        `estimate`; or the kernel's standard deviation.
    weights, counts : array_like, optional
        A sampling weight for each row, or how often it occurred.
    period : float, str or timedelta, optional
        The period of circular data, as for `Sample`.
    clusters, series
        Which rows belong together, and whether they are a series, as for `Sample`. The test and the bands
        allow for both. A cluster may have rows in several groups.
    kernel, bounds, scale
        As for `density`. All the groups have the same ones. "auto" takes the scale of all the values
        together, unless most of them are in groups that would each keep the linear scale. With "recommended",
        ``bounds`` and ``scale`` are as for `estimate`, and each group finds its own unless they are given.
        Then ``(None, None)`` means no bounds.
    axis : {"linear", "smoothed"}, optional
        The axis of the table's modes and of the plot: in the data's own units, or on the groups' common
        scale. The default is "smoothed" with "recommended", and otherwise "linear".
    sort : {"label", "median"}
        The order of the groups. Labels keep the order of their categories, of the calendar, or else of the
        alphabet.
    permutations : int
        How many permutations of the labels the test draws. Its least p-value is 1/(permutations + 1).
    seed : int
        The seed of the permutations.

    Returns
    -------
    Groups
        The shared ``bandwidth``, the ``estimates``, a ``table`` with a row for each group, the
        ``p_value`` and the ``overlaps``.

    Raises
    ------
    DataError
        If the data or an argument cannot be used, or there are not two groups.

    References
    ----------
    Bowman, A. W. and Azzalini, A. (1997). Applied Smoothing Techniques for Data Analysis, for the test and
    the band of equal densities.

    Examples
    --------
    >>> import kernelcore as kc
    >>> penguins = kc.load_example("penguins")
    >>> print(kc.by_group(penguins["flipper_length_mm"], penguins["species"]))
    The densities differ by species (p ≤ 0.001, by a permutation test). All are smoothed with h = 2.94.
    >>> arms = {"control": [4, 5, 5, 6] * 5, "treated": [5, 6, 6, 7] * 5}
    >>> kc.by_group(arms, bandwidth="recommended").difference.overlap
    0.5
    """
    declared = Declared.of(clusters, series)
    if is_table(x) and isinstance(groups, str) and groups in _WAYS:  # as in by_group(frame, "recommended")
        groups, bandwidth = None, groups
    rows, labels = labelled_rows(x, groups, weights, counts, period, declared, clusters)
    if isinstance(bandwidth, str) and bandwidth not in _WAYS:
        raise DataError(
            f'The bandwidth of groups is "recommended", "shared", "each" or a number, not {bandwidth!r}.'
        )
    is_recommended = isinstance(bandwidth, str) and bandwidth == RECOMMENDED
    if is_recommended and kernel_named(kernel) is not GAUSSIAN:
        raise DataError('The recommended estimate has no choice of kernel; use "shared" or "each" with one.')
    if axis is None:
        axis = "smoothed" if is_recommended else "linear"
    original_units = one_of(axis, ("linear", "smoothed"), "axis") == "linear"
    by_median = one_of(sort, ("label", "median"), "sort") == "median"
    comparison = Comparison(
        rows,
        labels,
        kernel_named(kernel),
        "auto" if is_recommended and bounds is None else bounds,
        "auto" if is_recommended and scale is _LINEAR else scale,
        bandwidth,
        whole_number(permutations, "The number of permutations", 19, 100_000),
        whole_number(seed, "The seed", 0, 2**63),
    )
    result = result_of(Summary(comparison, original_units, by_median))
    warn_of(result.notes)
    return result


def labelled_rows(
    x: Any, groups: Any, weights: Any, counts: Any, period: Any, declared: Declared, clusters: Any = None
) -> tuple[Rows, Labels]:
    """A caller's values and their labels, checked. Without ``groups``, x has a column for each."""
    if groups is None:
        return stacked(x, weights, counts, period, declared)
    labels = Labels.of(groups)
    rows = Rows.of(x, weights, counts, period=period, declared=declared)
    require_same_rows(len(rows.values), len(labels.codes), (x, groups, weights, counts, clusters), "labels")
    return rows, labels


def result_of(summary: Summary) -> Groups:
    """The public result for a comparison, in the summary's order and on its axis."""
    import pandas as pd

    comparison, estimates = summary.comparison, {}
    for group in summary.groups:
        estimate: Any = comparison.estimates.get(group)
        if (picture := comparison.pictures.get(group)) and picture.h:
            estimate = density_of(picture.sample, picture.h, comparison.kernel, picture.sample.notes)
        if estimate is not None:
            estimates[group.label] = estimate
    index = pd.Index([group.label for group in summary.groups], name=comparison.by, tupleize_cols=False)
    sentence = f"{''.join(comparison.finding)} {comparison.smoothing_in_words}"
    if comparison.is_recommended and summary.difference:
        sentence += f" {summary.difference}"
    result = Groups(
        comparison.shared_h,
        estimates,
        pd.DataFrame([summary.row_of(group) for group in summary.groups], index),
        *comparison.test,
        sentence,
        all_notes(comparison),
        summary.scale.name,
        pd.DataFrame(summary.overlaps, index, index),
        summary.difference,
    )
    return with_source(summary, result)
