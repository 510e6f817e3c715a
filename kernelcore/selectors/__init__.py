"""Bandwidth selectors: a module for each family, and one registry.

Each selector is a function of ``s``, the sample's `Spectrum`. It returns the bandwidth, or else it is
a criterion that also takes an array of bandwidths ``h``. The formulas in their docstrings share
this notation:

- h is the kernel's standard deviation, and n the effective sample size, ``s.n``.
- s is the sample's standard deviation, and σ̂ = min(s, IQR/1.349) is ``s.scale()``.
- φ_t is the N(0, t²) density, φ_t^(r) its r-th derivative, and ⋆ is convolution.
- R(g) = ∫g², the roughness of g. For the Gaussian kernel K, R(K) = 1/(2√π).
- off[g] = n⁻² Σ g(Xᵢ − Xⱼ) over i ≠ j, and all[g] includes i = j. ``s.off(t, r)`` is off[φ_t^(r)].
- ψ_r = ∫f^(r) f, so that ψ₄ = R(f″). Its estimate ψ̂_r(g) = all[φ_g^(r)] is ``s.all(g, r)``.
- P(λ) = |n⁻¹ Σ exp(iλXⱼ)|² is the periodogram, and W the kernel's characteristic function.
- K_h is the kernel with bandwidth h, and f̂ the estimate of the density f.
- MISE is the mean integrated squared error. For large n it is R(K)/(nh) + h⁴R(f″)/4.
"""

from .api import compare, comparison_table, criterion, select_bandwidth
from .registry import SELECTORS, Selector, selector_named
from .selection import Method, Selection, attempt, choose, own_notes

__all__ = [
    "SELECTORS",
    "Method",
    "Selection",
    "Selector",
    "attempt",
    "choose",
    "compare",
    "comparison_table",
    "criterion",
    "own_notes",
    "select_bandwidth",
    "selector_named",
]
