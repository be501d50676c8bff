"""Nonlinear mixed models, against R's nlme, on paths simulated from the estimates for Device-B."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, growth, in_turn, memory, race, time_python, time_r
from relia import datasets

RELIA = """
import numpy as np, pandas as pd
from relia import datasets, degradation
def fit():
    return degradation.fit(data, time="hours", value="db", unit="device", path="first-order",
                           stress=dict(temperature_c="arrhenius"))
"""
RELIA_FIT = """
data = pd.read_csv("{path}")
def task():
    model = fit()
    return [*model.params, model.sigma, model.loglik]
"""
# The answer is the spread of the refitted activation energy.
RELIA_REFITS = """
data = pd.read_csv("{path}")
model = fit()
def task():
    batches = model._mixed.refits(1000, np.random.default_rng(1))
    return [np.concatenate([batch.beta[batch.converged, 2] for batch in batches]).std()]
"""
MANY_UNITS = """
rng, units = np.random.default_rng(1), {units}
celsius, hours = rng.choice([150, 195, 237], (units, 1)), np.linspace(0, 2000, 50)
x = 11605 / 468.15 - 11605 / (celsius + 273.15)
rate = np.exp(rng.normal(-7.57, 0.39, (units, 1)) + 0.667 * x)
db = np.exp(rng.normal(0.35, 0.13, (units, 1))) * np.expm1(-rate * hours)
data = pd.DataFrame(dict(device=np.arange(units).repeat(50), temperature_c=celsius.repeat(50),
                         hours=np.tile(hours, units), db=rng.normal(db, 0.023).ravel()))
def task():
    params = fit().params
    assert np.allclose(params, [-7.57, 0.35, 0.667], atol=0.04)
    return params
"""
# nlme is given the true values as its start, and relia is given none.
NLME = """
library(nlme)
data <- read.csv("{path}")
data$x <- 11605 / 468.15 - 11605 / (data$temperature_c + 273.15)
fit <- function(data, start = c(-7.572, 0.351, 0.667))
  nlme(db ~ -exp(a) * (1 - exp(-exp(r + e * x) * hours)), data, fixed = r + a + e ~ 1,
       random = r + a ~ 1 | device, start = start)
"""
NLME_FIT = """
task <- function() { model <- fit(data); c(fixef(model), model$sigma, model$logLik) }
"""
NLME_REFITS = """
model <- fit(data)
root <- chol(pdMatrix(model$modelStruct$reStruct)[[1]]) * model$sigma
beta <- fixef(model)
refit <- function() {
  u <- (matrix(rnorm(68), 34) %*% root)[data$device, ]
  rate <- exp(beta[1] + u[, 1] + beta[3] * data$x)
  path <- -exp(beta[2] + u[, 2]) * (1 - exp(-rate * data$hours))
  data$db <- path + rnorm(nrow(data), 0, model$sigma)
  tryCatch(fixef(suppressWarnings(fit(data, beta)))[3], error = function(e) NA)
}
task <- function() { set.seed(1); sd(replicate(1000, refit()), na.rm = TRUE) }
"""


def rows(folder: Path) -> Iterator[Row]:
    datasets.device_b_simulated().to_csv(path := folder / "device_b.csv", index=False)
    nlme = NLME.format(path=path)
    ours, peer = in_turn(
        partial(time_python, "relia", RELIA + RELIA_FIT.format(path=path), calls=10),
        partial(time_r, "nlme", nlme + NLME_FIT, calls=10),
    )
    yield race("Device-B, simulated: one fit", ours, peer, at_least=2, tolerance=1e-3)

    ours = time_python("relia", RELIA + RELIA_REFITS.format(path=path))
    peer = time_r("nlme", nlme + NLME_REFITS, once=True)
    yield race("Device-B, simulated: 1,000 refits", ours, peer, at_least=20, tolerance=0.1)

    small, large = in_turn(
        *(partial(time_python, "relia", RELIA + MANY_UNITS.format(units=n)) for n in (1000, 10_000))
    )
    task = "10,000 simulated units of 50 readings"
    yield growth(task, small, large, times_the_size=10)
    yield memory(task, large, under=1000)
