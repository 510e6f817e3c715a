"""Whether the data suit the model: ties, rounding, symmetry, and a score that follows noise."""

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import DataError
from .._base.notes import Note
from .starts import robust_scale

_SYMMETRY_CRITICAL_Z = 2.576  # two-sided, 1%
_CHANCE_TIES = 5  # up to this many equal values are put down to chance
_PILE_SHARE = 0.02  # a value that holds more of the sample than this is a pile
_HARMLESS_SHRINKAGE = 0.15  # of a standard error: a 95% interval then still covers 90%


def _largest_tie(values: Floats) -> int:
    """How often the commonest value occurs."""
    _, counts = np.unique(values, return_counts=True)
    return int(counts.max())


def refuse_heavy_ties(values: Floats, what: str) -> None:
    """Raise if half or more of the values are one and the same."""
    tie = _largest_tie(values)
    if 2 * tie >= values.size:
        raise DataError(
            f"{tie} of the {values.size} {what} are tied at one value, "
            "so the errors have no density to estimate."
        )


def tie_notes(y: Floats) -> list[Note]:
    """A doubt if over a quarter of the values are equal. A few ties in a small sample do not count."""
    tie = _largest_tie(y)
    if tie <= max(y.size / 4, _CHANCE_TIES):
        return []
    message = (
        f"{tie} of the {y.size} values are equal, but the method assumes continuous errors, so the "
        "interval may be too short. Use less rounded data, or compare with the mean or least squares."
    )
    return [Note("tied", message, doubt=True)]


def spike_notes(residuals: Floats, information: float) -> list[Note]:
    """A doubt if a quarter of the residuals all but coincide, as tied errors do once a line is fitted.

    No density rises above √I/2, since 2·max f ≤ ∫|f′| ≤ √I. The doubt is raised when the tightest quarter
    of the residuals is twice as dense as that. Below n = 200 it must be denser still, to allow for chance.
    """
    ordered = np.sort(residuals)
    count = max(residuals.size // 4, 10)
    width = float(np.min(ordered[count:] - ordered[:-count]))
    share = count / ordered.size
    allowance = min(1, np.sqrt(count / 50))
    if width * np.sqrt(information) >= share * allowance:
        return []
    message = (
        f"At least {count} of the {ordered.size} residuals are all but equal, but the method assumes "
        "continuous errors, so the intervals may be too short. Check whether the response was computed from "
        "the predictors, or compare with least squares."
    )
    return [Note("tied", message, doubt=True)]


def resolution_of(y: Floats) -> float:
    """The finest detail of the density that tied values can show. It is 0 if few are tied."""
    distinct, counts = np.unique(y, return_counts=True)
    piled = counts > max(_PILE_SHARE * y.size, _CHANCE_TIES)
    # Go out from each pile until as many other values have been passed as the pile holds. On any finer
    # scale than that distance, the pile looks like a spike in the density.
    reaches = [
        float(np.sort(np.abs(y - value))[2 * count - 1])
        for value, count in zip(distinct[piled], counts[piled], strict=True)
    ]
    return max([_rounding_step(distinct, counts), *reaches])


def _rounding_step(distinct: Floats, counts: Ints) -> float:
    """The usual distance from a value to the next distinct one, or 0 unless most values are repeats."""
    if 2 * distinct.size > counts.sum():
        return 0.0
    gaps = np.diff(distinct)
    nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    return float(np.median(np.repeat(nearest, counts)))


def symmetry_notes(residuals: Floats) -> list[Note]:
    """A doubt if a centre that heeds the tails differs from one that ignores them, at the 1% level.

    Under symmetry every odd function of the errors has mean zero. Two bounded ones are contrasted so that
    an error in the centre cancels, which keeps the test's level for heavy tails too.
    """
    standard = residuals / robust_scale(residuals)
    wide = np.tanh(standard / 4)
    narrow = np.tanh(standard)
    # Each is divided by its mean slope, so that a shift of the centre moves both alike.
    contrast = wide / np.mean((1 - wide**2) / 4) - narrow / np.mean(1 - narrow**2)
    if abs(contrast.sum()) <= _SYMMETRY_CRITICAL_Z * np.linalg.norm(contrast):
        return []
    message = (
        f"The values look skewed to the {'right' if contrast.sum() > 0 else 'left'}, but the location model "
        "assumes symmetry, so this estimates neither their mean nor their median. Transform them, or use "
        "one of those."
    )
    return [Note("asymmetric", message, doubt=True)]


def overfit_notes(k: int, chosen_k: int, inflation: float) -> list[Note]:
    """A doubt if ``k`` knots, set by hand, claim much more information than the ``chosen_k`` do.

    A spline that follows noise is steep, and steepness is what the information measures.
    """
    shrinkage = 1 - inflation**-0.5
    if shrinkage <= _HARMLESS_SHRINKAGE:
        return []
    message = (
        f"With {k} knots the standard error is {shrinkage:.0%} smaller than with the {chosen_k} that "
        "cross-validation picks. The extra knots probably follow noise, and the interval is then too short. "
        "Leave the number of knots automatic."
    )
    return [Note("overfitted", message, doubt=True)]
