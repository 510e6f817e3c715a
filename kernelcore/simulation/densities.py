"""Known densities to sample from: the test beds of the papers, and normal mixtures typed by a user."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.kernels import GAUSSIAN

_MOST_COMPONENTS = 30


class Component(NamedTuple):
    """``location`` + ``scale`` × a standard variable of the ``family``."""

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
            case _:
                standard = rng.lognormal(size=size)
        return self.location + self.scale * standard

    def pdf_and_cdf(self, x: Floats) -> tuple[Floats, Floats]:
        z = (x - self.location) / self.scale
        positive = np.maximum(z, 1e-300)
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
            case _:
                pdf = np.where(z > 0, GAUSSIAN(np.log(positive)) / positive, 0.0)
                cdf = special.ndtr(np.log(positive))
        return pdf / self.scale, cdf


@dataclass(frozen=True)
class KnownDensity:
    name: str
    label: str
    group: str
    components: tuple[Component, ...]

    def pdf(self, x: Floats) -> Floats:
        return np.asarray(sum(c.weight * c.pdf_and_cdf(x)[0] for c in self.components))

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(sum(c.weight * c.pdf_and_cdf(x)[1] for c in self.components))

    @property
    def has_finite_curvature(self) -> bool:
        """Whether R(f″) is finite, without which there is no AMISE."""
        return not any(
            c.family == "laplace" or (c.family == "gamma" and c.shape <= 2.5) for c in self.components
        )

    def draw(self, n: int, seed: int, replication: int = 0, rounding: float | None = None) -> Floats:
        """The sample that this seed and replication number always give."""
        rng = np.random.default_rng([seed, n, replication, *self.name.encode()])
        sizes = rng.multinomial(n, [c.weight for c in self.components])
        x = np.concatenate([c.draw(size, rng) for c, size in zip(self.components, sizes, strict=True)])
        return np.asarray(np.round(x / rounding) * rounding if rounding else x)

    def __repr__(self) -> str:
        return f"KnownDensity({self.name!r})"


def _known(name: str, label: str, group: str, *parts: tuple[Any, ...]) -> KnownDensity:
    total = sum(part[0] for part in parts)
    return KnownDensity(name, label, group, tuple(Component(part[0] / total, *part[1:]) for part in parts))


def _pair(weight: float, mean: float, sd: float) -> list[tuple[float, float, float]]:
    return [(weight, -mean, sd), (weight, mean, sd)]


_MARRON_WAND: dict[str, list[tuple[float, float, float]]] = {
    "Gaussian": [(1, 0, 1)],
    "Skewed": [(1 / 5, 0, 1), (1 / 5, 1 / 2, 2 / 3), (3 / 5, 13 / 12, 5 / 9)],
    "Strongly skewed": [(1 / 8, 3 * ((2 / 3) ** k - 1), (2 / 3) ** k) for k in range(8)],
    "Kurtotic": [(2 / 3, 0, 1), (1 / 3, 0, 1 / 10)],
    "Outlier": [(1 / 10, 0, 1), (9 / 10, 0, 1 / 10)],
    "Bimodal": _pair(1 / 2, 1, 2 / 3),
    "Separated bimodal": _pair(1 / 2, 3 / 2, 1 / 2),
    "Skewed bimodal": [(3 / 4, 0, 1), (1 / 4, 3 / 2, 1 / 3)],
    "Trimodal": [*_pair(9 / 20, 6 / 5, 3 / 5), (1 / 10, 0, 1 / 4)],
    "Claw": [(1 / 2, 0, 1), *((1 / 10, k / 2 - 1, 1 / 10) for k in range(5))],
    "Double claw": [*_pair(49 / 100, 1, 2 / 3), *((1 / 350, (k - 3) / 2, 1 / 100) for k in range(7))],
    "Asymmetric claw": [(1 / 2, 0, 1), *((2 ** (1 - k) / 31, k + 1 / 2, 2**-k / 10) for k in range(-2, 3))],
    "Asymmetric double claw": [
        *_pair(46 / 100, 1, 2 / 3),
        *((1 / 300, -k / 2, 1 / 100) for k in (1, 2, 3)),
        *((7 / 300, k / 2, 7 / 100) for k in (1, 2, 3)),
    ],
    "Smooth comb": [(2 ** (5 - k) / 63, (65 - 96 / 2**k) / 21, 32 / 63 / 2**k) for k in range(6)],
    "Discrete comb": [
        *((2 / 7, (12 * k - 15) / 7, 2 / 7) for k in range(3)),
        *((1 / 21, 2 * k / 7, 1 / 21) for k in (8, 9, 10)),
    ],
}
_ST, _REVIEW = "Scott and Terrell", "Review designs"
_ALL = [
    *(
        _known(label.lower().replace(" ", "-"), label, "Marron and Wand", *parts)
        for label, parts in _MARRON_WAND.items()
    ),
    *(
        _known(f"chi2-{k}", f"χ², {k} d.f., unit variance", "Chiu", (1, 0, math.sqrt(2 / k), "gamma", k / 2))
        for k in (4, 6, 8, 10, 12, 14)
    ),
    _known("cauchy", "Cauchy", _ST, (1, 0, 1, "cauchy")),
    _known("lognormal", "Lognormal", _ST, (1, 0, 1, "lognormal")),
    _known("scott-terrell-mixture", "Uneven mixture", _ST, (3 / 4, 0, 1), (1 / 4, 2, 1 / 3)),
    _known("review-1", "1: Laplace", _REVIEW, (1, 0.5, 1 / 8, "laplace")),
    _known("review-2", "2: Gamma", _REVIEW, (1, 0, 1 / 7.5, "gamma", 2.25)),
    _known(
        "review-3", "3: Three gammas", _REVIEW, *((1, 0, 1 / (8 * b), "gamma", b * b) for b in (1.5, 3, 6))
    ),
    _known("review-4", "4: Normal", _REVIEW, (1, 0.5, 0.2)),
    _known("review-5", "5: Two normals", _REVIEW, (1, 0.35, 0.1), (1, 0.65, 0.1)),
    _known("review-6", "6: Three normals", _REVIEW, *((1, mean, 0.075) for mean in (0.25, 0.5, 0.75))),
]
DENSITIES = {density.name: density for density in _ALL}
MARRON_WAND = tuple(DENSITIES)[:15]
_ALIASES = {"normal": "gaussian"} | {f"mw{k + 1}": name for k, name in enumerate(MARRON_WAND)}

_NUMBER = r"\s*([-+]?(?:\d{1,12}/\d{1,12}|(?:\d{1,12}(?:\.\d{0,12})?|\.\d{1,12})))\s*"
_TERM = re.compile(rf"(?:{_NUMBER}[*·×]?)?\s*N\({_NUMBER},{_NUMBER}\)\s*(?:\+|$)")


@lru_cache(maxsize=64)
def known_density(name: str) -> KnownDensity:
    """A density by its name, or a mixture written as ``0.7 N(0, 1) + 0.3 N(2, 1/3)``: N(mean, sd)."""
    if _ALIASES.get(name, name) in DENSITIES:
        return DENSITIES[_ALIASES.get(name, name)]
    if "(" not in name:
        raise DataError(f"Unknown density {name[:40]!r}; choose from {', '.join(DENSITIES)}.")
    text, place = name.replace("−", "-").strip(), 0
    parts: list[tuple[float, ...]] = []
    while place < len(text):
        term = _TERM.match(text, place)
        if term is None or len(parts) == _MOST_COMPONENTS:
            raise DataError(
                f"Write up to {_MOST_COMPONENTS} terms like 0.7 N(0, 1) + 0.3 N(2, 0.5): N(mean, sd)."
            )
        try:
            parts.append(tuple(float(Fraction(number or 1)) for number in term.groups()))
        except ZeroDivisionError:
            raise DataError("The mixture has a division by zero.") from None
        place = term.end()
    if any(weight <= 0 or sd <= 0 for weight, _, sd in parts):
        raise DataError("Every weight and standard deviation in a mixture must be positive.")
    width = max(m + 5 * sd for _, m, sd in parts) - min(m - 5 * sd for _, m, sd in parts)
    if width > 5000 * min(sd for *_, sd in parts):
        raise DataError("The mixture's narrowest part must be at least 1/5000 of its whole width.")
    return _known(text, text, "Your own", *parts)


def density_name(density: object) -> str:
    """The name under which a worker process finds this density again."""
    name = density.name if isinstance(density, KnownDensity) else density
    if not isinstance(name, str):
        raise DataError(f"A density is a name such as 'gaussian' or a mixture, not {density!r}.")
    known = known_density(name)
    if isinstance(density, KnownDensity) and known != density:
        raise DataError(f"This density is not the one called {name!r}; write it as a normal mixture.")
    return known.name
