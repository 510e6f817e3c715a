"""The asymptotic standard deviation of a selector's h, when the density is known."""

import math

from .._engine.numerics.kernels import Kernel
from ..selectors.cross_validation import bcv_transform, ucv_transform
from ..selectors.standard_errors import noise_constants
from .truth import Truth


def cross_validation_sd(truth: Truth, n: float, method: str, kernel: Kernel) -> float:
    """Scott and Terrell (4.9) for "ucv" and (4.15) for "bcv"."""
    h = truth.amise_optimum(n, kernel) or math.nan
    transform = {"ucv": ucv_transform, "bcv": bcv_transform}[method]
    _, noise = noise_constants(kernel, transform)
    return math.sqrt(2 * noise * truth.roughness) / (5 * n * h**3.5 * truth.curvature)


def stabilized_sd(truth: Truth, n: float) -> float:
    """Chiu's Theorem 4, for the Gaussian kernel: 0.4·h·sd(f⁗(X))/(R(f″)√n). It needs a very smooth f."""
    h = truth.amise_optimum(n) or math.nan
    return 0.4 * h * truth.fourth_derivative_sd / (truth.curvature * math.sqrt(n))
