import numpy as np
import pandas as pd
import pytest

from relia import datasets, tts


@pytest.fixture
def polystyrene():
    def fit(data=None, **options):
        data = datasets.polystyrene_rebuilt() if data is None else data
        columns = {"x": "omega_rad_s", "y": "storage_pa", "temperature": "temperature_c"}
        return tts.master_curve(data, **columns | {"reference": 160, "vertical": "fit"} | options)

    return fit


@pytest.fixture
def polycarbonate():
    def fit(**options):
        return tts.master_curve(
            datasets.polycarbonate(),
            x="log10_omega_rad_s",
            y="log10_storage_modulus_pa",
            temperature="temperature_c",
            **{"reference": 150, "vertical": "fit", "log": False} | options,
        )

    return fit


@pytest.fixture
def made():
    """Sweeps of log10 values from master curves, at 20, 30, ... °C, and the fit to them."""

    def fit(masters, log_a, noise=0.005, seed=0, log_b=None, **options):
        rng, x = np.random.default_rng(seed), np.linspace(0, 2, 11)
        log_b = np.zeros(len(log_a)) if log_b is None else log_b
        data = pd.concat(
            pd.DataFrame(
                {f"log_{k}": m(x + a) - b + rng.normal(0, noise, 11) for k, m in enumerate(masters)}
                | {"x": x, "celsius": 20 + 10 * i}
            )
            for i, (a, b) in enumerate(zip(log_a, log_b, strict=True))
        )
        names = [f"log_{k}" for k in range(len(masters))]
        options = {"reference": 20, "log": False} | options
        return tts.master_curve(data, x="x", y=names, temperature="celsius", **options)

    return fit
