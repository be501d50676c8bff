from fractions import Fraction
from math import comb, factorial

import pytest
from pytest import approx

from relia.numerics._irwin_hall import upper_point, upper_tail


def exact_upper_tail(x, n):
    """The alternating sum, in fractions, where it loses no digits."""
    rest = n - Fraction(x)
    terms = ((-1) ** k * comb(n, k) * (rest - k) ** n for k in range(int(rest) + 1))
    return float(sum(terms) / factorial(n))


@pytest.mark.parametrize("n", [1, 2, 11, 60, 200, 201, 1000])
@pytest.mark.parametrize("share", [0, 0.3, 0.49, 0.5, 0.503, 0.52, 0.6, 0.8, 0.97, 0.9999, 1])
def test_tail_matches_exact_arithmetic(n, share):
    x = round(n * share * 64) / 64
    assert upper_tail(x, n) == approx(exact_upper_tail(x, n), rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("n", [1, 11, 201, 10**7])
@pytest.mark.parametrize("tail", [1e-6, 0.05, 0.5, 0.9])
def test_point_inverts_tail(n, tail):
    assert upper_tail(upper_point(tail, n), n) == approx(tail, rel=1e-5)
