"""The Irwin–Hall law, of a sum of n uniforms, to full precision for any n.

The textbook alternating sum loses every digit by n = 100. SciPy's B-spline form is stable, but
its cost grows as n². For large n we invert the moment generating function instead, along a line
through its saddle point. That is an exact formula, not an approximation, and its cost is fixed.
"""

import numpy as np
from scipy import optimize, special, stats

_LARGEST_FOR_SCIPY = 200


def upper_tail(x: float, n: int) -> float:
    """P(sum ≥ x)."""
    if x < n / 2:
        return 1 - upper_tail(n - x, n)
    if x >= n:
        return 0.0
    if n <= _LARGEST_FOR_SCIPY:
        return float(stats.irwinhall.cdf(n - x, n))
    return _by_inversion(x - n / 2, n)


def upper_point(tail: float, n: int) -> float:
    """The x for which P(sum ≥ x) = tail."""
    reach = np.sqrt(n / 12) * (abs(special.ndtri(tail)) + 2)
    return float(optimize.brentq(lambda x: upper_tail(x, n) - tail, n / 2 - reach, n / 2 + reach))


def _by_inversion(excess: float, n: int) -> float:
    """P(sum − n/2 ≥ excess) = (1/π) ∫ Re[M(s)ⁿ exp(−s·excess) / s] dt, with s = c + it."""

    def gap(c: float) -> float:
        return float(n * (0.5 / np.tanh(c / 2) - 1 / c) - excess)

    # Any c > 0 is right. The saddle point avoids cancellation; the floor avoids the pole at 0.
    c = np.sqrt(12 / n)
    if gap(c) < 0:
        if gap(1e3) < 0:
            return 0.0  # below the smallest float
        c = optimize.brentq(gap, c, 1e3)
    variance = 1 / 12 if c < 0.01 else 1 / c**2 - (0.5 / np.sinh(c / 2)) ** 2
    spacing = 0.1 / np.sqrt(n * variance)
    s = c + 1j * spacing * np.arange(200)
    integrand = np.exp(n * np.log(np.sinh(s / 2) / (s / 2)) - s * excess) / s
    return float(np.trapezoid(integrand.real, dx=spacing) / np.pi)
