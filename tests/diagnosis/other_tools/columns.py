"""Columns of each awkward kind, as a Python user and as an R user would hold them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import kernelcore as kc

SECONDS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1, "milliseconds": 1e-3}


def r_vector(values):
    text = ", ".join(map(repr, np.asarray(values, dtype=float).tolist()))
    return f"c({text})".replace("nan", "NA").replace("inf", "Inf")


@dataclass(frozen=True, eq=False)
class Column:
    """``r_class`` wraps the R vector, whose numbers count ``r_seconds`` each if they are times."""

    x: Any
    weights: Any = None
    counts: Any = None
    r_class: str = "{}"
    r_seconds: float = 1

    @cached_property
    def sample(self):
        return kc.Sample(self.x, weights=self.weights, counts=self.counts)

    @property
    def w(self):
        """What our code expects in ``w``."""
        if self.weights is None or self.counts is None:
            return self.counts if self.weights is None else self.weights
        return self.weights * self.counts

    @property
    def is_date(self):
        return pd.api.types.is_datetime64_any_dtype(pd.Series(self.x))

    @property
    def unit(self):
        """The seconds in the sample's unit, or 1 for plain numbers."""
        return SECONDS.get(self.sample.time_unit, 1)

    @cached_property
    def numbers(self):
        """The values in the sample's unit."""
        x = pd.Series(self.x)
        if self.is_date:
            x = pd.to_datetime(x, utc=True) - pd.Timestamp(0, tz="UTC")
        if self.sample.time_unit:
            return x.dt.total_seconds().to_numpy() / self.unit
        return x.to_numpy(float, na_value=np.nan)

    @cached_property
    def usable(self):
        """The finite values that have weight, and their shares of it."""
        w = np.ones(len(self.numbers)) if self.w is None else self.w
        keep = np.isfinite(self.numbers) & (w > 0)
        return self.numbers[keep], w[keep] / w[keep].sum()

    @cached_property
    def in_r(self):
        """R code that defines ``x`` and ``w``."""
        x = self.r_class.format(r_vector(self.numbers * (self.unit / self.r_seconds)))
        return f"x <- {x}\nw <- {'NULL' if self.w is None else r_vector(self.w)}"


def _with(values, faults):
    values = values.copy()
    for index, fault in faults.items():
        values[index] = fault
    return values


_RANDOM = np.random.default_rng(0)
PLAIN = kc.known_density("skewed-bimodal").draw(300, 5) * 40 + 1000
_WEIGHTS = _RANDOM.uniform(0.5, 3, 300)
_AGES = np.rint(_RANDOM.normal(45, 13, 5000)).astype(int)
_SCORES = _RANDOM.binomial(40, 0.5, 3000)
_DAYS = pd.Series(pd.Timestamp("2024-03-01") + pd.to_timedelta(np.rint(PLAIN - 1000), unit="D"))
_SPANS = pd.Series(pd.to_timedelta(np.rint((PLAIN - 700) * 200), unit="s"))
_SKEWED = _RANDOM.lognormal(3, 1.3, 600)
_WAITS = _RANDOM.exponential(5, 2000)
_TALLIED, _TALLIES = np.unique(_AGES[:600], return_counts=True)
_DATE = "as.Date({}, origin = '1970-01-01')"

COLUMNS = {
    "plain": Column(PLAIN),
    "missing": Column(_with(PLAIN, {3: np.nan, 40: np.nan})),
    "infinite": Column(_with(PLAIN, {3: np.inf, 7: -np.inf, 9: np.nan})),
    "weighted and tied": Column(_AGES, weights=_RANDOM.lognormal(0, 0.6, 5000)),
    "faulty weights": Column(
        _with(PLAIN, {5: np.nan}), weights=_with(_WEIGHTS, {PLAIN.argmax(): 0, PLAIN.argmin(): np.nan})
    ),
    "counts": Column(_TALLIED, counts=_TALLIES),
    "integers": Column(_SCORES, r_class="as.integer({})"),
    "integers with a gap": Column(pd.Series([*_SCORES, None], dtype="Int64")),
    "dates": Column(_DAYS, r_class=_DATE, r_seconds=86400),
    "times in a zone": Column(
        _with((pd.Timestamp("2024-03-29 12:00", tz="Europe/Paris") + _SPANS * 2), {4: pd.NaT}),
        r_class=".POSIXct({}, 'Europe/Paris')",
    ),
    "durations": Column(_SPANS, r_class="as.difftime({}, units = 'hours')", r_seconds=3600),
}
# These need more of our code than one bandwidth, but are nothing new to the tools' own rules.
SHAPES = {
    "skewed": Column(_SKEWED, weights=np.tile(_WEIGHTS, 2)),
    "bounded": Column(_WAITS),
    "bounded dates": Column(
        pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(_WAITS, unit="D").round("s")),
        weights=_RANDOM.uniform(1, 2, 2000),
        r_class=".POSIXct({}, 'UTC')",
    ),
    "heavy tails": Column(_RANDOM.standard_cauchy(800)),
    "point mass": Column(np.r_[PLAIN, np.full(150, 1000.0)]),
    "outlier": Column(np.r_[PLAIN, 1e9]),
    "discrete": Column(_RANDOM.poisson(1.2, 300) / 10, weights=_WEIGHTS),
}
