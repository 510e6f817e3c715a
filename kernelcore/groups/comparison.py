"""The bandwidths, curves, bands and test for a set of groups, each computed when first needed."""

import math
from typing import Any

import numpy as np

from .._base.caching import cached_property
from .._base.notes import Note
from .._base.wording import counted, join_with_and, number, shortened
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared import design_effects
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.rows import Rows
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import log_grid
from ..diagnosis import Evidence
from ..estimates.band import Band
from ..estimates.curves import curve, values_at
from ..estimates.description import unit_of_h
from ..estimates.picture import Picture, kernel_picture
from ..sample import prepare, scale_named
from ..selectors.auto import LEAST_H_IN_STEPS
from .equality import MOST_SHUFFLED, EqualityTest, permutation_test, reference_band
from .split import FEWEST_VALUES, Group, Labels, rows_to_compare, split
from .units import units_by_group

_LEVEL = 0.05  # of the test of equal densities
PERMUTATIONS = 999  # so that the least p-value is 0.001
_MOST_BAND_POINTS = 2000  # more than a plot has pixels
_STEPS_PER_OCTAVE = 48  # of the search for the shared h, which are then 1.5% apart


class Comparison:
    """A column's ``groups``, within one pair of bounds and on one scale. ``whole`` is the pooled sample.

    ``bandwidth`` is the shared bandwidth. None means: choose it from the data.
    """

    def __init__(
        self,
        rows: Rows,
        labels: Labels,
        kernel: Kernel = GAUSSIAN,
        bounds: GivenBounds | None = None,
        scale: str | Scale = "linear",
        bandwidth: Any = None,
        permutations: int = PERMUTATIONS,
        seed: int = 0,
    ) -> None:
        rows, labels, self._input_notes = rows_to_compare(rows, labels)
        plain = prepare(rows.prepared(), bounds)
        chosen = scale if isinstance(scale, Scale) else scale_named(plain, scale)
        if scale == "auto" and not chosen.is_linear and _mostly_suit_linear_scale(split(rows, labels, plain)):
            chosen = LINEAR
            message = "The groups are smoothed on the data's own scale. Only the pooled values look skewed."
            self._input_notes += (Note("own-scale", message),)
        self.whole: PreparedSample = plain.on_scale(chosen)
        self.by = labels.name
        self.groups = split(rows, labels, self.whole)
        self._units = units_by_group(rows, labels, plain.dependence)
        self.kernel = kernel
        self.permutations = permutations
        self._seed = seed
        self._given_h = None if bandwidth is None else self.whole.axis.width(bandwidth, "The bandwidth")

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle leaves out the evidence, which is large and can be worked out again."""
        return {name: value for name, value in vars(self).items() if name != "evidence"}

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
        if self._given_h is not None or not self.own_h:
            return self._given_h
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

    def h_of(self, group: Group, is_own_h: bool) -> float | None:
        """The bandwidth of a group's curve, or None if it is shown as points."""
        if group not in self.own_h:
            return None
        return self.own_h[group] if is_own_h else self.shared_h

    def picture_of(self, group: Group, is_own_h: bool) -> Picture | None:
        """A group's estimate, or None if it is shown as points."""
        h = self.h_of(group, is_own_h)
        if group.sample is None or h is None:
            return None
        return kernel_picture(group.sample, h, self.kernel, set_aside=group.point_mass_shares)

    @cached_property
    def test(self) -> EqualityTest:
        """The permutation test of equal densities, at the user's bandwidth if one was given.

        The shared h depends on the labels, and would make the test reject too often. So the default is the
        pooled sample's h times k^(1/5), which suits the mean size of k groups.
        """
        if self._given_h is not None:
            h = self._given_h
        elif self.whole.is_discrete:  # at a quarter of the least gap, two values' kernels hardly overlap
            h = float(np.diff(self.whole.support.points).min()) / 4
        else:
            h = Evidence(self.whole, self.kernel).best_h * len(self.groups) ** 0.2
        gaussian_h = h / self.kernel.from_gaussian
        return permutation_test(self.groups, gaussian_h, self.permutations, self._seed, self._units)

    @cached_property
    def reference_bands(self) -> dict[Group, Band]:
        """For each smoothed group, the band that would hold its curve if all the densities were equal."""
        samples = {group: evidence.sample for group, evidence in self.evidence.items()}
        if len(samples) < 2 or self.shared_h is None:
            return {}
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
    def finding(self) -> tuple[str, str]:
        """The test's outcome as a sentence in two parts: the conclusion, and the p-value."""
        p = self.test.p_value
        is_least = p <= 1 / (self.permutations + 1)
        test = f"a test that allows for {self._units.cause}" if self._units else "a permutation test"
        evidence = f"p {'≤' if is_least else '='} {p:.2g}, by {test}"
        opening = "The" if p <= _LEVEL else "There is no good evidence that the"
        return f"{opening} densities differ by {self.by}", f" ({evidence})."

    def smoothing_in_words(self, is_own_h: bool) -> str:
        """A sentence on the curves' bandwidth."""
        if self.shared_h is None or not self.own_h:
            return "No group is large enough to smooth."
        if is_own_h:
            return "Each group has its own h, so some differences may be due to the smoothing."
        return f"All are smoothed with h = {number(self.shared_h)}{unit_of_h(self.whole)}."

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Notes on what was left out or set aside, and then those on the pooled sample."""
        notes = list(self._input_notes)
        if small := [shortened(group.name, 40) for group in self.groups if group.sample is None]:
            message = (
                f"{join_with_and(small)} {'is' if len(small) == 1 else 'are'} shown as points. A curve needs "
                f"{FEWEST_VALUES} values that are not all the same."
            )
            notes.append(Note("small-group", message))
        for value in self.groups[0].point_mass_shares:
            shares = [
                f"{group.point_mass_shares[value]:.0%} of {shortened(group.name, 40)}"
                for group in self.groups
            ]
            message = (
                f"The point mass at {self.whole.written(value)} is left out of the curves, though it "
                f"counts in the test. It holds {join_with_and(shares)}."
            )
            notes.append(Note("point-mass", message))
        if self.whole.is_discrete and self._given_h is None:
            message = (
                f"There are only {len(self.whole.support.points)} distinct values, and the curves blur "
                "them. The test compares each value's share, as bars would."
            )
            notes.append(Note("discrete", message, doubt=True))
        if self._units:
            notes += self._units.notes(has_found_a_difference=self.test.p_value <= _LEVEL)
        elif self.groups[0].rows.weights is not None:
            is_thinned = self.whole.n > MOST_SHUFFLED
            thinned = f", and uses at most {counted(MOST_SHUFFLED, 'row')}" if is_thinned else ""
            notes.append(Note("weighted-test", f"With weights the test is only approximate{thinned}."))
        notes += [note for note in self.whole.notes if note.code not in ("point-mass", "small-sample")]
        if self.whole.dependence:
            notes = self.whole.dependence.allowed_for(notes, "The bandwidths, the bands and the test")
        return tuple(notes)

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
