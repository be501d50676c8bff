"""Life tests, with the sizes and the fitted models of chapters 1, 2, 3 and 7 as the truth."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from relia import life
from validation.check import Check, check

INTERVALS = ("wald", "likelihood")


def device_a(rng: np.random.Generator) -> Iterator[Check]:
    def truth(celsius: ArrayLike) -> stats.rv_continuous:
        return stats.lognorm(
            0.978, scale=np.exp(-13.469 + 0.6279 * 11605 / np.add(celsius, 273.15))
        )

    celsius = np.repeat([10, 40, 60, 80], [30, 100, 20, 15])
    hours = truth(celsius).rvs(random_state=rng)
    data = {"hours": hours.clip(max=5000), "failed": hours < 5000, "celsius": celsius}
    fit = life.fit(
        data,
        time="hours",
        failed="failed",
        distribution="lognormal",
        stress={"celsius": "arrhenius"},
    )
    use, cold, hot = {"celsius": 10}, truth(10), truth(80)
    for kind in INTERVALS:
        table = fit.summary(interval=kind)
        yield check("activation energy", kind, 0.6279, table.loc["celsius"])
        yield check("σ", kind, 0.978, table.loc["sigma"])
        yield check(
            "1 % life at 10 °C", kind, cold.ppf(0.01), fit.quantile(0.01, at=use, interval=kind)
        )
        yield check("mean life at 10 °C", kind, cold.mean(), fit.mean(at=use, interval=kind))
        alive = fit.reliability(30_000, at=use, interval=kind)
        yield check("R(30,000 h) at 10 °C", kind, cold.sf(30_000), alive)
        factor = fit.acceleration_factor(at={"celsius": 80}, use=use, interval=kind)
        yield check("acceleration factor", kind, cold.median() / hot.median(), factor)


def kaplan_meier(rng: np.random.Generator) -> Iterator[Check]:
    truth = stats.lognorm(0.978, scale=4460)
    hours = truth.rvs(20, random_state=rng)
    curve = life.kaplan_meier(hours.clip(max=5000), failed=hours < 5000)
    yield check("R(4,000 h)", "log-log", truth.sf(4000), curve.reliability(4000))
    # A limit that is not reached lies beyond the end of the test.
    yield check("median", "log-log", truth.median(), curve.median().fillna(np.inf))


def small_sample(rng: np.random.Generator) -> Iterator[Check]:
    truth = stats.weibull_min(1.92, scale=1222)
    fit = life.fit(truth.rvs(14, random_state=rng), distribution="weibull")
    for kind in INTERVALS:
        yield check("shape", kind, 1.92, fit.summary(interval=kind).loc["shape"])
        yield check("10 % life", kind, truth.ppf(0.1), fit.quantile(0.1, interval=kind))
        yield check("mean life", kind, truth.mean(), fit.mean(interval=kind))
    posterior = fit.posterior()
    yield check("10 % life", "posterior", truth.ppf(0.1), posterior.quantile(0.1))
    yield check("mean life", "posterior", truth.mean(), posterior.mean())
    yield check("R(300)", "posterior", truth.sf(300), posterior.reliability(300))


def power(rng: np.random.Generator) -> Iterator[Check]:
    """The test is exact, so its power against a constant hazard is known."""
    limits = life.epstein_power(stats.expon(), 12, rng=rng)
    yield check("chance of rejecting", "binomial", 0.05, limits)


DESIGNS = {
    "device-a": device_a,
    "kaplan-meier": kaplan_meier,
    "small-sample": small_sample,
    "power": power,
}
