"""Both fits of Alloy-A, against R's nlme."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, in_turn, race, time_python, time_r
from relia import datasets

RELIA = """
import pandas as pd
from relia import fatigue
data = pd.read_csv("{path}")
def task():
    fit = fatigue.fit(data, cycles="megacycles", length="crack_in", specimen="specimen", {options})
    return [fit.sigma, fit.loglik]
"""
# nlme starts beside the answer, and relia is given no start.
NLME = """
library(nlme)
data <- read.csv("{path}")
task <- function() {{
  fit <- nlme(crack_in ~ (0.9^(1 - m/2) + (1 - m/2) * exp(lc) * pi^(m/2) * megacycles)^(2/(2 - m)),
              data, fixed = lc + m ~ 1, random = lc + m ~ 1 | specimen, start = c(-1.7, 5.2))
  c(fit$sigma, fit$logLik)
}}
"""
LME = """
library(nlme)
data <- read.csv("{path}")
task <- function() {{
  data$B <- splines::bs(data$megacycles, knots = 0.09)
  fit <- suppressWarnings(lme(I(crack_in - 0.9) ~ B - 1, data, random = ~ B - 1 | specimen,
                              control = lmeControl(returnObject = TRUE)))
  c(fit$sigma, fit$logLik)
}}
"""


def rows(folder: Path) -> Iterator[Row]:
    datasets.alloy_a().to_csv(path := folder / "alloy_a.csv", index=False)
    ours, peer = in_turn(
        partial(time_python, "relia", RELIA.format(path=path, options=""), calls=20),
        partial(time_r, "nlme", NLME.format(path=path), calls=10),
    )
    yield race("Alloy-A, PB-nlme", ours, peer, at_least=3, tolerance=1e-3)

    options = "method='sep-lme', knots=0.75"
    ours = time_python("relia", RELIA.format(path=path, options=options), calls=20)
    peer = time_r("lme", LME.format(path=path))
    yield race("Alloy-A, the spline mixed model", ours, peer, at_least=30, tolerance=2e-3)
