"""Whether the data suit the model: ties, rounding and symmetry."""

import numpy as np

from ..arrays import Floats
from ..notes import DataError, Note
from .starts import robust_scale

_SYMMETRY_CRITICAL_Z = 2.576  # two-sided, 1%


def _largest_tie(values: Floats) -> int:
    return int(np.unique(values, return_counts=True)[1].max())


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
    if tie <= max(y.size / 4, 5):
        return []
    message = (
        f"{tie} of the {y.size} values are equal, but the method assumes continuous errors, so the "
        "interval may be too short. Use less rounded data, or compare with the mean or least squares."
    )
    return [Note("tied", message, doubt=True)]


def rounding_step(y: Floats) -> float:
    """The usual distance from a value to the next distinct one, or 0 unless most values are repeats."""
    distinct, counts = np.unique(y, return_counts=True)
    if 2 * distinct.size > y.size:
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
    wide, narrow = np.tanh(standard / 4), np.tanh(standard)
    contrast = wide / np.mean((1 - wide**2) / 4) - narrow / np.mean(1 - narrow**2)
    if abs(contrast.sum()) <= _SYMMETRY_CRITICAL_Z * np.linalg.norm(contrast):
        return []
    message = (
        f"The values look skewed to the {'right' if contrast.sum() > 0 else 'left'}, but the location model "
        "assumes symmetry, so this estimates neither their mean nor their median. Transform them, or use "
        "one of those."
    )
    return [Note("asymmetric", message, doubt=True)]
