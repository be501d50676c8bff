import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relia import DataError, datasets, life

LATEX = datasets.latex_bands()["seconds"]


def test_latex_bands():
    assert [LATEX.mean(), LATEX.std()] == approx([559.33, 192.42], abs=0.005)
    test = life.epstein_test(LATEX)
    assert [test.statistic, test.critical_value, test.pvalue] == approx(
        [8.854291, 7.077051, 1.099744e-4]
    )
    assert test.exact


def test_the_other_alternatives():
    falling = life.epstein_test(LATEX, alternative="decreasing")
    assert [falling.critical_value, falling.pvalue] == approx([11 - 7.077051, 1 - 1.099744e-4])
    either = life.epstein_test(LATEX, alternative="two-sided", alpha=0.1)
    assert either.critical_value == approx((11 - 7.077051, 7.077051))
    assert either.pvalue == approx(2 * 1.099744e-4)


def test_spacings_by_hand_with_a_tie_and_censoring():
    data = {"t": [9, 2, 5, 3, 12], "f": [1, 1, 1, 0, 0], "n": [1, 1, 2, 1, 1]}
    columns = {"time": "t", "failed": "f", "count": "n"}
    table = life.total_time_on_test(data, **columns).summary()
    assert table["spacing"].tolist() == [6 * 2, 5 * 1 + 4 * 2, 0, 2 * 4]
    assert table["at_risk"].tolist() == [6, 4, 3, 2]
    test = life.epstein_test(data, **columns)
    assert test.statistic == approx((12 + 25 + 25) / 33)
    assert not test.exact
    assert "tied and some units were censored" in repr(test)


def test_two_failures_by_hand():
    test = life.epstein_test([1, 3])
    assert [test.statistic, test.pvalue, test.critical_value] == approx([0.5, 0.5, 0.95])
    assert life.epstein_test([4, 4, 4]).pvalue == 0
    with pytest.raises(DataError, match="at least 2"):
        life.epstein_test([1, 3], failed=[1, 0])


def test_units_and_order_do_not_matter():
    shuffled = life.epstein_test(LATEX.sample(frac=1, random_state=0) * 1e9)
    assert shuffled.statistic == approx(8.854291)


def test_pvalues_are_uniform_when_the_test_stops_at_a_failure():
    rng, pvalues = np.random.default_rng(8), []
    for lives in np.sort(rng.exponential(size=(300, 10))):
        test = life.epstein_test(np.minimum(lives, lives[3]), failed=lives <= lives[3])
        assert test.exact
        pvalues.append(test.pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_a_very_large_sample():
    test = life.epstein_test(np.random.default_rng(2).exponential(size=200_001))
    null = stats.norm(100_000, np.sqrt(200_000 / 12))
    assert test.pvalue == approx(null.sf(test.statistic), abs=1e-5)
    assert test.critical_value == approx(null.isf(0.05), abs=0.01)


@pytest.mark.parametrize("alternative", ["increasing", "decreasing", "two-sided"])
def test_power_under_the_null_is_alpha(alternative):
    size = life.epstein_power(
        stats.expon(), [2, 12, 300], alternative=alternative, level=0.999, rng=4
    )
    assert ((size["lower"] < 0.05) & (size["upper"] > 0.05)).all()


@pytest.mark.parametrize("stop_time", [np.inf, 0.6])
def test_power_counts_what_the_test_itself_rejects(stop_time):
    law = stats.weibull_min(2)
    samples = law.rvs(size=(150, 8), random_state=np.random.default_rng(6))
    rejected = [
        (lives <= stop_time).sum() > 1
        and life.epstein_test(np.minimum(lives, stop_time), failed=lives <= stop_time).pvalue < 0.05
        for lives in samples
    ]
    power = life.epstein_power(law, 8, stop_time=stop_time, replicates=150, rng=6)
    assert power.loc[8, "estimate"] == approx(np.mean(rejected))
    assert any(rejected)


@pytest.mark.parametrize(
    ("lifetime", "options", "message"),
    [
        (stats.expon(), {"n": 1}, "2 or more"),
        (stats.expon(), {"n": 5, "replicates": 0}, "1 or more"),
        (stats.expon(), {"n": 5, "alternative": "greater"}, "'increasing'"),
        (stats.norm(), {"n": 5}, "0 or less"),
        (2.0, {"n": 5}, "must be a distribution"),
    ],
)
def test_power_refuses_bad_arguments(lifetime, options, message):
    with pytest.raises(ValueError, match=message):
        life.epstein_power(lifetime, rng=0, **options)
