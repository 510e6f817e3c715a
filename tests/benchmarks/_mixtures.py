"""Bivariate normal mixtures after Wand and Jones (1993), and the exact error of an estimate of one."""

import numpy as np

_A = 2 / np.sqrt(3)
# Each part is (weight, mean of x, mean of y, sd of x, sd of y, correlation).
MIXTURES = {
    "uncorrelated normal": [(1, 0, 0, 1 / 2, 1, 0)],
    "correlated normal": [(1, 0, 0, 1, 1, 0.7)],
    "skewed": [
        (0.2, 0, 0, 1, 1, 0),
        (0.2, 0.5, 0.5, 2 / 3, 2 / 3, 0),
        (0.6, 13 / 12, 13 / 12, 5 / 9, 5 / 9, 0),
    ],
    "kurtotic": [(2 / 3, 0, 0, 1, 2, 0.5), (1 / 3, 0, 0, 2 / 3, 1 / 3, -0.5)],
    "bimodal, close": [(0.5, -1, 0, 2 / 3, 2 / 3, 0), (0.5, 1, 0, 2 / 3, 2 / 3, 0)],
    "bimodal, apart": [(0.5, -1.5, 0, 1 / 4, 1, 0), (0.5, 1.5, 0, 1 / 4, 1, 0)],
    "bimodal, tilted": [(0.5, -1, 1, 2 / 3, 2 / 3, 0.6), (0.5, 1, -1, 2 / 3, 2 / 3, 0.6)],
    "bimodal, unlike": [(0.5, 1, -1, 2 / 3, 2 / 3, 0.7), (0.5, -1, 1, 2 / 3, 2 / 3, 0)],
    "trimodal, with a spike": [
        (0.45, -1.2, 1.2, 0.6, 0.6, 0.3),
        (0.45, 1.2, -1.2, 0.6, 0.6, -0.6),
        (0.1, 0, 0, 0.25, 0.25, 0.2),
    ],
    "trimodal, parallel": [
        (1 / 3, -1.2, 0, 0.6, 0.6, 0.7),
        (1 / 3, 1.2, 0, 0.6, 0.6, 0.7),
        (1 / 3, 0, 0, 0.6, 0.6, -0.7),
    ],
    "trimodal, in a triangle": [
        (3 / 7, -1, 0, 0.6, 0.7, 0.6),
        (3 / 7, 1, _A, 0.6, 0.7, 0),
        (1 / 7, 1, -_A, 0.6, 0.7, 0),
    ],
    "quadrimodal": [
        (1 / 8, -1, 1, 2 / 3, 2 / 3, 0.4),
        (3 / 8, -1, -1, 2 / 3, 2 / 3, 0.6),
        (1 / 8, 1, -1, 2 / 3, 2 / 3, -0.7),
        (3 / 8, 1, 1, 2 / 3, 2 / 3, -0.5),
    ],
}


def _parts(name):
    for weight, x, y, sx, sy, r in MIXTURES[name]:
        yield weight, np.array([x, y]), np.array([[sx * sx, r * sx * sy], [r * sx * sy, sy * sy]])


def draw(name, n, seed):
    rng, parts = np.random.default_rng([seed, list(MIXTURES).index(name)]), list(_parts(name))
    sizes = rng.multinomial(n, [weight for weight, _, _ in parts])
    return np.vstack(
        [rng.multivariate_normal(mean, cov, size) for (_, mean, cov), size in zip(parts, sizes, strict=True)]
    )


def _normal(differences, cov):
    (a, b), (_, c) = np.linalg.inv(cov)
    u, v = differences[..., 0], differences[..., 1]
    return np.exp(-(a * u * u + 2 * b * u * v + c * v * v) / 2) / (2 * np.pi * np.sqrt(np.linalg.det(cov)))


def ise(name, points, kernel_cov):
    """The integrated squared error of the estimate whose kernel has this covariance matrix."""
    parts = list(_parts(name))
    own = _normal(points[:, None] - points, 2 * kernel_cov).mean()
    cross = sum(weight * _normal(points - mean, cov + kernel_cov).mean() for weight, mean, cov in parts)
    truth = sum(w * v * _normal(m - k, c + d) for w, m, c in parts for v, k, d in parts)
    return float(own - 2 * cross + truth)
