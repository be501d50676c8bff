"""Arrhenius life models, against lifelines and R's survreg."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import PEERS_PYTHON, Row, in_turn, memory, race, time_python, time_r
from relia import datasets

RELIA = """
import pandas as pd
from relia import life
data = pd.read_csv("{path}")
def task():
    fit = life.fit(data, time="hours", failed="failed", count="count", distribution="{model}",
                   stress=dict(temperature_c="arrhenius"))
    return [*fit.params, fit.loglik]
"""
SURVREG = """
library(survival)
data <- read.csv("{path}")
data$x <- 11605 / (data$temperature_c + 273.15)
task <- function() {{
  fit <- survreg(Surv(hours, failed) ~ x, data, weights = count, dist = "{model}")
  c(coef(fit), fit$scale, fit$loglik[2])
}}
"""
LIFELINES = """
import numpy as np, pandas as pd
from lifelines import LogNormalAFTFitter
data = pd.read_csv("{path}")
data["x"] = 11605 / (data.pop("temperature_c") + 273.15)
def task():
    fit = LogNormalAFTFitter().fit(data, "hours", "failed", weights_col="count")
    mu, log_sigma = fit.params_["mu_"], fit.params_["sigma_"]
    return [mu["Intercept"], mu["x"], np.exp(log_sigma["Intercept"]), fit.log_likelihood_]
"""


def rows(folder: Path) -> Iterator[Row]:
    datasets.device_a().to_csv(small := folder / "device_a.csv", index=False)
    case, task = {"path": small, "model": "lognormal"}, "Device-A, Arrhenius–lognormal"
    relia = partial(time_python, "relia", RELIA.format(**case), calls=300)
    peer = time_python("lifelines", LIFELINES.format(**case), calls=3, python=PEERS_PYTHON)
    yield race(task, relia(), peer, at_least=50, tolerance=1e-3)
    ours, peer = in_turn(relia, partial(time_r, "survreg", SURVREG.format(**case), calls=300))
    yield race(task, ours, peer, at_least=1, tolerance=1e-6)

    _simulated_test(1_000_000).to_csv(large := folder / "million.csv", index=False)
    case, task = {"path": large, "model": "weibull"}, "A million simulated rows, Arrhenius–Weibull"
    ours = time_python("relia", RELIA.format(**case))
    yield race(task, ours, time_r("survreg", SURVREG.format(**case)), at_least=10, tolerance=1e-6)
    yield memory(task, ours, under=500)


def _simulated_test(units: int) -> pd.DataFrame:
    """Every row has its own temperature and censoring time, so that none can be merged."""
    rng = np.random.default_rng(1)
    celsius, stop = rng.uniform(40, 80, units), rng.uniform(3000, 7000, units)
    lives = np.exp(-13.3 + 0.634 * 11605 / (celsius + 273.15)) * rng.weibull(1.4, units)
    rows = {"hours": np.minimum(lives, stop), "failed": (lives <= stop).astype(int), "count": 1}
    return pd.DataFrame(rows | {"temperature_c": celsius})
