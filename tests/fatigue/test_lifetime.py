import numpy as np
import pytest
from pytest import approx

from published import alloy_a as printed
from relia.fatigue._lifetime import Smoothed


@pytest.mark.parametrize(
    ("smoother", "bandwidth"),
    # kerdiest's Polansky–Baker bandwidths, and KernSmooth::dpik(lives, truncate = FALSE).
    # By default dpik gives 0.01072, because its binning then loses the longest life.
    [("epanechnikov", 0.02723), ("gaussian", 0.01210), ("binned", 0.011032)],
)
def test_bandwidths_for_the_lives_of_table_3_10(smoother, bandwidth):
    lives = printed.printed_lives("sep_lme").to_numpy()
    assert Smoothed(lives[None], smoother).bandwidths[0] == approx(bandwidth, rel=5e-3)


def test_the_binned_estimate():
    # x <- c(3, 5, 6, 9, 14, 15, 22); KernSmooth::dpik(x, gridsize = 40001, truncate = FALSE)
    x = np.array([[3, 5, 6, 9, 14, 15, 22.0]])
    assert Smoothed(x, "binned").bandwidths[0] == approx(5.073949, rel=1e-4)
    # b <- bkde(x, bandwidth = 2); h <- diff(b$x)[1]
    # approx(b$x + h/2, h * cumsum(b$y), c(5, 10, 20))
    found = Smoothed(x, "binned", 2).cdf(np.array([5, 10, 20]))[0]
    assert found == approx([0.238942, 0.527324, 0.878742], abs=1e-4)


def test_the_kernel_estimate_by_hand():
    found = Smoothed(np.array([[2, 4.0]]), "epanechnikov", 2)
    assert found.cdf(np.array([0, 1, 3, 6]))[0] == approx([0, 5 / 64, 0.5, 1])
    assert found.mean() == approx(3, rel=1e-3)


@pytest.mark.parametrize("interval", ["bias-corrected", "pivotal"])
@pytest.mark.parametrize(
    ("method", "kernel"),
    [("pb-nlme", None), ("sep-lme", None), ("sep-lme", "binned"), ("separate", "gaussian")],
)
def test_every_method_has_a_band_as_wide_as_21_lives_allow(fit, method, kernel, interval):
    found = fit(method=method)
    bootstrap = found.lifetime(1.6, kernel=kernel).bootstrap(300, rng=1)
    estimate, lower, upper = bootstrap.quantile(0.5, interval=interval).iloc[0]
    assert bootstrap.failed == 0
    assert bootstrap.samples(0.5).shape == (300, 1)
    assert lower < estimate < upper
    assert upper - lower == approx(2 * 2.09 * found.lives(1.6).std() / np.sqrt(21), rel=0.3)
