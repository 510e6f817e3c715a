"""The bandwidths, curves, bands and test for a set of groups, each computed when first needed."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import number
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared import design_effects
from .._engine.prepared.rows import Rows
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import log_grid
from ..diagnosis import Evidence
from ..estimates.band import Band
from ..estimates.curves import curve, values_at
from ..estimates.description import scale_in_words, unit_of_h
from ..estimates.picture import RECOMMENDED, Picture, kernel_picture
from ..estimates.recommended import Estimate, estimate_quietly, split_bounds
from ..sample import prepare, scale_named
from ..selectors.auto import LEAST_H_IN_STEPS
from .equality import EqualityTest, permutation_test, reference_band
from .names import distinct_names
from .recommended import common_scale, recommended_pictures, with_like_point_masses
from .split import Group, Labels, rows_to_compare, split, without_point_masses
from .units import units_by_group

_LEVEL = 0.05  # of the test of equal densities
PERMUTATIONS = 999  # so that the least p-value is 0.001
_MOST_BAND_POINTS = 2000  # more than a plot has pixels
_STEPS_PER_OCTAVE = 48  # of the search for the shared h, which are then 1.5% apart
# A judgement. The test follows a given h within this factor of its own. Much further, it loses its power.
_TESTABLE_FACTOR = 4
_LONGEST_NAME = 40  # letters, in a sentence


class Comparison:
    """A column's ``groups``, on one scale. ``whole`` is the pooled sample.

    ``bandwidth`` is a shared h, or "each" or "recommended". None means: choose a shared h from the data.
    Recommended estimates take ``bounds``, ``scale`` and ``variable`` as `kernelcore.estimate` does, and with
    "auto" or a `Scale`, the scale of ``whole`` is only that of their axis.
    """

    def __init__(
        self,
        rows: Rows,
        labels: Labels,
        kernel: Kernel = GAUSSIAN,
        bounds: Any = None,
        scale: str | Scale = "linear",
        bandwidth: Any = None,
        permutations: int = PERMUTATIONS,
        seed: int = 0,
        variable: bool | str = "auto",
    ) -> None:
        way = bandwidth if isinstance(bandwidth, str) else None
        self.is_recommended, self.is_own_h = way == RECOMMENDED, way == "each"
        own_scale = "auto" if isinstance(scale, Scale) else scale
        self._estimate_options = {"bounds": bounds, "scale": own_scale, "variable": variable}
        rows, labels, self.input_notes = rows_to_compare(rows, labels)
        pooled = rows
        if labels.are_columns and rows.declared.clusters is None:  # each may be a series, but not their stack
            pooled = replace(rows, declared=rows.declared._replace(series=False))
        plain = prepare(pooled.prepared(), split_bounds(bounds)[0] if self.is_recommended else bounds)
        self.whole: PreparedSample = plain.on_scale(self._scale_for(rows, labels, plain, scale))
        self.by, self.are_columns = labels.name, labels.are_columns
        self.groups = split(rows, labels, self.whole)
        if not self.is_recommended:
            self.groups = without_point_masses(self.groups)
        self.units = units_by_group(rows, labels, plain.dependence)
        self.kernel = kernel
        self.permutations = permutations
        self._seed = seed
        self.given_h = None if way or bandwidth is None else self.whole.axis.width(bandwidth, "The bandwidth")

    def _scale_for(self, rows: Rows, labels: Labels, plain: PreparedSample, scale: str | Scale) -> Scale:
        if isinstance(scale, Scale):
            return scale
        if scale == "auto" and self.is_recommended:
            return common_scale(plain, split(rows, labels, plain))
        chosen = scale_named(plain, scale)
        if scale != "auto" or chosen.is_linear:
            return chosen
        if not _mostly_suit_linear_scale(without_point_masses(split(rows, labels, plain))):
            return chosen
        message = "The groups are smoothed on the data's own scale. Only the pooled values look skewed."
        self.input_notes += (Note("own-scale", message),)
        return LINEAR

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle leaves out what is large or holds functions. It can be worked out again."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("evidence", "pictures", "comparable")
        }

    def in_order(self, by_median: bool) -> list[Group]:
        """The groups in their labels' order, or from the least median to the greatest."""
        if by_median and self.whole.circle:
            raise DataError("Circular data have no median, so their groups cannot be sorted by it.")
        return sorted(self.groups, key=lambda group: group.median) if by_median else self.groups

    @cached_property
    def names(self) -> dict[Group, str]:
        """Each group's name, as a sentence gives it."""
        names = distinct_names([group.name for group in self.groups], _LONGEST_NAME)
        return dict(zip(self.groups, names, strict=True))

    @cached_property
    def estimates(self) -> dict[Group, Estimate]:
        """If they were asked for, the recommended estimate of each group that is large enough."""
        return {group: self._fit(group) for group in self.groups if self.is_recommended and group.sample}

    def _fit(self, group: Group, **options: Any) -> Estimate:
        try:
            return estimate_quietly(group.rows.prepared(), **self._estimate_options | options)
        except DataError as error:
            raise DataError(f"In the group {group.name[:_LONGEST_NAME]!r}: {error}") from None

    @cached_property
    def pictures(self) -> dict[Group, Picture]:
        """Each group's estimate on the common scale, however it was made. A group without one is points."""
        if self.is_recommended:
            return recommended_pictures(self.whole, self.groups, self.estimates, self._fit)
        pictures = {}
        for group, evidence in self.evidence.items():
            h = self.own_h[group] if self.is_own_h else self.shared_h
            assert h is not None
            pictures[group] = kernel_picture(evidence.sample, h, self.kernel, "", group.point_mass_shares)
        return pictures

    @cached_property
    def comparable(self) -> dict[Group, Picture]:
        """The pictures whose overlap is measured, which all have the same values as their point masses."""
        return with_like_point_masses(self.pictures, self._fit) if self.is_recommended else self.pictures

    @cached_property
    def evidence(self) -> dict[Group, Evidence]:
        """The evidence for each group that is large enough to smooth."""
        return {each: Evidence(each.sample, self.kernel) for each in self.groups if each.sample is not None}

    @cached_property
    def own_h(self) -> dict[Group, float]:
        """Each group's best single bandwidth, raised to hide any rounding that the pooled sample shows."""
        least = LEAST_H_IN_STEPS * (self.whole.resolution or 0) * self.kernel.from_gaussian
        return {group: max(evidence.best_h, least) for group, evidence in self.evidence.items()}

    @cached_property
    def shared_h(self) -> float | None:
        """The h that minimises the sum of the groups' estimated errors, each relative to that at its own h.

        The pooled sample is not used, since its spread includes the gaps between the groups.
        """
        if self.given_h is not None or self.is_recommended or not self.own_h:
            return self.given_h
        to_gaussian = 1 / self.kernel.from_gaussian
        least = max(evidence.least_gaussian_h for evidence in self.evidence.values()) / to_gaussian
        low, high = max(min(self.own_h.values()), least), max(self.own_h.values())
        if low >= high:
            return low
        candidates = log_grid(low, high, per_octave=_STEPS_PER_OCTAVE)
        total = np.zeros(len(candidates))
        for group, evidence in self.evidence.items():
            widths = (self.own_h[group], *candidates)
            errors = np.array([evidence.errors.at(h * to_gaussian).total for h in widths])
            total += errors[1:] / errors[0]
        return float(candidates[total.argmin()])

    @cached_property
    def test_h(self) -> float:
        """The user's bandwidth, unless none was given or the test would be blind at it.

        The shared h depends on the labels, and would make the test reject too often. So the default is the
        pooled sample's h times k^(1/5), which suits the mean size of k groups.
        """
        if self.whole.is_discrete:  # at a quarter of the least gap, two values' kernels hardly overlap
            h = float(np.diff(self.whole.support.points).min()) / 4
        else:
            h = Evidence(self.whole, self.kernel).best_h * len(self.groups) ** 0.2
        given = self.given_h
        return given if given is not None and h / _TESTABLE_FACTOR <= given <= h * _TESTABLE_FACTOR else h

    @cached_property
    def test(self) -> EqualityTest:
        """The permutation test of equal densities."""
        gaussian_h = self.test_h / self.kernel.from_gaussian
        return permutation_test(self.groups, gaussian_h, self.permutations, self._seed, self.units)

    @cached_property
    def reference_bands(self) -> dict[Group, Band]:
        """For each smoothed group, the band that would hold its curve if all the densities were equal."""
        if self.shared_h is None or self.is_own_h or len(self.evidence) < 2:
            return {}
        samples = {group: evidence.sample for group, evidence in self.evidence.items()}
        h = self.shared_h
        x, _ = curve(self.whole.continuous_part, h, self.kernel)
        x = x[np.unique(np.linspace(0, len(x) - 1, _MOST_BAND_POINTS).astype(int))]
        curves = np.array([values_at(sample, h, self.kernel, x) for sample in samples.values()])
        sizes = np.array([_worth_at(sample, h) for sample in samples.values()])
        lower, upper = reference_band(curves, sizes, self.kernel.roughness / (4 * h))
        return {
            group: Band(x, low, high).times(group.smoothed_share)
            for group, low, high in zip(samples, lower, upper, strict=True)
        }

    @property
    def has_found_a_difference(self) -> bool:
        """Whether the test rejects equal densities."""
        return self.test.p_value <= _LEVEL

    @property
    def finding(self) -> tuple[str, str]:
        """The test's outcome as a sentence in two parts: the conclusion, and the p-value."""
        p = self.test.p_value
        is_least = p <= 1 / (self.permutations + 1)
        test = f"a test that allows for {self.units.cause}" if self.units else "a permutation test"
        evidence = f"p {'≤' if is_least else '='} {p:.2g}, by {test}"
        opening = "The" if self.has_found_a_difference else "There is no good evidence that the"
        return f"{opening} densities differ by {self.by}", f" ({evidence})."

    @property
    def smoothing_in_words(self) -> str:
        """A sentence on how the curves were made."""
        if not self.pictures:
            return "No group is large enough to smooth."
        if self.is_own_h:
            return "Each group has its own h, so some differences may be due to the smoothing."
        if self.shared_h is not None:
            return f"All are smoothed with h = {number(self.shared_h)}{unit_of_h(self.whole)}."
        if self.are_all_discrete:
            return "There are few distinct values, so each one's share is shown."
        on_scale = "" if self.whole.scale.is_linear else f", drawn on {scale_in_words(self.whole.scale)}"
        return f"Each group has its recommended estimate{on_scale}."

    @property
    def are_all_discrete(self) -> bool:
        """Whether the groups are drawn as each value's share, with no curve."""
        return bool(self.pictures) and all(picture.is_discrete for picture in self.pictures.values())

    def share_of(self, group: Group) -> float:
        """A group's part of the whole, by weight."""
        return _total_weight(group.rows) / math.fsum(_total_weight(each.rows) for each in self.groups)


def _worth_at(sample: PreparedSample, h: float) -> float:
    """How many independent values would give as sure a curve at this bandwidth."""
    deciles = np.array([sample.support.value_at(share) for share in np.arange(0.05, 1, 0.1)])
    effects = design_effects.of_kernel_sums(sample, deciles, h, GAUSSIAN.transform)
    return sample.effective_n / float(effects.mean())


def _mostly_suit_linear_scale(groups: list[Group]) -> bool:
    """Whether most values are in groups that suit the linear scale, even if their mixture looks skewed."""
    samples = [group.sample for group in groups if group.sample is not None]
    on_linear = sum(sample.n for sample in samples if scale_named(sample, "auto").is_linear)
    return on_linear > sum(sample.n for sample in samples) / 2


def _total_weight(rows: Rows) -> float:
    if rows.weights is None:
        return rows.n
    return float(np.sum(rows.weights * (1 if rows.counts is None else rows.counts)))
