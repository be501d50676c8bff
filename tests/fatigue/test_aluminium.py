"""The printed constants of 2024-T351, and the paths rebuilt from them."""

import pytest
from pytest import approx

from relia import datasets, fatigue


@pytest.mark.parametrize("series", ["A-H25", "D-L25"])
def test_rebuilt_paths_return_the_printed_constants(series):
    paths = datasets.aluminium_2024_rebuilt().query("series == @series")
    printed = datasets.aluminium_2024_coefficients().query("series == @series")
    columns = {"cycles": "megacycles", "length": "crack_cm", "specimen": "specimen"}
    found = fatigue.fit(paths, **columns, response="cycles", method="separate")
    assert found.units.to_numpy() == approx(printed[["c", "m"]].to_numpy(), rel=0.08)
    assert found.units.attrs["kind"] == "rebuilt"


def test_the_correlation_is_far_from_zero():
    table = datasets.aluminium_2024_coefficients()
    for _, rows in table.groupby("series"):
        assert -0.99 < rows["c_deviation"].corr(rows["m_deviation"]) < -0.93
