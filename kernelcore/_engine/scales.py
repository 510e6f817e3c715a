"""The scale on which a sample is smoothed: an increasing function T of the data."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats

_LARGEST_EXPONENT = 700.0  # exp of anything larger is close to overflowing


class Scale(ABC):
    """T, with what it takes to bring a curve on that scale back to the data's own units."""

    name: str

    @abstractmethod
    def forward(self, x: Floats) -> Floats:
        """T(x), which is −∞ at or below the lower end of T's domain."""

    @abstractmethod
    def inverse(self, y: Floats) -> Floats:
        """The x at which T(x) = y."""

    @abstractmethod
    def slope(self, x: Floats) -> Floats:
        """T′(x), which is 0 outside T's domain."""

    @property
    def is_linear(self) -> bool:
        """Whether T leaves the data as they are."""
        return self.name == "linear"

    def curve_in_data_units(self, y: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """The places and heights of the density of X, from those of the density of T(X)."""
        if self.is_linear:
            return y, heights
        representable = np.abs(y) < _LARGEST_EXPONENT
        places = self.inverse(y[representable])
        return places, heights[representable] * self.slope(places)


@dataclass(frozen=True)
class LinearScale(Scale):
    """T(x) = x."""

    name = "linear"

    def forward(self, x: Floats) -> Floats:
        return x

    def inverse(self, y: Floats) -> Floats:
        return y

    def slope(self, x: Floats) -> Floats:
        return np.ones_like(x)


@dataclass(frozen=True)
class LogScale(Scale):
    """T(x) = ln x."""

    name = "log"

    def forward(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0))

    def inverse(self, y: Floats) -> Floats:
        return np.exp(np.minimum(y, _LARGEST_EXPONENT))

    def slope(self, x: Floats) -> Floats:
        return 1 / np.where(x <= 0, np.inf, x)


LINEAR = LinearScale()
LOG = LogScale()
