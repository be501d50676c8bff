import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relia import datasets, degradation


@pytest.fixture(scope="module")
def wheels():
    """With so little noise, the wheels are in effect a complete lognormal sample."""
    columns = {"time": "thousand_km", "value": "diameter_mm", "unit": "train"}
    data = datasets.train_wheels_rebuilt()
    fit = degradation.fit(data, **columns, random="log_rate", positive_rate=True)
    logs = np.log(fit.params["intercept"] - 889) - fit.units["log_rate"]
    return logs, fit.lifetime(889).bootstrap(4000, rng=1)


@pytest.mark.parametrize("p", [0.01, 0.1, 0.5])
def test_pivotal_limits_are_those_of_the_noncentral_t(wheels, p):
    logs, bootstrap = wheels
    pivot = stats.nct(13, -stats.norm.ppf(p) * np.sqrt(14))
    exact = np.exp(logs.mean() - pivot.ppf([0.975, 0.025]) * logs.std() / np.sqrt(14))
    assert bootstrap.quantile(p, interval="pivotal").iloc[0, 1:].tolist() == approx(exact, rel=0.05)


def test_the_band_for_shares_is_the_band_for_lives_read_the_other_way(wheels):
    _, lower, upper = wheels[1].quantile(0.1, interval="pivotal").iloc[0]
    shares = wheels[1].cdf([0, lower, upper], interval="pivotal")
    assert [shares["upper"].iloc[1], shares["lower"].iloc[2]] == approx([0.1, 0.1], abs=1e-3)
    assert shares["lower"].iloc[0] == 0
