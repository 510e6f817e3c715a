"""Judge one bandwidth against the evidence. Everything here is quick enough to follow a slider."""

import numpy as np

from .._base.caching import cached_property
from .._base.notes import Note
from .._base.wording import counted
from ..estimates.picture import Picture, kernel_picture
from . import wording
from .error import Error
from .evidence import Evidence
from .graded_bumps import GradedBumps
from .limits import ReportedVerdict, Verdict, verdict_across_limit, verdict_on
from .modes.wording import modes_in_words
from .noise import noise_share

# Judgements, on either side of the error ratio of 1.6 at the limits of a reasonable h. The estimated error
# contradicts "undersmoothed" or "oversmoothed" below the first ratio, and "reasonable" above the second.
CLEARLY_WORSE, _FAR_WORSE = 1.25, 2.0


class Assessment:
    """The verdict on the bandwidth ``h``, and the grades of its curve's bumps."""

    def __init__(self, evidence: Evidence, h: float) -> None:
        self.evidence = evidence
        self.h = h
        self.gaussian_h = h / evidence.kernel.from_gaussian
        self.verdict = verdict_on(h, *evidence.range)

    @property
    def reported_verdict(self) -> ReportedVerdict:
        """The verdict that users see: "discrete" for discrete data, on which no curve is right."""
        return "discrete" if self.evidence.sample.in_data_units.is_discrete else self.verdict

    @cached_property
    def picture(self) -> Picture:
        """The estimate at this bandwidth."""
        return kernel_picture(self.evidence.sample, self.h, self.evidence.kernel)

    @cached_property
    def bumps(self) -> GradedBumps:
        """The bumps of that estimate, with their grades."""
        return GradedBumps(self.picture, self.evidence.grading)

    @cached_property
    def error(self) -> Error:
        """The estimated mean integrated squared error at h."""
        return self.evidence.errors.at(self.gaussian_h)

    @cached_property
    def error_ratio(self) -> float:
        """The estimated error at h, divided by that at the best single bandwidth."""
        return self.error.total / self.evidence.errors.at(self.evidence.best_gaussian_h).total

    @property
    def is_contradicted(self) -> bool:
        """Whether the estimated error contradicts the verdict."""
        if self.evidence.is_set_by_recording:  # the estimated error mistakes rounding or heaping for signal
            return False
        if self.verdict == "reasonable":
            return self.error_ratio > _FAR_WORSE
        return self.error_ratio < CLEARLY_WORSE

    @property
    def nearly(self) -> Verdict | None:
        """In a borderline case, the neighbouring verdict that h almost gets."""
        if self.reported_verdict == "discrete":
            return None
        if not self.is_contradicted:
            return verdict_across_limit(self.h, *self.evidence.range)
        if self.verdict != "reasonable":
            return "reasonable"
        return "undersmoothed" if self.h < self.evidence.best_h else "oversmoothed"

    @property
    def noise_share(self) -> float:
        """The part of the curve's roughness that sampling noise accounts for."""
        return min(float(noise_share(self.evidence.continuous_part, np.array([self.gaussian_h]))[0]), 1.0)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Remarks on the sample, on how sure the verdict is, and on cross-validation."""
        return (*self.evidence.sample.notes, *self.evidence.doubts, *self.evidence.cross_validation_notes)

    @cached_property
    def judgement(self) -> wording.Judgement:
        """The verdict in words, followed by the count of bumps and by any doubts."""
        evidence, misfit = self.evidence, self.evidence.misfit
        if misfit is None:
            unsure = bool(evidence.doubts)
            subject = wording.prefixed_with_scale("h =", evidence.sample.scale)
            best = wording.Best(evidence.best_h, wording.BEST_BANDWIDTH)
            opening = wording.judged(subject, self.h, self.verdict, best, unsure, self.nearly)
        elif misfit.is_discrete:
            return wording.Judgement(wording.MISFIT, "", misfit.finding, f" {misfit.remedy}")
        else:
            compared = wording.judged_against_compromise(self.h, self.verdict, evidence.best_h)
            after = f" {misfit.regions_sentence(self.gaussian_h)} {misfit.remedy} {compared}"
            opening = wording.Judgement(wording.MISFIT, "", misfit.finding, after)
        point_mass = "" if evidence.continuous_part is evidence.sample else " beside the point mass"
        modes = modes_in_words(evidence.grading, evidence.sample.scale, is_scale_named=True)
        bumps = f"It shows {counted(len(self.bumps.tops), 'bump')}{point_mass}; {modes}."
        sentences = [opening.after, *self._on_dependence(), bumps, *map(str, evidence.doubts)]
        return opening._replace(after=" ".join(sentences))

    def _on_dependence(self) -> list[str]:
        """A sentence, if this curve takes the dependence of the rows for detail."""
        dependence = self.evidence.sample.dependence
        if not (dependence and self.evidence.is_raised and self.verdict == "undersmoothed"):
            return []
        if dependence.kind == "series":
            return ["It follows the repeats: each level at which the series lingered looks like a peak."]
        return ["It follows the repeats: the rows of one cluster look like a peak."]
