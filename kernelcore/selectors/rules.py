"""Rules of thumb, which look only at the spread."""

from .._engine.spectrum.spectrum import Spectrum

NORMAL_IQR = 1.34  # the standard normal's interquartile range, 1.349, as Silverman and R write it
NORMAL_OPTIMUM = 1.06  # (4/3)^(1/5)
SILVERMAN_FACTOR = 0.9  # Silverman (1986)


def silverman(s: Spectrum) -> float:
    """Silverman's rule of thumb, which is R's ``bw.nrd0``.

    Notes
    -----
    ::

        h = 0.9 · min(s, IQR/1.34) · n^(−1/5)

    1.34 is the interquartile range of the standard normal. The factor 0.9 is not derived: it is
    Silverman's choice, below the 1.06 that suits a normal density, since most others need less smoothing.

    References
    ----------
    Silverman (1986), Density Estimation for Statistics and Data Analysis.
    """
    return float(SILVERMAN_FACTOR * s.scale(NORMAL_IQR) * s.n**-0.2)


def scott(s: Spectrum) -> float:
    """The best bandwidth for a normal density, which is R's ``bw.nrd``.

    Notes
    -----
    ::

        h = 1.06 · min(s, IQR/1.34) · n^(−1/5)

    A normal density has R(f″) = 3/(8√π·σ⁵). Putting that into h = (R(K)/(n·R(f″)))^(1/5) gives the
    factor (4/3)^(1/5) = 1.06. 1.34 is the interquartile range of the standard normal.

    References
    ----------
    Scott (1992); Heidenreich, Schindler and Sperlich (2013), §4.
    """
    return float(NORMAL_OPTIMUM * s.scale(NORMAL_IQR) * s.n**-0.2)


def oversmoothed(s: Spectrum) -> float:
    """The largest bandwidth that any density with this standard deviation calls for.

    Notes
    -----
    ::

        h = 1.144 · s · n^(−1/5)

    Of all densities with variance 1, the triweight has the least R(f″), 35/243. Putting that into
    h = (R(K)/(n·R(f″)))^(1/5) gives the factor 3·(R(K)/35)^(1/5) = 1.144.

    References
    ----------
    Terrell (1990).
    """
    return s.oversmoothed
