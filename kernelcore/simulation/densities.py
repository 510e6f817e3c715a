"""Known densities to sample from: the papers' test densities, and normal mixtures typed by a user."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._base.arguments import positive_number, whole_number
from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.numerics.kernels import GAUSSIAN
from .arguments import as_floats, checked_seed

# Limits on a mixture that a user types. They are judgements.
_MAX_COMPONENTS = 30
_MAX_MEAN_OVER_SD = 10**12  # beyond this, floats are too coarse to show a component's shape
_MAX_RANGE_OVER_SD = 5000  # the range (to 5 SDs) over the smallest SD, which sets the size of `Truth`'s grid


class Component(NamedTuple):
    """One component of a mixture: ``location`` + ``scale`` × a standard variable of the ``family``.

    The families are normal, gamma, cauchy, laplace and lognormal. Only the gamma has a ``shape``.
    """

    weight: float
    location: float
    scale: float
    family: str = "normal"
    shape: float = 0.0

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        match self.family:
            case "normal":
                standard = rng.standard_normal(size)
            case "gamma":
                standard = rng.standard_gamma(self.shape, size)
            case "cauchy":
                standard = rng.standard_cauchy(size)
            case "laplace":
                standard = rng.laplace(size=size)
            case _:  # lognormal
                standard = rng.lognormal(size=size)
        return self.location + self.scale * standard

    def pdf_and_cdf(self, x: Floats) -> tuple[Floats, Floats]:
        z = np.clip((x - self.location) / self.scale, -1e150, 1e150)  # so that z² is finite
        positive = np.maximum(z, 1e-300)  # so that it has a logarithm
        match self.family:
            case "normal":
                pdf, cdf = GAUSSIAN(z), special.ndtr(z)
            case "gamma":
                pdf = np.exp((self.shape - 1) * np.log(positive) - positive - math.lgamma(self.shape))
                cdf = special.gammainc(self.shape, positive)
            case "cauchy":
                pdf, cdf = 1 / (math.pi * (1 + z * z)), 0.5 + np.arctan(z) / math.pi
            case "laplace":
                pdf = np.exp(-np.abs(z)) / 2
                cdf = np.where(z < 0, pdf, 1 - pdf)
            case _:  # lognormal
                pdf = np.where(z > 0, GAUSSIAN(np.log(positive)) / positive, 0.0)
                cdf = special.ndtr(np.log(positive))
        return pdf / self.scale, cdf


@dataclass(frozen=True)
class KnownDensity:
    """A density that can be evaluated and sampled. `known_density` gives one.

    Attributes
    ----------
    name : str
        What `known_density` and a `Plan` call it.
    label : str
        Its name for display.
    group : str
        The paper that it comes from, or "Your own".
    components : tuple of Component
        The mixture's components, each with a weight, location, scale and family.
    has_finite_curvature : bool
        Whether R(f″) = ∫f″² is finite. If not, the asymptotic MISE does not exist.

    Examples
    --------
    >>> normal = known_density("normal")
    >>> normal.pdf([0, 1]).round(3).tolist()
    [0.399, 0.242]
    >>> round(float(normal.cdf(0)), 3)
    0.5
    >>> normal.draw(200, seed=1).shape
    (200,)
    """

    name: str
    label: str
    group: str
    components: tuple[Component, ...]

    def pdf(self, x: ArrayLike) -> Floats:
        """The density at ``x``, which is a number or any array-like. The result has its shape."""
        return self._pdf_and_cdf(x)[0]

    def cdf(self, x: ArrayLike) -> Floats:
        """The probability of a value up to ``x``, which is a number or any array-like."""
        return self._pdf_and_cdf(x)[1]

    @property
    def has_finite_curvature(self) -> bool:
        """Whether R(f″) = ∫f″² is finite. If not, the asymptotic MISE does not exist."""
        # Near 0 a gamma's f″ behaves as x^(shape − 3), whose square is integrable if shape > 2.5.
        return not any(
            part.family == "laplace" or (part.family == "gamma" and part.shape <= 2.5)
            for part in self.components
        )

    def draw(self, n: int, seed: int, replication: int = 0, rounding: float | None = None) -> Floats:
        """Draw a sample. Its order is random, so any slice of it is a sample too.

        Parameters
        ----------
        n : int
            The sample's size.
        seed, replication : int
            With ``n`` they determine the sample. A study with this seed uses it for this replication.
        rounding : float, optional
            A step to which every value is rounded.

        Returns
        -------
        ndarray, shape (n,)
        """
        n = whole_number(n, "A sample size", 0)
        replication = whole_number(replication, "The replication", 0)
        rng = np.random.default_rng([checked_seed(seed), n, replication, *self.name.encode()])
        sizes = rng.multinomial(n, [part.weight for part in self.components])
        x = np.concatenate([part.draw(size, rng) for part, size in zip(self.components, sizes, strict=True)])
        if len(self.components) > 1:
            rng.shuffle(x)
        if rounding:
            step = positive_number(rounding, "The rounding step")
            with np.errstate(over="ignore"):
                rounded = np.round(x / step) * step
            x = np.where(np.isfinite(rounded), rounded, x)  # a step far finer than a float changes nothing
        return x

    def _pdf_and_cdf(self, x: ArrayLike) -> tuple[Floats, Floats]:
        x = as_floats(x, "The positions x")
        pdf = cdf = np.zeros_like(x)
        for part in self.components:
            part_pdf, part_cdf = part.pdf_and_cdf(x)
            pdf, cdf = pdf + part.weight * part_pdf, cdf + part.weight * part_cdf
        return pdf, cdf

    def __repr__(self) -> str:
        return f"KnownDensity({self.name!r})"


def _mixture(name: str, label: str, group: str, *parts: tuple[Any, ...]) -> KnownDensity:
    """A mixture, from tuples of the fields of `Component`. The weights are scaled to sum to 1."""
    # Added in order: from Python 3.12, `sum` rounds differently, which would change the claws' samples.
    total = float(np.cumsum([weight for weight, *_ in parts])[-1])
    components = tuple(Component(weight / total, *rest) for weight, *rest in parts)
    return KnownDensity(name, label, group, components)


def _symmetric_pair(weight: float, mean: float, sd: float) -> list[tuple[float, float, float]]:
    """Two normal components, at −mean and +mean."""
    return [(weight, -mean, sd), (weight, mean, sd)]


# The normal mixtures of Marron and Wand (1992). Each component is (weight, mean, SD).
_MARRON_WAND: dict[str, list[tuple[float, float, float]]] = {
    "Gaussian": [(1, 0, 1)],
    "Skewed": [(1 / 5, 0, 1), (1 / 5, 1 / 2, 2 / 3), (3 / 5, 13 / 12, 5 / 9)],
    "Strongly skewed": [(1 / 8, 3 * ((2 / 3) ** k - 1), (2 / 3) ** k) for k in range(8)],
    "Kurtotic": [(2 / 3, 0, 1), (1 / 3, 0, 1 / 10)],
    "Outlier": [(1 / 10, 0, 1), (9 / 10, 0, 1 / 10)],
    "Bimodal": _symmetric_pair(1 / 2, 1, 2 / 3),
    "Separated bimodal": _symmetric_pair(1 / 2, 3 / 2, 1 / 2),
    "Skewed bimodal": [(3 / 4, 0, 1), (1 / 4, 3 / 2, 1 / 3)],
    "Trimodal": [*_symmetric_pair(9 / 20, 6 / 5, 3 / 5), (1 / 10, 0, 1 / 4)],
    "Claw": [(1 / 2, 0, 1), *((1 / 10, k / 2 - 1, 1 / 10) for k in range(5))],
    "Double claw": [
        *_symmetric_pair(49 / 100, 1, 2 / 3),
        *((1 / 350, (k - 3) / 2, 1 / 100) for k in range(7)),
    ],
    "Asymmetric claw": [(1 / 2, 0, 1), *((2 ** (1 - k) / 31, k + 1 / 2, 2**-k / 10) for k in range(-2, 3))],
    "Asymmetric double claw": [
        *_symmetric_pair(46 / 100, 1, 2 / 3),
        *((1 / 300, -k / 2, 1 / 100) for k in (1, 2, 3)),
        *((7 / 300, k / 2, 7 / 100) for k in (1, 2, 3)),
    ],
    "Smooth comb": [(2 ** (5 - k) / 63, (65 - 96 / 2**k) / 21, 32 / 63 / 2**k) for k in range(6)],
    "Discrete comb": [
        *((2 / 7, (12 * k - 15) / 7, 2 / 7) for k in range(3)),
        *((1 / 21, 2 * k / 7, 1 / 21) for k in (8, 9, 10)),
    ],
}
_SCOTT_TERRELL = "Scott and Terrell"
_REVIEW = "Review designs"
_ALL = [
    *(
        _mixture(label.lower().replace(" ", "-"), label, "Marron and Wand", *parts)
        for label, parts in _MARRON_WAND.items()
    ),
    *(
        _mixture(
            f"chi2-{k}", f"χ², {k} d.f., unit variance", "Chiu", (1, 0, math.sqrt(2 / k), "gamma", k / 2)
        )
        for k in (4, 6, 8, 10, 12, 14)
    ),
    _mixture("cauchy", "Cauchy", _SCOTT_TERRELL, (1, 0, 1, "cauchy")),
    _mixture("lognormal", "Lognormal", _SCOTT_TERRELL, (1, 0, 1, "lognormal")),
    _mixture("scott-terrell-mixture", "Uneven mixture", _SCOTT_TERRELL, (3 / 4, 0, 1), (1 / 4, 2, 1 / 3)),
    _mixture("review-1", "1: Laplace", _REVIEW, (1, 0.5, 1 / 8, "laplace")),
    _mixture("review-2", "2: Gamma", _REVIEW, (1, 0, 1 / 7.5, "gamma", 2.25)),
    _mixture(
        "review-3", "3: Three gammas", _REVIEW, *((1, 0, 1 / (8 * b), "gamma", b * b) for b in (1.5, 3, 6))
    ),
    _mixture("review-4", "4: Normal", _REVIEW, (1, 0.5, 0.2)),
    _mixture("review-5", "5: Two normals", _REVIEW, (1, 0.35, 0.1), (1, 0.65, 0.1)),
    _mixture("review-6", "6: Three normals", _REVIEW, *((1, mean, 0.075) for mean in (0.25, 0.5, 0.75))),
]
DENSITIES = {density.name: density for density in _ALL}
MARRON_WAND = tuple(DENSITIES)[: len(_MARRON_WAND)]
_ALIASES = {"normal": "gaussian"} | {f"mw{k}": name for k, name in enumerate(MARRON_WAND, start=1)}

# _NUMBER matches a fraction or a decimal. _TERM matches one component, and captures its weight, mean and SD.
_NUMBER = r"\s*([-+]?(?:\d{1,12}/\d{1,12}|(?:\d{1,12}(?:\.\d{0,12})?|\.\d{1,12})))\s*"
_TERM = re.compile(rf"(?:{_NUMBER}[*·×]?)?\s*N\({_NUMBER},{_NUMBER}\)\s*(?:\+|$)")


@lru_cache(maxsize=64)
def known_density(name: str) -> KnownDensity:
    """Look up a test density, or make a normal mixture.

    Parameters
    ----------
    name : str
        A key of `DENSITIES`, such as "claw"; "normal"; "mw1" to "mw15" for Marron and Wand's; or a
        mixture such as "0.7 N(0, 1) + 0.3 N(2, 1/3)". N takes a mean and a standard deviation, and the
        weights are scaled to sum to 1.

    Returns
    -------
    KnownDensity

    Raises
    ------
    DataError
        If the name is unknown, or the mixture cannot be read.

    References
    ----------
    Marron, J. S. and Wand, M. P. (1992). Exact mean integrated squared error.
    The Annals of Statistics 20, 712–736.

    Examples
    --------
    >>> known_density("mw10")
    KnownDensity('claw')
    >>> [part.weight for part in known_density("3 N(0, 1) + N(2, 1/3)").components]
    [0.75, 0.25]
    """
    name = _ALIASES.get(name, name)
    if name in DENSITIES:
        return DENSITIES[name]
    if "(" not in name:
        raise DataError(f"Unknown density {name[:40]!r}; choose from {', '.join(DENSITIES)}.")
    text = name.replace("−", "-").strip()
    parts = _parse_mixture(text)
    if any(weight <= 0 or sd <= 0 for weight, _, sd in parts):
        raise DataError("Every weight and standard deviation in a mixture must be positive.")
    if any(abs(mean) > _MAX_MEAN_OVER_SD * sd for _, mean, sd in parts):
        raise DataError(f"A mean in a mixture may be at most {_MAX_MEAN_OVER_SD:,} times its SD; shift it.")
    low = min(mean - 5 * sd for _, mean, sd in parts)
    high = max(mean + 5 * sd for _, mean, sd in parts)
    if high - low > _MAX_RANGE_OVER_SD * min(sd for _, _, sd in parts):
        raise DataError(f"The narrowest component's SD must be at least 1/{_MAX_RANGE_OVER_SD} of the range.")
    return _mixture(text, text, "Your own", *parts)


def _parse_mixture(text: str) -> list[tuple[float, float, float]]:
    """The weight, mean and SD of each term. A weight that is left out is 1."""
    parts: list[tuple[float, float, float]] = []
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None or len(parts) == _MAX_COMPONENTS:
            raise DataError(
                f"Write up to {_MAX_COMPONENTS} terms like 0.7 N(0, 1) + 0.3 N(2, 0.5): N(mean, sd)."
            )
        try:
            weight, mean, sd = (float(Fraction(number)) for number in term.groups(default="1"))
        except ZeroDivisionError:
            raise DataError("The mixture has a division by zero.") from None
        parts.append((weight, mean, sd))
        position = term.end()
    return parts


def density_name(density: object) -> str:
    """The density's canonical name, from which a worker process can rebuild it."""
    name = density.name if isinstance(density, KnownDensity) else density
    if not isinstance(name, str):
        raise DataError(f"A density is a name such as 'gaussian' or a mixture, not {density!r}.")
    known = known_density(name)
    if isinstance(density, KnownDensity) and known != density:
        raise DataError(f"This density is not the one called {name!r}; write it as a normal mixture.")
    return known.name
