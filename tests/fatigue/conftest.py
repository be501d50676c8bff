import numpy as np
import pandas as pd
import pytest

from relia import datasets, fatigue


@pytest.fixture
def alloy_a():
    return datasets.alloy_a()


@pytest.fixture
def columns():
    return {"cycles": "megacycles", "length": "crack_in", "specimen": "specimen"}


@pytest.fixture
def fit(alloy_a, columns):
    return lambda data=alloy_a, **options: fatigue.fit(data, **columns, **options)


@pytest.fixture
def simulate():
    """Paths from given constants, under the column names of Alloy-A."""

    def paths(c, m, initial=0.9, until=0.12, noise=0.0, **loading):
        cycles, rng, tables = np.linspace(0, until, 13), np.random.default_rng(1), []
        for label, (*constants, start) in enumerate(np.broadcast(c, m, initial)):
            lengths = fatigue.Paris(*constants).length(cycles, initial=start, **loading)
            lengths[1:] += rng.normal(0, noise, 12)
            table = pd.DataFrame({"specimen": label, "megacycles": cycles, "crack_in": lengths})
            tables.append(table[np.isfinite(lengths)])
        return pd.concat(tables, ignore_index=True)

    return paths
