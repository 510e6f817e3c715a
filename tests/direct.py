"""Slow, obvious sums over all pairs, to check the fast ones. Nothing here comes from kernelcore."""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import eval_hermitenorm

ROOT_2 = math.sqrt(2)
# Each kernel's half-width at unit variance, and its usual form on [−1, 1].
COMPACT = {
    "epanechnikov": (math.sqrt(5), lambda u: 3 / 4 * (1 - u**2)),
    "biweight": (math.sqrt(7), lambda u: 15 / 16 * (1 - u**2) ** 2),
    "triweight": (3.0, lambda u: 35 / 32 * (1 - u**2) ** 3),
    "triangular": (math.sqrt(6), lambda u: 1 - np.abs(u)),
    "uniform": (math.sqrt(3), lambda u: 0.5 + 0 * u),
}
_SECOND_DERIVATIVES = {
    "biweight": lambda u: 15 / 4 * (3 * u**2 - 1),
    "triweight": lambda u: 105 / 16 * (1 - u**2) * (5 * u**2 - 1),
}


def phi(d, g, order=0):
    """An even derivative of the N(0, g²) density."""
    u = np.asarray(d) / g
    return eval_hermitenorm(order, u) * np.exp(-u * u / 2) / math.sqrt(2 * math.pi) / g ** (order + 1)


def kernel(name):
    if name == "gaussian":
        return lambda u: phi(u, 1.0)
    a, shape = COMPACT[name]
    return lambda u: np.where(np.abs(u) <= a, shape(u / a) / a, 0.0)


def _mesh(name):
    """Midpoints that tile the kernel's support, and their spacing."""
    a = COMPACT[name][0] if name in COMPACT else 8.0
    return (np.arange(-2000, 2000) + 0.5) * a / 2000, a / 2000


def _autocorrelation(values, step):
    """d ↦ ∫g(u)g(u + d)du, by quadrature."""
    table = np.r_[np.correlate(values, values, "full")[len(values) - 1 :] * step, 0.0]
    return lambda d: np.interp(np.abs(d), np.arange(len(table)) * step, table)


def mixture(n, seed=0):
    r = np.random.default_rng(seed)
    return np.where(r.random(n) < 0.75, r.normal(0, 1, n), r.normal(1.5, 1 / 3, n))


def minimum_near(curve, h):
    return minimize_scalar(curve, bounds=(h / 1.1, h * 1.1), options={"xatol": 1e-5 * h}).x


def root_near(curve, h):
    return brentq(curve, h / 1.2, h * 1.2, rtol=1e-6)


class Direct:
    """A sample, with weights and with mirror images past its bounds if given."""

    def __init__(self, x, weights=None, bounds=(None, None)):
        self.x = np.asarray(x, dtype=float)
        self.w = np.full(len(x), 1 / len(x)) if weights is None else weights / np.sum(weights)
        self.bounds = bounds
        self.n = 1 / np.sum(self.w**2)
        self.sigma = min(np.std(x, ddof=1), np.ptp(np.quantile(x, [0.25, 0.75])) / 1.349)
        self._sources = np.concatenate([self.x, *(2 * b - self.x for b in bounds if b is not None)])
        self._masses = np.resize(self.w, len(self._sources))
        self._distances = self.x[:, None] - self._sources
        self._others = self._masses * (1 - np.eye(*self._distances.shape))

    def off(self, function):
        return self.w @ np.sum(self._others * function(self._distances), axis=1)

    def all(self, function):
        return self.w @ function(self._distances) @ self._masses

    def psi(self, order, g):
        return self.all(lambda d: phi(d, g, order))

    def density(self, at, h, name="gaussian"):
        return kernel(name)((np.asarray(at)[:, None] - self._sources) / h) @ self._masses / h

    def periodogram(self, frequency):
        return np.abs(np.exp(1j * np.multiply.outer(frequency, self.x)) @ self.w) ** 2

    def cutoff(self, c=3):
        grid = np.arange(0, 40, 0.01) / self.sigma
        first = np.argmax(self.periodogram(grid) <= c / self.n)
        return brentq(lambda at: self.periodogram(at) - c / self.n, grid[first - 1], grid[first])

    def signal(self, function, cutoff):
        """π⁻¹∫₀^Λ (P − 1/n)·function."""
        grid = np.linspace(0, cutoff, 401)
        return np.trapezoid((self.periodogram(grid) - 1 / self.n) * function(grid), grid) / math.pi

    def variance(self, h, name="gaussian"):
        u, step = _mesh(name)
        return np.sum(kernel(name)(u) ** 2) * step / (self.n * h)

    def _ucv_of(self, shape, b, name):
        u, step = _mesh(name)
        twice = _autocorrelation(shape(u), step)
        return (twice(0) / self.n + self.off(lambda d: twice(d / b) - 2 * shape(d / b))) / b

    def ucv(self, h, name="gaussian"):
        return self._ucv_of(kernel(name), h, name)

    def bcv(self, h, name="gaussian"):
        if name == "gaussian":
            return self.variance(h) + h**4 / 4 * self.off(lambda d: phi(d, ROOT_2 * h, 4))
        (u, step), a = _mesh(name), COMPACT[name][0]
        twice = _autocorrelation(_SECOND_DERIVATIVES[name](u / a) / a**3, step)
        return self.variance(h, name) + self.off(lambda d: twice(d / h)) / (4 * h)

    def stabilized(self, h, name="gaussian"):
        u, step = _mesh(name)

        def filtered(frequency):
            w = np.cos(h * frequency[:, None] * u[::8] + 3.5 * step * h * frequency[:, None])
            w = w @ kernel(name)(u[::8] + 3.5 * step) * 8 * step
            return w * w - 2 * w

        return self.variance(h, name) + self.signal(filtered, self.cutoff())

    def oscv(self, h, name="gaussian"):
        (u, step), k = _mesh(name), kernel(name)
        m0, m1, m2 = (np.sum(u**j * k(u) * (u > 0)) * step for j in range(3))

        def one_sided(v):
            return (m2 - m1 * v) / (m0 * m2 - m1**2) * k(v) * np.heaviside(v, 0.5)

        return self._ucv_of(one_sided, h / _rescaling(k(u), one_sided(u), u, step), name)

    def icv(self, h):
        u, step = np.linspace(-60, 60, 6001, retstep=True)

        def shape(v):
            return 3.42 * phi(v, 1.0) - 2.42 * phi(v, 5.06)

        b, twice = h / _rescaling(phi(u, 1.0), shape(u), u, step), _autocorrelation(shape(u), step)
        return (twice(0) / self.n + self.off(lambda d: twice(d / b) - 2 * shape(d / b))) / b

    def mcv(self, h):
        pairs = self.off(lambda d: phi(d, ROOT_2 * h) - phi(d, h) - h**2 / 2 * phi(d, h, 2))
        return self.variance(h) + pairs * self.n / (self.n - 1)

    def likelihood_cv(self, h, name="gaussian"):
        left_out = np.sum(self._others * kernel(name)(self._distances / h), axis=1) / h / (1 - self.w)
        with np.errstate(divide="ignore"):
            return -self.n * self.w @ np.log(left_out)

    def scv(self, h):
        return self.variance(h) + self.off(_bias(h, 0.926607 * self.sigma * self.n ** (-2 / 13)))

    def jmp(self, h):
        return self.variance(h) + self.all(_bias(h, 1.094480 * self.sigma**3 * self.n ** (-23 / 45) / h**2))

    def bootstrap(self, h):
        g = (0.4 / self.n) ** (1 / 7) * self.sigma
        return self.variance(h) + self.all(_bias(h, g)) - self.psi(0, ROOT_2 * math.hypot(h, g)) / self.n

    def taylor(self, h):
        return self.variance(h) + self.off(_bias(h, h))

    def gaussian_ucv(self, h):
        return phi(0, ROOT_2 * h) / self.n + self.off(lambda d: phi(d, ROOT_2 * h) - 2 * phi(d, h))

    def partitioned_cv(self, h, parts=2):
        each = [Direct(self.x[k::parts], self.w[k::parts], self.bounds) for k in range(parts)]
        return np.mean([part.gaussian_ucv(h * parts**0.2) for part in each])

    def feluch_koronacki(self, h, neighbours=1):
        distances = np.round(np.abs(self.x[:, None] - self.x), 10) + np.diag(np.full(len(self.x), np.inf))
        last = np.sort(distances, axis=1)[:, [neighbours - 1]]
        nearer, level = distances < last, distances == last
        shares = nearer + level * (neighbours - nearer.sum(1, keepdims=True)) / level.sum(1, keepdims=True)
        return self.gaussian_ucv(h) + 2 * self.w @ (shares * phi(self.x[:, None] - self.x, h)) @ self.w

    def contrast(self, h):
        def chi(d, b):
            return phi(d, ROOT_2 * b) - 2 * phi(d, math.sqrt(5) * b) + phi(d, math.sqrt(8) * b)

        return self.all(lambda d: chi(d, h / (9 * phi(0, ROOT_2) / chi(0, 1)) ** 0.2))

    def hsjm(self):
        def fourth_derivative(u):
            return phi(u, 1, 4) - phi(u, 1, 6) / 2 + phi(u, 1, 8) / 8

        a = (-48 * fourth_derivative(0) / (self.n * phi(0, ROOT_2 * self.sigma, 10))) ** (1 / 11)
        curvature = self.all(lambda d: fourth_derivative(d / a) / a**5)
        first = (phi(0, ROOT_2) / (self.n * curvature)) ** 0.2
        return first * (1 - 3 * self.staged_psi(6, 1) * first**2 / (20 * curvature))

    def staged_psi(self, order, stages):
        if stages == 0:
            return phi(0, ROOT_2 * self.sigma, order)
        g = (-2 * phi(0, 1, order) / (self.n * self.staged_psi(order + 2, stages - 1))) ** (1 / (order + 3))
        return self.psi(order, g)

    def sj_equation(self, h):
        n, sigma = self.n, self.sigma
        ratio = self.psi(4, 1.24 * sigma * n ** (-1 / 7)) / -self.psi(6, 1.23 * sigma * n ** (-1 / 9))
        psi = self.psi(4, 1.357 * ratio ** (1 / 7) * h ** (5 / 7)) * n / (n - 1)
        return n * h**5 * psi - 1 / (2 * math.sqrt(math.pi))


def _bias(h, g):
    wide, middle = math.sqrt(2 * h**2 + 2 * g**2), math.sqrt(h**2 + 2 * g**2)
    return lambda d: phi(d, wide) - 2 * phi(d, middle) + phi(d, ROOT_2 * g)


def _rescaling(ours, theirs, u, step):
    """(R(K)μ₂(L)²/R(L))^(1/5), for a K of unit variance."""
    return (np.sum(ours**2) * (np.sum(u**2 * theirs) * step) ** 2 / np.sum(theirs**2)) ** 0.2
