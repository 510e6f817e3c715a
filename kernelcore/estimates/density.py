"""The kernel density estimate."""

from dataclasses import dataclass, field
from typing import Any

from .._base.arrays import Floats, frozen
from .._base.notes import Note, warn_of
from .._engine.kernels import Kernel, kernel_named
from .._engine.prepared import GivenBounds, PreparedSample
from ..sample import prepare
from ..selectors import choose
from .curves import curve, values_at


@dataclass(frozen=True, eq=False)
class Density:
    """The estimate ``y`` at the places ``x``, which count from ``origin`` (0 unless a note says so)."""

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
    """Estimate the density: f̂(x) = Σ wᵢ K((x − Xᵢ)/h)/h.

    Parameters
    ----------
    bandwidth
        The kernel's standard deviation (for times, also as a duration), or the name of a selector.
    at
        Where to evaluate. By default, a grid that resolves every bump and skips empty stretches.
    bounds
        (lower, upper), with None for an open side. Mass that would spill over is reflected back.
    scale
        "log" smooths the logarithms, with h in log units, and returns the density of the data themselves.

    Examples
    --------
    >>> import numpy as np
    >>> estimate = density([1.0, 2.0, 4.0], 0.5)
    >>> round(float(np.trapezoid(estimate.y, estimate.x)), 6)
    1.0
    """
    plain = prepare(x)
    sample, shape = prepare(plain, bounds, scale), kernel_named(kernel)
    h, notes = resolve_bandwidth(sample, bandwidth, shape)
    if at is None:
        places, heights = sample.scale.curve_in_data_units(*curve(sample, h, shape))
    else:
        places = plain.axis.place(at, "`at`")
        heights = values_at(sample, h, shape, sample.scale.forward(places)) * sample.scale.slope(places)
    warn_of(notes)
    return Density(frozen(places), frozen(heights), h, kernel, notes, sample.axis.origin)


def resolve_bandwidth(
    sample: PreparedSample, bandwidth: Any, kernel: Kernel
) -> tuple[float, tuple[Note, ...]]:
    if isinstance(bandwidth, str):
        selection = choose(sample, bandwidth, kernel)
        return selection.value, selection.notes
    return sample.axis.width(bandwidth, "The bandwidth"), sample.notes
