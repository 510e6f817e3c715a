"""The flags that a column can carry, and the test for each."""

import numpy as np

from .._base.wording import percent
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.numerics.polygon import Polygon
from .._engine.prepared.sample import PreparedSample
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.modes.grades import SUPPORTED
from ..diagnosis.modes.grading import Grading
from ..diagnosis.modes.wording import hidden_in_words
from ..estimates.picture import kernel_picture
from ..estimates.recommended import Estimate

# Each flag, with what it means in a key.
FLAGS = {
    "heaped": "values pile up on round or favourite numbers",
    "capped": "values are cut off at a cap or a floor",
    "skewed": "one tail is much longer than the other",
    "series": "each row depends on those before it",
    "misleading": "a default density plot misleads here",
}
# Judgements, whose results on real tables are in docs/overview.md.
_SKEWED = 2.0  # the longer tail over the shorter, each from the median
_SKEW_BY_CHANCE = 6.0  # over √n: the log of a ratio of tails that about 1 in 100 normal samples passes
_TAIL_SHARES, _IN_A_TAIL = (0.01, 0.05), 5  # a tail ends this many values from the last, within these shares
_SQUEEZED = 0.1  # of the data's range, if it holds the middle 90% of them
_MISPLACED = 0.15  # of the default curve's area
_IMPOSSIBLE = 0.05  # of that area, below 0 where no value can be


def flags_of(sample: PreparedSample, estimate: Estimate, grading: Grading, is_scaled: bool) -> dict[str, str]:
    """The column's flags, each with its reason. ``is_scaled`` says whether it needs a log or asinh axis.

    Discrete data are drawn as bars, so no flag on the shape of a curve applies to them.
    """
    notes = {note.code: note.message for note in estimate.notes}
    reasons = {
        "heaped": notes.get("heaped"),
        "capped": notes.get("cap") or notes.get("censored"),
        "skewed": not estimate.discrete and _skew(sample, grading, is_scaled),
        "series": notes.get("serial"),
        "misleading": not estimate.discrete and _fault_of_default_plot(sample, estimate, grading),
    }
    return {flag: reason for flag, reason in reasons.items() if reason}


def default_bandwidth(sample: PreparedSample) -> float:
    """Scott's factor times the standard deviation, as seaborn, pandas and SciPy take it."""
    return float(sample.std * sample.effective_n**-0.2)


def _skew(sample: PreparedSample, grading: Grading, is_scaled: bool) -> str | None:
    if is_scaled:
        return "The upper tail is so long that a linear axis would crowd the other values."
    rest = sample.continuous_part
    # Between two unequal modes the median lies to one side, which says nothing of the tails.
    if sample.circle or grading.likely > 1:
        return None
    share = float(np.clip(_IN_A_TAIL / rest.effective_n, *_TAIL_SHARES))
    low, median, high = map(rest.support.quantile, (share, 0.5, 1 - share))
    tails = {"lower": median - low, "upper": high - median}
    shorter, longer = sorted(tails, key=tails.__getitem__)
    least_ratio = max(_SKEWED, np.exp(_SKEW_BY_CHANCE / rest.effective_n**0.5))
    if tails[longer] <= least_ratio * max(tails[shorter], (rest.resolution or 0) / 2):
        return None
    return f"The {longer} tail is over twice as long as the {shorter} one."


def _fault_of_default_plot(sample: PreparedSample, estimate: Estimate, grading: Grading) -> str | None:
    """How the Gaussian curve at the default bandwidth, with no bounds or scale, misleads."""
    exact, opening = sample.uncensored, "A default density plot misleads here."
    support = exact.support
    if not sample.circle and support.quantile(0.95) - support.quantile(0.05) < _SQUEEZED * support.span:
        return f"{opening} It squeezes 90% of the values into under {_SQUEEZED:.0%} of its width."
    default = kernel_picture(exact, default_bandwidth(exact), GAUSSIAN, set_aside={})
    curve = Polygon(default.x, default.y)
    if grading.supported > 1:
        hidden = [mode for mode in GradedBumps(default, grading).hidden_modes if mode.grade == SUPPORTED]
        if hidden:
            return f"{opening} {hidden_in_words(grading, hidden).replace('This curve', 'It', 1)}"
    # The total variation distance. No curve can show a point mass or a censored tail, so those count in full.
    x = np.union1d(curve.x, estimate.x)
    in_common = np.minimum(
        *(np.diff(each.area_below(x)) for each in (curve, Polygon(estimate.x, estimate.y)))
    )
    if (misplaced := 1 - float(in_common.sum())) >= _MISPLACED:
        return f"{opening} It puts {percent(misplaced)} of its area in the wrong place."
    stops_at_zero = estimate.bounds[0] == 0 or estimate.scale == "log" or support.ends[0] == 0
    if (
        sample.axis.has_zero
        and stops_at_zero
        and (negative := curve.area_below(np.zeros(1))[0]) >= _IMPOSSIBLE
    ):
        return f"{opening} It puts {percent(negative)} of its area below 0, where there is no value."
    return None
