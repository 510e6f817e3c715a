"""`density_2d` and its result, `Density2D`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arguments import number_or_nan, positive_number
from .._base.arrays import Floats, frozen
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import Result, source_of, with_source
from ..selectors.chiu import DEFAULT_C
from .notes import notes_for
from .pairs import Pairs
from .selectors import select_bandwidths_2d
from .surface import Surface

DEFAULT_SHARES = (0.25, 0.5, 0.75, 0.95)
_MAX_RATIO = 1e9  # a given h this many times above or below the data's spread is taken for a mistake


@dataclass(frozen=True, eq=False)
class Density2D(Result):
    """A kernel estimate of the density of two variables, as `density_2d` returns it.

    Attributes
    ----------
    x, y : ndarray
        The grid's coordinates on each axis, in the data's units. They skip wide gaps in the data, so they
        may be unevenly spaced. Dates are given as the time since 1970, as in `Density`.
    z : ndarray, shape (len(y), len(x))
        The density, with a row for each ``y``, as Matplotlib's ``contour(x, y, z)`` takes it.
    bandwidth : tuple of float
        The kernel's standard deviation along x and along y, each in the units of its scale.
    method : str or None
        The selector's name, or None if the bandwidths were given.
    scale : tuple of str
        The scale on which each variable was smoothed.
    n : int
        The number of pairs used.
    notes : tuple of Note
        Dropped rows, and features of the data that affect the estimate.

    Examples
    --------
    >>> import kernelcore as kc
    >>> geyser = kc.load_example("faithful_272")
    >>> estimate = kc.density_2d(geyser["eruptions_min"], geyser["waiting_min"])
    >>> len(estimate.contours([0.5])[0.5])  # half of the eruptions lie in two islands
    2
    """

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    z: Floats = field(repr=False)
    bandwidth: tuple[float, float]
    method: str | None
    scale: tuple[str, str] = field(repr=False)
    n: int
    notes: tuple[Note, ...] = field(repr=False)
    _shown = ("bandwidth", "method", "scale", "n")

    def contours(self, shares: Iterable[float] = DEFAULT_SHARES) -> dict[float, list[Floats]]:
        """The outlines of the highest-density regions that hold these shares of the data.

        Parameters
        ----------
        shares : sequence of float
            Each between 0 and 1. Densities are compared on the smoothing scales, such as log.

        Returns
        -------
        dict
            For each share, a list of closed lines. Each is an array of (x, y) vertices, in the data's units.
        """
        surface, _ = source_of(self)
        first, second = (margin.scale for margin in surface.pairs.margins)
        return {
            share: [
                np.column_stack([first.inverse(line[:, 0]), second.inverse(line[:, 1])])
                for line in surface.contour(share)
            ]
            for share in checked_shares(shares)
        }

    def plot(self, kind: str = "contours", *, shares: Iterable[float] = DEFAULT_SHARES) -> Any:
        """Draw the estimate on the smoothing scales, or the evidence for its bandwidths.

        Parameters
        ----------
        kind : {"contours", "criterion", "periodogram"}
            The contours over the points, with the marginal densities; the selector's criterion as a map
            over both bandwidths; or the periodogram, with the region that counts as signal.
        shares : sequence of float
            The shares of the data that the contours enclose.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("density-2d", kind=kind, shares=checked_shares(shares))


def density_2d(
    x: Any,
    y: Any,
    bandwidth: Any = "auto",
    *,
    weights: Any = None,
    counts: Any = None,
    scale: str | tuple[str, str] = "linear",
    c: float = 3.0,
) -> Density2D:
    """Estimate the joint density of two variables: f̂(x, y) = Σ wᵢ·φ_h₁(x − Xᵢ)·φ_h₂(y − Yᵢ).

    The pairs are binned once, and one FFT gives every selector, so the cost hardly grows with n.

    Parameters
    ----------
    x, y : array_like
        Two columns of numbers, dates or durations. Rows with a missing value are dropped, with a note.
    bandwidth : str or pair of float
        "auto", "ucv", "bcv", "stabilized" or "normal"; or the kernel's standard deviations (h₁, h₂).
    weights, counts : array_like, optional
        A sampling weight for each row, or how often it occurred.
    scale : str or pair of str
        "linear", "log", "asinh" or "auto", as for `density`, for both variables or for each.
    c : float
        "stabilized" uses the region around the origin in which the periodogram exceeds c/n.

    Returns
    -------
    Density2D
        The heights ``z`` on the grid of ``x`` and ``y``, and the ``bandwidth`` used.

    Raises
    ------
    DataError
        If the data or an argument cannot be used, or the points lie on a line.
    NoSelectionError
        If the named selector has no answer on these data. "auto" and "normal" always have one.

    References
    ----------
    Scott and Terrell (1987), §7, for "ucv" and "bcv"; Chiu (1991) for "stabilized".

    Examples
    --------
    >>> import kernelcore as kc
    >>> geyser = kc.load_example("faithful_272")
    >>> estimate = kc.density_2d(geyser["eruptions_min"], geyser["waiting_min"], "bcv")
    >>> [round(h, 2) for h in estimate.bandwidth]
    [0.17, 2.88]
    """
    estimate = density_2d_of_pairs(Pairs.of(x, y, weights, counts, scale), bandwidth, positive_number(c, "c"))
    warn_of(estimate.notes)
    return estimate


def density_2d_of_pairs(pairs: Pairs, bandwidth: Any, c: float = DEFAULT_C) -> Density2D:
    """`density_2d` for prepared pairs, without issuing warnings."""
    method = bandwidth if isinstance(bandwidth, str) else None
    given = None if method is not None else _checked_bandwidths(pairs, bandwidth)
    h = select_bandwidths_2d(pairs, bandwidth, c).h if given is None else given / pairs.units
    grid = pairs.grid_for_estimate(h)
    surface = Surface.of(pairs, grid, h)
    first, second = (margin.scale for margin in pairs.margins)
    x, y = first.inverse(surface.x), second.inverse(surface.y)
    z = surface.z.T * first.slope(x) * second.slope(y)[:, None]
    h1, h2 = (h * pairs.units if given is None else given).tolist()
    notes = notes_for(pairs, h, grid, is_auto=method == "auto")
    scale, n = (first.name, second.name), pairs.margins[0].n
    estimate = Density2D(frozen(x), frozen(y), frozen(z), (h1, h2), method, scale, n, notes)
    return with_source((surface, c), estimate)


def _checked_bandwidths(pairs: Pairs, bandwidth: Any) -> Floats:
    if not isinstance(bandwidth, tuple | list | np.ndarray) or np.shape(np.array(bandwidth, object)) != (2,):
        raise DataError(
            "The bandwidth must be a selector's name, or a pair (h₁, h₂) with one for each variable."
        )
    widths = zip(pairs.margins, bandwidth, strict=True)
    h = np.array([margin.axis.width(width, "Each bandwidth") for margin, width in widths])
    if not np.all((h > pairs.units / _MAX_RATIO) & (h < _MAX_RATIO * pairs.units)):
        raise DataError(f"The bandwidths {h[0]:.3g} and {h[1]:.3g} are too extreme; check their units.")
    return h


def checked_shares(shares: Any) -> list[float]:
    """The shares as floats, in increasing order."""
    listed = [number_or_nan(share) for share in (shares if isinstance(shares, Iterable) else [shares])]
    if not listed or not all(0 < share < 1 for share in listed):
        raise DataError("Give one or more shares, each between 0 and 1, such as 0.5 for half of the data.")
    return sorted(set(listed))
