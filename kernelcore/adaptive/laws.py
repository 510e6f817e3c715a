"""The error distributions and the regression design of the paper's study (Jin 1992, §9).

All but the Cauchy have mean 0 and variance 1.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats

_BETA_HALF_WIDTH = np.sqrt(5)  # Beta(2, 2) stretched to ±√5 has variance 1
_BIMODAL_SD = np.sqrt(10)  # of the even mixture of N(−3, 1) and N(3, 1)
_LOGNORMAL_MEAN = np.sqrt(np.e)
_LOGNORMAL_SD = np.sqrt(np.e * (np.e - 1))


@dataclass(frozen=True)
class ErrorLaw:
    """An error distribution that can be sampled, and whose true score is known. See `ERROR_LAWS`.

    Attributes
    ----------
    label : str
        Its name for display.
    symmetric : bool
        Whether it is symmetric about 0, as the location model needs.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> cauchy = ERROR_LAWS["cauchy"]
    >>> cauchy.score([-1, 3]).tolist()
    [1.0, -0.6]
    >>> cauchy.draw(50, np.random.default_rng(0)).shape
    (50,)
    """

    label: str
    symmetric: bool
    _draw: Callable[[int, np.random.Generator], Floats] = field(repr=False)
    _score: Callable[[Floats], Floats] = field(repr=False)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        """``n`` independent errors."""
        return self._draw(n, rng)

    def score(self, x: ArrayLike) -> Floats:
        """The true f′/f at ``x``, and NaN where f is zero."""
        return self._score(np.asarray(x, dtype=float))


def draw_design(n: int, rng: np.random.Generator) -> Floats:
    """Draw the predictor of the paper's regression: each value is 0 or 1 with equal chance.

    If all the values come out equal, which would leave no slope to estimate, they are drawn again.

    Parameters
    ----------
    n : int
        How many values.
    rng : numpy.random.Generator
        The random number generator.

    Returns
    -------
    ndarray, shape (n,)

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> np.unique(draw_design(20, np.random.default_rng(0))).tolist()
    [0.0, 1.0]
    """
    while True:
        x = rng.integers(0, 2, n).astype(float)
        if n < 2 or x.min() < x.max():
            return x


def _beta_score(x: Floats) -> Floats:
    return -2 * x / np.where(np.abs(x) < _BETA_HALF_WIDTH, _BETA_HALF_WIDTH**2 - x**2, np.nan)


def _contaminated_score(x: Floats) -> Floats:
    # The odds that x came from 0.9·N(0, 1/9) rather than from 0.1·N(0, 9).
    odds = 81 * np.exp(-(9 - 1 / 9) * x**2 / 2)
    return -x * (9 * odds + 1 / 9) / (odds + 1)


def _lognormal_score(x: Floats) -> Floats:
    raw = _LOGNORMAL_MEAN + _LOGNORMAL_SD * x
    raw = np.where(raw > 0, raw, np.nan)
    return -_LOGNORMAL_SD * (1 + np.log(raw)) / raw


ERROR_LAWS: Mapping[str, ErrorLaw] = {
    "normal": ErrorLaw("Normal", True, lambda n, rng: rng.standard_normal(n), lambda x: -x),
    "cauchy": ErrorLaw("Cauchy", True, lambda n, rng: rng.standard_cauchy(n), lambda x: -2 * x / (1 + x**2)),
    "t3": ErrorLaw(
        "t₃", True, lambda n, rng: rng.standard_t(3, n) / np.sqrt(3), lambda x: -4 * x / (1 + x**2)
    ),
    "beta": ErrorLaw(
        "Beta(2, 2)", True, lambda n, rng: _BETA_HALF_WIDTH * (2 * rng.beta(2, 2, n) - 1), _beta_score
    ),
    "bimodal": ErrorLaw(
        "Bimodal",
        True,
        lambda n, rng: rng.normal(rng.choice([-3.0, 3.0], n)) / _BIMODAL_SD,
        lambda x: _BIMODAL_SD * (3 * np.tanh(3 * _BIMODAL_SD * x) - _BIMODAL_SD * x),
    ),
    "contaminated": ErrorLaw(
        "Contaminated normal",
        True,
        lambda n, rng: rng.normal(0, np.where(rng.random(n) < 0.1, 3, 1 / 3)),
        _contaminated_score,
    ),
    "lognormal": ErrorLaw(
        "Lognormal",
        False,
        lambda n, rng: (rng.lognormal(size=n) - _LOGNORMAL_MEAN) / _LOGNORMAL_SD,
        _lognormal_score,
    ),
}
