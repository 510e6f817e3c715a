"""Is a bandwidth too small or too large, and which of its bumps are real?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .._base.arrays import Floats, frozen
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
from .modes import peaks, supported
from .noise import noise_share
from .sizer import Row, sizer_row

Verdict = Literal["undersmoothed", "reasonable", "oversmoothed"]
# Within these multiples of the optimum, the asymptotic error is at most 1.6 times its least.
REASONABLE = (0.5, 1.5)
_FEW = 30
_WIDE_DISAGREEMENT = 2.5


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The verdict on one bandwidth. ``str()`` gives it in words.

    Attributes
    ----------
    factor, supported_range
        The bandwidth over the ``recommended`` one, and the least and greatest that are reasonable.
    modes, significant_modes
        Where this estimate's bumps are, and where those are that the data support.
    supported_count
        How many modes the data support at any bandwidth; oversmoothing can hide some of them.
    noise_share
        The part of the estimate's roughness R(f̂″) that sampling noise accounts for.
    unsure
        Whether the sample is small or the selectors disagree widely.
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

    def __str__(self) -> str:
        return self.sentence


def verdict_on(value: float, low: float, high: float) -> Verdict:
    return "undersmoothed" if value < low else "oversmoothed" if value > high else "reasonable"


class Evidence:
    """All that a verdict needs and that does not depend on h, worked out once.

    A point mass is no bump of a density, so the evidence is about the other values.
    """

    def __init__(self, sample: PreparedSample, kernel: Kernel = GAUSSIAN) -> None:
        self.sample, self.kernel, self.smooth_part = sample, kernel, sample.continuous_part
        self.recommended = choose(sample, "auto", kernel).value
        s = self.smooth_part.spectrum
        self._least = least_bandwidth(s) * s.unit
        # The recommendation may sit at the rounding limit, and half a step is where combs begin.
        comb = s.resolution * s.unit / 2 * kernel.from_gaussian
        self.range = max(REASONABLE[0] * self.recommended, comb), REASONABLE[1] * self.recommended

    @cached_property
    def rows(self) -> list[Row]:
        """The SiZer map, from fine to coarse. It stops where the way values were recorded would show."""
        centre = self.recommended / self.kernel.from_gaussian
        heaped = len(self.smooth_part.ties.piles) > 0
        widths = log_grid(max(centre if heaped else centre / 8, self._least), centre * 8, 5)
        return [sizer_row(self.smooth_part, float(h)) for h in widths]

    @cached_property
    def supported_count(self) -> int:
        return max(len(row.hills) for row in self.rows)

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        size = self.smooth_part.effective_n
        if size < _FEW:
            return (Note("unsure", f"Unsure: {size:.0f} values say little about the best h.", doubt=True),)
        answers = {"auto": self.recommended} | {n: a.value for n, a in self._rivals.items() if n != "bcv"}
        low, high = (pick(answers, key=answers.__getitem__) for pick in (min, max))
        if answers[high] <= _WIDE_DISAGREEMENT * answers[low]:
            return ()
        ends = " to ".join(f"{number(answers[name])} ({SELECTORS[name].label})" for name in (low, high))
        return (Note("unsure", f"Unsure: the selectors disagree widely, from {ends}.", doubt=True),)

    @cached_property
    def remarks(self) -> tuple[Note, ...]:
        return tuple(_explain_cross_validation(self._rivals.get("ucv"), self._rivals.get("bcv")))

    @cached_property
    def _rivals(self) -> dict[str, Selection]:
        answers = {name: attempt(self.smooth_part, name, self.kernel) for name in ("ucv", "bcv", "sj")}
        return {name: answer for name, answer in answers.items() if isinstance(answer, Selection)}

    def bumps(self, h: float, x: Floats, y: Floats) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the curve's bumps, and whether each is supported."""
        tops, scale = peaks(y), h / self.kernel.from_gaussian
        nearest_first = sorted(self.rows, key=lambda row: abs(math.log(row.h / scale)))
        return tops, supported(x[tops], y[tops], nearest_first)

    def judge(self, h: float, drawn: tuple[Floats, Floats] | None = None) -> Diagnosis:
        """``drawn`` is the curve of the smooth part at h, if the caller has it already."""
        x, y = drawn or curve(self.smooth_part, h, self.kernel)
        tops, real = self.bumps(h, x, y)
        places = self.sample.scale.inverse(x[tops])
        verdict = verdict_on(h, *self.range)
        share = min(float(noise_share(self.smooth_part, np.array([h / self.kernel.from_gaussian]))[0]), 1.0)
        parts = (
            wording.judged("h =", h, verdict, self.recommended, bool(self.doubts)),
            wording.bumps(len(tops), self.supported_count, self.smooth_part is not self.sample),
            *map(str, self.doubts),
        )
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
            sentence=" ".join(parts),
            reasons=tuple(self._reasons(verdict, len(tops), int(real.sum()), share)),
            notes=(*self.sample.notes, *self.doubts, *self.remarks),
        )

    def _reasons(self, verdict: Verdict, shown: int, real: int, share: float) -> Iterator[str]:
        place = {"undersmoothed": "below", "reasonable": "inside", "oversmoothed": "above"}[verdict]
        yield (
            f"The data support h from {number(self.range[0])} to {number(self.range[1])}; this is {place} it."
        )
        yield f"Noise accounts for {share:.0%} of the curve's roughness; at the best h it is about 40%."
        if shown > real:
            yield f"{shown - real:,} of its {shown:,} bumps could be chance."
        if real < self.supported_count:
            yield f"It hides {counted(self.supported_count - real, 'mode')} that the data support."


def _explain_cross_validation(ucv: Selection | None, bcv: Selection | None) -> Iterator[Note]:
    if ucv and len(ucv.minima) > 1:
        listed = ", ".join(map(number, ucv.minima[:5])) + (", …" if len(ucv.minima) > 5 else "")
        message = (
            f"UCV has {len(ucv.minima)} minima ({listed}). It is a noisy curve: a dip at a small h usually "
            "comes from chance clumps or ties, and the largest is the safer reading."
        )
        yield Note("several-minima", message)
    if ucv is None:
        yield Note("no-ucv", "UCV has no minimum here: ties pull it down without end as h shrinks.")
    if bcv is None:
        message = "BCV has no minimum here. It sinks towards 0 as h grows, and small samples leave no dip."
        yield Note("no-bcv", message)
    if ucv and bcv and bcv.value > 1.5 * ucv.value:
        message = (
            f"BCV ({number(bcv.value)}) is {bcv.value / ucv.value:.1f} times UCV "
            f"({number(ucv.value)}). UCV is "
            "unbiased but follows noise, while BCV is steady but oversmooths; the best h is usually between."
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
    """Judge a bandwidth, given as a number or as a selector's name.

    With ``scale="log"`` the bumps are those of the logarithms, at places in the data's own units.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> diagnosis = diagnose(load_example("old_faithful_107"), 0.2)
    >>> diagnosis.verdict, len(diagnosis.significant_modes)
    ('reasonable', 2)
    """
    sample, shape = prepare(x, bounds, scale), kernel_named(kernel)
    diagnosis = Evidence(sample, shape).judge(resolve_bandwidth(sample, bandwidth, shape)[0])
    warn_of(diagnosis.notes)
    return diagnosis
