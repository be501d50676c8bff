import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relia import DataWarning, datasets, life

LIVES = datasets.train_wheel_lines()["pseudo_life_1000km"]


def test_the_wheels():
    posterior = life.fit(LIVES).posterior()
    found = [posterior.mean().iloc[0, 0], *posterior.quantile([0.1, 0.5])["estimate"]]
    assert found == approx([1119.5, 357.7, 1012.2], abs=0.1)
    assert posterior.reliability(300)["estimate"].item() == approx(0.912, abs=5e-4)
    assert posterior.plot().get_ylabel() == "σ"


def test_a_lognormal_posterior_is_students_t():
    logs = np.log(LIVES)
    expected = stats.t.interval(0.95, 13, logs.mean(), logs.sem())
    found = life.fit(LIVES, distribution="lognormal").posterior().summary().loc["intercept"]
    assert found.tolist() == approx([logs.mean(), *expected], abs=0.01)


def test_an_exponential_posterior_is_inverse_gamma_under_censoring():
    times = np.minimum(LIVES, 1200)
    posterior = life.fit(times, failed=LIVES < 1200, distribution="exponential").posterior()
    truth = stats.invgamma(10, scale=times.sum())
    assert posterior.mean().iloc[0].tolist() == approx(
        [truth.mean(), *truth.interval(0.95)], rel=0.02
    )


def test_narrow_intervals_give_the_posterior_of_exact_times():
    narrow = life.fit(LIVES - 1, upper=LIVES + 1).posterior().summary()
    assert narrow.to_numpy() == approx(life.fit(LIVES).posterior().summary().to_numpy(), rel=1e-3)


def test_a_posterior_that_the_prior_must_cut_off_says_so():
    with pytest.warns(DataWarning, match="edge of its grid"):
        life.fit([50, 100], failed=[1, 0], count=[1, 3]).posterior()
