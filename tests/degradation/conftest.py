import pytest

from relia import datasets, degradation


@pytest.fixture
def fit_wheels():
    def fit(data=None, **options):
        data = datasets.train_wheels_rebuilt() if data is None else data
        columns = {"time": "thousand_km", "value": "diameter_mm", "unit": "train"}
        return degradation.fit(data, **columns | options)

    return fit


@pytest.fixture
def fit_device_b():
    def fit(data=None, **options):
        data = datasets.device_b_simulated() if data is None else data
        columns = {"time": "hours", "value": "db", "unit": "device", "path": "first-order"}
        return degradation.fit(
            data, **columns | {"stress": {"temperature_c": "arrhenius"}} | options
        )

    return fit
