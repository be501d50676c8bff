import numpy as np
import pytest
from pytest import approx

from relia.numerics._newton import NotConverged, maximise


def peak(point):
    """−Σ ln cosh(x − 3), on which plain Newton steps diverge from far away."""
    gap = point - 3
    return -np.log(np.cosh(gap)).sum(), -np.tanh(gap), -np.diag(np.cosh(gap) ** -2)


def test_climbs_from_far_away():
    assert maximise(peak, np.array([-40.0, 25.0])).point == approx([3, 3])


def test_moves_only_in_the_free_directions():
    best = maximise(peak, np.array([2.0, 0.0]), free=np.array([[1.0], [-1.0]]))
    assert best.point == approx([1, 1])


def test_an_endless_slope_is_not_called_a_maximum():
    with pytest.raises(NotConverged):
        maximise(lambda x: (np.log(x[0]), 1 / x, -np.diag(x**-2.0)), np.array([1.0]))
