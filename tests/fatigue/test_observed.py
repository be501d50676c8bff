import numpy as np
import pytest
from pytest import approx

from relia import DataError, DataWarning, fatigue


def test_the_polynomial_method_is_exact_for_a_parabola_at_uneven_counts():
    n = np.array([0, 1, 3, 4, 8, 9, 12.0])
    rates = fatigue.growth_rates(
        {"n": n, "a": 1 + n**2},
        cycles="n",
        length="a",
        method="polynomial",
        points=5,
        stress_range=2,
    ).table
    assert rates["rate"].tolist() == approx([6, 8, 16])
    assert rates["delta_k"].tolist() == approx(2 * np.sqrt(np.pi * np.array([10, 17, 65])))


@pytest.mark.parametrize("method", ["secant", "polynomial"])
def test_the_plot_of_a_paris_path_has_its_slope(simulate, columns, method):
    rates = fatigue.growth_rates(simulate([0.1, 0.1], 5), **columns, method=method)
    x, y = np.log(rates.plot().lines[0].get_data())
    assert np.polyfit(x, y, 1) == approx([5, np.log(0.1)], rel=0.01)


def test_short_specimens_are_named(alloy_a, columns):
    with pytest.warns(DataWarning, match="no rates for specimen 1,"):
        fatigue.growth_rates(alloy_a, **columns, method="polynomial", points=11)
    with pytest.raises(DataError, match="needs 15 readings"):
        fatigue.growth_rates(alloy_a, **columns, method="polynomial", points=15)


def test_observed_lives_by_hand(alloy_a, columns):
    lives = fatigue.observed_lives(alloy_a, **columns, threshold=1.6).loc[[1, 2, 21]]
    assert lives["time"].tolist() == approx([0.08 + 0.01 * 12 / 16, 0.1, 0.12])
    assert lives["failed"].tolist() == [True, True, False]
    with pytest.raises(DataError, match="at or beyond a threshold"):
        fatigue.observed_lives(alloy_a, **columns, threshold=0.5)
