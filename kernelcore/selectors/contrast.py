"""The kernel contrast, which compares two estimates with each other and needs no pilot."""

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN, ROOT_2PI
from .._engine.spectrum.spectrum import Spectrum

_ROUGHNESS = (2**-0.5 - 2 * 5**-0.5 + 8**-0.5) / ROOT_2PI  # ρ = R(φ₁ − φ₂)
RESCALING = float((9 * GAUSSIAN.roughness / _ROUGHNESS) ** 0.2)  # C
_BAND = 14.0  # the transform is under 10⁻²¹ beyond this


def _transform(t: Floats) -> Floats:
    """(W(t/2) − W(t))², the transform of χ at b = 1/2."""
    w = GAUSSIAN.transform(t / 2)
    return np.square(w - np.square(np.square(w)))


def contrast(s: Spectrum, h: Floats) -> Floats:
    """Ahmad and Ran's kernel contrast: the squared distance between the estimates at b and at 2b.

    Notes
    -----
    h = C·b, where b is the deepest local minimum of ::

        all[χ_b],  χ_b = φ_{√2·b} − 2φ_{√5·b} + φ_{√8·b}
        C = (9·R(K)/ρ)^(1/5) = 2.073,  ρ = χ₁(0)

    Its mean is about ρ/(nb) + 9b⁴R(f″)/4, which has the form of MISE, and C is the ratio of their best
    bandwidths. It falls to 0 as b grows, so only a local minimum is an answer. The method allows any
    contrast of kernels; that of φ_b with φ_{2b} is ours.

    References
    ----------
    Ahmad and Ran (2004), as stated in Heidenreich, Schindler and Sperlich (2013).
    """
    # Pair sums are truncated at a multiple of the width passed, so pass that of the wider estimate, 2b.
    wider = 2 * h / RESCALING
    diagonal = s.at_distance_zero(wider, _transform, 2 * _ROUGHNESS, _BAND) / (s.n * wider)
    return np.asarray(diagonal + s.off_by_transform(wider, _transform, 2 * _ROUGHNESS, _BAND))
