"""What a mark shows. Code picks marks out by their roles, so that their labels are free to change."""

from enum import StrEnum, auto


class Role(StrEnum):
    """A mark that belongs to a selector also has that selector's name as a role."""

    # On a plot of the data.
    ESTIMATE_AT_H = auto()
    RECOMMENDED = auto()
    TRUE_DENSITY = auto()
    MEAN_ESTIMATE = auto()
    BAND = auto()
    GRADE = auto()
    HISTOGRAM = auto()  # or the dots that take its place for a small sample
    OTHER_ORIGIN = auto()
    RUG = auto()
    TAIL = auto()
    # On a plot of two variables: each one's own density.
    TOP_EDGE = auto()
    RIGHT_EDGE = auto()
    # On a plot of bands against the truth.
    MISS = auto()  # where one sample's band misses
    HITS = auto()  # how all the samples' bands fare
    PLACE = auto()  # the marked place
    # Against the bandwidth.
    H_IN_USE = auto()
    BEST_H = auto()
    MINIMUM = auto()
    EARLIER_SAMPLE = auto()
    MISE = auto()
    ISE = auto()
    AMISE = auto()
    BIAS = auto()
    VARIANCE = auto()
    # On the periodogram.
    SAMPLE_POWER = auto()
    TRUE_POWER = auto()
    NOISE_FLOOR = auto()
    THRESHOLD = auto()
    CUTOFF = auto()
    AUTO_CUTOFF = auto()
    FILTER = auto()
    # On the plots of an adaptive estimate.
    TRUE_SCORE = auto()
    KERNEL_SCORE = auto()
    SPLINE = auto()
    ADAPTIVE_ESTIMATE = auto()
    TRUE_VALUE = auto()
