"""The definitions for two variables, as slow direct sums."""

import numpy as np
from scipy import ndimage, optimize, stats


def _normal(u, width, order):
    z = u / width
    return {0: 1, 2: z**2 - 1, 4: z**4 - 6 * z**2 + 3}[order] * stats.norm.pdf(z) / width ** (order + 1)


class Direct:
    def __init__(self, x, y, weights=None):
        self.x, self.y = np.asarray(x, float), np.asarray(y, float)
        self.w = np.full(len(self.x), 1 / len(self.x)) if weights is None else weights / weights.sum()
        self.n = 1 / np.sum(self.w**2)
        i, j = np.triu_indices(len(self.x), 1)
        self.u, self.v, self.mass = self.x[i] - self.x[j], self.y[i] - self.y[j], 2 * self.w[i] * self.w[j]

    def off(self, h, s, r, q):
        return np.sum(self.mass * _normal(self.u, s * h[0], r) * _normal(self.v, s * h[1], q))

    def variance(self, h):
        return 1 / (4 * np.pi * self.n * h[0] * h[1])

    def ucv(self, h):
        return self.variance(h) + self.off(h, 2**0.5, 0, 0) - 2 * self.off(h, 1, 0, 0)

    def bcv(self, h):
        terms = [h[0] ** 4, 2 * h[0] ** 2 * h[1] ** 2, h[1] ** 4]
        sums = [self.off(h, 2**0.5, r, 4 - r) for r in (4, 2, 0)]
        return self.variance(h) + np.dot(terms, sums) / 4

    def truncated(self, reach, threshold, peak=np.inf):
        """The stabilized criterion over the central region above a threshold, and any island with a peak."""
        first, second = (np.linspace(-top, top, 601) for top in reach)
        waves = np.exp(1j * np.outer(first, self.x)) * self.w @ np.exp(1j * np.outer(self.y, second))
        power = np.abs(waves) ** 2
        islands, _ = ndimage.label(power > threshold / self.n)
        region = np.isin(islands, [islands[300, 300], *islands[power > peak / self.n]])
        signal = (power - 1 / self.n) * region * np.diff(first)[0] * np.diff(second)[0] / (2 * np.pi) ** 2

        def criterion(h):
            kernel = np.exp(-np.add.outer((h[0] * first) ** 2, (h[1] * second) ** 2) / 2)
            return self.variance(h) + np.sum(signal * (kernel**2 - 2 * kernel))

        return criterion

    def density(self, x, y, h):
        along_x, along_y = _normal(x[:, None] - self.x, h[0], 0), _normal(y[:, None] - self.y, h[1], 0)
        return along_y * self.w @ along_x.T


def minimum_near(criterion, h):
    simplex = np.log(h) + np.array([[0.05, 0.05], [-0.05, 0.03], [0, -0.05]])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": np.inf}
    return np.exp(
        optimize.minimize(lambda t: criterion(np.exp(t)), np.log(h), method="Nelder-Mead", options=options).x
    )
