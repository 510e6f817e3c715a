"""Cross-validation that leaves out more than one observation at a time, and so needs more than the spectrum.

Each selector has a class that computes what it needs from the original rows, once for all bandwidths.
"""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoSelectionError
from .._base.notes import Note
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared.neighbours import NeighbourPairs, neighbour_pairs
from .._engine.prepared.order import rows_in_order, spectrum_of_part, split_round_robin
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.spectrum import Spectrum
from .cross_validation import ucv

# The defaults are ours: the least values at which each method differs from UCV.
DEFAULT_PARTS = 2
DEFAULT_NEIGHBOURS = 1
MOST_LEFT_OUT = 1000  # of parts or of neighbours; the time taken grows with either
_FEWEST_FOR_SORTED_NOTE = 10  # fewer rows than this can be in order by chance (a judgement)
_TURNS = np.arange(-7, 8)  # around a circle, as far as a Gaussian one turn wide reaches


def require_single_values(s: Spectrum) -> None:
    """Raise `NoSelectionError` for a table of classes, which has no observations to leave out."""
    if s.ties.in_classes:
        raise NoSelectionError("No answer: a table of classes has no single values to leave out.")


class Parts:
    """The spectra of the parts into which partitioned cross-validation splits the rows."""

    def __init__(self, sample: PreparedSample, parts: int = DEFAULT_PARTS) -> None:
        require_single_values(sample.spectrum)
        if sample.n < 2 * parts:
            raise NoSelectionError(f"No answer: {sample.n:,} values are too few for {parts:,} parts.")
        rows = rows_in_order(sample)
        try:
            self.spectra = [spectrum_of_part(part, sample) for part in split_round_robin(rows, parts)]
        except DataError:
            raise NoSelectionError(f"No answer: one of the {parts:,} parts has no spread.") from None
        self.notes: tuple[Note, ...] = ()
        if parts > 1 and sample.n >= _FEWEST_FOR_SORTED_NOTE and _is_sorted(rows.values):
            message = "The rows are sorted, so the parts are more even than random ones, which raises h."
            self.notes = (Note("sorted-rows", message),)


def _is_sorted(values: Floats) -> bool:
    """Whether the values only rise or only fall. Testing 100 of them first is usually enough."""
    return all(
        bool(np.all(some[1:] >= some[:-1]) or np.all(some[1:] <= some[:-1]))
        for some in (values[:: len(values) // 100 + 1], values)
    )


def partitioned_cv(s: Spectrum, h: Floats, parts: Parts) -> Floats:
    """Partitioned cross-validation: UCV within parts of the sample, rescaled to the whole.

    Notes
    -----
    h = m^(−1/5)·b, where b is the deepest local minimum of ::

        Σₖ UCVₖ(b)/m,  over the parts k = 0 … m − 1

    Row i of the data as given goes to part i mod m, so the answer depends on the order of the rows. That
    thins a time series, whose neighbouring rows would mislead UCV. Rows that are left out are not
    numbered, and a row with a count is that many rows. m is the option ``parts``; its default of 2 is ours.

    References
    ----------
    Marron (1988), as stated in Heidenreich, Schindler and Sperlich (2013), §3.
    """
    b = h * len(parts.spectra) ** 0.2
    total = np.zeros(len(h))
    for part in parts.spectra:
        ratio = s.unit / part.unit  # each part has a standard unit of its own
        total += ratio * ucv(part, ratio * b, GAUSSIAN)
    return total / len(parts.spectra)


def partitioned_cv_fineness(s: Spectrum) -> float:
    """A margin of 10%, since a part's standard unit and finest grid may be coarser than the sample's."""
    return 1.1


class Neighbours:
    """The pairs of each observation and its nearest neighbours."""

    notes: tuple[Note, ...] = ()

    def __init__(self, sample: PreparedSample, neighbours: int = DEFAULT_NEIGHBOURS) -> None:
        require_single_values(sample.spectrum)
        if sample.n < neighbours + 2:
            raise NoSelectionError(
                f"No answer: leaving out each value and its {neighbours:,} nearest neighbours leaves none of "
                f"the {sample.n:,} values."
            )
        self._sample = sample
        self._neighbours = neighbours
        self._by_level: dict[int, NeighbourPairs] = {}

    def pairs(self, narrowest: float) -> NeighbourPairs:
        """The pairs, in enough detail for a bandwidth this narrow."""
        s = self._sample.spectrum
        # A whole search should use one level: the one that its narrowest bandwidths need.
        usual_level = 0 if self._sample.is_counted else -2
        level = min(s.binner.level_for(max(narrowest, 1e-30) * s.unit / 4), usual_level)
        if level not in self._by_level:
            self._by_level[level] = neighbour_pairs(self._sample, self._neighbours, level)
        return self._by_level[level]


def feluch_koronacki(s: Spectrum, h: Floats, neighbours: Neighbours) -> Floats:
    """Feluch and Koronacki's cross-validation, which also leaves out each value's nearest neighbours.

    Notes
    -----
    h is the deepest local minimum of ::

        UCV(h) + 2n⁻² Σᵢ Σⱼ φ_h(Xᵢ − Xⱼ),  j over the m nearest neighbours of Xᵢ

    m is the option ``neighbours``; its default of 1 is ours. In a large sample the sum adds 2m·φ₁(0)/(nh)
    to the variance term, so h aims at (1 + 2√2·m)^(1/5) times the optimum, which is 1.31 for m = 1.

    A tied value is a neighbour at distance zero. Under weights a pair counts as wᵢwⱼ, and equally near
    neighbours count by equal fractions. Mirror images at a bound are not neighbours.

    References
    ----------
    Feluch and Koronacki (1992), as described in Heidenreich, Schindler and Sperlich (2013), §3.
    """
    distance, mass = neighbours.pairs(float(h.min()))
    width = h[:, None]
    if s.support.period:
        period = s.support.period / s.unit
        distance, mass = np.add.outer(distance, period * _TURNS).ravel(), np.repeat(mass, len(_TURNS))
        width = np.minimum(width, period)  # by then the wrapped kernel is flat
    left_out = np.exp(-np.square(distance / width) / 2) @ mass / (math.sqrt(math.tau) * width[:, 0])
    return np.asarray(ucv(s, h, GAUSSIAN) + 2 * left_out)
