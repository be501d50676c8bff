"""Degradation and crack tests, with the plans and the fitted models of chapters 7, 8 and 9."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from relia import datasets, degradation, fatigue
from validation.check import BOOTSTRAP_REPLICATES, Check, check

SHARES = (0.01, 0.1, 0.5)
CRACKS: dict[str, Any] = {"cycles": "megacycles", "length": "crack_in", "specimen": "specimen"}


def _bootstraps(
    lifetime: degradation.Lifetime,
    truths: dict[float, float],
    rng: np.random.Generator,
    label: str = "",
) -> Iterator[Check]:
    bootstrap = lifetime.bootstrap(BOOTSTRAP_REPLICATES, rng=rng)
    for kind in ("bias-corrected", "pivotal"):
        limits = bootstrap.quantile(list(truths), interval=kind)
        for p, truth in truths.items():
            yield check(f"{100 * p:g} % life{label}", kind, truth, limits.loc[p])


def wheels(rng: np.random.Generator) -> Iterator[Check]:
    rates, distance = np.exp(rng.normal(-2.485, 0.592, (15, 1))), np.arange(0, 601, 50)
    table = pd.DataFrame(rng.normal(965.3 - rates * distance, 0.89), columns=distance)
    rows = table.stack().rename_axis(["wheel", "distance"]).reset_index(name="mm")
    rows = rows[rows["distance"] - 50 < 76.3 / rates[rows["wheel"], 0]]
    columns: dict[str, Any] = {"time": "distance", "value": "mm", "unit": "wheel"}
    fit = degradation.fit(
        rows[rows["wheel"] < 14], **columns, random="log_rate", positive_rate=True
    )
    summary, truth = fit.summary(), stats.lognorm(0.592, scale=76.3 * np.exp(2.485))
    yield check("mean log rate", "wald", -2.485, summary.loc["log_rate"])
    yield check("sd of log rate", "wald", 0.592, summary.loc["sd(log_rate)"])
    yield check("σ", "wald", 0.89, summary.loc["sigma"])
    yield from _bootstraps(fit.lifetime(889), {p: truth.ppf(p) for p in SHARES}, rng)

    new = rows[(rows["wheel"] == 14) & (rows["distance"] <= 150)]
    left = fit.remaining_life(new, 889).quantile([0.025, 0.975])
    truly_left = max(0.0, 76.3 / rates[14, 0] - new["distance"].max())
    yield Check("remaining life of a new wheel", "prediction", truly_left, *left)


@cache
def _device_b_lives() -> dict[float, float]:
    names = ["log_rate", "log_asymptote"]
    truth = degradation.population(
        "first-order",
        {"log_rate": -7.572, "log_asymptote": 0.3510, "temperature_c": 0.667},
        pd.DataFrame([[0.15021, -0.02918], [-0.02918, 0.01809]], names, names),
        falling=True,
        stress={"temperature_c": "arrhenius"},
        reference={"temperature_c": 195},
    )
    lifetime = truth.lifetime(-0.5, at={"temperature_c": 80})
    return {p: float(lifetime.quantile(p)) for p in SHARES}


def device_b(rng: np.random.Generator) -> Iterator[Check]:
    fit = degradation.fit(
        datasets.device_b_simulated(rng),
        time="hours",
        value="db",
        unit="device",
        path="first-order",
        stress={"temperature_c": "arrhenius"},
    )
    summary = fit.summary()
    yield check("activation energy", "wald", 0.667, summary.loc["temperature_c"])
    yield check("correlation", "wald", -0.5598, summary.loc["corr(log_rate, log_asymptote)"])
    lifetime = fit.lifetime(-0.5, at={"temperature_c": 80})
    yield from _bootstraps(lifetime, _device_b_lives(), rng, " at 80 °C")


@cache
def _alloy_a() -> tuple[fatigue.CrackFit, dict[float, float]]:
    truth = fatigue.fit(datasets.alloy_a(), **CRACKS)
    return truth, {p: float(truth.lifetime(1.6).quantile(p)) for p in SHARES}


def alloy_a(rng: np.random.Generator) -> Iterator[Check]:
    (truth, lives), cycles, specimens = _alloy_a(), np.arange(13) / 100, []
    for label, (log_c, m) in enumerate(rng.multivariate_normal(truth.params, truth.covariance, 21)):
        path = fatigue.Paris(np.exp(log_c), m).length(cycles, initial=0.9)
        read = path + rng.normal(0, truth.sigma, 13) * (cycles > 0)
        taken = (np.append(0, read[:-1]) < 1.6) & np.isfinite(read)
        specimens.append(
            pd.DataFrame({"specimen": label, "megacycles": cycles, "crack_in": read})[taken]
        )
    data = pd.concat(specimens, ignore_index=True)
    fit = fatigue.fit(data, **CRACKS)
    yield check("mean of m, PB-nlme", "wald", truth.params["m"], fit.summary().loc["m"])
    yield from _bootstraps(fit.lifetime(1.6), lives, rng, ", PB-nlme")
    splines = fatigue.fit(data, **CRACKS, method="sep-lme", knots=0.75)
    yield from _bootstraps(splines.lifetime(1.6), lives, rng, ", SEP-lme")


DESIGNS = {"wheels": wheels, "device-b": device_b, "alloy-a": alloy_a}
