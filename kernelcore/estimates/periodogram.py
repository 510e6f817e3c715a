"""The periodogram in the data's own units, with its cut-offs."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arguments import positive_number
from .._base.arrays import Floats, frozen
from .._base.errors import NoSelectionError
from .._base.notes import Note, warn_of
from .._base.results import Result, with_source
from .._engine.prepared import design_effects
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.sample import PreparedSample
from ..sample import compute_on_sample
from ..selectors.auto import auto_cutoff

_PAST_THE_CUTOFF = 4  # the default range, in cut-offs: enough to show the noise floor
_SAME_DIP = (0.75, 1.33)  # a judgement: cut-offs whose ratio is in this range are not worth two lines


@dataclass(frozen=True, eq=False)
class Periodogram(Result):
    """A sample's periodogram, as `periodogram` returns it.

    Attributes
    ----------
    frequency : ndarray
        The frequencies λ, in radians for each unit of the data.
    power : ndarray
        P(λ) at each frequency. It starts at 1, and sinks to noise about ``noise_floor``.
    cutoff : float or None
        Chiu's Λ, the first λ with P(λ) ≤ c/n. If there is none, a note says why.
    auto_cutoff : float
        The cut-off that "auto" uses, which can lie past the first dip.
    noise_floor : float
        1/n, with the effective n under sampling weights.
    c : float
        The multiple of ``noise_floor`` that defines ``cutoff``.
    notes : tuple of Note
        Remarks on the sample and on the cut-off.
    raised_floor : ndarray or None
        For clusters or a series, the level of the noise at each frequency, which is never under
        ``noise_floor``. The cut-offs do not use it.

    Examples
    --------
    >>> import kernelcore as kc
    >>> result = kc.periodogram(kc.load_example("old_faithful_107"))
    >>> round(float(result.power[0]), 3), round(1 / result.noise_floor)
    (1.0, 107)
    """

    frequency: Floats = field(repr=False)
    power: Floats = field(repr=False)
    cutoff: float | None
    auto_cutoff: float
    noise_floor: float
    c: float
    notes: tuple[Note, ...] = field(repr=False)
    raised_floor: Floats | None = field(default=None, repr=False)
    _shown = ("cutoff", "auto_cutoff", "noise_floor", "c")

    def plot(self) -> Any:
        """Draw the power against frequency, with the noise floor and the cut-off Λ.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("periodogram")


def periodogram(
    x: Any,
    c: float = 3.0,
    *,
    up_to: float | None = None,
    bounds: GivenBounds | None = None,
    scale: str = "linear",
) -> Periodogram:
    """Compute P(λ) = |n⁻¹ Σ exp(iλXⱼ)|², the squared modulus of the sample's characteristic function.

    It shows how much detail the sample holds at each frequency. A kernel estimate is a low-pass filter,
    and is undersmoothed when it lets through frequencies at which P is only noise.

    Parameters
    ----------
    x : Sample or array_like
        The data.
    c : float
        The cut-off is the first frequency at which P is at most c/n.
    up_to : float, optional
        The highest frequency. The default is four times the larger of the two cut-offs.
    bounds : tuple, optional
        (lower, upper), with None for an open side. P is then that of the reflected sample.
    scale : {"linear", "log", "asinh", "auto"}
        P is that of the values on this scale, as for `density`.

    Returns
    -------
    Periodogram
        The ``power`` at each ``frequency``, and the cut-offs.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.

    References
    ----------
    Chiu (1991).

    Examples
    --------
    >>> import kernelcore as kc
    >>> round(kc.periodogram(kc.load_example("old_faithful_107")).cutoff, 3)
    3.73
    """
    result = compute_on_sample(
        x, lambda sample: periodogram_of(sample, positive_number(c, "c"), up_to), bounds, scale
    )
    warn_of(result.notes)
    return result


def periodogram_of(sample: PreparedSample, c: float, up_to: float | None) -> Periodogram:
    """`periodogram` for a prepared sample, issuing no warning."""
    s = sample.spectrum
    notes = sample.notes
    try:
        cutoff: float | None = s.bands.cutoff(c) / s.unit
    except NoSelectionError as reason:
        cutoff = None
        notes = (*notes, Note("no-cutoff", str(reason), doubt=True))
    continuous = sample.conversion_undone.spectrum
    cutoff_of_auto = auto_cutoff(continuous) / continuous.unit
    default_top = _PAST_THE_CUTOFF * max(cutoff or 0.0, cutoff_of_auto)
    top = default_top if up_to is None else positive_number(up_to, "up_to")
    frequency, power = s.bands.up_to(top * s.unit)
    raised = design_effects.of_periodogram(sample, frequency / s.unit)
    result = Periodogram(
        frequency=frozen(frequency / s.unit),
        power=frozen(np.maximum(power, 0)),
        cutoff=cutoff,
        auto_cutoff=cutoff_of_auto,
        noise_floor=1 / s.n,
        c=c,
        notes=notes,
        raised_floor=frozen(raised / s.n) if sample.dependence else None,
    )
    return with_source(sample.for_drawing(), result)


def distinct_auto_cutoff(spectrum: Periodogram) -> float | None:
    """The cut-off of "auto", if it is clearly away from Chiu's and not just across the same dip."""
    low, high = _SAME_DIP
    is_near = spectrum.cutoff is not None and low < spectrum.auto_cutoff / spectrum.cutoff < high
    return None if is_near else spectrum.auto_cutoff
