"""What the adaptive estimators return."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.notes import Note
from .selection import KnotSearch, KnotSelection
from .spline import Score


def critical_value(level: float, freedom: int) -> float:
    """How many standard errors an interval reaches to each side: Student's t quantile."""
    from scipy.special import stdtrit

    if not isinstance(level, float | np.floating) or not 0 < level < 1:
        raise DataError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
    return float(stdtrit(freedom, (1 + level) / 2))


def with_error(estimate: float, error: float) -> str:
    """'estimate ± error', with the estimate shown down to the error's third significant digit."""
    surplus = np.floor(np.log10(abs(estimate))) - np.floor(np.log10(error)) if estimate and error else 0
    digits = int(np.clip(3 + surplus, 1, 16))
    return " ± ".join(
        text.removesuffix(".").replace(".e", "e") for text in (f"{estimate:#.{digits}g}", f"{error:#.3g}")
    )


@dataclass(frozen=True, eq=False, repr=False)
class _AdaptiveResult:
    level: float
    knots: int
    information: float
    n: int
    residuals: Floats
    score: Score
    notes: tuple[Note, ...]
    _search: KnotSearch

    @cached_property
    def selection(self) -> KnotSelection:
        """The criteria against k, computed when first asked for."""
        return self._search.curves()

    def _summary(self) -> str:
        notes = f", notes={[note.code for note in self.notes]}" if self.notes else ""
        return f"knots={self.knots}, n={self.n}{notes}"


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveLocation(_AdaptiveResult):
    """The centre of a symmetric law.

    Attributes
    ----------
    estimate, standard_error : float
        The standard error is 1/√(n·information).
    interval : (float, float)
        The confidence interval at ``level``.
    knots : int
        The number k of interior knots on the positive half of the odd score.
    information : float
        The estimated Fisher information of one observation, corrected for overfitting.
    n : int
        The number of values used.
    residuals : ndarray
        Those values less the estimate, in their given order.
    score : Score
        The estimate of f′/f that made the last step.
    selection : KnotSelection
        The criteria against k at the last step, also when ``knots=`` overrode them.
    notes : tuple of Note
    """

    estimate: float
    standard_error: float
    interval: tuple[float, float]

    def __repr__(self) -> str:
        return f"AdaptiveLocation({with_error(self.estimate, self.standard_error)}, {self._summary()})"


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveRegression(_AdaptiveResult):
    """The slopes of a linear model. The other attributes are those of `AdaptiveLocation`.

    Attributes
    ----------
    slopes, standard_errors : ndarray, shape (p,)
    intervals : ndarray, shape (p, 2)
        Each slope's confidence interval at ``level``.
    intercept : float
        The one that makes the median residual zero. Errors of unknown shape define no other centre.
    names : tuple of str
        The predictors' column names; ``x``, or ``x1``, ``x2``, … where they have none.
    knots : int
        The number k of interior knots.
    """

    slopes: Floats
    intercept: float
    standard_errors: Floats
    intervals: Floats
    names: tuple[str, ...]

    def __repr__(self) -> str:
        terms = zip(self.names, self.slopes, self.standard_errors, strict=True)
        slopes = ", ".join(f"{name}: {with_error(slope, error)}" for name, slope, error in terms)
        return f"AdaptiveRegression({slopes}, intercept={self.intercept:.4g}, {self._summary()})"
