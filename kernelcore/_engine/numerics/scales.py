"""The scale on which a sample is smoothed: an increasing function T of the data."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats

_LARGEST_EXPONENT = 700.0  # exp of anything larger is close to overflowing
_LONGEST_PIECE = 0.04  # a straight piece this long on a curved scale keeps its area to 0.03%


class Scale(ABC):
    """A transformation T, with its inverse and its derivative."""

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

    @abstractmethod
    def formula(self, variable: str = "x") -> str:
        """The formula of T as text, with its constants."""

    @property
    def is_linear(self) -> bool:
        """Whether T leaves the data as they are."""
        return self.name == "linear"

    def subdivided(self, y: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """The same curve, in pieces so short that they stay nearly straight in the data's units."""
        if self.is_linear or len(y) < 2:
            return y, heights
        empty = np.maximum(heights[1:], heights[:-1]) == 0
        lengths = np.diff(np.clip(y, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
        parts = np.where(empty, 1, np.maximum(np.ceil(lengths / _LONGEST_PIECE), 1))
        corners = np.append(0, np.cumsum(parts))
        finer = np.arange(corners[-1] + 1)
        return np.interp(finer, corners, y), np.interp(finer, corners, heights)

    def curve_on_scale(self, x: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """The positions and heights of the density of T(X), from those of the density of X."""
        slope = self.slope(x)
        inside = slope > 0
        return self.forward(x[inside]), heights[inside] / slope[inside]

    def curve_in_data_units(self, y: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """The positions and heights of the density of X, from those of the density of T(X)."""
        if self.is_linear:
            return y, heights
        positions = self.inverse(y)
        representable = (np.abs(y) < _LARGEST_EXPONENT) & (np.abs(positions) < 1e307)
        return positions[representable], heights[representable] * self.slope(positions[representable])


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

    def formula(self, variable: str = "x") -> str:
        return variable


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

    def formula(self, variable: str = "x") -> str:
        return f"ln({variable})"


@dataclass(frozen=True)
class AsinhScale(Scale):
    """T(x) = asinh((x − centre)/width): linear within a width of the centre, and logarithmic far from it."""

    centre: float
    width: float
    name = "asinh"

    def forward(self, x: Floats) -> Floats:
        return np.arcsinh((x - self.centre) / self.width)

    def inverse(self, y: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.centre + self.width * np.sinh(np.clip(y, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))

    def slope(self, x: Floats) -> Floats:
        return 1 / np.hypot(x - self.centre, self.width)

    def formula(self, variable: str = "x") -> str:
        shifted = f"({variable} {'−' if self.centre > 0 else '+'} {abs(self.centre):.6g})"
        return f"asinh({shifted if self.centre else variable}/{self.width:.6g})"


LINEAR = LinearScale()
LOG = LogScale()
