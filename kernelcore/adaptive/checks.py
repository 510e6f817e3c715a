"""Checks of the model's assumptions: ties, rounding, symmetry, and an overfitted score."""

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import DataError
from .._base.notes import Note
from .robust import robust_scale

_SYMMETRY_CRITICAL_Z = 2.576  # the normal quantile for a two-sided test at the 1% level
_MAX_SHRINKAGE = 0.15  # with a standard error too small by this share, a 95% interval still covers 90%
# The remaining thresholds are judgements.
_CHANCE_TIES = 5  # up to this many equal values are put down to chance
_HEAP_SHARE = 0.02  # a value that holds more than this share of the sample is a heap
_TIED_SHARE = 0.25  # a warning is given when this share of the values or residuals are equal
_MIN_SPIKE_COUNT, _RELIABLE_SPIKE_COUNT = 10, 50  # residuals in a spike; `spike_notes` uses both
_WIDE_SCALE = 4  # in robust SDs: how far out the symmetry test's wider function stays nearly linear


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
    """Warn if over a quarter of the values are equal. A few ties in a small sample do not count."""
    tie = _largest_tie(y)
    if tie <= max(_TIED_SHARE * y.size, _CHANCE_TIES):
        return []
    message = (
        f"{tie} of the {y.size} values are equal, but the method assumes continuous errors, so the "
        "interval may be too short. Use less rounded data, or compare with the mean or least squares."
    )
    return [Note("tied", message, doubt=True)]


def spike_notes(residuals: Floats, information: float) -> list[Note]:
    """Warn if a quarter of the residuals are nearly equal, as tied errors are once a line is fitted.

    No density rises above √I/2, since 2·max f ≤ ∫|f′| ≤ √I. The warning is given when the densest quarter
    of the residuals is twice as dense as that. Below n = 200 it must be denser still, to allow for chance.
    """
    ordered = np.sort(residuals)
    count = max(int(_TIED_SHARE * residuals.size), _MIN_SPIKE_COUNT)
    width = float(np.min(ordered[count:] - ordered[:-count]))
    allowance = min(1, np.sqrt(count / _RELIABLE_SPIKE_COUNT))
    if width * np.sqrt(information) >= count / ordered.size * allowance:
        return []
    message = (
        f"At least {count} of the {ordered.size} residuals are nearly equal, but the method assumes "
        "continuous errors, so the intervals may be too short. Check whether the response was computed from "
        "the predictors, or compare with least squares."
    )
    return [Note("tied", message, doubt=True)]


def recording_resolution(y: Floats) -> float:
    """The width below which rounding or heaping hides the density's shape, or 0 if ties are few."""
    distinct, counts = np.unique(y, return_counts=True)
    is_heap = counts > max(_HEAP_SHARE * y.size, _CHANCE_TIES)
    # A heap's radius is the distance within which there are as many other values as the heap holds.
    # At any finer resolution the heap looks like a spike in the density.
    radii = [
        float(np.sort(np.abs(y - value))[2 * count - 1])
        for value, count in zip(distinct[is_heap], counts[is_heap], strict=True)
    ]
    return max([_rounding_step(distinct, counts), *radii])


def _rounding_step(distinct: Floats, counts: Ints) -> float:
    """The median distance from a value to the nearest different one, or 0 unless most values are repeats."""
    if 2 * distinct.size > counts.sum():
        return 0.0
    gaps = np.diff(distinct)
    nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    return float(np.median(np.repeat(nearest, counts)))


def symmetry_notes(residuals: Floats) -> list[Note]:
    """Warn of skewness, by testing at the 1% level whether two M-estimates of the centre differ.

    Under symmetry every odd function of the errors has mean zero. The test contrasts a wide and a narrow
    tanh, so that an error in the centre cancels. Both are bounded, so heavy tails do not affect its level.
    """
    standard = residuals / robust_scale(residuals)
    wide = np.tanh(standard / _WIDE_SCALE)
    narrow = np.tanh(standard)
    # Each is divided by its mean slope, so that a shift of the centre moves both alike.
    contrast = wide / np.mean((1 - wide**2) / _WIDE_SCALE) - narrow / np.mean(1 - narrow**2)
    if abs(contrast.sum()) <= _SYMMETRY_CRITICAL_Z * np.linalg.norm(contrast):
        return []
    message = (
        f"The values look skewed to the {'right' if contrast.sum() > 0 else 'left'}, but the location model "
        "assumes symmetry, so this estimates neither their mean nor their median. Transform the values, "
        "or use the mean or the median instead."
    )
    return [Note("asymmetric", message, doubt=True)]


def overfit_notes(k: int, chosen_k: int, inflation: float) -> list[Note]:
    """Warn if the user's ``k`` knots give far more information than the automatic ``chosen_k``.

    ``inflation`` is the ratio of the two. An overfitted score is steep, which inflates the information.
    """
    shrinkage = 1 - inflation**-0.5
    if shrinkage <= _MAX_SHRINKAGE:
        return []
    message = (
        f"With {k} knots the standard error is {shrinkage:.0%} smaller than with the {chosen_k} that "
        "cross-validation picks. The extra knots probably fit noise, which makes the interval too short. "
        "Let the number of knots be chosen automatically."
    )
    return [Note("overfitted", message, doubt=True)]
