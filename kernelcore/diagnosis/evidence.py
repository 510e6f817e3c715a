"""What a sample says about every bandwidth at once."""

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
from .misfit import Misfit, find_misfit
from .modes.grading import Grading, grade_modes, scale_for_modes
from .resampling import resampling_factor
from .sizer import Row, sizer_row

# At r times the best h the asymptotic error is (4/r + r⁴)/5 times its least: about 1.6 at these two.
REASONABLE = (0.5, 1.5)
_SHOWS_PILES = 0.8  # of half their spacing; the ripple is then 8% of their share, and grows fast below
FEW_VALUES = 30  # with fewer effective observations than this, a verdict is unsure
_WIDE_DISAGREEMENT = 2.5  # the ratio of two selectors' answers beyond which a verdict is unsure


class Evidence:
    """All that a verdict needs and that does not depend on h, worked out once.

    A point mass is no bump of a density, so the evidence is about the other values.
    """

    def __init__(self, sample: PreparedSample, kernel: Kernel = GAUSSIAN) -> None:
        self.sample = sample
        self.kernel = kernel
        self.smooth_part = sample.continuous_part
        self.best_h = choose(sample, "auto", kernel).value
        s = self.smooth_part.spectrum
        self.least = least_bandwidth(s) * s.unit  # a narrower Gaussian shows rounding or heaping
        # Below these, the curve has a bump at each rounded value or each pile, which is never reasonable.
        half_step = s.resolution * s.unit / 2
        for_piles = _SHOWS_PILES * min(pile_spacing(s.support, s.ties) / 2, self.least)
        if s.ties.conversion:
            for_piles = _SHOWS_PILES * self.least
        lowest = max(REASONABLE[0] * self.best_h, max(half_step, for_piles) * kernel.from_gaussian)
        self.range = (lowest, REASONABLE[1] * self.best_h)

    @property
    def is_set_by_recording(self) -> bool:
        """Whether rounding or heaping, and not the error, decided the best single bandwidth."""
        return self.least > 0.99 * self.best_h / self.kernel.from_gaussian

    @cached_property
    def grading(self) -> Grading:
        """The evidence for each mode, on the scale of the smoothing."""
        plain = self.sample.in_data_units
        return grade_modes(plain, scale_for_modes(plain, self.sample.scale))

    @cached_property
    def errors(self) -> ErrorCurve:
        """The estimated error at any bandwidth."""
        return ErrorCurve.of(self.sample.unconverted.spectrum)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """A resampling interval for the best single bandwidth. It takes dozens of times as long to find."""
        factor = resampling_factor(self.sample.unconverted)
        if factor is None:
            return None
        lowest = min(self.least * self.kernel.from_gaussian, self.best_h)
        return max(self.best_h / factor, lowest), self.best_h * factor

    @cached_property
    def rows(self) -> list[Row]:
        """The SiZer map, from fine to coarse. It stops where the way values were recorded would show."""
        centre = self.best_h / self.kernel.from_gaussian
        heaped = len(self.smooth_part.ties.piles) > 0
        finest = centre if heaped else centre / 8
        s = self.smooth_part.spectrum
        widest = min(centre * 8, s.flat_h * s.unit)
        widths = log_grid(min(max(finest, self.least), widest / 2), widest, per_octave=5)
        return [sizer_row(self.sample.unconverted, float(h)) for h in widths]

    @cached_property
    def misfit(self) -> Misfit | None:
        """Why no single bandwidth suits the sample, if none does."""
        return find_misfit(self.sample, self.best_h / self.kernel.from_gaussian)

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        """Why any verdict on this sample is unsure, if it is."""
        size = self.smooth_part.effective_n
        if size < FEW_VALUES:
            values = "values" if self.smooth_part.support.squares is None else "effective values"
            return (Note("unsure", f"Unsure: {size:.0f} {values} say little about the best h.", doubt=True),)
        if is_flat(self.smooth_part.spectrum):  # any wide h then draws the same curve
            return ()
        answers = {"auto": self.best_h}
        for name in ("ucv", "sj"):  # not BCV, which oversmooths by design
            answer = self._rivals[name]
            if isinstance(answer, Selection):
                # Of UCV's several minima, the largest is the safer reading.
                answers[name] = max(answer.minima, default=answer.value) if name == "ucv" else answer.value
        smallest = min(answers, key=lambda name: answers[name])
        largest = max(answers, key=lambda name: answers[name])
        if answers[largest] <= _WIDE_DISAGREEMENT * answers[smallest]:
            return ()
        ends = [f"{number(answers[name])} ({SELECTORS[name].label})" for name in (smallest, largest)]
        message = f"Unsure: the selectors disagree widely, from {ends[0]} to {ends[1]}."
        return (Note("unsure", message, doubt=True),)

    @cached_property
    def remarks(self) -> tuple[Note, ...]:
        """Explanations of UCV and BCV, where they would mislead on this sample."""
        size = self.smooth_part.effective_n
        ucv, bcv = self._rivals["ucv"], self._rivals["bcv"]
        return tuple(explain_cross_validation(ucv, bcv, size, self.best_h))

    @cached_property
    def _rivals(self) -> dict[str, Selection | NoAnswer]:
        return {name: attempt(self.smooth_part, name, self.kernel) for name in ("ucv", "bcv", "sj")}
