"""Asymptotic standard errors of the selected bandwidths, in standard units."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import fft

from .._base.arrays import Floats
from .._engine.numerics.kernels import Kernel
from .._engine.spectrum.spectrum import Spectrum
from .._engine.support.binning import UNBOUNDED, close_gaps, spread_on_grid
from .chiu import DEFAULT_C, cutoff_of, signal_moment
from .cross_validation import ROOT_2, bcv_transform, ucv_transform
from .plug_in import optimal_bandwidth, staged_psi

KernelTransform = Callable[[Kernel, Floats], Floats]


@cache
def noise_constants(kernel: Kernel, transform: KernelTransform) -> tuple[float, float]:
    """R(γ) and R(uγ′(u)) of a criterion's pair function γ, which set the noise in its height and slope."""
    t, step = np.linspace(0, 400, 40_001, retstep=True)
    values = transform(kernel, t)
    slope = t * np.gradient(values, step)
    return float(np.trapezoid(values**2, t) / math.pi), float(np.trapezoid(slope**2, t) / math.pi)


def _of_cross_validation(s: Spectrum, kernel: Kernel, transform: KernelTransform) -> float:
    """Scott and Terrell (4.9) and (4.15), with R(f″) eliminated through the optimal h."""
    h = optimal_bandwidth(s, staged_psi(s, 4, stages=2), kernel)
    roughness = float(s.all(ROOT_2 * h))
    _, slope_noise = noise_constants(kernel, transform)
    return h * math.sqrt(2 * slope_noise * roughness * h) / (5 * kernel.roughness)


def of_ucv(s: Spectrum, h: float, kernel: Kernel) -> float | None:
    """Scott and Terrell (4.9). There is none for the uniform kernel, whose jump makes R(uγ′) infinite."""
    return None if kernel.name == "uniform" else _of_cross_validation(s, kernel, ucv_transform)


def of_bcv(s: Spectrum, h: float, kernel: Kernel) -> float | None:
    """Scott and Terrell (4.15). There is none for the biweight, since the theorem needs a continuous K″."""
    return None if kernel.name == "biweight" else _of_cross_validation(s, kernel, bcv_transform)


def of_chiu(
    s: Spectrum, h: float, kernel: Kernel, c: float = DEFAULT_C, cutoff: float | None = None
) -> float | None:
    """Chiu's Theorem 4: a relative error of 0.4·sd(f⁗(X))/(G√n), with f⁗ low-passed at Λ."""
    relative_error = s.cached(_relative_error_of_chiu, cutoff_of(s, c, cutoff))
    return None if relative_error is None else relative_error * h


def _relative_error_of_chiu(s: Spectrum, cutoff: float) -> float | None:
    curvature = signal_moment(s, 4, cutoff)
    # The grid's step is 0.1 radians at Λ. Its gaps and padding are long enough for the filter to die away.
    level = s.binner.level_for(0.1 / cutoff * s.unit)
    cells = s.binner.cells(level)
    step = s.binner.step(level) / s.unit
    index, fraction = close_gaps(cells.position, 2048)
    grid_too_long = index[-1] > 1 << 21
    if curvature <= 0 or grid_too_long or s.bounds != UNBOUNDED:
        return None
    size = fft.next_fast_len(int(index[-1]) + 16384, real=True)
    grid = spread_on_grid(index, fraction, cells.mass, size)
    frequency = 2 * math.pi * fft.rfftfreq(size, step)
    fourth_derivative_filter = np.where(frequency <= cutoff, frequency**4, 0)
    fourth = fft.irfft(fft.rfft(grid) * fourth_derivative_filter, size) / step
    spread = math.sqrt(max(np.sum(grid * fourth**2) - np.sum(grid * fourth) ** 2, 0.0))
    # h is proportional to G^(−1/5), and G has the standard error 2·sd(f⁗(X))/√n: hence 2/5.
    return 0.4 * spread / (curvature * math.sqrt(s.n))
