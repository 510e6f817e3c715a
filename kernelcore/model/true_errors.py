"""An estimate's exact errors, for a sample from a known density."""

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import Minimum
from ..simulation.truth import Truth


class TrueErrors:
    """``best`` holds the minimum of MISE, of this sample's ISE and, where it exists, of AMISE."""

    def __init__(self, truth: Truth, sample: PreparedSample, kernel: Kernel) -> None:
        self.truth = truth
        self._n = sample.n
        self._kernel = kernel
        self.ise = truth.ise(sample, kernel)
        mise = truth.mise_optimum(self._n, kernel)
        self.best: dict[str, Minimum] = {"mise": mise, "ise": truth.deepest(self.ise, near=mise.h)}
        asymptotic = truth.amise_optimum(self._n, kernel)
        if asymptotic:
            lowest = float(truth.amise(self._n, np.array([asymptotic]), kernel)[0])
            self.best["amise"] = Minimum(asymptotic, lowest)

    def curves(self, h: Floats) -> dict[str, Floats]:
        """MISE, its two parts, this sample's ISE and any AMISE, at each bandwidth."""
        variance = self.truth.variance(self._n, h, self._kernel)
        bias = self.truth.squared_bias(h, self._kernel)
        curves = {"mise": variance + bias, "variance": variance, "bias": bias, "ise": self.ise(h)}
        if "amise" in self.best:
            curves["amise"] = self.truth.amise(self._n, h, self._kernel)
        return curves
