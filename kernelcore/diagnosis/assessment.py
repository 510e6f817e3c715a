"""One bandwidth set against the evidence. Everything here is quick enough to follow a slider."""

from typing import Literal

import numpy as np

from .._base.caching import cached_property
from .._base.notes import Note
from .._base.wording import counted
from ..estimates.picture import Picture, kernel_picture
from . import wording
from .error import Error
from .evidence import Evidence
from .graded_bumps import GradedBumps
from .modes.wording import modes_in_words
from .noise import noise_share

Verdict = Literal["undersmoothed", "reasonable", "oversmoothed"]
ReportedVerdict = Verdict | Literal["discrete"]
_NEAR_A_LIMIT = 1.1
# At a limit, the asymptotic error is 1.6 times its least. An estimate beyond these disputes the verdict.
CLEARLY_WORSE, _FAR_WORSE = 1.25, 2.0


def verdict_on(value: float, low: float, high: float) -> Verdict:
    """The verdict on a width, given the least and the greatest that are reasonable."""
    if value < low:
        return "undersmoothed"
    if value > high:
        return "oversmoothed"
    return "reasonable"


def nearly_of(value: float, low: float, high: float) -> Verdict | None:
    """If a width is close to one of those limits, the verdict on the other side of it."""
    verdict = verdict_on(value, low, high)
    for beyond in (
        verdict_on(value / _NEAR_A_LIMIT, low, high),
        verdict_on(value * _NEAR_A_LIMIT, low, high),
    ):
        if beyond != verdict:
            return beyond
    return None


class Assessment:
    """The verdict on the bandwidth ``h``, and the grades of its curve's bumps."""

    def __init__(self, evidence: Evidence, h: float) -> None:
        self.evidence = evidence
        self.h = h
        self.gaussian_h = h / evidence.kernel.from_gaussian
        self.verdict = verdict_on(h, *evidence.range)

    @property
    def reported_verdict(self) -> ReportedVerdict:
        """The verdict for a caller. On discrete data no curve is right, so no h is called reasonable."""
        return "discrete" if self.evidence.sample.in_data_units.is_discrete else self.verdict

    @cached_property
    def picture(self) -> Picture:
        """The estimate at this bandwidth."""
        return kernel_picture(self.evidence.sample, self.h, self.evidence.kernel)

    @cached_property
    def bumps(self) -> GradedBumps:
        """Its bumps, with their grades."""
        return GradedBumps(self.picture, self.evidence.grading)

    @cached_property
    def error(self) -> Error:
        """The estimated error."""
        return self.evidence.errors.at(self.gaussian_h)

    @cached_property
    def error_ratio(self) -> float:
        """That error, over the error at the best single bandwidth."""
        evidence = self.evidence
        at_best = evidence.errors.at(evidence.best_h / evidence.kernel.from_gaussian)
        return self.error.total / at_best.total

    @property
    def is_disputed(self) -> bool:
        """Whether the estimated error fails to bear the verdict out."""
        if self.evidence.is_set_by_recording:  # the estimate then takes the steps or piles for signal
            return False
        if self.verdict == "reasonable":
            return self.error_ratio > _FAR_WORSE
        return self.error_ratio < CLEARLY_WORSE

    @property
    def nearly(self) -> Verdict | None:
        """In a borderline case, the verdict that this one nearly is."""
        if self.reported_verdict == "discrete":
            return None
        if not self.is_disputed:
            return nearly_of(self.h, *self.evidence.range)
        if self.verdict != "reasonable":
            return "reasonable"
        return "undersmoothed" if self.h < self.evidence.best_h else "oversmoothed"

    @property
    def noise_share(self) -> float:
        """The part of the curve's roughness that sampling noise accounts for."""
        return min(float(noise_share(self.evidence.smooth_part, np.array([self.gaussian_h]))[0]), 1.0)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Remarks on the sample, on how sure the verdict is, and on cross-validation."""
        return (*self.evidence.sample.notes, *self.evidence.doubts, *self.evidence.remarks)

    @cached_property
    def judgement(self) -> wording.Judgement:
        """The verdict in words, followed by the count of bumps and by any doubts."""
        evidence, misfit = self.evidence, self.evidence.misfit
        if misfit is None:
            unsure = bool(evidence.doubts)
            subject = wording.on_its_scale("h =", evidence.sample.scale)
            best = wording.Best(evidence.best_h, wording.BEST_BANDWIDTH)
            opening = wording.judged(subject, self.h, self.verdict, best, unsure, self.nearly)
        elif misfit.is_discrete:
            return wording.Judgement(wording.MISFIT, "", misfit.finding, f" {misfit.remedy}")
        else:
            compared = wording.judged_among_single(self.h, self.verdict, evidence.best_h)
            after = f" {misfit.faults(self.gaussian_h)} {misfit.remedy} {compared}"
            opening = wording.Judgement(wording.MISFIT, "", misfit.finding, after)
        beside = "" if evidence.smooth_part is evidence.sample else " beside the point mass"
        modes = modes_in_words(evidence.grading, evidence.sample.scale, is_named=True)
        bumps = f"It shows {counted(len(self.bumps.tops), 'bump')}{beside}; {modes}."
        return opening._replace(after=" ".join([opening.after, bumps, *map(str, evidence.doubts)]))
