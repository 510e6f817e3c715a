"""Results that depend on where the periodogram is cut off."""

from .._base.caching import cached_property
from .._engine.prepared.sample import PreparedSample
from ..estimates.periodogram import Periodogram, distinct_auto_cutoff, periodogram_of


class CutoffResults:
    """A sample's periodogram, cut off where it falls to ``c``/n or else at a Λ set ``by_hand``."""

    def __init__(self, sample: PreparedSample, top_frequency: float, c: float, by_hand: float | None) -> None:
        self.sample = sample
        self.top_frequency = top_frequency
        self.c = c
        self.by_hand = by_hand

    @cached_property
    def periodogram(self) -> Periodogram:
        """The periodogram, up to a frequency high enough to show a Λ set by hand."""
        top = max(self.top_frequency, 1.2 * (self.by_hand or 0))
        return periodogram_of(self.sample, self.c, top)

    @property
    def in_use(self) -> float | None:
        """Λ, or None if it is not set by hand and the periodogram never falls to c/n."""
        return self.by_hand or self.periodogram.cutoff

    @property
    def differs_from_auto(self) -> bool:
        """Whether the cut-off of "auto" is clearly apart from Chiu's first crossing of c/n."""
        return distinct_auto_cutoff(self.periodogram) is not None

    @property
    def options(self) -> dict[str, float]:
        """The keyword that tells Chiu's selectors of this cut-off."""
        if self.by_hand is None:
            return {"c": self.c}
        return {"cutoff": self.by_hand}
