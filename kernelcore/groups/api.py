"""The public function for groups."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import Result, with_source
from .._engine.dependence.declared import Declared
from .._engine.numerics.kernels import kernel_named
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.rows import Rows, require_same_rows
from ..diagnosis.limits import verdict_on
from ..diagnosis.modes.grades import CHANCE
from ..estimates.density import Density, density_of
from .comparison import PERMUTATIONS, Comparison
from .split import Group, Labels

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Groups(Result):
    """The densities of groups, as `by_group` returns them. ``str()`` says whether they differ.

    Attributes
    ----------
    bandwidth : float or None
        The shared bandwidth, even if each curve has its own. It is None if no group is large enough to
        smooth.
    estimates : dict of label to Density
        The curve of each group that is large enough. It has area 1, and leaves out any point mass.
    table : DataFrame
        A row for each group, indexed by its label. ``n`` is its size and ``share`` its part of the whole.
        ``h`` is its curve's bandwidth, ``own_h`` what "auto" chooses for it alone, and ``verdict`` judges
        ``h`` as `diagnose` does. ``supported`` and ``likely`` count its modes as in `find_modes`, and
        ``modes`` holds their positions. A group shown as points has the verdict "too few distinct values".
    statistic : float
        Σ n_g ∫(f̂_g − f̂)², where f̂ is the estimate of all the groups together. Unless a bandwidth was
        given, the test chooses one without using the labels, which keeps it exact.
    p_value : float
        The share of random permutations of the labels whose statistic is at least as large. A small p-value
        says that the densities differ in some way: in location, spread or shape. For dependent rows, whole
        clusters or stretches are given random signs instead.
    sentence : str
        The test's outcome, and the bandwidth, in words.
    notes : tuple of Note
        What was left out or set aside, and remarks on the remaining values.

    Examples
    --------
    >>> import kernelcore as kc
    >>> penguins = kc.load_example("penguins")
    >>> groups = kc.by_group(penguins["flipper_length_mm"], penguins["species"])
    >>> groups.table["n"].to_dict(), groups.p_value
    ({'Adelie': 151, 'Chinstrap': 68, 'Gentoo': 123}, 0.001)
    """

    bandwidth: float | None
    estimates: dict[Any, Density] = field(repr=False)
    table: "pd.DataFrame" = field(repr=False)
    statistic: float = field(repr=False)
    p_value: float
    sentence: str = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    _shown = ("bandwidth", "p_value")

    def __str__(self) -> str:
        return self.sentence

    def plot(
        self,
        layout: str = "overlaid",
        *,
        band: str | None = "variability",
        area: str = "equal",
        axis: str = "linear",
        polar: bool = False,
    ) -> Any:
        """Draw the groups on one scale. One that is too small to smooth is drawn as points.

        Parameters
        ----------
        layout : {"overlaid", "ridgelines", "panels"}
            On one pair of axes, each on a row of its own, or each in a panel of its own.
        band : {"variability", "equal", None}
            ±1.96 standard errors about each curve; the band inside which the curves would lie if the groups
            had one density, which needs a shared bandwidth; or none.
        area : {"equal", "size"}
            Whether each group has area 1, or its share of the whole.
        axis : {"linear", "smoothed"}
            As for `Estimate.plot`.
        polar : bool
            Whether to draw circular data around their circle, overlaid.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("groups", layout=layout, band=band, area=area, axis=axis, polar=polar)

    def _table(self) -> "pd.DataFrame":
        return self.table.drop(columns="modes").reset_index(allow_duplicates=True)


def by_group(
    x: Any,
    groups: Any,
    bandwidth: Any = "shared",
    *,
    weights: Any = None,
    counts: Any = None,
    period: Any = None,
    clusters: Any = None,
    series: bool | str = "auto",
    kernel: str = "gaussian",
    bounds: GivenBounds | None = None,
    scale: str = "linear",
    permutations: int = PERMUTATIONS,
    seed: int = 0,
) -> Groups:
    """Estimate the density of each group, and test whether they differ.

    By default all share one bandwidth, so that differences between the curves are not due to smoothing. It
    minimises the sum of the groups' estimated errors, each divided by the error at that group's own best h.

    Parameters
    ----------
    x : array_like
        A column of numbers, dates or durations.
    groups : array_like
        Each value's label. Rows with none are left out and counted. Only the 12 largest groups are used.
    bandwidth : {"shared", "each"} or float
        One bandwidth for all, chosen from the data; "auto" for each group; or the kernel's standard
        deviation.
    weights, counts : array_like, optional
        A sampling weight for each row, or how often it occurred.
    period : float, str or timedelta, optional
        The period of circular data, as for `Sample`.
    clusters, series
        Which rows belong together, and whether they are a series, as for `Sample`. The test and the bands
        allow for both. A cluster may have rows in several groups.
    kernel, bounds, scale
        As for `density`. All the groups have the same ones. "auto" takes the scale of all the values
        together, unless most of them are in groups that would each keep the linear scale.
    permutations : int
        How many permutations of the labels the test draws. Its least p-value is 1/(permutations + 1).
    seed : int
        The seed of the permutations.

    Returns
    -------
    Groups
        The shared ``bandwidth``, the ``estimates``, a ``table`` with a row for each group, and the
        ``p_value``.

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
    """
    rows = Rows.of(x, weights, counts, period=period, declared=Declared.of(clusters, series))
    labels = Labels.of(groups)
    require_same_rows(len(rows.values), len(labels.codes), (x, groups, weights, counts, clusters), "labels")
    is_named = isinstance(bandwidth, str)
    if is_named and bandwidth not in ("shared", "each", "auto"):
        raise DataError(f'The bandwidth of groups is "shared", "each" or a number, not {bandwidth!r}.')
    comparison = Comparison(
        rows,
        labels,
        kernel_named(kernel),
        bounds,
        scale,
        None if is_named else bandwidth,
        whole_number(permutations, "The number of permutations", 19, 100_000),
        whole_number(seed, "The seed", 0, 2**63),
    )
    result = result_of(comparison, is_own_h=is_named and bandwidth == "each")
    warn_of(result.notes)
    return result


def result_of(comparison: Comparison, is_own_h: bool) -> Groups:
    """The public result for a comparison, with each group at its own bandwidth or at the shared one."""
    import pandas as pd

    estimates = {}
    for group, evidence in comparison.evidence.items():
        h = comparison.h_of(group, is_own_h)
        assert h is not None
        estimates[group.label] = density_of(evidence.sample, h, comparison.kernel, evidence.sample.notes)
    index = pd.Index([group.label for group in comparison.groups], name=comparison.by, tupleize_cols=False)
    table = pd.DataFrame([row_of(comparison, group, is_own_h) for group in comparison.groups], index)
    statistic, p_value = comparison.test
    sentence = f"{''.join(comparison.finding)} {comparison.smoothing_in_words(is_own_h)}"
    result = Groups(comparison.shared_h, estimates, table, statistic, p_value, sentence, comparison.notes)
    return with_source((comparison, is_own_h), result)


def row_of(comparison: Comparison, group: Group, is_own_h: bool) -> dict[str, Any]:
    """One group's row of the table."""
    row: dict[str, Any] = {"n": group.rows.n, "share": comparison.share_of(group)}
    h = comparison.h_of(group, is_own_h)
    if h is None:
        row |= {"h": np.nan, "own_h": np.nan, "verdict": "too few distinct values"}
        return row | {"supported": 0, "likely": 0, "modes": ()}
    evidence, own_h = comparison.evidence[group], comparison.own_h[group]
    grading = evidence.grading
    modes = np.array([bump.place for bump in grading.bumps if bump.grade != CHANCE])
    low, high = np.array(evidence.range) * (own_h / evidence.best_h)
    return row | {
        "h": h,
        "own_h": own_h,
        "verdict": "discrete" if grading.is_discrete else verdict_on(h, min(low, own_h), high),
        "supported": grading.supported,
        "likely": grading.likely,
        "modes": tuple(grading.sample.axis.to_data_type(modes).tolist()),
    }
