import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.stats import multivariate

from published.aluminium_2024 import samples
from relia import DataError, numerics


@pytest.mark.parametrize(
    ("first", "second", "james", "box"),
    [
        ("A-H25", "A-L25", 433.79, 125.709),
        ("A-H25", "D-H25", 985.65, 23.469),
        ("A-H25", "D-L25", 333.29, 29.773),
        ("A-L25", "D-H25", 1225.30, 138.459),
        ("A-L25", "D-L25", 46.52, 99.459),
        ("D-H25", "D-L25", 1155.73, 54.072),
    ],
)
def test_the_pairs_of_2024_t351(first, second, james, box):
    pair = [samples("c", "m")[name] for name in (first, second)]
    assert numerics.james_test(*pair)["statistic"] == approx(james, abs=0.01)
    assert numerics.box_m_test(*pair).loc["F", "minus_2_ln_m"] == approx(box, abs=0.001)


def test_mardia_on_2024_t351():
    found = [numerics.mardia_test(x) for x in samples("c_deviation", "m_deviation").values()]
    expected = [[2.4266, 9.0209], [3.9129, 11.0599], [0.7606, 7.5418], [15.4547, 19.5870]]
    assert np.array([each["coefficient"] for each in found]) == approx(np.array(expected), abs=1e-4)


def test_mardia_in_one_dimension_is_skewness_and_kurtosis():
    x = np.random.default_rng(1).exponential(size=50)
    table = numerics.mardia_test(x[:, None])
    assert table["coefficient"].tolist() == approx([stats.skew(x) ** 2, stats.kurtosis(x) + 3])
    assert table.loc["skewness", "pvalue"] == approx(stats.chi2.sf(50 * stats.skew(x) ** 2 / 6, 1))


@pytest.mark.parametrize("d", [2, 4])
def test_box_agrees_with_statsmodels(d):
    rng = np.random.default_rng(1)
    groups = [rng.normal(0, sd, (n, d)) for sd, n in [(1, 12), (1.3, 20), (0.9, 15)]]
    theirs = multivariate.test_cov_oneway([np.cov(x.T) for x in groups], list(map(len, groups)))
    ours = numerics.box_m_test(*groups)
    assert ours["statistic"].tolist() == approx([theirs.statistic_chi2, theirs.statistic_f])
    assert ours["pvalue"].tolist() == approx([theirs.pvalue_chi2, theirs.pvalue_f])


def test_james_s_correction_holds_the_level_with_unequal_spreads():
    rng = np.random.default_rng(1)
    tests = [
        numerics.james_test(rng.normal(0, 3, (12, 2)), rng.normal(0, 1, (25, 2)))
        for _ in range(1500)
    ]
    statistic, critical, pvalue = np.array(tests)[:, [0, 3, 4]].T
    assert np.mean(statistic > critical) == approx(0.05, abs=0.02)
    assert np.mean(statistic > stats.chi2.isf(0.05, 2)) > 0.08
    assert ((statistic > critical) == (pvalue < 0.05)).all()


def test_no_test_sees_the_units():
    first, second = np.random.default_rng(1).normal(size=(2, 400, 2))
    scale = [1e-120, 1e30]
    for test in (numerics.james_test, numerics.box_m_test):
        scaled = test(first * scale, second * scale).to_numpy()
        assert scaled == approx(test(first, second).to_numpy(), nan_ok=True)


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([[1, 2], [2, 1]], "more rows than columns"),
        ([[1, 2], [2, 4], [4, 8]], "follows exactly"),
        ([[1, 2], [2, np.nan], [4, 1]], "empty cell in row 1"),
    ],
)
def test_bad_samples(sample, message):
    with pytest.raises(DataError, match=message):
        numerics.mardia_test(sample)
