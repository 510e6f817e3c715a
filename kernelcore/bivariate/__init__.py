"""The density of two variables, as the recommended estimate or with a product of Gaussian kernels."""

from .api import Density2D, density_2d
from .recommended.api import Estimate2D, estimate_2d
from .recommended.regions import Region

__all__ = ["Density2D", "Estimate2D", "Region", "density_2d", "estimate_2d"]
