"""The six kernels, each scaled to unit variance so that h is always a standard deviation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray
from scipy.special import dawsn

from ..._base.arguments import one_of
from ..._base.arrays import Floats
from ..._base.caching import cached_property

Complexes = NDArray[np.complex128]
ROOT_2PI = math.sqrt(2 * math.pi)


class Kernel(ABC):
    """A symmetric density K with variance 1."""

    name: str
    reach: float  # the radius beyond which the kernel is zero, or negligible in a drawn curve
    band = math.inf  # the frequency beyond which its Fourier transform is negligible
    roughness: float  # R(K)
    curvature_roughness: float  # R(K″), infinite unless K′ is continuous

    @abstractmethod
    def __call__(self, u: Floats) -> Floats:
        """K(u)."""

    @abstractmethod
    def half_moment(self, order: int, power: int = 1) -> float:
        """∫₀^∞ u^order K(u)^power du."""

    @abstractmethod
    def half_transform(self, t: Floats, constant: float = 1.0, slope: float = 0.0) -> Complexes:
        """∫₀^∞ (constant + slope·u) K(u) e^{itu} du."""

    def __reduce__(self) -> tuple[Callable[[str], "Kernel"], tuple[str]]:
        """There is one object for each kernel, so a copy or a pickle gives that same object."""
        return kernel_named, (self.name,)

    def transform(self, t: Floats) -> Floats:
        """The characteristic function W."""
        return 2 * self.half_transform(t).real

    def log(self, u: Floats) -> Floats:
        """log K(u), which is −∞ where K is 0."""
        with np.errstate(divide="ignore"):
            return np.log(self(u))

    def on_grid(self, width: float) -> Floats:
        """Weights that sum to 1, for a standard deviation of ``width`` cells."""
        radius = math.ceil(self.reach * width)
        # Averaging over 16 points in each cell keeps a jump or a kink from shifting the kernel's width.
        fine = np.arange(-radius, radius + 1)[:, None] + np.linspace(-15 / 32, 15 / 32, 16)
        weights = self(fine / width).sum(axis=1)
        return np.asarray(weights / weights.sum())

    @property
    def from_gaussian(self) -> float:
        """The ratio of canonical bandwidths, which converts a Gaussian h to this kernel's equivalent."""
        return float((self.roughness / GAUSSIAN.roughness) ** 0.2)


class _Gaussian(Kernel):
    name = "gaussian"
    reach = 5.0  # K is 4·10⁻⁶ of its peak there
    band = 7.0  # W is 2·10⁻¹¹ there
    roughness = 1 / (2 * math.sqrt(math.pi))
    curvature_roughness = 3 / (8 * math.sqrt(math.pi))

    def __call__(self, u: Floats) -> Floats:
        return np.exp(np.maximum(-0.5 * u * u, -700)) / ROOT_2PI

    def log(self, u: Floats) -> Floats:
        return -0.5 * u * u - math.log(ROOT_2PI)

    def transform(self, t: Floats) -> Floats:
        return np.exp(np.maximum(-0.5 * t * t, -300))  # clipped, since exp is slow near underflow

    def half_moment(self, order: int, power: int = 1) -> float:
        return float((2 / power) ** ((order + 1) / 2) * math.gamma((order + 1) / 2) / 2 / ROOT_2PI**power)

    def half_transform(self, t: Floats, constant: float = 1.0, slope: float = 0.0) -> Complexes:
        unweighted = self.transform(t) / 2 + dawsn(t / math.sqrt(2)) * (1j / math.sqrt(math.pi))
        return np.asarray((constant + 1j * slope * t) * unweighted + slope / ROOT_2PI)

    def on_grid(self, width: float) -> Floats:
        radius = math.ceil(self.reach * width)
        # Linear binning has already added a variance of 1/6 of a cell squared.
        weights = self(np.arange(-radius, radius + 1) / math.sqrt(width**2 - 1 / 6))
        return np.asarray(weights / weights.sum())


class _Compact(Kernel):
    """A kernel whose shape on [0, 1] is a polynomial. It is mirrored, and stretched to variance 1."""

    def __init__(self, name: str, shape: Polynomial) -> None:
        self.name = name
        area = 2 * shape.integ()(1)
        second_moment = 2 * (shape * Polynomial.basis(2)).integ()(1)
        self.reach = math.sqrt(area / second_moment)
        stretched = np.asarray(shape.coef, dtype=float) / self.reach ** np.arange(len(shape.coef))
        self._half = Polynomial(stretched / (area * self.reach))
        self.roughness = 2 * self.half_moment(0, power=2)
        smooth = abs(shape(1)) + abs(shape.deriv()(1)) < 1e-12  # it meets 0 with no jump and no kink
        second_derivative = self._half.deriv(2)
        self.curvature_roughness = (
            float(2 * (second_derivative**2).integ()(self.reach)) if smooth else math.inf
        )

    def __call__(self, u: Floats) -> Floats:
        inside = np.minimum(np.abs(u), self.reach)
        return np.where(np.abs(u) <= self.reach, np.maximum(self._half(inside), 0), 0.0)

    def half_moment(self, order: int, power: int = 1) -> float:
        return float((self._half**power * Polynomial.basis(order)).integ()(self.reach))

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        """Gauss–Legendre nodes and weights for an integral from 0 to ``reach``."""
        nodes, weights = leggauss(16)
        return (nodes + 1) * self.reach / 2, weights * self.reach / 2

    def half_transform(self, t: Floats, constant: float = 1.0, slope: float = 0.0) -> Complexes:
        shape, at_ends = _times_line(tuple(self._half.coef), self.reach, constant, slope)
        low = t * self.reach < 6  # under about one cycle, which the 16 nodes integrate to full precision
        result = np.empty(t.shape, dtype=complex)
        nodes, weights = self._quadrature
        result[low] = np.exp(1j * t[low][:, None] * nodes) @ (weights * shape(nodes))
        # Integration by parts is exact, but cancels badly at low frequencies.
        high = t[~low]
        z = 1j / high
        at_start, at_end = (np.polyval(derivatives, z) for derivatives in at_ends)
        result[~low] = z * (at_start - at_end * np.exp(1j * high * self.reach))
        return result


@lru_cache(maxsize=32)
def _times_line(
    coefficients: tuple[float, ...], reach: float, constant: float, slope: float
) -> tuple[Polynomial, list[list[float]]]:
    """A polynomial times (constant + slope·u), and its derivatives at 0 and at ``reach``, highest first."""
    shape = Polynomial(coefficients) * Polynomial([constant, slope])
    derivatives = [shape.deriv(k) for k in reversed(range(len(shape.coef)))]
    return shape, [[float(derivative(end)) for derivative in derivatives] for end in (0.0, reach)]


_PARABOLA = Polynomial([1, 0, -1])
GAUSSIAN = _Gaussian()
KERNELS: dict[str, Kernel] = {
    kernel.name: kernel
    for kernel in (
        GAUSSIAN,
        _Compact("epanechnikov", _PARABOLA),
        _Compact("biweight", _PARABOLA**2),
        _Compact("triweight", _PARABOLA**3),
        _Compact("triangular", Polynomial([1, -1])),
        _Compact("uniform", Polynomial([1])),
    )
}


def kernel_named(name: str) -> Kernel:
    """The kernel of this name, or a `DataError` that lists the names."""
    return KERNELS[one_of(name, KERNELS, "kernel")]


def gaussian_derivative_at_zero(order: int, g: float | Floats = 1.0) -> Floats:
    """φ_g^(order)(0), for an even order."""
    peak = (-1) ** (order // 2) * math.prod(range(1, order, 2)) / ROOT_2PI
    return np.asarray(peak / np.asarray(g, dtype=float) ** (order + 1))
