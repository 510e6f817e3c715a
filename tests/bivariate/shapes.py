"""Densities of two variables that are hard for one bandwidth: each can be drawn from and evaluated."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats


class Shape(NamedTuple):
    draw: Callable  # (n, rng) to x, y
    pdf: Callable  # x, y to heights
    pieces: int = 1  # of the region that holds 75%


def normals(*parts, pieces=1):
    """A mixture. Each part is its weight, two means, two standard deviations and a correlation."""
    laws = [
        stats.multivariate_normal([a, b], [[s * s, rho * s * t], [rho * s * t, t * t]])
        for _, a, b, s, t, rho in parts
    ]
    weights = [part[0] for part in parts]

    def draw(n, rng):
        drawn = np.array([law.rvs(n, random_state=rng).reshape(n, 2) for law in laws])
        return drawn[rng.choice(len(laws), n, p=weights), np.arange(n)].T

    def pdf(x, y):
        return sum(w * law.pdf(np.column_stack([x, y])) for w, law in zip(weights, laws, strict=True))

    return Shape(draw, pdf, pieces)


def given_x(law, conditional):
    def draw(n, rng):
        x = law.rvs(n, random_state=rng)
        return np.array([x, conditional(x).rvs(n, random_state=rng)])

    return Shape(draw, lambda x, y: law.pdf(x) * conditional(x).pdf(y))


SHAPES = {
    "normal": normals((1, 0, 0, 1, 1, 0.5)),
    "correlation 0.999": normals((1, 0, 0, 1, 1, 0.999)),
    "den and range": normals((0.3, 0, 0, 40, 40, 0), (0.7, 0, 0, 800, 800, 0)),
    "two clusters": normals((0.4, 0, 0, 1, 0.5, 0.6), (0.6, 5, 1, 0.7, 1.5, -0.4), pieces=2),
    "cross": normals((0.5, 0, 0, 1, 1, 0.95), (0.5, 0, 0, 1, 1, -0.95)),
    "wave": given_x(stats.uniform(0, 6), lambda x: stats.norm(np.sin(x), 0.3)),
    "allometry": given_x(stats.lognorm(1.5), lambda x: stats.lognorm(0.4, scale=x**0.75)),
    "fan": given_x(stats.gamma(3), lambda x: stats.gamma(6, scale=x / 6)),
    "waits": given_x(stats.expon(), lambda x: stats.expon(scale=1 + x / 2)),
    "proportions": given_x(stats.beta(2, 1), lambda x: stats.beta(1 + 3 * x, 3)),
    "heavy tails": given_x(stats.t(2.5), lambda x: stats.laplace(x / 2)),
}
