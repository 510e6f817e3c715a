"""The evidence behind a verdict, a sentence for each point."""

from collections.abc import Iterator

from .._base.wording import counted, number
from ..selectors.auto import LEAST_H_IN_STEPS
from .assessment import CLEARLY_WORSE, Assessment
from .evidence import Evidence
from .modes.grades import CHANCE, SUPPORTED
from .resampling import CONFIDENCE
from .wording import BEST_BANDWIDTH

_NO_WORSE = 1.05  # a judgement: errors within this ratio are reported as the same


def reasons_for(assessment: Assessment) -> list[str]:
    """Sentences on the estimated error, on the bumps, and on the range of reasonable bandwidths."""
    evidence = assessment.evidence
    if evidence.grading.is_discrete:
        return ["Only a few values occur, and any curve puts probability in the gaps between them."]
    low, high = (number(limit) for limit in evidence.range)
    rule = f"By rule of thumb, h from {low} to {high} counts as reasonable."
    if evidence.misfit:
        rule = f"No single h suits these data, but those from {low} to {high} are the least bad."
    return [
        *_dependence_sentences(evidence),
        *_error_sentences(assessment),
        *_bump_sentences(assessment),
        rule,
    ]


def interval_in_words(evidence: Evidence) -> str:
    """A sentence on the resampling interval of the best single bandwidth."""
    if evidence.grading.is_discrete:
        return "Bars need no bandwidth, and show each value's share exactly."
    if evidence.interval is None:
        return "There are too few values to tell how precisely h is determined."
    low, high = (number(end) for end in evidence.interval)
    if low == high:
        return f"Resampling the data leaves {_h_name(evidence)} at {low}."
    return (
        f"Resampling the data puts {_h_name(evidence)} between {low} and {high} ({CONFIDENCE:.0%} interval)."
    )


def _h_name(evidence: Evidence) -> str:
    """What to call the best single bandwidth, which is only a compromise where none suits the data."""
    return "the best compromise" if evidence.misfit else BEST_BANDWIDTH


def _dependence_sentences(evidence: Evidence) -> Iterator[str]:
    if evidence.sample.dependence and evidence.is_raised:
        yield (
            f"Allowing for {evidence.sample.dependence.cause} raises {_h_name(evidence)} to "
            f"{number(evidence.best_h)}, from the {number(evidence.auto_h)} that 'auto' chooses."
        )


def _error_sentences(assessment: Assessment) -> Iterator[str]:
    if assessment.evidence.is_set_by_recording:
        yield _recording_sentence(assessment)
        if assessment.verdict != "oversmoothed" or assessment.error_ratio < CLEARLY_WORSE:
            return
    ratio, error = assessment.error_ratio, assessment.error
    noise = error.variance / error.total
    opening = f"Its estimated error is {_ratio_in_words(ratio)} that at {_h_name(assessment.evidence)}."
    if assessment.is_contradicted and not assessment.evidence.misfit:
        yield f"{opening} That does not support the verdict, so the case is borderline."
    elif assessment.verdict == "undersmoothed" and noise > 0.5:
        yield f"{opening} {_majority_in_words(noise)} of it is sampling noise, which a larger h averages out."
    elif assessment.verdict == "oversmoothed" and noise < 0.5:
        yield f"{opening} {_majority_in_words(1 - noise)} of it is bias, from flattening real peaks."
    elif ratio >= _NO_WORSE:
        yield f"{opening} Sampling noise makes up {noise:.0%} of it, and bias the rest."
    else:
        yield _sensitivity_sentence(assessment)


def _sensitivity_sentence(assessment: Assessment) -> str:
    errors, h = assessment.evidence.errors, assessment.gaussian_h
    at_half, at_twice = (errors.at(factor * h).total / assessment.error.total for factor in (0.5, 2))
    if min(at_half, at_twice) < _NO_WORSE:
        change = "Halving" if at_half < at_twice else "Doubling"
        return f"{change} h would hardly raise the estimated error, if at all, so h is poorly determined."
    return (
        f"Halving h would make the estimated error {_ratio_in_words(at_half)} as large, "
        f"and doubling it {_ratio_in_words(at_twice)}."
    )


def _ratio_in_words(ratio: float) -> str:
    if ratio >= 1000:
        return "over 1,000 times"
    return f"{ratio:.1f} times" if ratio < 9.95 else f"{ratio:.0f} times"


def _majority_in_words(share: float) -> str:
    return "Nearly all" if share >= 0.95 else f"About {share:.0%}"


def _recording_sentence(assessment: Assessment) -> str:
    evidence = assessment.evidence
    ties = evidence.continuous_part.ties
    step = max(ties.step or 0.0, ties.grain)
    if ties.in_classes:
        cause, artefact = "The values are grouped in classes", "the shape assumed within each class"
    elif evidence.sample.support.has_shared_cells and not len(ties.piles):
        cause, artefact = "The values were counted into cells", "the cells"
    elif ties.conversion:
        cause, artefact = "The values were rounded twice, in different units", "the uneven counts that result"
    elif evidence.least_gaussian_h <= 1.01 * LEAST_H_IN_STEPS * step:  # set by the step alone, to within 1%
        size = number(step) if ties.step else f"up to {number(step)} on this scale"
        cause, artefact = f"The values are rounded to steps of {size}", "the steps"
    else:
        cause, artefact = "The values are heaped on round numbers", "the heaps"
    if assessment.verdict == "undersmoothed":
        return f"{cause}, and a curve this narrow follows {artefact} instead of the density."
    return f"{cause}, and {_h_name(evidence)} is the least that smooths over {artefact}."


def _bump_sentences(assessment: Assessment) -> Iterator[str]:
    grading, grades = assessment.evidence.grading, assessment.bumps.grades
    chance = grades.count(CHANCE)
    if chance == len(grades) == 1:
        yield "Its one bump could be chance."
    elif chance:
        yield f"{chance:,} of its {len(grades):,} bumps could be chance."
    if hidden := assessment.bumps.hidden_modes:
        kind = "supported" if all(mode.grade == SUPPORTED for mode in hidden) else "likely"
        # Even the best h may merge two modes, since it minimises the error of the whole curve.
        lead = "It hides" if assessment.verdict == "oversmoothed" else "Even so, it hides"
        yield f"{lead} {counted(len(hidden), f'{kind} mode')}."
    elif not chance and len(grades) > 1:
        bumps = "Both of its bumps" if len(grades) == 2 else f"All {len(grades):,} of its bumps"
        yield f"{bumps} are {'supported' if grading.supported == grading.likely else 'at least likely'}."
