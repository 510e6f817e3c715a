"""The kernel density estimate."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import source_of, with_source
from .._engine.numerics.kernels import Kernel, kernel_named
from .._engine.numerics.polygon import Polygon
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.bands import trapezoid_weights
from ..sample import compute_on_sample
from ..selectors import choose
from .curves import curve, values_at
from .distribution import CurveAndMasses, Distribution, shaped_like

_AREA_TOLERANCE = 1e-3  # three times what drawing a curved scale in straight pieces can lose


@dataclass(frozen=True, eq=False)
class Density(Distribution):
    """A kernel density estimate, as `density` returns it.

    It has the methods of a frozen SciPy distribution, whatever places it was evaluated at. They work in the
    data's own units: for dates they take and give dates.

    Attributes
    ----------
    x : ndarray
        The places. The default grid skips gaps in the data, so it need not be evenly spaced.
    y : ndarray
        The estimate at each place.
    bandwidth : float
        The kernel's standard deviation h. On the log scale it is in log units.
    kernel : str
        The kernel's name.
    notes : tuple of Note
        Remarks on the sample and on the choice of h.
    origin : int
        The number from which ``x`` counts. It is 0 unless the data are integers too large for floats.

    Examples
    --------
    >>> import kernelcore as kc
    >>> estimate = kc.density([1.0, 2.0, 4.0], 0.5, at=[1.0, 3.0])
    >>> estimate
    Density(bandwidth=0.5, kernel='gaussian')
    >>> estimate.y.round(3).tolist()
    [0.302, 0.072]
    """

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    bandwidth: float
    kernel: str
    notes: tuple[Note, ...] = field(repr=False)
    origin: int = field(default=0, repr=False)
    _shown = ("bandwidth", "kernel")

    def pdf(self, x: Any) -> Any:
        """The estimate at any places, summed directly from the data.

        Parameters
        ----------
        x : float or array_like
            Places, in the data's own terms.

        Returns
        -------
        float or ndarray
            The density at each place, in the shape of ``x``.
        """
        sample, _ = source_of(self)
        places = sample.in_data_units.axis.positions(x, "x")
        return shaped_like(x, _heights_at(sample, self.bandwidth, kernel_named(self.kernel), places))

    def plot(
        self, *, axis: str = "linear", band: bool = False, label: str | None = None, polar: bool = False
    ) -> Any:
        """Draw the curve. If a selector chose the bandwidth, the curve has that selector's colour.

        Parameters
        ----------
        axis : {"linear", "smoothed"}
            As for `Estimate.plot`.
        band : bool
            Whether to shade ±1.96 standard errors at each place. That shows noise but not bias.
        label : str, optional
            Its name in a legend. The default gives the bandwidth. In an overlay, each curve that has a name
            or a plain number for its bandwidth takes a colour of its own.
        polar : bool
            Whether to draw circular data around their circle.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("density", axis=axis, band=band, label=label, polar=polar)

    @cached_property
    def _parts(self) -> CurveAndMasses:
        sample, _ = source_of(self)
        whole = _whole_curve(sample, self.bandwidth, kernel_named(self.kernel))
        return CurveAndMasses(sample.in_data_units.axis, Polygon(*whole), {})


def density(
    x: Any,
    bandwidth: Any = "auto",
    *,
    kernel: str = "gaussian",
    at: Any = None,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Density:
    """Estimate the density with one bandwidth: f̂(x) = Σ wᵢ K((x − Xᵢ)/h)/h.

    The weights wᵢ sum to 1, so without weights or counts each is 1/n.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    bandwidth : float or str
        The kernel's standard deviation h, or the name of a selector. For times it may be a duration.
    kernel : str
        "gaussian", "epanechnikov", "biweight", "triweight", "triangular" or "uniform".
    at : array_like, optional
        Where to evaluate. The default is a grid that resolves every bump and skips gaps in the data.
    bounds : tuple, optional
        (lower, upper), with None for an open side. Mass that would spill over is reflected back.
    scale : {"linear", "log", "asinh", "auto"}
        "log" smooths the logarithms, with h in log units, and returns the density of the data themselves.
        "asinh" does the same for long tails with zeros or negative values, and "auto" takes the scale
        that `estimate` does. A note gives the scale's formula.

    Returns
    -------
    Density
        The places ``x``, the heights ``y`` and the ``bandwidth`` used.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.
    NoSelectionError
        If the named selector has no answer on this sample.

    References
    ----------
    Silverman (1986), Density Estimation for Statistics and Data Analysis.

    Examples
    --------
    >>> import kernelcore as kc
    >>> import numpy as np
    >>> estimate = kc.density(kc.load_example("old_faithful_107"))
    >>> round(estimate.bandwidth, 3)
    0.188
    >>> round(float(np.trapezoid(estimate.y, estimate.x)), 6)
    1.0
    """

    def compute(sample: PreparedSample) -> Density:
        chosen_kernel = kernel_named(kernel)
        h, notes = resolve_bandwidth(sample, bandwidth, chosen_kernel)
        places = None if at is None else sample.in_data_units.axis.positions(at, "`at`")
        if places is not None and not places.size:
            raise DataError("`at` is empty; give at least one place, or leave it out for a grid.")
        selector = bandwidth if isinstance(bandwidth, str) else getattr(bandwidth, "method", None)
        return density_of(sample, h, chosen_kernel, notes, places, selector)

    result = compute_on_sample(x, compute, bounds, scale)
    warn_of(result.notes)
    return result


def density_of(
    sample: PreparedSample,
    h: float,
    kernel: Kernel,
    notes: tuple[Note, ...],
    places: Floats | None = None,
    selector: str | None = None,
) -> Density:
    """`density` at the bandwidth h, issuing no warning. ``selector`` names the one that chose h, if any."""
    if places is None:
        places, heights = _whole_curve(sample, h, kernel)
    else:
        heights = _heights_at(sample, h, kernel, places)
    result = Density(frozen(places), frozen(heights), h, kernel.name, notes, sample.axis.origin)
    return with_source((sample.for_drawing(), selector), result)


def _heights_at(sample: PreparedSample, h: float, kernel: Kernel, places: Floats) -> Floats:
    """The estimate at places in the data's own units."""
    return values_at(sample, h, kernel, sample.scale.forward(places)) * sample.scale.slope(places)


def _whole_curve(sample: PreparedSample, h: float, kernel: Kernel) -> tuple[Floats, Floats]:
    """The curve in the data's own units. `DataError` says if floats cannot hold it there with its area."""
    scale = sample.scale
    y, heights = scale.subdivided(*curve(sample, h, kernel))
    places, undone = scale.curve_in_data_units(y, heights)
    if not scale.is_linear and len(places) == len(y) and _has_coarse_floats(places, undone):
        # Neighbouring places fall on the same float there, so each float takes the area of them all.
        places, which = np.unique(places, return_inverse=True)
        undone = np.bincount(which, heights * trapezoid_weights(y)) / trapezoid_weights(places)
    lost_area = 0.0 if scale.is_linear else float(np.trapezoid(undone, places) - np.trapezoid(heights, y))
    if abs(lost_area) > _AREA_TOLERANCE:
        raise DataError(
            f"Floats cannot hold this curve once the {scale.name} scale is undone; use a smaller bandwidth, "
            "or remove the wild values."
        )
    return places, undone


def _has_coarse_floats(places: Floats, heights: Floats) -> bool:
    """Whether the curve's peak is so far from zero that floats are too coarse for the places around it."""
    peak = int(np.argmax(heights))
    around = places[max(peak - 1, 0) : peak + 2]
    return bool(places[0] < places[-1] and np.ptp(around) < 1000 * np.spacing(abs(places[peak])))


def resolve_bandwidth(
    sample: PreparedSample, bandwidth: Any, kernel: Kernel
) -> tuple[float, tuple[Note, ...]]:
    """The h that a number, a duration or a selector's name stands for, and the notes that go with it."""
    if isinstance(bandwidth, str):
        selection = choose(sample, bandwidth, kernel)
        return selection.value, selection.notes
    return sample.axis.width(bandwidth, "The bandwidth"), sample.notes
