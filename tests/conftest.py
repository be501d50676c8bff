import os
from pathlib import Path

import matplotlib as mpl
import pytest
from matplotlib import pyplot

from relia import datasets, life

mpl.use("agg")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def measured(root):
    """The folder of other people's measurements, which keep their own licences."""
    folder = Path(os.environ.get("RELIA_OUTSIDE_DATA", root.parent / "shared" / "data"))
    if not (folder / "measured").is_dir():
        pytest.skip("needs public data that we may not distribute; see RELIA_OUTSIDE_DATA")
    return folder / "measured"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def device_a():
    return datasets.device_a()


@pytest.fixture
def columns():
    return {"time": "hours", "failed": "failed", "count": "count"}


@pytest.fixture
def fit_device_a(device_a, columns):
    def fit(distribution="lognormal", data=device_a, **options):
        options = {**columns, "stress": {"temperature_c": "arrhenius"}, **options}
        return life.fit(data, distribution=distribution, **options)

    return fit
