"""What the adaptive estimators return."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._base.results import Result
from .selection import KnotSearch, KnotSelection
from .spline import Score

_LONGEST_GROUPED = 1e9  # from here on a number may be a time stamp, which is written without commas


def t_quantile(level: float, df: int) -> float:
    """The half-width of a two-sided confidence interval, in standard errors, from Student's t."""
    from scipy.special import stdtrit

    if not isinstance(level, float | np.floating) or not 0 < level < 1:
        raise DataError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
    return float(stdtrit(df, (1 + level) / 2))


def format_with_error(estimate: float, error: float) -> str:
    """Format 'estimate ± error', both to the error's third significant digit."""
    return f"{format_to_precision(estimate, error)} ± {_format_significant(error, 3)}"


def format_to_precision(estimate: float, error: float) -> str:
    """Format the estimate to the decimal place of the error's third significant digit."""
    digits = 3
    if estimate and error:
        orders_above_error = np.floor(np.log10(abs(estimate))) - np.floor(np.log10(error))
        digits = int(np.clip(3 + orders_above_error, 1, 16))
    # With this many digits an exponent saves no room, and hides that the value is, say, a time stamp.
    is_long_integer = digits > 6 and max(10**digits, _LONGEST_GROUPED) <= abs(estimate) < 1e20
    return f"{estimate:.0f}" if is_long_integer else _format_significant(estimate, digits)


def _format_significant(value: float, digits: int) -> str:
    """Format to this many significant digits, keeping trailing zeros but not a trailing decimal point."""
    text = f"{value:#.{digits}g}"
    rounded = float(text)
    if 1000 <= abs(rounded) < _LONGEST_GROUPED:
        decimals = max(digits - len(str(int(abs(rounded)))), 0)
        return f"{rounded:,.{decimals}f}"
    return text.removesuffix(".").replace(".e", "e")


@dataclass(frozen=True, eq=False, repr=False)
class _AdaptiveResult(Result):
    """What a location and a regression have in common. `AdaptiveLocation` describes the attributes."""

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
        """The criteria for the number of knots k, computed on first use."""
        return self._search.curves()

    def plot(self, kind: str = "score") -> Any:
        """Draw the estimated score, or the evidence for its number of knots.

        Parameters
        ----------
        kind : {"score", "splits", "stationary"}
            "score" draws the spline beside a kernel estimate of the score. "splits" draws the
            cross-validation loss against k, and "stationary" how much the fit still changes as k grows.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("adaptive", kind=kind)

    def _summary(self) -> str:
        notes = f", notes={[note.code for note in self.notes]}" if self.notes else ""
        return f"knots={self.knots}, n={self.n}{notes}"


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveLocation(_AdaptiveResult):
    """The centre of a symmetric distribution, as `adaptive_location` estimates it.

    Attributes
    ----------
    estimate, standard_error : float
        The standard error is 1/√(n·information).
    interval : (float, float)
        The confidence interval at ``level``.
    level : float
        The interval's confidence level.
    knots : int
        The number k of interior knots on the positive half of the odd score.
    information : float
        The estimated Fisher information of one observation, corrected for overfitting.
    n : int
        The number of values used.
    residuals : ndarray
        The values minus the estimate, in the order given.
    score : Score
        The estimate of f′/f that made the last step.
    selection : KnotSelection
        The criteria for k at the last step. They are available even if ``knots=`` was given.
    notes : tuple of Note
        Dropped rows, and any sign of ties, skewness or overfitting.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §2 and §8.

    Examples
    --------
    >>> import kernelcore as kc
    >>> fit = kc.adaptive_location(kc.load_example("newcomb"))
    >>> low, high = fit.interval
    >>> fit.n, round(low), round(high)
    (66, 26, 29)
    """

    estimate: float
    standard_error: float
    interval: tuple[float, float]
    _shown = ("estimate", "standard_error", "interval", "level", "knots", "n")

    def __repr__(self) -> str:
        return f"AdaptiveLocation({format_with_error(self.estimate, self.standard_error)}, {self._summary()})"


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveRegression(_AdaptiveResult):
    """The slopes of a linear model, as `adaptive_regression` estimates them.

    Attributes
    ----------
    slopes, standard_errors : ndarray, shape (p,)
        One for each predictor.
    intervals : ndarray, shape (p, 2)
        Each slope's confidence interval at ``level``.
    intercept : float
        Chosen to make the median residual zero, since errors of unknown shape have no natural centre.
    names : tuple of str
        The predictors' column names; ``x``, or ``x1``, ``x2``, … where they have none.
    knots : int
        The number k of interior knots.
    level, information, n, residuals, score, selection, notes
        As in `AdaptiveLocation`.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §2 and §8.

    Examples
    --------
    >>> import kernelcore as kc
    >>> hills = kc.load_example("hills")
    >>> fit = kc.adaptive_regression(hills[["dist_miles", "climb_ft"]], hills["time_min"])
    >>> fit.names, fit.intervals.shape
    (('dist_miles', 'climb_ft'), (2, 2))
    """

    slopes: Floats
    intercept: float
    standard_errors: Floats
    intervals: Floats
    names: tuple[str, ...]
    _shown = ("intercept", "level", "knots", "n")

    def _table(self) -> Any:
        import pandas as pd

        columns = {"predictor": self.names, "slope": self.slopes, "standard_error": self.standard_errors}
        return pd.DataFrame(columns | {"low": self.intervals[:, 0], "high": self.intervals[:, 1]})

    def __repr__(self) -> str:
        terms = zip(self.names, self.slopes, self.standard_errors, strict=True)
        slopes = ", ".join(f"{name}: {format_with_error(slope, error)}" for name, slope, error in terms)
        intercept = _format_significant(self.intercept, 4)
        return f"AdaptiveRegression({slopes}, intercept={intercept}, {self._summary()})"
