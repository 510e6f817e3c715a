"""The density of two variables, with a product of Gaussian kernels."""

from .api import Density2D, density_2d

__all__ = ["Density2D", "density_2d"]
