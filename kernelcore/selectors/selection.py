"""Run a selector from the registry on a sample, and say what deserves saying about its answer."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoAnswer, NoSelectionError
from .._base.notes import Note
from .._engine.inputs import positive_number, require_known_options
from .._engine.kernels import GAUSSIAN, Kernel
from .._engine.prepared import PreparedSample
from .._engine.search import local_minima
from .._engine.spectrum import Spectrum
from . import auto, chiu
from .registry import Selector, selector_named


@dataclass(frozen=True)
class Selection:
    """A chosen bandwidth or bin width. ``minima`` lists every local minimum of its criterion."""

    value: float
    method: str
    notes: tuple[Note, ...] = ()
    standard_error: float | None = None
    minima: tuple[float, ...] = field(default=())

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        error = "" if self.standard_error is None else f" ± {self.standard_error:.2g}"
        notes = f", notes: {', '.join(note.code for note in self.notes)}" if self.notes else ""
        return f"Selection({self.method}: {self.value:.4g}{error}{notes})"


@contextmanager
def guarded() -> Iterator[None]:
    """On degenerate samples a formula may overflow; that is no answer, not a crash."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (OverflowError, ZeroDivisionError):
        raise NoSelectionError("No answer: the formula overflows on values spread this unevenly.") from None


def checked_width(value: float) -> float:
    if not 0 < value < math.inf:
        raise NoSelectionError("No answer: the formula gives no positive, finite width on this sample.")
    return float(value)


class Method:
    """A selector bound to a sample, a kernel and its options."""

    def __init__(self, sample: PreparedSample, name: str, /, kernel: Kernel, **options: Any) -> None:
        self.selector: Selector = selector_named(name)
        require_known_options(options, self.selector.options, f"The method {name!r}")
        self._options = {key: positive_number(v, key) for key, v in options.items() if v is not None}
        self._spectrum: Spectrum = (sample.continuous_part if name == "auto" else sample).spectrum
        self._kernel = kernel
        self._working_kernel = kernel if kernel.name in self.selector.kernels else GAUSSIAN
        self._conversion = 1.0 if self._working_kernel is kernel else kernel.from_gaussian
        self._unit = self._spectrum.unit * self._conversion

    def criterion(self, h: Floats) -> Floats:
        if self.selector.minimum is None:
            raise DataError(f"The method {self.selector.name!r} minimises no criterion.")
        with guarded():
            values = self._call(h / self._unit)
        return np.asarray(values / self._spectrum.unit if self.selector.estimates_mise else values)

    def solve(self) -> tuple[float, tuple[float, ...]]:
        """The bandwidth and all the local minima, in the data's units."""
        selector, s = self.selector, self._spectrum
        with guarded():
            if selector.minimum is None:
                return checked_width(self._call() * self._unit), ()
            reach = selector.reach(s) if selector.reach else 1.0
            minima = local_minima(self._call, s, selector.per_octave * self._roughness(), reach)
        eligible = [m for m in minima if selector.below is None or m.h < selector.below * s.oversmoothed]
        if not eligible:
            raise NoSelectionError(f"No minimum lies below {selector.below:g} oversmoothed bandwidths.")
        best = eligible[0] if selector.minimum == "first" else min(eligible, key=lambda m: m.value)
        return checked_width(best.h * self._unit), tuple(m.h * self._unit for m in minima)

    def standard_error(self, h: float) -> float | None:
        if self.selector.standard_error is None:
            return None
        try:
            with guarded():
                arguments = self._spectrum, h / self._unit, self._working_kernel
                error = self.selector.standard_error(*arguments, **self._options)
        except NoSelectionError:
            return None
        return error * self._unit if error is not None and math.isfinite(error) else None

    def notes(self, h: float, minima: tuple[float, ...]) -> Iterator[Note]:
        s, selector = self._spectrum, self.selector
        if self._conversion != 1:
            message = f"Found for the Gaussian kernel and converted to the {self._kernel.name}."
            yield Note("converted", message)
        if len(minima) > 1:
            places = ", ".join(f"{m:.3g}" for m in minima) if len(minima) <= 4 else f"{len(minima)} places"
            yield Note(
                "several-minima", f"The criterion has minima at {places}; this is the {selector.minimum}."
            )
        if selector.uses_cutoff and "cutoff" not in self._options:
            yield from self._beyond_cutoff()
        if selector.name == "auto":
            if h <= auto.least_bandwidth(s) * self._unit * (1 + 1e-9):
                message = (
                    "Held up by the rounding or heaping: a smaller h would show how values were recorded."
                )
                yield Note("resolution-limit", message)
        elif h < s.resolution * s.unit / 2:
            yield Note("below-resolution", "This is under half the rounding step; use 'auto'.", doubt=True)
        elif s.iqr == 0 and selector.minimum is None:
            yield Note("zero-iqr", "Ties make the IQR zero, so the standard deviation stands in.", doubt=True)

    def _beyond_cutoff(self) -> Iterator[Note]:
        s = self._spectrum
        first, later = chiu.cutoff_of(s, **self._options), auto.auto_cutoff(s)
        frequency, power = s.bands.up_to(max(first, later))
        # Noise alone passes 7/n at about one frequency in a thousand.
        if np.any(power[frequency > first] > max(7, 2 * self._options.get("c", 3)) / s.n):
            message = (
                f"The periodogram rises again after Λ = {first / s.unit:.3g}, so real structure is cut off "
                "and this h is too large; use 'auto'."
            )
            yield Note("signal-beyond-cutoff", message, doubt=True)

    def _roughness(self) -> float:
        """A compact kernel puts a kink in the criterion at every pair distance, so scan it closely."""
        return 1 if self._working_kernel is GAUSSIAN else 3

    def _call(self, *h: Floats) -> Any:
        kernel = (self._working_kernel,) if self.selector.kernels else ()
        return self.selector.function(self._spectrum, *h, *kernel, **self._options)


def choose(sample: PreparedSample, name: str, /, kernel: Kernel = GAUSSIAN, **options: Any) -> Selection:
    """Select a bandwidth, with the sample's notes and its own, issuing no warning."""
    method = Method(sample, name, kernel, **options)
    h, minima = method.solve()
    notes, error = [*sample.notes, *method.notes(h, minima)], method.standard_error(h)
    if error is not None and sample.effective_n < 300:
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
    return tuple(note for note in selection.notes if note not in sample.notes)
