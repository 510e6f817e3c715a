"""The evidence behind a verdict, a sentence for each point."""

from collections.abc import Iterator

from .._base.wording import counted, number
from ..selectors.auto import STEP_SHARE
from .assessment import CLEARLY_WORSE, Assessment
from .evidence import Evidence
from .modes.cuts import CHANCE, SUPPORTED
from .resampling import CONFIDENCE
from .wording import BEST_BANDWIDTH

_NO_WORSE = 1.05  # a ratio of errors


def reasons_for(assessment: Assessment) -> list[str]:
    """What the error and the bumps say of this bandwidth, and then the rule that names the verdict."""
    evidence = assessment.evidence
    if evidence.grading.is_discrete:
        return ["A curve puts mass between the few values that occur, where there is none."]
    low, high = (number(limit) for limit in evidence.range)
    rule = f"By rule of thumb, h from {low} to {high} counts as reasonable."
    if evidence.misfit:
        rule = f"No single h suits these data, but those from {low} to {high} are the least bad."
    return [*_of_the_error(assessment), *_of_the_bumps(assessment), rule]


def interval_in_words(evidence: Evidence) -> str:
    """How well the data fix the best single bandwidth."""
    if evidence.grading.is_discrete:
        return "Bars need no bandwidth, and show each value's share exactly."
    if evidence.interval is None:
        return "There are too few values to tell how well the data fix h."
    low, high = (number(end) for end in evidence.interval)
    if low == high:
        return f"Resampling the data leaves {_best_h(evidence)} at {low}."
    return (
        f"Resampling the data puts {_best_h(evidence)} between {low} and {high} ({CONFIDENCE:.0%} interval)."
    )


def _best_h(evidence: Evidence) -> str:
    """Where no single bandwidth suits the data, the best of them is only a compromise."""
    return "the best compromise" if evidence.misfit else BEST_BANDWIDTH


def _of_the_error(assessment: Assessment) -> Iterator[str]:
    if assessment.evidence.is_set_by_recording:
        yield _of_the_recording(assessment)
        if assessment.verdict != "oversmoothed" or assessment.error_ratio < CLEARLY_WORSE:
            return
    ratio, error = assessment.error_ratio, assessment.error
    noise = error.variance / error.total
    size = f"Its estimated error is {_times(ratio)} that at {_best_h(assessment.evidence)}."
    if assessment.is_disputed and not assessment.evidence.misfit:
        yield f"{size} That does not bear the verdict out, so the case is borderline."
    elif assessment.verdict == "undersmoothed" and noise > 0.5:
        yield f"{size} {_most(noise)} of it is sampling noise, which a larger h averages out."
    elif assessment.verdict == "oversmoothed" and noise < 0.5:
        yield f"{size} {_most(1 - noise)} of it is bias, from flattening real peaks."
    elif ratio >= _NO_WORSE:
        yield f"{size} Sampling noise makes up {noise:.0%} of it, and bias the rest."
    else:
        yield _of_half_and_twice(assessment)


def _of_half_and_twice(assessment: Assessment) -> str:
    errors, h = assessment.evidence.errors, assessment.gaussian_h
    at_half, at_twice = (errors.at(factor * h).total / assessment.error.total for factor in (0.5, 2))
    if min(at_half, at_twice) < _NO_WORSE:
        change = "Halving" if at_half < at_twice else "Doubling"
        return f"{change} h would hardly raise the estimated error, if at all, so the data do not fix h well."
    return (
        f"Halving h would make the estimated error {_times(at_half)} as large, "
        f"and doubling it {_times(at_twice)}."
    )


def _times(ratio: float) -> str:
    if ratio >= 1000:
        return "over 1,000 times"
    return f"{ratio:.1f} times" if ratio < 9.95 else f"{ratio:.0f} times"


def _most(share: float) -> str:
    return "Nearly all" if share >= 0.95 else f"About {share:.0%}"


def _of_the_recording(assessment: Assessment) -> str:
    evidence = assessment.evidence
    ties = evidence.smooth_part.ties
    step = max(ties.step or 0.0, ties.grain)
    if ties.in_classes:
        cause, marks = "The values are known only by their classes", "the guess within each class"
    elif ties.conversion:
        cause, marks = "The values were rounded twice, in different units", "the comb that this leaves"
    elif evidence.least <= 1.01 * STEP_SHARE * step:
        size = number(step) if ties.step else f"up to {number(step)} on this scale"
        cause, marks = f"The values are rounded to steps of {size}", "the steps"
    else:
        cause, marks = "The values pile up on favourite numbers", "the piles"
    if assessment.verdict == "undersmoothed":
        return f"{cause}, and a curve this narrow follows {marks} instead of the density."
    return f"{cause}, and {_best_h(evidence)} is the least that smooths over {marks}."


def _of_the_bumps(assessment: Assessment) -> Iterator[str]:
    grading, grades = assessment.evidence.grading, assessment.bumps.grades
    chance = grades.count(CHANCE)
    if chance == len(grades) == 1:
        yield "Its one bump could be chance."
    elif chance:
        yield f"{chance:,} of its {len(grades):,} bumps could be chance."
    hidden = grading.likely - (len(grades) - chance)
    hidden_supported = grading.supported - grades.count(SUPPORTED)
    if hidden > 0:
        kind = "supported" if hidden_supported >= hidden else "likely"
        # Even the best h may merge two modes, since it is the best for the whole curve.
        lead = "It hides" if assessment.verdict == "oversmoothed" else "Even so, it hides"
        yield f"{lead} {counted(hidden, f'{kind} mode')}."
    elif not chance and len(grades) > 1:
        bumps = "Both of its bumps" if len(grades) == 2 else f"All {len(grades):,} of its bumps"
        yield f"{bumps} are {'supported' if grading.supported == grading.likely else 'at least likely'}."
