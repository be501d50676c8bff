"""Master curves, against the mastercurves package and R's mgcv."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import PEERS_PYTHON, Row, growth, in_turn, memory, race, time_python, time_r
from relia import datasets, tts

POLYCARBONATE = """
import pandas as pd
from relia import tts
data = pd.read_csv("{path}")
def fit(**more):
    return tts.master_curve(data, x="x", y="y", temperature="t", reference=147, log=False, **more)
"""
RELIA_FIT = """
def task():
    return fit().shifts["log10_a"].tolist()[1:]
"""
MASTERCURVES = """
import warnings, numpy as np, pandas as pd
from mastercurves import MasterCurve
from mastercurves.transforms import Multiply
warnings.simplefilter("ignore")
# In GPa, because in pascals it runs to the bounds of its search.
groups = pd.read_csv("{path}").eval("y = y - 9").groupby("t")
xs, ys = ([np.log(10) * rows[name].to_numpy() for _, rows in groups] for name in "xy")
def task():
    curve = MasterCurve()
    curve.add_data(xs, ys, list(groups.groups))
    curve.add_htransform(Multiply())
    curve.superpose()
    return np.log10(curve.hparams[0])[1:]
"""
RELIA_BAND = """
curve = fit(shifts=fit().shifts)
def task():
    band = curve.band([-2, -1, 0, 1], bootstrap="parametric", shifts="fixed", rng=1)
    return (band["upper"] - band["lower"]).tolist()
"""
# The same knots and penalty as relia's, and λ chosen again by GCV in every replicate.
GAM_BAND = """
suppressMessages(library(mgcv))
points <- read.csv("{path}")
k <- min(points$reduced) + diff(range(points$reduced)) / 12 * (-3:15)
k[c(4, 16)] <- k[c(4, 16)] + c(-1e-9, 1e-9)
smooth <- function(y) gam(y ~ s(reduced, bs = "ps", k = 15, m = c(2, 4)), knots = list(reduced = k),
                          data = data.frame(y = y, reduced = points$reduced))
fit <- smooth(points$shifted)
rows <- predict(fit, data.frame(reduced = c(-2, -1, 0, 1)), type = "lpmatrix")
task <- function() {{
  set.seed(1)
  curves <- replicate(1000, drop(rows %*% coef(smooth(fitted(fit) + rnorm(49, 0, sqrt(fit$sig2))))))
  apply(curves, 1, function(values) diff(quantile(values, c(0.025, 0.975))))
}}
"""
MANY_POINTS = """
import numpy as np
from relia import tts
shifts = {{20 + 5 * i: -0.3 * i for i in range(20)}}
data = tts.simulate_kww(np.logspace(0, 3, {points} // 20), shifts, amplitude=1, tau=1e7, beta=0.25,
                        noise=0.01, rng=1)
def task():
    curve = tts.master_curve(data, x="time", y="value", temperature="temperature_c", reference=20,
                             domain="time")
    found = curve.shifts["log10_a"].to_numpy()
    assert np.allclose(found, list(shifts.values()), atol=0.1)
    return found
"""


def rows(folder: Path) -> Iterator[Row]:
    data = datasets.polycarbonate().set_axis(["t", "x", "y"], axis="columns")
    data.to_csv(path := folder / "polycarbonate.csv", index=False)
    setup = POLYCARBONATE.format(path=path)
    ours = time_python("relia", setup + RELIA_FIT, calls=20)
    peer = time_python("mastercurves", MASTERCURVES.format(path=path), python=PEERS_PYTHON)
    yield race("Polycarbonate, horizontal shifts", ours, peer, at_least=20, tolerance=0.05)

    curve = tts.master_curve(data, x="x", y="y", temperature="t", reference=147, log=False)
    curve.points.to_csv(path := folder / "points.csv", index=False)
    ours = time_python("relia", setup + RELIA_BAND, calls=20)
    peer = time_r("gam", GAM_BAND.format(path=path))
    yield race(
        "Polycarbonate, 1,000 fixed-shift replicates", ours, peer, at_least=50, tolerance=0.15
    )

    small, large = in_turn(
        *(partial(time_python, "relia", MANY_POINTS.format(points=n)) for n in (10_000, 100_000))
    )
    task = "100,000 simulated points, joint fit"
    yield growth(task, small, large, times_the_size=10)
    yield memory(task, large, under=500)
