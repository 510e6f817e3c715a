"""Run a selector from the registry on a sample, and write the notes on its answer."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import require_known_options
from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError, NoAnswer, NoSelectionError
from .._base.notes import Note
from .._base.numeric import ActsAsNumber
from .._base.results import Result
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import Minimum, local_minima, require_resolved
from .._engine.spectrum.spectrum import Spectrum
from . import auto, chiu
from .registry import Selector, checked_option, selector_named

NO_CIRCULAR_FORM = "No circular form: this method uses the spread of values along a line."
_SIGNAL = 7  # times 1/n; exponential noise passes it with probability e⁻⁷, about one in a thousand
_ASYMPTOTIC_FROM = 300  # observations; standard errors are too small below a few hundred (a judgement)
_COMPACT_SCAN = 3  # times as many bandwidths are tried for a compact kernel, which makes kinks (a judgement)


@dataclass(frozen=True)
class Selection(ActsAsNumber, Result):
    """A chosen bandwidth or bin width. It formats, compares in size and does arithmetic like its ``value``.

    Never pass that value as ``bw_method`` to SciPy, seaborn or pandas. They take a number there as a multiple
    of the standard deviation, and silently draw a wrong curve. Pass `bw_method` instead.

    Attributes
    ----------
    value : float
        The bandwidth or the bin width.
    method : str
        The name of the method, as it was asked for.
    notes : tuple of Note
        Remarks on the sample and on this answer.
    standard_error : float or None
        The asymptotic standard error, for "ucv", "bcv" and Chiu's three bandwidth selectors.
    minima : tuple of float
        Every local minimum of the method's criterion, in increasing order. Empty if it has no criterion.

    Examples
    --------
    >>> import kernelcore as kc
    >>> selection = kc.select_bandwidth(kc.load_example("old_faithful_107"), "sj")
    >>> selection.method, round(float(selection), 3)
    ('sj', 0.181)
    >>> f"{selection:.2f}", round(2 * selection, 2)
    ('0.18', 0.36)
    """

    value: float
    method: str
    notes: tuple[Note, ...] = ()
    standard_error: float | None = None
    minima: tuple[float, ...] = field(default=())
    _shown = ("method", "value", "standard_error", "minima")

    def plot(self) -> Any:
        """Draw the method's criterion against the width, with a line at the choice.

        For a bandwidth selector with no criterion, the plot shows the estimated error instead. For a
        bin-width rule with none, it shows the cross-validation criteria.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("selection")

    def __repr__(self) -> str:
        error = "" if self.standard_error is None else f" ± {self.standard_error:.2g}"
        notes = f", notes: {', '.join(note.code for note in self.notes)}" if self.notes else ""
        return f"Selection({self.method}: {self.value:.4g}{error}{notes})"


class SelectionInputs(NamedTuple):
    """The inputs of a selection, which its plot needs. For a bin width, ``kernel`` is None."""

    sample: PreparedSample
    kernel: str | None
    options: dict[str, Any]


@contextmanager
def overflow_as_no_answer() -> Iterator[None]:
    """Turn an overflow, which a degenerate sample can cause in a formula, into a `NoSelectionError`."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (OverflowError, ZeroDivisionError):
        raise NoSelectionError("No answer: the formula overflows on values spread this unevenly.") from None


def checked_width(value: float) -> float:
    """The value, or a `NoSelectionError` if it is not positive and finite."""
    if not 0 < value < math.inf:
        raise NoSelectionError("No answer: the formula gives no positive, finite width on this sample.")
    return float(value)


class Method:
    """A selector bound to a sample, a kernel and its options."""

    def __init__(self, sample: PreparedSample, name: str, /, kernel: Kernel, **options: Any) -> None:
        self.selector: Selector = selector_named(name)
        require_known_options(options, self.selector.options, f"The method {name!r}")
        if sample.circle and not self.selector.circular:
            raise NoSelectionError(f"{NO_CIRCULAR_FORM} Use 'auto'.")
        self._options = {key: checked_option(key, v) for key, v in options.items() if v is not None}
        self._spectrum: Spectrum = (sample.conversion_undone if name == "auto" else sample).spectrum
        self._sample = sample
        self._kernel = kernel
        self._working_kernel = kernel if kernel.name in self.selector.kernels else GAUSSIAN
        has_corners = self._working_kernel is not GAUSSIAN and not self.selector.uses_cutoff
        if self.selector.needs_exact_values or has_corners:
            sample.require_exact_values()
        self._from_gaussian = 1.0 if self._working_kernel is kernel else kernel.from_gaussian
        self._unit = self._spectrum.unit * self._from_gaussian

    def criterion(self, h: Floats) -> Floats:
        """The criterion at each h. Both are in the data's units."""
        if self.selector.minimum is None:
            raise DataError(f"The method {self.selector.name!r} minimises no criterion.")
        with overflow_as_no_answer():
            values = self._call(h / self._unit)
        return np.asarray(values / self._spectrum.unit if self.selector.estimates_mise else values)

    def solve(self) -> tuple[float, tuple[float, ...]]:
        """The bandwidth and all the local minima, in the data's units."""
        selector = self.selector
        s = self._spectrum
        with overflow_as_no_answer():
            if selector.minimum is None:
                h = checked_width(min(self._call(), s.flat_h) * self._unit)
                require_resolved(s, h / self._unit)
                return max(h, self._least_for_auto()) if selector.name == "auto" else h, ()
            minima = self._minima()
        eligible = minima
        if (limit := selector.upper_limit) is not None:
            eligible = [minimum for minimum in minima if minimum.h < limit * s.oversmoothed]
            if not eligible:
                raise NoSelectionError(f"No minimum lies below {limit:g} times the oversmoothed bandwidth.")
        deepest = min(eligible, key=lambda minimum: minimum.value)
        best = eligible[0] if selector.minimum == "first" else deepest
        return checked_width(best.h * self._unit), tuple(minimum.h * self._unit for minimum in minima)

    def standard_error(self, h: float) -> float | None:
        """The standard error of the answer h, in the data's units, if the selector has one here."""
        if self.selector.standard_error is None or self._spectrum.support.period:
            return None
        try:
            with overflow_as_no_answer():
                error = self.selector.standard_error(
                    self._spectrum, h / self._unit, self._working_kernel, **self._options
                )
        except NoSelectionError:
            return None
        return error * self._unit if error is not None and math.isfinite(error) else None

    def notes(self, h: float, minima: tuple[float, ...]) -> Iterator[Note]:
        """The notes on the answer h, without those on the sample."""
        selector = self.selector
        s = self._spectrum
        if self._from_gaussian != 1:
            message = f"Found for the Gaussian kernel and converted to the {self._kernel.name}."
            yield Note("converted", message)
        if len(minima) > 1:
            where = ", ".join(f"{m:.3g}" for m in minima) if len(minima) <= 4 else f"{len(minima)} places"
            message = f"The criterion has minima at {where}; this is the {selector.minimum}."
            yield Note("several-minima", message)
        if selector.from_rows:
            yield from self._from_rows.notes
        if selector.uses_cutoff and "cutoff" not in self._options:
            yield from self._signal_beyond_cutoff()
        if selector.name == "auto":
            if auto.is_flat(s):
                message = "The values look uniform around the circle, so this h makes the curve flat."
                yield Note("uniform", message)
            if h <= self._least_for_auto() * (1 + 1e-9):
                yield _resolution_note(s)
        elif h < s.resolution * s.unit / 2:
            limit = "far below the class width" if s.ties.in_classes else "under half the rounding step"
            limit = "under half the width of the cells" if s.support.has_shared_cells else limit
            yield Note("below-resolution", f"This h is {limit}; use 'auto'.", doubt=True)
        elif s.iqr == 0 and selector.minimum is None:
            yield Note("zero-iqr", "Ties make the IQR zero, so the standard deviation is used.", doubt=True)

    def _minima(self) -> list[Minimum]:
        """The criterion's local minima, in standard units."""
        s, selector = self._spectrum, self.selector
        fineness = selector.fineness(s) if selector.fineness else 1.0
        per_octave = selector.per_octave * (1 if self._working_kernel is GAUSSIAN else _COMPACT_SCAN)
        rescaling = selector.rescaling
        found = local_minima(lambda b: self._call(b * rescaling), s, per_octave, fineness, selector.noisy)
        return [minimum._replace(h=minimum.h * rescaling) for minimum in found]

    @cached_property
    def _from_rows(self) -> Any:
        """What the selector computes from the original rows, once for all bandwidths."""
        assert self.selector.from_rows is not None
        return self.selector.from_rows(self._sample, **self._options)

    def _least_for_auto(self) -> float:
        """The least h for the values as recorded. "auto" searches with any change of unit undone."""
        s = self._sample.continuous_part.spectrum
        return auto.least_bandwidth(s) * s.unit * self._from_gaussian

    def _signal_beyond_cutoff(self) -> Iterator[Note]:
        """A warning, if the periodogram shows structure between Chiu's cut-off and that of "auto"."""
        s = self._spectrum
        first = chiu.cutoff_of(s, **self._options)
        later = auto.auto_cutoff(s)
        frequency, power = s.bands.up_to(max(first, later))
        threshold = max(_SIGNAL, 2 * self._options.get("c", chiu.DEFAULT_C)) / s.n
        if np.any(power[frequency > first] > threshold):
            message = (
                f"The periodogram rises again after Λ = {first / s.unit:.3g}, so real structure is cut off "
                "and this h is too large; use 'auto'."
            )
            yield Note("signal-beyond-cutoff", message, doubt=True)

    def _call(self, *h: Floats) -> Any:
        """The selector's function in standard units. It takes bandwidths only if it is a criterion."""
        if self.selector.from_rows:
            return self.selector.function(self._spectrum, *h, self._from_rows)
        kernel = (self._working_kernel,) if self.selector.kernels else ()
        return self.selector.function(self._spectrum, *h, *kernel, **self._options)


def _resolution_note(s: Spectrum) -> Note:
    """Why "auto" is no smaller."""
    if s.support.has_shared_cells and not len(s.ties.piles):
        message = "The cells that the values were counted into set this h; their rows may call for less."
        return Note("resolution-limit", message, doubt=True)
    cause = "The width of the classes" if s.ties.in_classes else "Rounding or heaping"
    return Note(
        "resolution-limit", f"{cause} sets this h: a smaller one would show how values were recorded."
    )


def choose(sample: PreparedSample, name: str, /, kernel: Kernel = GAUSSIAN, **options: Any) -> Selection:
    """Select a bandwidth, with the notes on the sample and on the answer. No warning is issued."""
    method = Method(sample, name, kernel, **options)
    h, minima = method.solve()
    notes = [*sample.notes, *method.notes(h, minima)]
    error = method.standard_error(h)
    if error is not None and sample.effective_n < _ASYMPTOTIC_FROM:
        message = "The standard error is asymptotic, and too small below a few hundred points."
        notes.append(Note("asymptotic-error", message))
    return Selection(h, name, tuple(notes), error, minima)


def attempt(
    sample: PreparedSample, name: str, kernel: Kernel = GAUSSIAN, **options: Any
) -> Selection | NoAnswer:
    """The selection, or the reason why there is none. Options that the method lacks are ignored."""
    known = selector_named(name).options
    try:
        return choose(sample, name, kernel, **{key: v for key, v in options.items() if key in known})
    except NoSelectionError as reason:
        return NoAnswer.of(reason)


def own_notes(selection: Selection, sample: PreparedSample) -> tuple[Note, ...]:
    """The notes about the selector's answer, without those about the sample."""
    return tuple(note for note in selection.notes if note not in sample.notes)
