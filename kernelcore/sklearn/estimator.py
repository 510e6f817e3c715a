"""`DensityEstimator`, with the methods of scikit-learn's ``KernelDensity``."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, DensityMixin
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data

from .._base.arguments import whole_number
from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.inputs.columns import as_column
from ..bivariate import Estimate2D, estimate_2d
from ..estimates.recommended import Estimate, estimate
from ..sample import Sample
from .scores import log_density


class DensityEstimator(DensityMixin, BaseEstimator):
    """The recommended estimate of one or two features, in place of ``sklearn.neighbors.KernelDensity``.

    There is no bandwidth to tune. As elsewhere in scikit-learn, the rows are taken to be independent.

    Parameters
    ----------
    bounds : "auto", None or tuple
        As for `kernelcore.estimate` with one feature, and for `kernelcore.estimate_2d` with two.
    scale : str or pair of str
        "auto", "linear", "log" or "asinh", for all the features or for each of two.
    frequency_weights : bool
        Whether ``sample_weight`` counts how often each row occurred. By default it holds sampling weights,
        whose scale does not matter, as in ``KernelDensity``.

    Attributes
    ----------
    estimate_ : Estimate or Estimate2D
        The fitted estimate, with its notes, its plot and its densest regions.
    n_features_in_ : int
        The number of features, 1 or 2.
    feature_names_in_ : ndarray
        Their names, if ``X`` had any.

    Examples
    --------
    >>> import kernelcore as kc
    >>> from sklearn.model_selection import cross_val_score
    >>> geyser = kc.load_example("faithful_272")
    >>> round(float(cross_val_score(DensityEstimator(), geyser).sum()) / len(geyser), 1)
    -4.2
    >>> DensityEstimator().fit(geyser).sample(3, random_state=0).shape
    (3, 2)
    """

    estimate_: Estimate | Estimate2D

    def __init__(self, *, bounds: Any = "auto", scale: Any = "auto", frequency_weights: bool = False) -> None:
        self.bounds = bounds
        self.scale = scale
        self.frequency_weights = frequency_weights

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Fit the estimate.

        Parameters
        ----------
        X : array_like, shape (n_samples, 1) or (n_samples, 2)
            Finite numbers.
        y : None
            Ignored.
        sample_weight : array_like, shape (n_samples,), optional
            A weight of 0 or more for each row.

        Returns
        -------
        DensityEstimator
            This estimator.

        Raises
        ------
        DataError
            If there are over two features, one is constant, two lie on a line, or a setting cannot be used.
        """
        self.__dict__.pop("estimate_", None)  # so that a fit which fails leaves no earlier one behind
        columns = list(self._checked(X, is_fit=True).T)
        if len(columns) > 2:
            raise DataError(
                f"DensityEstimator takes one or two features, and X has {len(columns)}. Select or reduce "
                "them first, as with PCA(2)."
            )
        if not isinstance(self.frequency_weights, bool | np.bool_):
            raise DataError(f"frequency_weights must be True or False, not {self.frequency_weights!r}.")
        weighting: dict[str, Any] = {
            "counts" if self.frequency_weights else "weights": _weights(sample_weight, len(columns[0]))
        }
        if hasattr(self, "feature_names_in_"):  # for the estimate's messages and plots
            import pandas as pd

            columns = [
                pd.Series(x, name=name) for x, name in zip(columns, self.feature_names_in_, strict=True)
            ]
        settings = {"bounds": self.bounds, "scale": self.scale}
        if len(columns) == 1:
            self.estimate_ = estimate(Sample(columns[0], **weighting, series=False), **settings)
        else:
            self.estimate_ = estimate_2d(
                columns[0], columns[1], **weighting, **settings, period=None, series=False
            )
        return self

    def score_samples(self, X: Any) -> Floats:
        """The log density at each row. It is always finite, and the density integrates to 1.

        It differs from the ``estimate_``'s in two ways. A point mass or a discrete value is spread evenly
        over one rounding step. And a share 1/(n + 1) goes to a Cauchy density for each feature, so that a
        row beyond the curve's ends has a score, which falls with its distance.

        Parameters
        ----------
        X : array_like, shape (n_samples, n_features)
            Finite numbers.

        Returns
        -------
        ndarray, shape (n_samples,)
            Natural logarithms.
        """
        check_is_fitted(self, "estimate_")
        return log_density(self.estimate_, self._checked(X, is_fit=False))

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The log-likelihood of the rows: the sum of `score_samples`.

        Parameters
        ----------
        X : array_like, shape (n_samples, n_features)
            Finite numbers.
        y : None
            Ignored.
        sample_weight : array_like, shape (n_samples,), optional
            A factor for each row's score.

        Returns
        -------
        float
        """
        scores = self.score_samples(X)
        weights = _weights(sample_weight, len(scores))
        return float(scores.sum() if weights is None else weights @ scores)

    def sample(self, n_samples: int = 1, random_state: Any = None) -> Floats:
        """Draw rows from the ``estimate_``. They keep to its bounds, and fall exactly on its point masses.

        Parameters
        ----------
        n_samples : int
            How many to draw.
        random_state : int, RandomState or Generator, optional
            A seed, or the source of randomness.

        Returns
        -------
        ndarray, shape (n_samples, n_features)
        """
        check_is_fitted(self, "estimate_")
        size = whole_number(n_samples, "n_samples", 0, 10**9)
        is_generator = isinstance(random_state, np.random.Generator)
        draws = self.estimate_.rvs(size, random_state if is_generator else check_random_state(random_state))
        return np.reshape(draws, (size, 1 if isinstance(self.estimate_, Estimate) else 2))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "estimate_")

    def _checked(self, X: Any, is_fit: bool) -> Floats:
        """X as a matrix of floats. scikit-learn's own checks give the messages that its users know."""
        least = 2 if is_fit else 1
        return np.asarray(validate_data(self, X, reset=is_fit, dtype=np.float64, ensure_min_samples=least))


def _weights(sample_weight: Any, size: int) -> Floats | None:
    """The weights as floats. A missing one is refused, as is usual in scikit-learn."""
    if sample_weight is None:
        return None
    given = np.asarray(sample_weight)
    weights, _ = as_column(np.full(size, given) if given.ndim == 0 else given, "sample_weight")
    if given.ndim > 1 or len(weights) != size:
        raise DataError(
            f"sample_weight has the shape {given.shape}, and needs one entry for each of {size:,} rows."
        )
    if not (np.isfinite(weights) & (weights >= 0)).all() or not weights.any():
        raise DataError("Each sample_weight must be finite and at least 0, and they cannot all be zero.")
    return weights
