"""The parts of a diagnosis that depend on the sample alone, and not on h."""

from .._base.caching import cached_property
from .._base.errors import NoAnswer
from .._base.notes import Note
from .._base.wording import number
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.recording.ties import pile_spacing
from .._engine.spectrum.search import log_grid
from ..selectors import SELECTORS, Selection, attempt, choose
from ..selectors.auto import is_flat, least_bandwidth
from .cross_validation import explain_cross_validation
from .error import ErrorCurve
from .limits import REASONABLE_H
from .misfit import Misfit, find_misfit
from .modes.grading import Grading, grade_modes, scale_for_modes
from .resampling import resampling_factor, resampling_factor_of_units
from .sizer import SizerRow, sizer_row

# Under this share of half the spacing of heaped values, a curve ripples by over 8% of their share.
_SHOWS_HEAPING = 0.8
# Judgements. A verdict is unsure with fewer effective observations, or a greater ratio between selectors.
FEW_VALUES, _WIDE_DISAGREEMENT = 30, 2.5
_WORTH_RAISING = 1.2  # a judgement: a smaller rise for dependence changes the error by under 10%
_SIZER_RANGE = 8  # the SiZer map reaches this factor below and above the best single bandwidth


class Evidence:
    """What every verdict on a sample needs, computed once. Point masses are left out of it.

    ``best_h`` is the best single bandwidth, and ``range`` holds the least and the greatest reasonable h.
    It is ``auto_h``, which "auto" chooses, unless dependent rows call for a clearly larger one.
    """

    def __init__(self, sample: PreparedSample, kernel: Kernel = GAUSSIAN) -> None:
        self.sample = sample
        self.kernel = kernel
        self.continuous_part = sample.continuous_part
        self._selections: dict[str, Selection | NoAnswer] = {}
        self.auto_h = self.best_h = choose(sample, "auto", kernel).value
        if sample.dependence:
            allowing = self.errors.best_from(self.auto_h / kernel.from_gaussian) * kernel.from_gaussian
            self.best_h = allowing if allowing > _WORTH_RAISING * self.auto_h else self.auto_h
        self.best_gaussian_h = self.best_h / kernel.from_gaussian
        s = self.continuous_part.spectrum
        self.least_gaussian_h = least_bandwidth(s) * s.unit  # a narrower Gaussian shows rounding or heaping
        # A curve with a bump at each rounded or heaped value is never reasonable.
        half_step = s.resolution * s.unit / 2
        for_heaping = _SHOWS_HEAPING * min(pile_spacing(s.support, s.ties) / 2, self.least_gaussian_h)
        if s.ties.conversion:
            for_heaping = _SHOWS_HEAPING * self.least_gaussian_h
        lowest = max(REASONABLE_H[0] * self.best_h, max(half_step, for_heaping) * kernel.from_gaussian)
        self.range = (lowest, REASONABLE_H[1] * self.best_h)

    @property
    def is_set_by_recording(self) -> bool:
        """Whether rounding or heaping, and not the error, decided the best single bandwidth."""
        return self.least_gaussian_h > 0.99 * self.best_gaussian_h  # equal, to within 1%

    @property
    def is_raised(self) -> bool:
        """Whether the dependence of the rows has raised the best single bandwidth."""
        return self.best_h > self.auto_h

    @cached_property
    def grading(self) -> Grading:
        """The evidence for each mode, on the scale of the smoothing."""
        plain = self.sample.in_data_units
        return grade_modes(plain, scale_for_modes(plain, self.sample.scale))

    @cached_property
    def errors(self) -> ErrorCurve:
        """The estimated error at any bandwidth."""
        return ErrorCurve.of(self.sample.conversion_undone)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """A resampling interval for the best single bandwidth. It runs the selector dozens of times."""
        if self.is_raised:
            factor = resampling_factor_of_units(self.sample, lambda half: Evidence(half).best_h)
        else:
            factor = resampling_factor(self.sample.conversion_undone)
        if factor is None:
            return None
        lowest = min(self.least_gaussian_h * self.kernel.from_gaussian, self.best_h)
        return max(self.best_h / factor, lowest), self.best_h * factor

    @cached_property
    def sizer_rows(self) -> list[SizerRow]:
        """The rows of the SiZer map by rising h, without those that would show rounding or heaping."""
        centre = self.best_gaussian_h
        heaped = len(self.continuous_part.ties.piles) > 0
        finest = centre if heaped else centre / _SIZER_RANGE
        s = self.continuous_part.spectrum
        widest = min(centre * _SIZER_RANGE, s.flat_h * s.unit)
        widths = log_grid(min(max(finest, self.least_gaussian_h), widest / 2), widest, per_octave=5)
        return [sizer_row(self.sample.conversion_undone, float(h)) for h in widths]

    @cached_property
    def misfit(self) -> Misfit | None:
        """Why no single bandwidth suits the sample, if none does."""
        return find_misfit(self.sample, self.best_gaussian_h)

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        """A note on why every verdict on this sample is unsure, or no note."""
        size = self.continuous_part.effective_n
        if size < FEW_VALUES:
            values = "values" if self.continuous_part.support.squares is None else "effective values"
            return (Note("unsure", f"Unsure: {size:.0f} {values} say little about the best h.", doubt=True),)
        if self.continuous_part.independent_n < FEW_VALUES:
            return (Note("unsure", "Unsure: rows so dependent say little about the best h.", doubt=True),)
        if is_flat(self.continuous_part.spectrum):  # every large h then gives the same curve
            return ()
        if self.is_raised:  # the selectors are then all too small, however well they agree
            return ()
        widths = {"auto": self.best_h}
        labels = {name: SELECTORS[name].label for name in ("auto", "ucv", "sj")}
        for name in ("ucv", "sj"):  # not BCV, which oversmooths by design
            if isinstance(chosen := self._selection(name), Selection):
                widths[name] = chosen.value
                if name == "ucv" and len(chosen.minima) > 1:  # the largest is the least likely to be noise
                    widths[name], labels[name] = max(chosen.minima), "UCV's largest minimum"
        smallest = min(widths, key=lambda name: widths[name])
        largest = max(widths, key=lambda name: widths[name])
        if widths[largest] <= _WIDE_DISAGREEMENT * widths[smallest]:
            return ()
        ends = [f"{number(widths[name])} ({labels[name]})" for name in (smallest, largest)]
        where = "" if self.continuous_part is self.sample else " without the point mass"
        message = f"Unsure: the selectors disagree widely{where}, from {ends[0]} to {ends[1]}."
        return (Note("unsure", message, doubt=True),)

    @cached_property
    def cross_validation_notes(self) -> tuple[Note, ...]:
        """Explanations of UCV and BCV, where they would mislead on this sample."""
        ucv, bcv = self._selection("ucv"), self._selection("bcv")
        notes = explain_cross_validation(ucv, bcv, self.continuous_part.effective_n, self.auto_h)
        opening = "" if self.continuous_part is self.sample else "Without the point mass, "
        return tuple(Note(note.code, opening + note.message) for note in notes)

    def _selection(self, name: str) -> Selection | NoAnswer:
        if name not in self._selections:
            self._selections[name] = attempt(self.continuous_part, name, self.kernel)
        return self._selections[name]
