"""Direct sums with wrapped kernels, and circular samples to try them on."""

import math

import numpy as np
from numpy.polynomial.hermite_e import HermiteE

from kernelcore._engine.numerics.kernels import KERNELS

PERIOD = 360.0


def directions(seed, n=400, means=(0,), concentration=3.0):
    """Degrees, from equal von Mises parts."""
    rng = np.random.default_rng(seed)
    return np.degrees(rng.vonmises(np.radians(rng.choice(means, n)), concentration)) % PERIOD


def around(function, distances, h):
    """Σ function(d/h)/h, over d and all its copies in other turns."""
    turns = math.ceil(9 * h / PERIOD) + 1
    return sum(function((distances + turn * PERIOD) / h) for turn in range(-turns, turns + 1)) / h


def normal(distances, h, order=0):
    """The wrapped normal density, or an even derivative of it."""
    return around(lambda u: HermiteE.basis(order)(u) * KERNELS["gaussian"](u), distances, h) / h**order


def off(x, function):
    """n⁻² Σ function(Xᵢ − Xⱼ) over i ≠ j."""
    return 2 * function((x[:, None] - x)[np.triu_indices(len(x), 1)]).sum() / len(x) ** 2


def variance(x, h):
    return float(normal(0.0, math.sqrt(2) * h)) / len(x)


def ucv(x, h):
    return variance(x, h) + off(x, lambda d: normal(d, math.sqrt(2) * h) - 2 * normal(d, h))


def bcv(x, h):
    return variance(x, h) + h**4 / 4 * off(x, lambda d: normal(d, math.sqrt(2) * h, 4))


def mcv(x, h):
    pairs = off(x, lambda d: normal(d, math.sqrt(2) * h) - normal(d, h) - h**2 / 2 * normal(d, h, 2))
    return variance(x, h) + pairs * len(x) / (len(x) - 1)


def taylor(x, h):
    widths = {2.0: 1, math.sqrt(3): -2, math.sqrt(2): 1}
    return variance(x, h) + off(x, lambda d: sum(sign * normal(d, k * h) for k, sign in widths.items()))


def likelihood(x, h):
    heights = normal(x[:, None] - x, h)
    np.fill_diagonal(heights, 0)
    return -np.log(heights.sum(axis=1) / (len(x) - 1)).sum()


def power(x, harmonics):
    return np.abs(np.exp(1j * np.radians(x) * np.arange(harmonics)[:, None]).mean(axis=1)) ** 2


def stabilized(x, h):
    """Over the harmonics before the first that is down to 3/n."""
    every = power(x, 100)
    signal = every[: np.argmax(every <= 3 / len(x))] - 1 / len(x)
    w = np.exp(-0.5 * (h * np.radians(np.arange(len(signal)))) ** 2)
    terms = signal * w * (w - 2)
    return variance(x, h) + (2 * terms.sum() - terms[0]) / PERIOD


def ucv_of_kernel(x, h, kernel):
    """∫f̂² on a fine grid, less twice the mean leave-one-out height."""
    grid = np.arange(7200) * PERIOD / 7200
    curve = around(KERNELS[kernel], grid[:, None] - x, h).mean(axis=1)
    return PERIOD * np.mean(curve**2) - 2 * off(x, lambda d: around(KERNELS[kernel], d, h))


CRITERIA = {
    "ucv": ucv,
    "bcv": bcv,
    "mcv": mcv,
    "taylor": taylor,
    "stabilized": stabilized,
    "likelihood-cv": likelihood,
}
