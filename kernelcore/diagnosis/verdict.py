"""Is a bandwidth too small or too large, and which of its bumps are real?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import NoAnswer
from .._base.notes import Note, warn_of
from .._base.wording import counted, number
from .._engine.kernels import GAUSSIAN, Kernel, kernel_named
from .._engine.prepared import GivenBounds, PreparedSample
from .._engine.search import log_grid
from ..estimates.curves import curve
from ..estimates.density import resolve_bandwidth
from ..sample import prepare
from ..selectors import SELECTORS, Selection, attempt, choose
from ..selectors.auto import least_bandwidth
from . import wording
from .bumps import peaks, supported
from .misfit import Misfit, find_misfit
from .noise import noise_share
from .sizer import Row, sizer_row

Verdict = Literal["undersmoothed", "reasonable", "oversmoothed"]
# At r times the best h the asymptotic error is (4/r + r⁴)/5 times its least: about 1.6 at these two.
REASONABLE = (0.5, 1.5)
FEW_VALUES = 30  # with fewer effective observations than this, a verdict is unsure
_WIDE_DISAGREEMENT = 2.5  # the ratio of two selectors' answers beyond which a verdict is unsure
_SMALL_FOR_BCV = 100  # below this size, BCV can lack a minimum even for a normal sample
_MOST_MINIMA_LISTED = 5


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The verdict on one bandwidth, as `diagnose` returns it. ``str()`` gives it in words.

    Attributes
    ----------
    verdict : {"undersmoothed", "reasonable", "oversmoothed"}
        Whether the bandwidth is below, inside or above ``supported_range``.
    bandwidth : float
        The bandwidth that was judged.
    recommended : float
        The bandwidth that "auto" chooses.
    factor : float
        ``bandwidth`` divided by ``recommended``.
    supported_range : tuple of float
        The least and the greatest reasonable bandwidth.
    modes : ndarray
        Where this estimate's bumps are.
    significant_modes : ndarray
        Where those of its bumps are that the data support.
    supported_count : int
        How many modes the data support at any bandwidth. Oversmoothing can hide some of them.
    noise_share : float
        The part of the estimate's roughness R(f̂″) that sampling noise accounts for, from 0 to 1.
    unsure : bool
        Whether the sample is small or the selectors disagree widely.
    sentence : str
        The verdict and the count of bumps, in words.
    reasons : tuple of str
        The evidence for the verdict, one sentence for each point.
    notes : tuple of Note
        Remarks on the sample, and on cross-validation where it would mislead.
    one_bandwidth_fits : bool
        False where no single bandwidth suits the whole sample, as on skewed, bounded or discrete data.
        The sentence then says so first, and `estimate` is the remedy. ``verdict`` still says how this
        bandwidth compares with the best single one.

    Examples
    --------
    >>> import kernelcore as kc
    >>> diagnosis = kc.diagnose(kc.load_example("old_faithful_107"), 0.05)
    >>> diagnosis.verdict, len(diagnosis.modes), diagnosis.supported_count
    ('undersmoothed', 11, 2)
    """

    verdict: Verdict
    bandwidth: float
    recommended: float
    factor: float = field(repr=False)
    supported_range: tuple[float, float] = field(repr=False)
    modes: Floats = field(repr=False)
    significant_modes: Floats
    supported_count: int = field(repr=False)
    noise_share: float = field(repr=False)
    unsure: bool = field(repr=False)
    sentence: str = field(repr=False)
    reasons: tuple[str, ...] = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    one_bandwidth_fits: bool = True

    def __str__(self) -> str:
        return self.sentence


def verdict_on(value: float, low: float, high: float) -> Verdict:
    """The verdict on a width, given the least and the greatest that are reasonable."""
    if value < low:
        return "undersmoothed"
    if value > high:
        return "oversmoothed"
    return "reasonable"


class Evidence:
    """All that a verdict needs and that does not depend on h, worked out once.

    A point mass is no bump of a density, so the evidence is about the other values.
    """

    def __init__(self, sample: PreparedSample, kernel: Kernel = GAUSSIAN) -> None:
        self.sample = sample
        self.kernel = kernel
        self.smooth_part = sample.continuous_part
        self.recommended = choose(sample, "auto", kernel).value
        s = self.smooth_part.spectrum
        self._least = least_bandwidth(s) * s.unit
        # Below half a rounding step the curve has a bump at each rounded value, which is never reasonable.
        half_step = s.resolution * s.unit / 2 * kernel.from_gaussian
        lowest = max(REASONABLE[0] * self.recommended, half_step)
        self.range = (lowest, REASONABLE[1] * self.recommended)

    @cached_property
    def rows(self) -> list[Row]:
        """The SiZer map, from fine to coarse. It stops where the way values were recorded would show."""
        centre = self.recommended / self.kernel.from_gaussian
        heaped = len(self.smooth_part.ties.piles) > 0
        finest = centre if heaped else centre / 8
        widths = log_grid(max(finest, self._least), centre * 8, per_octave=5)
        return [sizer_row(self.smooth_part, float(h)) for h in widths]

    @cached_property
    def supported_count(self) -> int:
        """The most hills in any row of the SiZer map."""
        return max(len(row.hills) for row in self.rows)

    @cached_property
    def misfit(self) -> Misfit | None:
        """Why no single bandwidth suits the sample, if none does."""
        return find_misfit(self.sample, self.recommended / self.kernel.from_gaussian)

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        """Why any verdict on this sample is unsure, if it is."""
        size = self.smooth_part.effective_n
        if size < FEW_VALUES:
            return (Note("unsure", f"Unsure: {size:.0f} values say little about the best h.", doubt=True),)
        answers = {"auto": self.recommended}
        for name in ("ucv", "sj"):  # not BCV, which oversmooths by design
            answer = self._rivals[name]
            if isinstance(answer, Selection):
                answers[name] = answer.value
        smallest = min(answers, key=lambda name: answers[name])
        largest = max(answers, key=lambda name: answers[name])
        if answers[largest] <= _WIDE_DISAGREEMENT * answers[smallest]:
            return ()
        ends = [f"{number(answers[name])} ({SELECTORS[name].label})" for name in (smallest, largest)]
        message = f"Unsure: the selectors disagree widely, from {ends[0]} to {ends[1]}."
        return (Note("unsure", message, doubt=True),)

    @cached_property
    def remarks(self) -> tuple[Note, ...]:
        """Explanations of UCV and BCV, where they would mislead on this sample."""
        size = self.smooth_part.effective_n
        return tuple(_explain_cross_validation(self._rivals["ucv"], self._rivals["bcv"], size))

    @cached_property
    def _rivals(self) -> dict[str, Selection | NoAnswer]:
        return {name: attempt(self.smooth_part, name, self.kernel) for name in ("ucv", "bcv", "sj")}

    def bumps(self, h: float, x: Floats, y: Floats) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the curve's bumps, and whether each is supported."""
        tops = peaks(y)
        gaussian_h = h / self.kernel.from_gaussian
        nearest_first = sorted(self.rows, key=lambda row: abs(math.log(row.h / gaussian_h)))
        return tops, supported(x[tops], y[tops], nearest_first)

    def judge(self, h: float, drawn: tuple[Floats, Floats] | None = None) -> Diagnosis:
        """The verdict on h. ``drawn`` is the curve of the smooth part at h, if the caller has it already."""
        x, y = drawn or curve(self.smooth_part, h, self.kernel)
        tops, real = self.bumps(h, x, y)
        places = self.sample.scale.inverse(x[tops])
        verdict = verdict_on(h, *self.range)
        gaussian_h = np.array([h / self.kernel.from_gaussian])
        share = min(float(noise_share(self.smooth_part, gaussian_h)[0]), 1.0)
        return Diagnosis(
            verdict=verdict,
            bandwidth=h,
            recommended=self.recommended,
            factor=h / self.recommended,
            supported_range=self.range,
            modes=frozen(places),
            significant_modes=frozen(places[real]),
            supported_count=self.supported_count,
            noise_share=share,
            unsure=bool(self.doubts),
            sentence=str(self.in_words(h, len(tops))),
            reasons=tuple(self._reasons(verdict, len(tops), int(real.sum()), share)),
            notes=(*self.sample.notes, *self.doubts, *self.remarks),
            one_bandwidth_fits=self.misfit is None,
        )

    def in_words(self, h: float, bumps_shown: int) -> wording.Judgement:
        """The verdict on h, followed by the count of its bumps and by any doubts."""
        verdict = verdict_on(h, *self.range)
        bumps = wording.bumps(bumps_shown, self.supported_count, self.smooth_part is not self.sample)
        if self.misfit is None:
            opening = wording.judged("h =", h, verdict, self.recommended, bool(self.doubts))
        elif self.misfit.is_discrete:
            return wording.Judgement(wording.MISFIT, "", self.misfit.finding, f" {self.misfit.remedy}")
        else:
            faults = self.misfit.faults(h / self.kernel.from_gaussian)
            compared = wording.judged_among_single(h, verdict, self.recommended)
            opening = wording.Judgement(
                wording.MISFIT, "", self.misfit.finding, f" {faults} {self.misfit.remedy} {compared}"
            )
        return opening._replace(after=" ".join([opening.after, bumps, *map(str, self.doubts)]))

    def _reasons(self, verdict: Verdict, shown: int, real: int, share: float) -> Iterator[str]:
        place = {"undersmoothed": "below", "reasonable": "inside", "oversmoothed": "above"}[verdict]
        low, high = self.range
        yield f"The data support h from {number(low)} to {number(high)}; this is {place} it."
        yield f"Noise accounts for {share:.0%} of the curve's roughness; at the best h it is about 40%."
        if shown > real:
            yield f"{shown - real:,} of its {shown:,} bumps could be chance."
        if real < self.supported_count:
            yield f"It hides {counted(self.supported_count - real, 'mode')} that the data support."


def _explain_cross_validation(
    ucv: Selection | NoAnswer, bcv: Selection | NoAnswer, size: float
) -> Iterator[Note]:
    """Say why UCV or BCV has no answer or a doubtful one. A cause is named only if this sample has it."""
    if isinstance(ucv, NoAnswer):
        if ucv.due_to_ties:
            message = "UCV has no minimum here: ties pull it down without end as h shrinks."
        else:
            message = "UCV has no minimum here: it has no dip at any of the bandwidths searched."
        yield Note("no-ucv", message)
    elif len(ucv.minima) > 1:
        listed = [number(h) for h in ucv.minima[:_MOST_MINIMA_LISTED]]
        if len(ucv.minima) > _MOST_MINIMA_LISTED:
            listed.append("…")
        message = (
            f"UCV has {len(ucv.minima)} minima ({', '.join(listed)}). It is a noisy curve: a dip at a small "
            "h usually comes from chance clumps or ties, and the largest is the safer reading."
        )
        yield Note("several-minima", message)
    if isinstance(bcv, NoAnswer):
        if size < _SMALL_FOR_BCV and not bcv.due_to_ties:
            message = (
                "BCV has no minimum here. It sinks towards 0 as h grows, and small samples leave no dip."
            )
        else:
            message = "BCV has no minimum here: it has no dip at any of the bandwidths searched."
        yield Note("no-bcv", message)
    elif isinstance(ucv, Selection) and bcv.value > 1.5 * ucv.value:
        message = (
            f"BCV ({number(bcv.value)}) is {bcv.value / ucv.value:.1f} times UCV ({number(ucv.value)}). "
            "UCV is unbiased but follows noise, while BCV is steady but oversmooths; "
            "the best h is usually between."
        )
        yield Note("ucv-against-bcv", message)


def diagnose(
    x: Any,
    bandwidth: Any = "auto",
    *,
    kernel: str = "gaussian",
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Diagnosis:
    """Judge whether a bandwidth is too small or too large, and which of its bumps the data support.

    A bandwidth is reasonable from 0.5 to 1.5 times the one that "auto" chooses. A bump is supported if
    it is the tallest on a hill that SiZer's tests of the slope separate from the other hills.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    bandwidth : float or str
        The kernel's standard deviation h, or the name of a selector. For times it may be a duration.
    kernel : str
        The kernel's name, as for `density`.
    bounds : tuple, optional
        (lower, upper), with None for an open side, as for `density`.
    scale : {"linear", "log", "asinh", "auto"}
        The bumps are those on this scale, as for `density`, at places given in the data's own units.

    Returns
    -------
    Diagnosis
        The ``verdict``, the ``recommended`` bandwidth and the modes. ``str()`` gives them in words.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the named selector has no answer on this sample.

    References
    ----------
    Chaudhuri and Marron (1999) for SiZer, and Hannig and Marron (2006) for its critical values.
    Scott and Terrell (1987), Lemma 3.2, for the share of noise.

    Examples
    --------
    >>> import kernelcore as kc
    >>> diagnosis = kc.diagnose(kc.load_example("old_faithful_107"), 0.2)
    >>> diagnosis.verdict, len(diagnosis.significant_modes)
    ('reasonable', 2)
    """
    sample = prepare(x, bounds, scale)
    chosen_kernel = kernel_named(kernel)
    h, _ = resolve_bandwidth(sample, bandwidth, chosen_kernel)
    diagnosis = Evidence(sample, chosen_kernel).judge(h)
    warn_of(diagnosis.notes)
    return diagnosis
