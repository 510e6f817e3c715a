"""Rules of thumb, which look only at the spread."""

from .._engine.spectrum import Spectrum


def silverman(s: Spectrum) -> float:
    return float(0.9 * s.scale(1.34) * s.n**-0.2)


def scott(s: Spectrum) -> float:
    return float(1.06 * s.scale(1.34) * s.n**-0.2)


def oversmoothed(s: Spectrum) -> float:
    return s.oversmoothed
