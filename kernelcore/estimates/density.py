"""The kernel density estimate."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Floats, frozen
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._engine.kernels import Kernel, kernel_named
from .._engine.prepared import GivenBounds, PreparedSample
from .._engine.scales import Scale
from ..sample import prepare
from ..selectors import choose
from .curves import curve, values_at


@dataclass(frozen=True, eq=False)
class Density:
    """A kernel density estimate, as `density` returns it.

    Attributes
    ----------
    x : ndarray
        The places. The default grid skips empty stretches, so it need not be evenly spaced.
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
        Where to evaluate. The default is a grid that resolves every bump and skips empty stretches.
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
    plain = prepare(x)
    sample = prepare(plain, bounds, scale)
    chosen_kernel = kernel_named(kernel)
    h, notes = resolve_bandwidth(sample, bandwidth, chosen_kernel)
    if at is None:
        y, heights = sample.scale.subdivided(*curve(sample, h, chosen_kernel))
        places, heights = _in_data_units(sample.scale, y, heights)
    else:
        places = plain.axis.place(at, "`at`")
        if not places.size:
            raise DataError("`at` is empty; give at least one place, or leave it out for a grid.")
        on_scale = values_at(sample, h, chosen_kernel, sample.scale.forward(places))
        heights = on_scale * sample.scale.slope(places)
    warn_of(notes)
    return Density(frozen(places), frozen(heights), h, kernel, notes, sample.axis.origin)


def _in_data_units(scale: Scale, y: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The curve with its scale undone, unless floats are too short or too coarse to keep its area."""
    places, undone = scale.curve_in_data_units(y, heights)
    if not scale.is_linear and abs(float(np.trapezoid(undone, places) - np.trapezoid(heights, y))) > 1e-3:
        raise DataError(
            f"Floats cannot hold this curve once the {scale.name} scale is undone; use a smaller bandwidth, "
            "or remove the wild values."
        )
    return places, undone


def resolve_bandwidth(
    sample: PreparedSample, bandwidth: Any, kernel: Kernel
) -> tuple[float, tuple[Note, ...]]:
    """The h that a number, a duration or a selector's name stands for, and the notes that go with it."""
    if isinstance(bandwidth, str):
        selection = choose(sample, bandwidth, kernel)
        return selection.value, selection.notes
    return sample.axis.width(bandwidth, "The bandwidth"), sample.notes
