import pandas as pd
import pytest
from pytest import approx
from scipy import stats


def test_device_a_matches_r(fit_device_a):
    # Twice the gaps in survreg's log-likelihood between ~ 1, ~ x, ~ factor(temperature_c) and
    # ~ factor(temperature_c) + strata(temperature_c); the last two without the level at 10 °C.
    tests = fit_device_a().likelihood_ratio_tests()
    assert list(tests.index) == ["common sigma", "stress relation", "both", "no stress effect"]
    assert tests["statistic"].to_numpy() == approx([1.5032, 0.3873, 1.8905, 80.7141], abs=1e-4)
    assert tests["df"].tolist() == [2, 1, 3, 1]
    assert tests.loc["both", "pvalue"] == approx(stats.chi2.sf(1.8905, 3), abs=1e-4)


def test_a_bent_relation_and_an_unequal_scatter_are_each_caught(fit_device_a, device_a):
    bent = device_a.astype(float)
    bent.loc[bent.temperature_c == 60, "hours"] *= 20
    pvalues = fit_device_a(data=bent).likelihood_ratio_tests()["pvalue"]
    assert pvalues["stress relation"] < 1e-6 < 0.4 < pvalues["common sigma"]

    tight = device_a.astype(float)
    hot = tight.temperature_c == 80
    tight.loc[hot, "hours"] = 1200 * (tight.hours[hot] / 1200) ** 0.1
    assert fit_device_a(data=tight).likelihood_ratio_tests().loc["common sigma", "pvalue"] < 1e-6


def test_a_level_that_gives_no_sigma_is_named(fit_device_a, device_a):
    lone = pd.DataFrame([{"hours": 300, "failed": 1, "count": 1, "temperature_c": 100}])
    tests = fit_device_a(data=pd.concat([device_a, lone])).likelihood_ratio_tests()
    assert tests.loc["common sigma", "statistic"] == approx(1.5032, abs=1e-4)
    assert "100 °C" in tests.loc["common sigma", "note"]
    assert tests["df"].tolist() == [2, 2, 0, 1]


def test_tests_that_cannot_be_made_say_why(fit_device_a, device_a):
    two_levels = fit_device_a("exponential", data=device_a[device_a.temperature_c > 40])
    tests = two_levels.likelihood_ratio_tests()
    assert tests["pvalue"].isna().tolist() == [True, True, True, False]
    assert "fixes σ" in tests.loc["common sigma", "note"]
    assert "more levels" in tests.loc["stress relation", "note"]
    with pytest.raises(ValueError, match="has none"):
        fit_device_a(stress=None).likelihood_ratio_tests()
