"""Two data sets from Meeker and Escobar (1998), as distributed in the R package SMRD.data."""

import pandas as pd
import pytest
from pytest import approx

from relia import degradation

pytestmark = pytest.mark.measured


def test_device_b(measured):
    # nlme(), with the call given in test_fit.py
    model = degradation.fit(
        measured / "deg_device_b.csv",
        time="time_h",
        value="power_drop_dB",
        unit="unit",
        path="first-order",
        stress={"temperature_C": "arrhenius"},
    )
    assert model.params.tolist() == approx([-7.57193, 0.35100, 0.66692], rel=2e-4)
    assert model.summary()["estimate"][3:].tolist() == approx(
        [0.38749, 0.13446, -0.55968, 0.023282], rel=2e-4
    )
    assert model.loglik == approx(1201.895, abs=0.001)
    bootstrap = model.lifetime(-0.5, at={"temperature_C": 80}).bootstrap(4000, rng=1)
    estimate, lower, upper = bootstrap.cdf(130_000, level=0.9).iloc[0]
    assert (estimate, lower, upper) == (
        approx(0.14, abs=0.005),
        approx(0.005, abs=0.002),
        approx(0.64, abs=0.05),
    )


@pytest.mark.parametrize(("method", "loglik"), [("ml", 15.60444), ("reml", 12.18901)])
def test_lasers(measured, method, loglik):
    # lme(current_increase_pct ~ t, random = ~ t | unit, method = ...), with t in 1000 h
    data = pd.read_csv(measured / "deg_gaas_laser.csv").eval("t = time_h / 1000")
    model = degradation.fit(
        data, time="t", value="current_increase_pct", unit="unit", method=method
    )
    assert [*model.params, model.sigma, model.loglik] == approx(
        [0.009494, 2.04320, 0.181242, loglik], rel=1e-4
    )
