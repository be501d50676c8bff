import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from published import device_b, wheels
from relia import DataError, DataWarning, datasets, degradation, life
from relia.numerics._bootstrap import bias_corrected_limits

LINES = datasets.train_wheel_lines()


def test_wheels_that_improve_never_fail():
    lifetime = wheels.POPULATION.lifetime(889)
    assert lifetime.never_fails == approx(stats.norm.sf(0.1002 / 0.0692))
    assert lifetime.quantile([0.1, 0.5, 0.95]) == approx([403.8, 761.1, np.inf], abs=0.05)
    assert lifetime.reliability(300) == approx(0.987, abs=5e-4)
    assert lifetime.cdf(0) == 0
    with pytest.warns(DataWarning, match="mean life does not exist"):
        assert np.isnan(lifetime.mean())
    assert "does not exist" in repr(lifetime)


def test_the_printed_spread_cannot_be_a_variance():
    paths = degradation.population("linear", wheels.POPULATION.params, {"slope": 0.0692})
    assert paths.lifetime(889).never_fails == approx(0.35, abs=0.005)


def test_a_lognormal_rate_gives_a_lognormal_life():
    paths = degradation.population(
        "linear", {"log_rate": -2.5}, {"log_rate": 0.36}, initial=966, falling=True
    )
    lifetime, truth = paths.lifetime(889), stats.lognorm(0.6, scale=77 * np.exp(2.5))
    assert lifetime.quantile([1e-4, 0.5, 0.99]) == approx(truth.ppf([1e-4, 0.5, 0.99]))
    assert (lifetime.mean(), lifetime.never_fails) == (approx(truth.mean(), rel=1e-4), 0)


def test_a_random_intercept_and_slope_by_formula():
    names = ["intercept", "slope"]
    covariance = pd.DataFrame([[0.04, -0.03], [-0.03, 0.09]], names, names)
    lifetime = degradation.population("linear", {"intercept": 1, "slope": 2}, covariance).lifetime(
        9
    )
    t = np.array([2.5, 4, 7])
    assert lifetime.cdf(t) == approx(
        stats.norm.cdf((1 + 2 * t - 9) / np.sqrt(0.04 - 0.06 * t + 0.09 * t**2))
    )


@pytest.mark.parametrize(
    ("path", "params", "threshold", "path_at"),
    [
        (
            "first-order",
            {"log_rate": 0, "log_asymptote": 0},
            0.8,
            lambda t, r, a: np.exp(a) * -np.expm1(-np.exp(r) * t),
        ),
        (
            "power",
            {"intercept": 0, "log_rate": 0, "exponent": 1.5},
            2,
            lambda t, i, r, p: i + np.exp(r) * t**p,
        ),
        ("exponential", {"log_level": 0, "rate": -0.4}, 0.5, lambda t, a, r: np.exp(a + r * t)),
    ],
)
def test_integration_matches_simulation(path, params, threshold, path_at):
    size = len(params)
    covariance = pd.DataFrame(0.03 * (np.eye(size) + 0.5), list(params), list(params))
    initial = "fit" if "intercept" in params else None
    lifetime = degradation.population(path, params, covariance, initial=initial).lifetime(threshold)
    draws = (
        np.random.default_rng(1).multivariate_normal(list(params.values()), covariance, 200_000).T
    )
    sign = np.sign(threshold - path_at(0, *params.values()))
    for t in (1, 2, 30):
        crossed = (sign * (path_at(t, *draws) - threshold) >= 0) | (
            sign * (path_at(1e-9, *draws) - threshold) >= 0
        )
        assert lifetime.cdf(t) == approx(crossed.mean(), abs=0.004)


def test_an_asymptote_short_of_the_threshold_never_fails():
    lifetime = device_b.population().lifetime(-1.3, at=device_b.USE)
    assert lifetime.never_fails == approx(
        stats.norm.cdf(np.log(1.3), 0.351, 0.01809**0.5), abs=1e-3
    )


@pytest.mark.parametrize(("energy", "share"), [(0.667, 0.141), (0.670, 0.125)])
def test_device_b_from_the_printed_estimates(energy, share):
    assert device_b.population(energy).lifetime(-0.5, at=device_b.USE).cdf(130_000) == approx(
        share, abs=5e-4
    )


def test_a_path_function_gets_the_same_lifetime_by_monte_carlo(fit_device_b):
    own = fit_device_b(
        path=lambda t, r, a: np.exp(a) * np.expm1(-np.exp(r) * t), start={"r": -6, "a": 0}
    )
    first, second = (model.lifetime(-1.2, at=device_b.USE) for model in (own, fit_device_b()))
    assert "Monte Carlo" in repr(first)
    assert first.quantile([0.05, 0.5]) == approx(second.quantile([0.05, 0.5]), rel=2e-3)
    assert first.never_fails == approx(second.never_fails, abs=1e-3)
    limits = [each.bootstrap(100, rng=1).quantile(0.5).to_numpy() for each in (first, second)]
    assert limits[0] == approx(limits[1], rel=0.02)


def test_a_path_that_blows_up_has_crossed():
    def paris(t, ln_c, m):
        return (0.9 ** (1 - m / 2) + (1 - m / 2) * np.exp(ln_c) * np.pi ** (m / 2) * t) ** (
            2 / (2 - m)
        )

    columns = {"time": "megacycles", "value": "crack_in", "unit": "specimen"}
    model = degradation.fit(
        datasets.alloy_a(), **columns, path=paris, start={"ln_c": -2, "m": 4}, quadrature=7
    )
    lifetime = model.lifetime(1.6)
    assert lifetime.quantile([0.01, 0.1, 0.5, 0.9]) == approx(
        [0.0801, 0.0967, 0.1219, 0.1537], abs=2e-4
    )
    assert lifetime.bootstrap(30, rng=1).failed == 0


def test_a_threshold_already_passed_is_refused():
    with pytest.raises(DataError, match=r"starts at 965\.26 and falls"):
        wheels.POPULATION.lifetime(970)


def test_bias_correction_by_hand():
    replicates = np.arange(1000.0)[:, None].repeat(2, axis=1)
    limits = bias_corrected_limits(np.array([499.5, 399.5]), replicates, 0.9)
    moved = 1000 * stats.norm.cdf(2 * stats.norm.ppf(0.4) + stats.norm.ppf([0.05, 0.95]))
    assert limits == approx(np.array([[50, 950], moved]), abs=1)


def test_the_bootstrap_matches_theory_for_a_median(fit_wheels):
    model = fit_wheels(random="log_rate", positive_rate=True)
    bootstrap = model.lifetime(889).bootstrap(2000, rng=1)
    median, error = bootstrap.quantile(0.5).iloc[0], model.summary().loc["log_rate", "std_error"]
    assert np.log(median / median["estimate"]).tolist() == approx(
        [0, -1.96 * error, 1.96 * error], abs=0.03
    )
    assert bootstrap.cdf(median["estimate"])["estimate"].item() == approx(0.5)


def test_failed_refits_are_counted(fit_device_b, monkeypatch):
    lifetime = fit_device_b().lifetime(-0.5, at=device_b.USE)
    monkeypatch.setattr("relia.numerics.mixed._alternate.MOST_ROUNDS", 6)
    with pytest.warns(DataWarning, match=r"\d+ of 60 bootstrap replicates could not"):
        bootstrap = lifetime.bootstrap(60, rng=1)
    assert 0 < bootstrap.failed < 60
    assert f"{bootstrap.failed} failed" in repr(bootstrap)


def test_remaining_life_by_hand():
    paths = degradation.population("linear", {"slope": 1}, {"slope": 0.04}, sigma=0.5, initial=0)
    left = paths.remaining_life({"time": [1, 2], "value": [1.5, 2.8]}, 10)
    precision = 1 / 0.04 + 5 / 0.25
    slope = stats.norm((1 / 0.04 + 7.1 / 0.25) / precision, precision**-0.5)
    assert left.quantile([0.05, 0.5, 0.95]) == approx(
        10 / slope.isf([0.05, 0.5, 0.95]) - 2, rel=0.004
    )


def test_remaining_life_refuses_a_dead_unit_or_several(fit_wheels):
    model, data = fit_wheels(random="slope"), datasets.train_wheels_rebuilt()
    with pytest.raises(DataError, match="already reached 889"):
        model.remaining_life(data[data.train == 12], 889)
    with pytest.raises(DataError, match="one unit"):
        model.remaining_life(data, 889)


def pseudo(data, **options):
    columns = {"time": "thousand_km", "value": "diameter_mm", "unit": "train", "threshold": 889}
    return degradation.pseudo_lives(data, **columns | options)


def test_pseudo_lives_of_the_printed_lines():
    table = pseudo(datasets.train_wheels_rebuilt(noise=0))
    expected = (889 - LINES["intercept_mm"]) / LINES["slope_mm_per_1000km"]
    assert table["pseudo_life"].tolist() == approx(expected.tolist())
    assert "rebuilt data" in repr(life.fit(table, time="time", failed="failed"))


def test_a_unit_that_improves_or_has_one_reading_is_censored():
    rows = [(20, 0, 965), (20, 100, 966), (21, 0, 965), (21, 80, 965), (22, 50, 960)]
    data = datasets.train_wheels_rebuilt()
    with pytest.warns(DataWarning) as caught:
        table = pseudo(pd.concat([data, pd.DataFrame(rows, columns=data.columns)]))
    assert [str(each.message).split(":")[0] for each in caught] == ["Unit 22", "Unit 20, 21"]
    assert table["pseudo_life"][-3:].tolist() == approx([np.inf, np.inf, np.nan], nan_ok=True)
    assert table[["time", "failed"]][-3:].to_numpy().tolist() == [
        [100, False],
        [80, False],
        [50, False],
    ]


def test_pseudo_lives_under_acceleration_agree_with_the_mixed_model(fit_device_b):
    columns = {"time": "hours", "value": "db", "unit": "device", "path": "first-order"}
    stress = {"temperature_c": "arrhenius"}
    table = degradation.pseudo_lives(
        datasets.device_b_simulated(), **columns, stress=stress, threshold=-0.5
    )
    fit = life.fit(table, time="time", failed="failed", stress=stress, distribution="lognormal")
    assert fit.params["temperature_c"] == approx(fit_device_b().params["temperature_c"], abs=0.015)


@pytest.mark.parametrize(
    ("distribution", "method", "expected"),
    [
        ("weibull", "rank", [1083.46, 365.72, 1002.82]),
        ("lognormal", "rank", [1136.84, 395.15, 916.48]),
        ("weibull", "ml", [1084.50, 378.82, 1010.18]),
        ("lognormal", "ml", [1095.04, 426.62, 916.48]),
    ],
)
def test_life_models_of_the_printed_pseudo_lives(distribution, method, expected):
    fit = life.fit(LINES["pseudo_life_1000km"], distribution=distribution, method=method)
    assert [fit.mean().iloc[0, 0], *fit.quantile([0.1, 0.5])["estimate"]] == approx(
        expected, abs=0.006
    )
