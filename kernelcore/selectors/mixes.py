"""Geometric means of UCV, which tends to undersmooth, and a plug-in, which tends to oversmooth."""

from .._base.errors import NoSelectionError, TiesError
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.spectrum.search import local_minima
from .._engine.spectrum.spectrum import Spectrum
from .cross_validation import ucv
from .plug_in import refined_plugin


def _geometric_mean(s: Spectrum, a: int, b: int) -> float:
    """The geometric mean of UCV's bandwidth and the refined plug-in's, with the weights a and b."""
    return float((s.cached(_ucv_bandwidth) ** a * s.cached(refined_plugin) ** b) ** (1 / (a + b)))


def _ucv_bandwidth(s: Spectrum) -> float:
    try:
        minima = local_minima(lambda h: ucv(s, h, GAUSSIAN), s)
    except TiesError:
        raise TiesError("No answer: this mix needs UCV, and tied values leave UCV with no minimum.") from None
    except NoSelectionError:
        raise NoSelectionError("No answer: this mix needs UCV, which has no minimum.") from None
    return min(minima, key=lambda minimum: minimum.value).h


def mix1(s: Spectrum) -> float:
    """One part UCV to two parts of the refined plug-in.

    Notes
    -----
    ::

        h = (h_ucv · h_refined²)^(1/3)

    The weights are the authors' choice, and are not derived.

    References
    ----------
    Heidenreich, Schindler and Sperlich (2013), §5.
    """
    return _geometric_mean(s, 1, 2)


def mix2(s: Spectrum) -> float:
    """Two parts UCV to one part of the refined plug-in.

    Notes
    -----
    ::

        h = (h_ucv² · h_refined)^(1/3)

    The weights are the authors' choice, and are not derived.

    References
    ----------
    Heidenreich, Schindler and Sperlich (2013), §5.
    """
    return _geometric_mean(s, 2, 1)


def mix3(s: Spectrum) -> float:
    """UCV and the refined plug-in in equal parts.

    Notes
    -----
    ::

        h = (h_ucv · h_refined)^(1/2)

    References
    ----------
    Heidenreich, Schindler and Sperlich (2013), §5.
    """
    return _geometric_mean(s, 1, 1)
