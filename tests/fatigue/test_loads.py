import numpy as np
import pytest
from pytest import approx
from scipy import signal, stats

from relia import DataError, fatigue


def test_moments_by_hand():
    flat, ramp = fatigue.load_spectrum([0, 1], [1, 1]), fatigue.load_spectrum([0, 2], [0, 2])
    assert [flat.moment(n) for n in (0, 2, 4)] == approx([1, 1 / 3, 1 / 5])
    assert [ramp.moment(n) for n in (0, 1, 4)] == approx([2, 8 / 3, 32 / 3])
    assert flat.irregularity == approx(np.sqrt(5) / 3)
    assert flat.plot().get_xlabel() == "Frequency"


def test_a_history_has_the_spectrum_the_crossings_and_the_peaks():
    spectrum = fatigue.load_spectrum([1, 3, 3, 9, 9, 11], [4, 4, 0, 0, 1, 1])
    history = spectrum.history(3000, mean=100, rng=1)
    load = history["load"].to_numpy() - 100
    assert history.attrs["kind"] == "simulated"
    assert (load.var(), stats.kurtosis(load)) == (approx(10, rel=0.03), approx(0, abs=0.1))
    assert np.sum((load[:-1] < 0) & (load[1:] >= 0)) == approx(
        3000 * spectrum.upcrossing_rate, 0.02
    )
    assert len(signal.find_peaks(load)[0]) == approx(3000 * spectrum.peak_rate, rel=0.02)
    f, power = signal.welch(load, 220, nperseg=1100)
    assert np.interp([2, 6, 10], f, power) == approx([4, 0, 1], rel=0.1, abs=1e-3)
    assert spectrum.history(3000, sd=5, rng=2)["load"].std() == approx(5, rel=0.02)


@pytest.mark.parametrize(
    ("frequency", "density", "message"),
    [([2, 1], [1, 1], "falling"), ([1, 2], [1, -3], "decibels"), ([1], [1], "no area")],
)
def test_bad_spectra(frequency, density, message):
    with pytest.raises(DataError, match=message):
        fatigue.load_spectrum(frequency, density)
